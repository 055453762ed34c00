//! What graders and editors use: many files at once, the forms of a diagnostic, and the options for warnings.

use serde_json::{Value, json};

use crate::support::{Folder, HELLO, LC, LUCA2C, LUCAX, Ran, Run, files_in, project};

const UNUSED: &str = "PROGRAM P; VAR x : INTEGER; BEGIN END.";

#[test]
fn every_file_is_checked_whatever_comes_before_it() {
    let folder = Folder::with("a.luc", "PROGRAM A; BEGIN WRITE \"é\"; WRITE x; END.");
    folder.write("good.luc", HELLO);
    folder.write("b.nqc", "INT MAIN()\nBEGIN y := 1; END");
    let ran = folder.shell("luca2c --check --error-format short a.luc lost.luc b.nqc good.luc");
    assert_eq!(ran.status, 1);
    assert_eq!(
        ran.stderr,
        "a.luc:1:35: error: `x` is not declared; a variable is declared before `BEGIN`, as in `VAR x : INTEGER;`\n\
        error: cannot read `lost.luc`: no such file or directory\n\
        b.nqc:2:7: error: `y` is not declared; a variable is declared at the start of its function, as in `INT y;`\n"
    );
    folder.shell("luca2c --check good.luc good.luc").ok();
    folder
        .shell("luca2c good.luc a.luc")
        .fails(2, "only `--check` takes several");
}

#[test]
#[ignore = "needs Vim"]
fn vims_make_finds_each_message() {
    let folder = Folder::with("p.luc", "PROGRAM P;\nBEGIN\n  WRITE x;\nEND.");
    folder.write("q.luc", UNUSED);
    folder.write(
        "make.vim",
        r#"
        compiler gcc
        let &makeprg = 'luca2c --check --error-format short p.luc q.luc'
        silent make!
        let places = map(getqflist(), {_, it -> join([bufname(it.bufnr), it.lnum, it.col, it.type])})
        call writefile(places, 'places')
        quit!
        "#,
    );
    let places = folder.shell("vim --clean -es -S make.vim > /dev/null; cat places");
    assert_eq!(places.ok(), "p.luc 3 9 e\nq.luc 1 16 w\n");
}

#[test]
fn json_carries_spans_and_replacements() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR a : INTEGER; BEGIN\n  a += 1;\nEND.",
    );
    let stretch = |start: u32, end: u32, key: &str, text: &str| json!([{ "start": { "line": 2, "column": start }, "end": { "line": 2, "column": end }, key: text }]);
    let expected = json!({
        "severity": "error", "file": "p.luc", "line": 2, "column": 5, "message": "Luca has no `+=`",
        "help": ["write `a := a + 1;`"],
        "spans": stretch(5, 7, "label", ""),
        "replacements": stretch(3, 10, "text", "a := a + 1;"),
    });
    for tool in [LUCA2C, LC, LUCAX] {
        let said = |file| {
            serde_json::from_str::<Value>(&folder.run(tool, &[file, "--error-format=json"]).stderr)
                .unwrap()
        };
        assert_eq!(said("p.luc"), expected);
        assert_eq!(said("lost.luc")["severity"], "error");
    }
}

#[test]
fn warnings_can_be_silenced_or_made_errors() {
    let folder = Folder::with("p.luc", UNUSED);
    for command in ["luca2c --check", "lc", "lucax"] {
        let with = |options| folder.shell(&format!("{command} p.luc {options} > /dev/null"));
        with("").fails(0, "warning: the variable `x` is never used");
        with("-Werror").fails(1, "error: the variable `x` is never used");
        assert_eq!(with("-w"), Ran::default());
        assert_eq!(with("-Werror -w"), Ran::default());
    }
}

#[test]
fn ordinary_programs_draw_no_warning() {
    let folder = Folder::with("unused", "");
    let programs = [project("examples"), project("benches/programs")]
        .map(|it| files_in(&it))
        .concat();
    let sources = programs
        .iter()
        .filter(|path| luca2c::Language::from_path(path).is_some());
    assert_eq!(
        folder.command(LUCA2C, &["--check"]).args(sources).run(),
        Ran::default()
    );
}

#[test]
fn the_stack_code_of_any_language_is_listed() {
    let folder = Folder::with("p.nqc", "INT MAIN() BEGIN\nWRITEI(7); END");
    folder.write("p.mlx", "PROGRAM p; DECLARE i : INTEGER BEGIN\ni := 7 END.");
    for (command, source_line) in [
        ("lc p.nqc", "; 2: WRITEI(7)"),
        ("lc p.mlx", "; 2: i := 7"),
        ("lc p.nqc | lc -", "procedure MAIN"),
    ] {
        let listing = folder.shell(&format!("{command} -L stack")).ok();
        assert!(
            listing.contains(source_line) && listing.contains("(ipush 2 7)"),
            "{listing}"
        );
    }
}

/// The first block with that mark on the manual's page for the classroom.
fn block_in_the_manual(mark: &str) -> String {
    let page = std::fs::read_to_string(project("docs/classroom.md")).unwrap();
    let (_, rest) = page.split_once(&format!("```{mark}\n")).unwrap();
    let (block, _) = rest.split_once("```").unwrap();
    block.to_owned()
}

#[test]
fn the_manual_shows_a_habits_real_message() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR a : INTEGER; BEGIN\n  FOR a := 9 DOWNTO 0 DO WRITE a; ENDFOR;\nEND.",
    );
    folder
        .shell("luca2c --check p.luc")
        .fails(1, &block_in_the_manual("console"));
}

#[test]
fn the_manuals_grading_script_tells_its_verdicts_apart() {
    let script = block_in_the_manual("bash");
    let folder = Folder::with("expected.txt", "hello\n");
    folder.write("input.txt", "");
    std::fs::create_dir(folder.path("submissions")).unwrap();
    for (name, body) in [
        ("a", "WRITE \"hello\"; WRITELN;"),
        ("b", "WRITE 1;"),
        ("c", "LOOP ENDLOOP;"),
        ("d", "WRITE x;"),
        ("e", "LOOP WRITE \"again and again\"; ENDLOOP;"),
    ] {
        folder.write(
            &format!("submissions/{name}.luc"),
            format!("PROGRAM P; BEGIN {body} END."),
        );
    }
    assert_eq!(
        folder.shell(&script).ok(),
        "submissions/a.luc: right\nsubmissions/b.luc: wrong output\n\
        submissions/c.luc: ERROR: Stopped after 100000000 steps.\nsubmissions/d.luc: does not compile\n\
        submissions/e.luc: too much output\n"
    );
    assert_eq!(folder.read("submissions/e.luc.out").len(), 1_000_000);
}
