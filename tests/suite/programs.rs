//! What running programs must do, beyond the cases in tests/programs.

use std::fs;

use luca2c::{Language, Source, WordSize, compile};
use pretty_assertions::assert_eq;

use crate::support::case::{Case, all_cases};
use crate::support::{BACKENDS, Folder, LUCA2C, Ran, Run, files_in, project};

#[test]
#[ignore = "slow"]
fn the_collector_is_right_at_every_optimisation_level() {
    let case = Case::load(&project("tests/programs/luca/roots.luc"));
    let folder = case.folder();
    folder.run(LUCA2C, &["roots.luc", "-o", "roots.c"]).ok();
    for level in ["-O0", "-O1", "-Os", "-O2"] {
        folder.run("cc", &[level, "roots.c", "-o", "roots"]).ok();
        let mut command = folder.command("./roots", &[]);
        command.env("LUCA_GC_STRESS", "1");
        case.check(command);
    }
}

#[test]
fn printed_lvm_reads_back_as_the_same_program() {
    let print = |name: &str, text: &str| {
        let source = Source::new(name, text).unwrap();
        compile(
            &source,
            Language::from_path(name.as_ref()).unwrap(),
            WordSize::Bits64,
        )
        .unwrap()
        .to_lvm()
    };
    for case in all_cases() {
        let first = print(&case.name, &case.text);
        assert_eq!(print("again.lvm", &first), first, "{}", case.name);
    }
}

#[test]
fn words_of_32_bits_wrap_and_round_sooner() {
    let text = "PROGRAM P; VAR i : INTEGER; VAR x : REAL;
        BEGIN READ i; WRITE i + 1; WRITE ' '; x := 16777216.0; WRITE x + 1.0; WRITE ' '; WRITE TRUNC (x * 128.0); END.";
    let folder = Folder::with("narrow.luc", text);
    assert_eq!(
        folder.interpret("narrow.luc", &[]).fed("2147483647").ok(),
        "2147483648 16777217.000000 2147483648"
    );
    for mut command in [
        folder.interpret("narrow.luc", &["--word-size=32"]),
        folder.build("narrow.luc", &["--word-size=32"]),
    ] {
        let ran = command.fed("2147483647");
        assert_eq!(ran.stdout, "-2147483648 16777216.000000 ");
        ran.fails(1, "ERROR: Real value out of INTEGER range.");
        command
            .fed("2147483648")
            .fails(1, "ERROR: Expected an INTEGER in the input.");
    }
}

#[test]
fn reals_are_read_and_written_exactly() {
    let folder = Folder::with(
        "echo.luc",
        "PROGRAM P; VAR x : REAL; BEGIN LOOP READ x; WRITE x; WRITELN; ENDLOOP; END.",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = |number: usize| match number % 3 {
        0 => format!(
            "{:.*}",
            random.usize(..12),
            (random.f64() - 0.5) * 10_f64.powi(random.i32(-7..16))
        ),
        1 => format!("{:e}", f64::from_bits(random.u64(..0x7FF << 52))),
        _ => format!("{}", f64::from(random.u32(..)) / 128.0),
    };
    let words: Vec<_> = (0..30_000).map(&mut word).collect();
    let expected: String = words
        .iter()
        .map(|word| format!("{:.6}\n", word.parse::<f64>().unwrap()))
        .collect();
    assert!(
        folder
            .interpret("echo.luc", &[])
            .fed(words.join(" "))
            .stdout
            == expected
    );
}

#[test]
fn the_ray_tracer_draws_the_same_picture_on_lucax_and_compiled() {
    let folder = Folder::with(
        "rays.luc",
        fs::read(project("examples/raytracer.luc")).unwrap(),
    );
    let picture = folder.build("rays.luc", &[]).fed("32 18").ok();
    assert!(picture.starts_with("P3\n32 18\n255\n"));
    assert_eq!(
        picture
            .split_whitespace()
            .skip(4)
            .filter(|value| value.parse::<u8>().is_ok())
            .count(),
        32 * 18 * 3
    );
    assert_eq!(folder.interpret("rays.luc", &[]).fed("32 18").ok(), picture);
}

#[test]
#[ignore = "needs clang"]
fn the_ray_tracer_draws_no_warning_from_clang() {
    let folder = Folder::with(
        "rays.luc",
        fs::read(project("examples/raytracer.luc")).unwrap(),
    );
    for backend in BACKENDS {
        let ran = folder.run(LUCA2C, &["rays.luc", "--cc", "clang", "--backend", backend]);
        assert_eq!(ran, Ran::default());
    }
}

/// Every name that is made from a program's text has one of these prefixes, so this rules out every clash.
#[test]
fn the_runtime_and_its_headers_leave_the_prefixes_to_programs() {
    let mut text = String::new();
    for path in files_in(&project("c_runtime")) {
        text += &format!("#include \"{}\"\n", path.display());
    }
    let folder = Folder::with("all.c", text);
    let c = folder
        .run(
            "cc",
            &[
                "-E",
                "-dD",
                "-P",
                "-D_GNU_SOURCE",
                "-DLUCA_WORD_BITS=64",
                "all.c",
            ],
        )
        .ok();
    let names: Vec<_> = c
        .split(|it: char| !it.is_ascii_alphanumeric() && it != '_')
        .collect();
    assert!(names.contains(&"luca_write_int") && names.contains(&"memset"));
    let has_prefix = |name: &&str| {
        [
            "p_",
            "v_",
            "c_",
            "t_",
            "f_",
            "loop_",
            "after_",
            "to_loop_",
            "to_after_",
            "LOOP_",
            "AFTER_",
            "TO_",
        ]
        .iter()
        .any(|prefix| name.starts_with(prefix))
    };
    // These are a struct and a field of Linux's, so a program's fields cannot clash with them.
    let clashes: Vec<_> = names
        .into_iter()
        .filter(has_prefix)
        .filter(|name| !["f_owner_ex", "f_handle"].contains(name))
        .collect();
    assert_eq!(clashes, [""; 0]);
}

/// The nearest double to this literal lies half way between two floats, and would round down.
#[test]
fn a_32_bit_literal_is_rounded_once() {
    let literal = "16777217.000000000001";
    let folder = Folder::with(
        "p.luc",
        format!("PROGRAM P; CONST C : REAL = {literal}; BEGIN WRITE {literal}; WRITE C; END."),
    );
    folder.write("p.lvm", format!("(() ((info 1 8 6 0 0 14 0) (begin 1 14 0 0 9 0 0 $MAIN) (rpush 1 {literal}) (rwrite 1) (end 1 14)))"));
    assert_eq!(
        folder.interpret("p.luc", &["--word-size=32"]).run().ok(),
        "16777218.000000".repeat(2)
    );
    assert_eq!(
        folder.build("p.lvm", &["--word-size=32"]).run().ok(),
        "16777218.000000"
    );
}

#[test]
fn around_a_number_a_no_break_space_and_a_byte_order_mark_are_white_space() {
    let text = "PROGRAM P; VAR n : INTEGER; VAR x : REAL; VAR c : CHAR;
        BEGIN READ n; READ x; READ c; WRITE n; WRITE c; WRITE x; END.";
    let folder = Folder::with("p.luc", text);
    for mut command in folder.engines("p.luc") {
        let input = "\u{FEFF}\u{FEFF} \u{A0}3\u{A0}\n\u{FEFF}1.5\u{A0}\u{A0}x";
        assert_eq!(command.fed(input).ok(), "3x1.500000");
    }
    let nqc = Folder::with("p.nqc", "INT MAIN() BEGIN WRITEI(ATOI(READ())); END");
    assert_eq!(
        nqc.interpret("p.nqc", &[]).fed("\u{A0} -4\u{FEFF}\n").ok(),
        "-4"
    );
}

#[test]
fn what_cannot_be_seen_in_a_refused_word_is_spelt_out() {
    let folder = Folder::with("p.luc", "PROGRAM P; VAR n : INTEGER; BEGIN READ n; END.");
    let words: [(&[u8], _); 4] = [
        ("1\u{200B}2".as_bytes(), "1<U+200B>2"),
        ("\u{2212}1".as_bytes(), "<U+2212>1"),
        ("zwölf\u{1}".as_bytes(), "zwölf\\x01"),
        (b"1\xA0", "1\\xA0"),
    ];
    for (word, shown) in words {
        folder
            .interpret("p.luc", &[])
            .fed(word)
            .fails(1, &format!("the input has \"{shown}\""));
    }
}
