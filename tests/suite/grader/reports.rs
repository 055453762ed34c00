//! What one student is told, what counts as right, and a grader's own tests.

use super::{assert_full_marks, assert_says, with_programs, write_script};
use crate::support::{Folder, project};

#[test]
fn the_manual_shows_a_real_report() {
    let folder = Folder::with("unused", "");
    write_script(&folder, "mylucax", "sed 's/(imod /(idiv /' | lucax");
    let ran = folder.shell("luca-grade interpreter --set basics ./mylucax");
    let page = std::fs::read_to_string(project("docs/classroom.md")).unwrap();
    let (_, rest) = page.split_once("```report\n").unwrap();
    let (block, _) = rest.split_once("```").unwrap();
    assert_says(&ran, 1, &Vec::from_iter(block.split("...\n")));
    assert!(ran.stdout.lines().last().unwrap().starts_with("Score: "));
}

#[test]
fn whatever_the_handouts_leave_open_is_allowed() {
    let folder = with_programs(&[
        "real-divide",
        "read-integer",
        "index-too-large",
        "narrow-message",
    ]);
    for interpreter in [
        "lucax 2>&1; exit 0",
        "lucax; exit 7",
        r"lucax | sed 's/$/\r/'",
        "lucax | sed 's/0.375000/3.75e-1/'",
        "lucax 2>&1 | sed 's/ERROR: Array.*/no such element/'",
        "echo 'a trace' >&2; lucax",
    ] {
        write_script(&folder, "run", interpreter);
        assert_full_marks(&folder.shell("luca-grade interpreter --tests tests ./run"));
    }
}

#[test]
fn what_they_settle_is_not() {
    let folder = with_programs(&["real-divide", "index-too-large"]);
    for (interpreter, reason) in [
        ("lucax 2> /dev/null; exit 0", "it reported no error"),
        ("lucax || kill -SEGV $$", "it crashed with SIGSEGV"),
        ("lucax | sed 's/0.375000/0.38/'", r#"but is "0.38""#),
        ("lucax | tr -d '\\n'", "with no line end"),
        (
            "lucax; echo done",
            r#"after the expected output it printed "done\n""#,
        ),
        (
            "echo 'no such opcode' >&2; exit 1",
            r#"is missing; it said "no such opcode""#,
        ),
    ] {
        write_script(&folder, "run", interpreter);
        assert_says(
            &folder.shell("luca-grade interpreter --tests tests ./run"),
            1,
            &[reason],
        );
    }
}

#[test]
fn a_compiler_is_not_shown_the_answers() {
    let folder = with_programs(&["add", "assign-array"]);
    write_script(&folder, "run", r#"cat "$2" >> seen; lc "$2""#);
    assert_full_marks(&folder.shell("luca-grade compiler --tests tests ./run first {} last"));
    let seen = folder.read("seen");
    assert!(
        seen.contains("WRITE 20 + 22;") && !seen.contains('$'),
        "{seen}"
    );
}

#[test]
fn a_graders_own_tests_may_come_from_any_editor() {
    let text = "PROGRAM P; VAR n : INTEGER;\r\nBEGIN READ n; -- @in 21\r\nWRITE \"é\"; WRITE 2 * n; WRITELN; $ @out é42\r\nEND.\r\n";
    let folder = Folder::with("tests/marked.luc", format!("\u{FEFF}{text}"));
    let wide = format!("\u{FEFF}{text}");
    let wide: Vec<_> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("tests/more/WIDE.LUC", wide);
    folder.write("tests/notes.txt", "not a test");
    for command in [
        "interpreter --tests tests lucax",
        "compiler --tests tests lc",
    ] {
        let ran = folder.shell(&format!("luca-grade {command}"));
        assert_says(&ran, 0, &["more   1 of 1\n", "Score: 2 of 2\n"]);
    }
}

#[test]
fn a_slip_in_a_graders_own_test_is_not_blamed_on_the_student() {
    for (body, message) in [
        ("WRITE 1; WRITELN;", "does not say what it must do"),
        (
            "WRITE 1; WRITELN; $ @output 1",
            "p.luc:2: there is no mark `@output`",
        ),
        ("WRITE x; WRITELN; $ @out 1", "`x` is not declared"),
        (
            "WRITE 1; WRITELN; $ @out 2",
            "warning: lucax itself fails `tests/p.luc`",
        ),
    ] {
        let folder = Folder::with("tests/p.luc", format!("PROGRAM P; BEGIN\n{body}\nEND."));
        let ran = folder.shell("luca-grade interpreter --tests tests lucax");
        ran.fails(1, message);
    }
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::with("unused", "");
    for (arguments, message) in [
        ("", "Usage:"),
        ("interpreter", "<COMMAND>"),
        ("interpreter --set errors lucax", "only for compilers"),
        ("interpreter --set basic lucax", "basics"),
        ("interpreter --seconds 0 lucax", "a number above 0"),
        ("compiler --class lost lc", "no such folder"),
        ("compiler --set basics --tests . lc", "cannot be used with"),
    ] {
        folder
            .shell(&format!("luca-grade {arguments}"))
            .fails(2, message);
    }
}
