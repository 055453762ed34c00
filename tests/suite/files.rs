//! Files as people save them, and things that are not programs.

use crate::support::{Folder, HELLO, LC, LUCA2C, LUCAX, Run};

/// A text in every encoding and with every line end. It must have only Latin-1 characters.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let encodings = |text: String| {
        let marked = format!("\u{FEFF}{text}");
        let wide = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
        [
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            text.chars().map(|it| it as u8).collect(),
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
    for bytes in saved_forms(&ACCENTED.replace("; --", "; oops := 1; --")) {
        let ran = Folder::with("p.luc", bytes).run(LC, &["p.luc"]);
        ran.fails(
            1,
            "p.luc:3:13\n  |\n3 |     WRITE \"é\"; oops := 1; -- ça\n  |                ^^^^\n",
        );
    }
}

#[test]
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

#[test]
fn a_stray_byte_draws_a_warning_and_garbles_nothing() {
    for mark in ["", "\u{FEFF}"] {
        let bytes = [
            format!("{mark}PROGRAM P;\r\nBEGIN WRITE \"é").as_bytes(),
            b"\xE8\"; END.",
        ]
        .concat();
        let ran = Folder::with("p.luc", bytes).shell("lc p.luc | lucax");
        ran.fails(
            0,
            "warning: this file mixes UTF-8 with another encoding\n --> p.luc:2:15",
        );
        assert_eq!(ran.stdout, "éè");
    }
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
