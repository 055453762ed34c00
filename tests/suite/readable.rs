//! The generated C is for reading. tests/c shows it whole; these hold it to the manual's promises.

use std::collections::BTreeSet;
use std::fs;

use luca2c::runtime_files;

use crate::support::case::all_cases;
use crate::support::style::{check_quotes, check_width};
use crate::support::{
    BACKENDS, Folder, HELLO, LC, LEVELS, LUCA2C, Run, STRICT, files_in, in_parallel, project,
};

fn c_of(text: &str, options: &[&str]) -> String {
    Folder::with("p.luc", text)
        .command(LUCA2C, &["p.luc", "--emit", "c"])
        .args(options)
        .run()
        .ok()
}

#[test]
fn lines_fit_and_every_instruction_is_quoted() {
    in_parallel(all_cases(), |case| {
        let folder = case.folder();
        let lvm = folder.run(LUCA2C, &[&case.name, "--emit", "lvm"]).ok();
        folder.write("printed.lvm", &lvm);
        for backend in BACKENDS {
            for (file, level) in [(case.name.as_str(), "-O0"), ("printed.lvm", "-O2")] {
                let c = folder
                    .run(LUCA2C, &[file, "--emit", "c", "--backend", backend, level])
                    .ok();
                assert_eq!(
                    check_width(&c).and(check_quotes(&c, &lvm)),
                    Ok(()),
                    "{} {backend} {level}",
                    case.name
                );
            }
        }
    });
}

#[test]
fn long_names_strings_and_expressions_are_wrapped() {
    let name = "n".repeat(150);
    let words = "wörd \\ ??/ */ ".repeat(40);
    let sum = vec![name.as_str(); 30].join(" * 3 + ");
    let text = format!(
        "PROGRAM P; TYPE T{name} = REF R{name}; TYPE R{name} = RECORD [{name} : T{name}]; VAR p : T{name}; VAR {name} : INTEGER;
         PROCEDURE P{name}(a{name} : INTEGER; VAR b{name} : T{name}); BEGIN b{name} := NEW T{name}; WRITE a{name}; END;
         BEGIN READ {name}; p := NEW T{name}; {} P{name}({sum}, p^.{name}); WRITE \"{words}\"; {} END.",
        format!("IF {name} # 5 THEN WRITE 0; ").repeat(30),
        "ENDIF; ".repeat(30)
    );
    let folder = Folder::with("p.luc", &text);
    for backend in BACKENDS {
        for level in ["-O0", "-O2"] {
            assert_eq!(
                check_width(&c_of(&text, &["--backend", backend, level])),
                Ok(())
            );
        }
        assert_eq!(
            folder.build("p.luc", &["--backend", backend]).fed("1").ok(),
            format!("{}88{words}", "0".repeat(30))
        );
    }
}

const LOOPS: &str = "PROGRAM P; VAR i : INTEGER; VAR j : INTEGER;
PROCEDURE Show(n : INTEGER); BEGIN IF n > 2 THEN WRITE n; ENDIF; END;
BEGIN FOR i := 1 TO 3 DO FOR j := 1 TO 3 DO Show(i * j); ENDFOR; ENDFOR; END.";

#[test]
fn at_level_0_each_branch_is_a_dispatch_to_the_same_number() {
    let c = c_of(LOOPS, &["-O0", "--runtime", "separate"]);
    let listing = Folder::with("p.luc", LOOPS)
        .run(LC, &["p.luc", "-L", "stack"])
        .ok();
    let targets: Vec<_> = listing
        .lines()
        .filter_map(|row| Some(row.split_once("-> ")?.1))
        .collect();
    assert_eq!(targets.len(), 10);
    for target in targets {
        assert!(
            c.contains(&format!("DISPATCH({target});")) && c.contains(&format!("[{target}] = ")),
            "{target}"
        );
    }
    assert_eq!(c.matches("thread[] =").count(), 2);
    assert!(!c.contains("for (") && !c.contains("while ("));
}

#[test]
fn levels_that_are_the_same_give_the_same_c() {
    let [zero, one, two, three, small] =
        ["-O0", "-O1", "-O2", "-O3", "-Os"].map(|level| c_of(LOOPS, &[level]));
    assert_eq!([&two, &three, &small], [&c_of(LOOPS, &[]), &two, &one]);
    assert_eq!(c_of(LOOPS, &["-O2", "-O0"]), zero);
    assert_ne!(zero, one);
    let [one, two] = ["-O1", "-O2"].map(|level| c_of(LOOPS, &[level, "--backend", "bytecode"]));
    assert_eq!(one, two);
    Folder::with("p.luc", LOOPS)
        .run(LUCA2C, &["p.luc", "-O7"])
        .fails(2, "possible values: 0, 1, 2, s");
}

#[test]
fn the_opening_says_where_the_program_is() {
    let c = c_of(LOOPS, &["-O0"]);
    let lines: Vec<_> = c.lines().collect();
    let numbers: Vec<usize> = lines[2]
        .split([' ', ','])
        .filter_map(|word| word.parse().ok())
        .collect();
    assert!(
        lines[numbers[0] - 1].starts_with("/* What this program uses")
            && lines[numbers[0] - 3].contains("= PART 2")
    );
    assert!(lines[numbers[1] - 1] == "}" && lines[numbers[1] + 1].contains("= PART 3"));
}

#[test]
fn each_macro_that_a_program_uses_is_explained_above_it() {
    let [(_, header), _] = &runtime_files()[..] else {
        panic!("the runtime is two files")
    };
    let words = |text: &str| -> BTreeSet<String> {
        text.split(|it: char| !it.is_alphanumeric() && it != '_')
            .map(str::to_owned)
            .collect()
    };
    let defined = |line: &str| {
        Some(
            line.strip_prefix("#define ")?
                .split(['(', ' '])
                .next()?
                .to_owned(),
        )
    };
    let macros = BTreeSet::from_iter(header.lines().filter_map(defined));
    let mut programs = files_in(&project("benches/programs"));
    programs.retain(|path| path.extension().unwrap() == "luc");
    in_parallel(programs, |path| {
        for option in ["-O0", "-O2", "-g"] {
            let c = c_of(
                &fs::read_to_string(&path).unwrap(),
                &[option, "--runtime", "separate"],
            );
            let (_, rest) = c.split_once("/* What this program uses").unwrap();
            let (legend, program) = rest.split_once("*/").unwrap();
            let code = program
                .lines()
                .filter(|line| !line.trim().starts_with("/*"));
            let used = &words(&Vec::from_iter(code).join(" ")) & &macros;
            assert_eq!(&used - &words(legend), BTreeSet::new(), "{path:?} {option}");
        }
    });
}

#[test]
fn an_inline_runtime_has_only_what_is_used() {
    let c = c_of(HELLO, &[]);
    for unused in [
        "luca_write_int",
        "luca_read",
        "check_index",
        "iadd",
        "luca_heap",
        "check_stack",
    ] {
        assert!(!c.contains(unused), "{unused}");
    }
}

#[test]
fn one_separate_runtime_serves_every_program() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR n : INTEGER; BEGIN READ n; WRITE n * n; END.",
    );
    folder.write("out/keep", "");
    for (backend, bits, square) in [
        ("threaded", "64", "4294967296"),
        ("direct", "32", "0"),
        ("bytecode", "32", "0"),
    ] {
        folder
            .run(
                LUCA2C,
                &[
                    "p.luc",
                    "-o",
                    "out/p.c",
                    "--runtime",
                    "separate",
                    "--backend",
                    backend,
                    "--word-size",
                    bits,
                ],
            )
            .ok();
        assert!(folder.read("out/p.c").lines().count() < 60);
        for (name, text) in runtime_files() {
            assert_eq!(folder.read(&format!("out/{name}")), text);
        }
        folder
            .shell(&format!("cc -O1 {STRICT} out/p.c out/luca_runtime.c -o p"))
            .ok();
        assert_eq!(folder.command("./p", &[]).fed("65536").ok(), square);
    }
    folder
        .run(
            LUCA2C,
            &["p.luc", "-o", "luca_runtime.c", "--runtime", "separate"],
        )
        .fails(1, "the runtime has that name");
}

#[test]
fn a_for_loop_ends_at_the_ends_of_the_range() {
    let text = "PROGRAM P; VAR i : INTEGER; VAR n : INTEGER; BEGIN READ n;
        FOR i := n - 1 TO n DO WRITE 'u'; ENDFOR; WRITE n - i;
        FOR i := 4 - n TO -n BY -3 DO WRITE 'd'; ENDFOR; WRITE n + i; END.";
    let c = c_of(text, &[]);
    assert!(c.contains("for (COUNT_UP(v_i, ") && c.contains("for (COUNT_DOWN(v_i, "));
    let folder = Folder::with("p.luc", text);
    for level in LEVELS {
        let mut program = folder.build("p.luc", &[level]);
        assert_eq!(program.fed("9223372036854775807").ok(), "uu0dd1");
        assert_eq!(program.fed("10").ok(), "uu-1dd-2");
    }
}

/// C does not say whether `a[i]` or the call is worked out first in `a[i] = f(&i)`, and compilers differ.
#[test]
fn a_result_has_its_index_saved_if_the_callee_changes_it() {
    let c = c_of("PROGRAM P; TYPE T = ARRAY 2 OF INTEGER; VAR a : T; VAR i : INTEGER;
        PROCEDURE Bump(VAR index : INTEGER; VAR element : INTEGER); BEGIN index := index + 1; element := 7; END;
        BEGIN READ i; Bump(i, a[i]); WRITE a[0]; END.", &[]);
    assert!(c.contains("v_a[t1] = p_Bump(&v_i);"), "{c}");
}

#[test]
fn a_variable_that_is_only_added_to_is_marked_unused() {
    let c = c_of(
        "PROGRAM P; VAR k : INTEGER; VAR total : INTEGER; BEGIN READ k; total := total + k % 3; END.",
        &[],
    );
    assert!(c.contains("v_total LUCA_UNUSED"), "{c}");
}

#[test]
fn an_array_that_an_inlined_procedure_need_not_copy_takes_no_stack() {
    let text = "PROGRAM P; TYPE Big = ARRAY 20000000 OF INTEGER; TYPE Row = ARRAY 8 OF INTEGER; VAR a : Big;
        PROCEDURE Get(t : Big; VAR x : INTEGER; VAR y : INTEGER); BEGIN x := t[0]; y := t[1]; END;
        PROCEDURE Q(); VAR r : Row; BEGIN Get(a, r[0], r[1]); Get(a, r[1], r[2]); WRITE r[2]; END;
        BEGIN READ a[1]; Q(); END.";
    let c = c_of(text, &["--runtime", "separate"]);
    assert!(
        c.contains("inlined here") && !c.contains("check_stack("),
        "{c}"
    );
}

#[test]
fn narrow_fields_are_sorted_only_where_that_cannot_enlarge_the_record() {
    let text = "PROGRAM P; TYPE Name = ARRAY 3 OF CHAR; TYPE Row = ARRAY 2 OF REAL;
        TYPE Flat = RECORD [low : INTEGER; size : REAL; high : INTEGER];
        TYPE Deep = RECORD [kind : INTEGER; name : Name; row : Row];
        TYPE Flats = ARRAY 9 OF Flat; TYPE Deeps = ARRAY 9 OF Deep; VAR f : Flats; VAR d : Deeps; VAR i : INTEGER;
        BEGIN READ i; f[i].low := i; f[i].high := i; d[i].kind := i; WRITE f[0].low + f[0].high + d[0].kind; END.";
    let c = c_of(text, &["--runtime", "separate"]);
    let is_in_order = |members: [&str; 3]| members.map(|it| c.find(it).expect(it)).is_sorted();
    assert!(is_in_order([
        "f_size;",
        "uint8_t f_low;",
        "uint8_t f_high;"
    ]));
    assert!(is_in_order(["uint8_t f_kind;", "f_name;", "f_row;"]));
}

#[test]
fn only_a_very_deep_nest_goes_round_through_the_tables() {
    for (depth, has_tables) in [(12, false), (13, true)] {
        let each =
            |text: &str| String::from_iter((0..depth).map(|n| text.replace('#', &n.to_string())));
        let text = format!(
            "PROGRAM P; VAR n : INTEGER; VAR s : INTEGER;
             PROCEDURE Nest(); {} BEGIN {} s := s / 3 + n; {} END;
             BEGIN READ n; Nest(); WRITE s; END.",
            each("VAR i# : INTEGER;"),
            each("FOR i# := 1 TO n DO "),
            each("ENDFOR;")
        );
        let c = c_of(&text, &[]);
        let tables = c.matches(" handlers[] = ").count();
        // The main program always has one.
        assert_eq!(tables, 1 + usize::from(has_tables), "{depth}");
    }
}

#[test]
fn gcc_is_asked_to_unroll_no_loop_that_the_sanitizer_would_make_it_refuse() {
    let loops = ["n % (k + 1)", "a[n / (k + 1)]", "n / 3", "n + 3"].map(|limit| {
        format!(
            "FOR j := 1 TO 1000 DO
               i := 0;
               WHILE i < {limit} DO s := s * 5 + i; i := i + 1; ENDDO;
             ENDFOR;"
        )
    });
    let text = format!(
        "PROGRAM P; TYPE A = ARRAY 5000 OF INTEGER; VAR a : A;
         VAR n : INTEGER; VAR k : INTEGER; VAR i : INTEGER; VAR j : INTEGER; VAR s : INTEGER;
         BEGIN READ n; READ k; a[3] := n;
         IF (n < 1) OR (n > 999) OR (k < 0) OR (k > 9) THEN n := 1; k := 1; ENDIF;
         {} WRITE s; END.",
        loops.concat()
    );
    let c = c_of(&text, &[]);
    let unrolled = Vec::from_iter(c.lines().filter(|line| line.contains("UNROLLED for")));
    assert_eq!(unrolled.len(), 1, "{unrolled:?}");
    assert!(unrolled[0].contains("v_n + 3"), "{unrolled:?}");
    Folder::with("p.c", &c)
        .shell(&format!("cc -fsanitize=undefined {STRICT} -c p.c"))
        .ok();
}
