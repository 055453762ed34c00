//! `luca-fmt`: what it keeps, and how it treats files. tests/format shows the style.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;

use luca2c::tools::editor::Document;
use luca2c::{Language, WordSize};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::generator::FAMILIES;
use crate::support::{Folder, LUCA_FMT, Run, files_in, project, seeded};

const UNTIDY: &str = "PROGRAM P; $ café\nBEGIN WRITE \"é€\";END.\n";
const TIDY: &str = "PROGRAM P;  $ café\nBEGIN\n    WRITE \"é€\";\nEND.\n";

fn formatted(text: &str, language: Language) -> Option<String> {
    Document::new("p", text, language, WordSize::Bits64).formatted()
}

fn without_space(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Puts `filler` at each space, and after each bracket or `;`, that is outside quotes and comments.
fn padded(text: &str, mut filler: impl FnMut() -> String) -> String {
    let mut padded = String::new();
    for line in text.lines() {
        let is_plain = !line.contains(['"', '\'', '$'])
            && !["--", "(*", "/*"].iter().any(|mark| line.contains(mark));
        for character in line.chars() {
            padded.push(character);
            if is_plain && " ;([)".contains(character) {
                padded += &filler();
            }
        }
        padded.push('\n');
    }
    padded
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(32) })]

    #[test]
    fn only_white_space_changes_and_only_once(family in 0..FAMILIES.len(), seed: u64) {
        let sample = FAMILIES[family].sample(seed, 64);
        let language = Language::from_path(sample.file_name.as_ref()).unwrap();
        let comments: &[&str] = match language {
            Language::Luca => &[" (* # *)", " (* #\n  more *)", " $ #\n", " -- # \n"],
            Language::Minilax => &[" (* # *)", " (* #\n  more *)"],
            Language::Nqc => &[" /* # */", " /* #\n  more */"],
            _ => return Ok(()),
        };
        let mut dice = fastrand::Rng::with_seed(seed);
        let plain = formatted(&sample.text, language).unwrap();
        let spaced = padded(&sample.text, || dice.choice(["", " ", "\t  "]).unwrap().to_owned());
        prop_assert_eq!(&formatted(&spaced, language).unwrap(), &plain);

        let commented = padded(&sample.text, || {
            let mut filler = String::new();
            while dice.u8(..8) == 0 {
                let comment = dice.choice(comments).unwrap().replace('#', &"é ".repeat(dice.usize(..30)));
                filler += dice.choice([&*comment, &comment, "\n", "\n\n\n"]).unwrap();
            }
            filler
        });
        let once = formatted(&commented, language).unwrap();
        prop_assert_eq!(without_space(&once), without_space(&commented));
        assert_eq!(formatted(&once, language).unwrap(), once);
        prop_assert!(!once.contains("\n\n\n") && !once.lines().any(|line| line.ends_with(' ') && !line.contains("* ")));
    }
}

#[test]
fn a_comment_alone_in_a_block_is_indented_as_a_statement_would_be() {
    for (language, text) in [
        (
            Language::Luca,
            "PROGRAM P;\nBEGIN\n    IF TRUE THEN\n        -- a\n    ELSE\n        -- b\n    ENDIF;\nEND.\n",
        ),
        (
            Language::Luca,
            "PROGRAM P;\nBEGIN\n    (* a *)\nEND.\n-- b\n",
        ),
        (Language::Nqc, "INT MAIN()\nBEGIN\n    /* a */\nEND\n"),
    ] {
        let flat = text.replace("    ", "");
        assert_eq!(formatted(&flat, language).unwrap(), text);
    }
}

#[test]
fn a_block_comment_moves_whole() {
    let in_body = |body: &str| format!("PROGRAM P;\nBEGIN\n{body}\nEND.\n");
    for (before, after) in [
        ("(* a\n\n * b\n *)", "    (* a\n\n     * b\n     *)"),
        ("\t(* a\n\t   b *)", "    (* a\n       b *)"),
        ("GC; (* a\n       b *)", "    GC;  (* a\n            b *)"),
        // These lines can go only one column to the left.
        ("        (* a\n b\n   c *)", "    (* a\nb\n  c *)"),
    ] {
        assert_eq!(
            formatted(&in_body(before), Language::Luca),
            Some(in_body(after))
        );
    }
}

#[test]
fn the_text_grows_no_faster_than_its_nesting() {
    let text = format!(
        "PROGRAM P; BEGIN {} {} END.",
        "LOOP GC;".repeat(500),
        "ENDLOOP;".repeat(500)
    );
    let once = formatted(&text, Language::Luca).unwrap();
    assert_eq!(
        once.lines().map(str::len).max(),
        Some(80 + "ENDLOOP;".len())
    );
    assert_eq!(formatted(&once, Language::Luca).unwrap(), once);
}

#[test]
#[ignore = "slow"]
fn a_file_that_would_grow_past_the_limit_is_left_alone() {
    let comment = format!("(*{}*)", "a\n".repeat(900_000));
    let text = format!(
        "PROGRAM P; BEGIN {}\n{comment} {} END.",
        "LOOP ".repeat(20),
        "ENDLOOP;".repeat(20)
    );
    let folder = Folder::with("p.luc", &text);
    folder
        .run(LUCA_FMT, &["p.luc"])
        .fails(1, "larger than the limit of 64 MiB");
    assert!(folder.read("p.luc") == text);
}

#[test]
fn only_the_languages_that_have_a_style_are_offered() {
    let folder = Folder::with("p.luc", UNTIDY);
    let ran = folder.run(LUCA_FMT, &["--lang", "lvm", "p.luc"]);
    ran.fails(2, "[possible values: luca, minilax, nqc]");
}

#[test]
fn the_examples_are_formatted() {
    // The programs in the set `errors` keep each mistake on one line.
    let sets = ["basics", "procedures", "collector", "objects"];
    let steps = sets.map(|set| files_in(&project("examples/steps").join(set)));
    let files = [files_in(&project("examples")), steps.concat()].concat();
    let sources = files
        .iter()
        .filter(|path| Language::from_path(path).is_some_and(|it| it != Language::Lvm));
    let ran = Folder::with("unused", "")
        .command(LUCA_FMT, &["--check"])
        .args(sources)
        .run();
    assert_eq!((&*ran.stdout, ran.status), ("", 0));
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}\x1A").into(),
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        for end in ["\n", "\r\n", "\r"] {
            let folder = Folder::with(
                "p.luc",
                encode(&UNTIDY.replace('\n', end).replace("N W", "N\u{A0}W")),
            );
            folder.run(LUCA_FMT, &["p.luc"]).ok();
            assert_eq!(
                fs::read(folder.path("p.luc")).unwrap(),
                encode(&TIDY.replace('\n', end))
            );
        }
    }
}

#[test]
fn a_file_that_is_not_utf8_is_left_alone() {
    let bytes = b"PROGRAM P;BEGIN END. $ caf\xE9";
    let folder = Folder::with("p.luc", bytes);
    folder
        .run(LUCA_FMT, &["p.luc"])
        .fails(1, "not UTF-8\n --> p.luc:1:27");
    assert_eq!(fs::read(folder.path("p.luc")).unwrap(), bytes);
}

#[test]
fn check_names_the_files_that_would_change_and_changes_none() {
    let folder = Folder::with("untidy.luc", UNTIDY);
    folder.write("tidy.luc", TIDY);
    let ran = folder.run(LUCA_FMT, &["--check", "tidy.luc", "untidy.luc"]);
    assert_eq!(
        (&*ran.stdout, ran.status, &*folder.read("untidy.luc")),
        ("untidy.luc\n", 1, UNTIDY)
    );
}

#[test]
fn a_syntax_error_leaves_its_file_alone_but_not_the_others() {
    let folder = Folder::with("broken.luc", "PROGRAM P; BEGIN WRITE; END.");
    folder.write("undeclared.luc", "PROGRAM P; BEGIN x:=1; END.");
    folder
        .run(LUCA_FMT, &["broken.luc", "missing.luc", "undeclared.luc"])
        .fails(1, "--> broken.luc:1:23");
    assert_eq!(folder.read("broken.luc"), "PROGRAM P; BEGIN WRITE; END.");
    assert_eq!(
        folder.read("undeclared.luc"),
        "PROGRAM P;\nBEGIN\n    x := 1;\nEND.\n"
    );
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with("unused", "");
    assert_eq!(folder.command(LUCA_FMT, &["-"]).fed(UNTIDY).ok(), TIDY);
    let nqc = "INT MAIN() BEGIN END";
    assert_eq!(
        folder
            .command(LUCA_FMT, &["-", "--lang", "nqc"])
            .fed(nqc)
            .ok(),
        "INT MAIN()\nBEGIN\nEND\n"
    );
    folder
        .command(LUCA_FMT, &["-"])
        .fed(nqc)
        .fails(1, "give `--lang nqc`");
}

#[test]
fn a_write_that_fails_loses_nothing_and_leaves_no_other_file() {
    // The limit is 1 KiB. The first text starts below it and grows past it, and the second is past it already.
    for statements in [100, 200] {
        let text = format!("PROGRAM P;BEGIN {}END.", "WRITE 1;".repeat(statements));
        let folder = Folder::with("p.luc", &text);
        for blocks in [0, 1] {
            folder
                .shell(&format!("ulimit -f {blocks}; TMPDIR=$PWD luca-fmt p.luc"))
                .fails(1, "cannot write `p.luc`: file too large");
            assert_eq!(folder.read("p.luc"), text);
            assert_eq!(folder.names(), ["p.luc"]);
        }
    }
}

/// The owner, the group and the extended attributes belong to the inode, so they are kept if that is.
#[test]
fn it_stays_the_same_file_under_all_of_its_names() {
    let folder = Folder::with("p.luc", format!("{UNTIDY}{}", "\n".repeat(50)));
    folder
        .shell("chmod 640 p.luc; ln -s p.luc link.luc; ln p.luc other.luc")
        .ok();
    let identity = || {
        let file = fs::metadata(folder.path("p.luc")).unwrap();
        (file.ino(), file.mode(), file.uid(), file.gid())
    };
    let before = identity();
    folder.run(LUCA_FMT, &["link.luc"]).ok();
    assert_eq!(identity(), before);
    assert_eq!(folder.read("other.luc"), TIDY);
    assert!(folder.path("link.luc").is_symlink());
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_formatted() {
    const NOBODY: u32 = 65534;
    let folder = Folder::with("p.luc", UNTIDY);
    // Another user may not be able to reach the tool where it was built.
    folder
        .shell(r#"cp "$(command -v luca-fmt)" fmt; chmod 666 p.luc; chmod 555 . fmt"#)
        .ok();
    let mut command = std::process::Command::new(folder.path("fmt"));
    // No folder is read-only to the superuser.
    if fs::metadata(folder.path("p.luc")).unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    let status = command.arg(folder.path("p.luc")).status().unwrap();
    folder.shell("chmod 755 .").ok();
    assert!(status.success());
    assert_eq!(folder.read("p.luc"), TIDY);
}
