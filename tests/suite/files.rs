//! Files as people save them, and things that are not programs.

use crate::support::{Folder, HELLO, LC, LUCA2C, LUCAX, Run};

/// A text in every encoding and with every line end.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let encodings = |text: String| {
        let marked = format!("\u{FEFF}{text}");
        let wide = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
        [
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            text.into_bytes(),
            marked.clone().into_bytes(),
        ]
    };
    let line_ends = ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end));
    line_ends
        .into_iter()
        .chain([text.trim_end().to_owned()])
        .flat_map(encodings)
        .collect()
}

const ACCENTED: &str = "PROGRAM P; $ señor\nBEGIN\n\tWRITE \"é\"; -- ça\nEND.\n";

#[test]
fn every_form_of_a_file_gives_the_same_result() {
    let lvm = Folder::with("p.luc", ACCENTED).run(LC, &["p.luc"]).ok();
    for (text, tool, arguments) in [
        (ACCENTED, LC, &["p"][..]),
        (ACCENTED, LUCA2C, &["p", "--lang=luca", "--emit=c"]),
        (&format!("; é\n{lvm}"), LUCAX, &["p"]),
    ] {
        let expected = Folder::with("p", text).run(tool, arguments).ok();
        assert!(expected.contains('é'));
        for bytes in saved_forms(text) {
            assert_eq!(Folder::with("p", bytes).run(tool, arguments).ok(), expected);
        }
    }
}

#[test]
fn the_caret_stays_under_the_error() {
    let forms = saved_forms(&ACCENTED.replace("; --", "; oops := 1; --"));
    // These have each encoding once, and each line end once.
    for bytes in forms.into_iter().step_by(5) {
        let ran = Folder::with("p.luc", bytes).run(LC, &["p.luc"]);
        ran.fails(
            1,
            "p.luc:3:13\n  |\n3 |     WRITE \"é\"; oops := 1; -- ça\n  |                ^^^^\n",
        );
    }
}

#[test]
#[ignore = "slow"]
fn odd_paths_work() {
    for name in [
        "my \"prog\" é's.luc",
        "-dash.luc",
        "a*/??/%s\\.luc",
        "new\nline.luc",
    ] {
        let folder = Folder::with(name, "PROGRAM P; BEGIN WRITE 1 / 0; END.");
        for options in [&["--run"][..], &["--run", "-g"]] {
            let ran = folder.command(LUCA2C, options).args(["--", name]).run();
            ran.fails(
                1,
                &format!(
                    "ERROR: Division by zero.\n  in $MAIN at {}:1",
                    name.rsplit('/').next().unwrap()
                ),
            );
        }
    }
}

#[test]
fn what_is_not_a_program_is_named() {
    let folder = Folder::with("empty", " \n");
    folder.write("folder/file", "");
    folder.write("binary", b"\x7FELF\x02\x01\x01\0\0\0");
    folder.write(
        "unmarked",
        HELLO
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let causes = [
        ("empty", "it is empty"),
        ("folder", "it is a folder"),
        ("binary", "binary file"),
        ("missing", "no such file"),
        ("unmarked", "UTF-16"),
    ];
    for tool in [LC, LUCA2C, LUCAX] {
        for (name, cause) in causes {
            folder.run(tool, &[name]).fails(1, cause);
        }
    }
}

#[test]
fn the_wrong_language_is_named() {
    let folder = Folder::with("hello.luc", HELLO);
    folder.write("hello.lvm", folder.run(LC, &["hello.luc"]).ok());
    folder.write(
        "small.luc",
        "PROGRAM p; DECLARE i : INTEGER BEGIN i := 1 END.",
    );
    folder.write("main.txt", "/* NQC */ INT MAIN() BEGIN END");
    folder.write("prose.txt", "Dear reader");
    folder
        .command(LUCAX, &[])
        .fed(HELLO)
        .fails(1, "holds Luca, not LVM");
    folder
        .run(LC, &["hello.lvm"])
        .fails(1, "holds LVM, not Luca");
    folder
        .run(LUCA2C, &["hello.luc", "--lang", "minilax"])
        .fails(1, "pass `--lang luca`");
    folder
        .run(LUCA2C, &["small.luc"])
        .fails(1, "pass `--lang minilax`");
    folder
        .run(LUCA2C, &["main.txt"])
        .fails(1, "pass `--lang nqc`");
    folder
        .run(LUCA2C, &["prose.txt"])
        .fails(1, "this was read as LVM");
}

#[test]
fn pasted_characters_in_lvm_are_named() {
    let folder = Folder::with("quote.lvm", "(() ((spush 1 “a”)))");
    folder.run(LUCAX, &["quote.lvm"]).fails(1, "curly quote");
}

#[test]
fn a_no_break_space_is_a_space_between_tokens_only() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM\u{A0}P;\u{202F}BEGIN WRITE\u{A0}\"a\u{A0}b\"; END.",
    );
    folder.write(
        "p.lvm",
        folder.run(LC, &["p.luc"]).ok().replace(' ', "\u{A0}"),
    );
    assert_eq!(folder.run(LUCAX, &["p.lvm"]).ok(), "a\u{A0}b");
}

/// As Windows-1252 saves it. The text must have only Latin-1 characters.
fn in_a_code_page(text: &str) -> Vec<u8> {
    text.chars().map(|it| it as u8).collect()
}

/// A program in each language that prints 1. It has room for more on its second line.
const WITH_ROOM: [(&str, &str); 4] = [
    ("p.luc", "PROGRAM P; $ café\nBEGIN @\nWRITE 1; (* é *) END."),
    (
        "p.mlx",
        "PROGRAM p; (* café *) DECLARE i : INTEGER\nBEGIN @\nWRITE (1) END.",
    ),
    ("p.nqc", "INT MAIN() /* café */\nBEGIN @\nWRITEI(1); END"),
    (
        "p.lvm",
        "(() ((info 1 8 6 0 0 14 0) (begin 1 14 0 0 9 0 0 $MAIN) ; café\n      @\n(ipush 1 1) (iwrite 1) (end 1 14)))",
    ),
];

#[test]
fn bytes_that_are_not_utf8_do_no_harm_in_a_comment() {
    for (name, text) in WITH_ROOM {
        let folder = Folder::with(name, in_a_code_page(&text.replace('@', "")));
        assert_eq!(folder.run(LUCAX, &["-w", name]).ok().trim(), "1");
    }
}

#[test]
fn anywhere_else_they_are_one_error_at_their_place() {
    let strings = [
        ("WRITE \"é\";", 14),
        ("WRITE (\"é\");", 15),
        ("WRITES(\"é\");", 15),
        ("(spush 1 \"é\") (swrite 1)", 17),
    ];
    for ((name, text), string) in WITH_ROOM.into_iter().zip(strings) {
        for (filling, column) in [string, ("größe := 1;", 9), ("'é'", 8), ("\u{A0}", 7)] {
            let folder = Folder::with(name, in_a_code_page(&text.replace('@', filling)));
            let ran = folder.run(LUCAX, &["-w", "--error-format=short", name]);
            ran.fails(
                1,
                &format!("{name}:2:{column}: error: this text is not UTF-8"),
            );
            assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
        }
    }
}

#[test]
fn they_hide_neither_an_error_on_another_line_nor_the_wrong_language() {
    let text = "PROGRAM P; BEGIN $ é\nWRITE \"é\";\nWRITE x;\nWRITE \"è\"; END.";
    let folder = Folder::with("p.luc", in_a_code_page(text));
    let ran = folder.run(LC, &["p.luc"]);
    ran.fails(1, "save it as UTF-8");
    ran.fails(1, "the same goes for line 4");
    ran.fails(1, "`x` is not declared");
    folder.shell("lucax < p.luc").fails(1, "holds Luca");
}

#[test]
fn lvm_on_standard_input_is_decoded_as_a_file_is() {
    let folder = Folder::with("unused", "");
    let lucax = |bytes: Vec<u8>| folder.command(LUCAX, &["-w"]).fed(bytes);
    let with = |code: &str| WITH_ROOM[3].1.replace('@', code);
    assert_eq!(lucax(in_a_code_page(&with(""))).ok(), "1");

    let text = with("(spush 1 \"é\") (swrite 1)");
    lucax(in_a_code_page(&text)).fails(1, "<stdin>:2:17");
    let half_of_a_pair = |unit| if unit == 'é' as u16 { 0xD800 } else { unit };
    let marked = format!("\u{FEFF}{text}");
    let damaged = marked.encode_utf16().map(half_of_a_pair);
    lucax(damaged.flat_map(u16::to_le_bytes).collect()).fails(1, "<stdin>:2:17");
}

#[test]
fn a_replacement_character_that_was_really_written_is_kept() {
    let folder = Folder::with("p.luc", "PROGRAM P; BEGIN WRITE \"\u{FFFD}\"; END.");
    assert_eq!(folder.shell("lc p.luc | lucax").ok(), "\u{FFFD}");
}

const ECHO: &str =
    "INT MAIN() BEGIN WRITEI(ATOI(READ())); WRITES(READ()); WRITES(\"|\"); WRITES(READ()); END";

#[test]
fn a_programs_input_may_be_saved_in_any_form() {
    let folder = Folder::with("p.nqc", ECHO);
    for mut command in [folder.interpret("p.nqc", &[]), folder.build("p.nqc", &[])] {
        for bytes in saved_forms("42\n\nlast\n") {
            assert_eq!(command.fed(bytes).ok(), "42|last");
        }
        let wide: Vec<_> = "\u{FEFF}1\né\n😀\n"
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        assert_eq!(command.fed(wide).ok(), "1é|😀");
        let output = command
            .write_stdin(b"1\na\0b\n\xC0\x01\xC0".as_slice())
            .output()
            .unwrap();
        assert_eq!(output.stdout, b"1a\0b|\xC0\x01\xC0");
        command
            .fed("1,5\x1B")
            .fails(1, "1\n  the input has \"1,5\\x1B\"\n");
    }
}
