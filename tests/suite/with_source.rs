//! `--source`: LVM from any compiler is shown by the lines of the text that it came from.

use crate::generator::Sample;
use crate::support::layouts::{Chooser, Layout};
use crate::support::{BACKENDS, Folder, LC, LUCA2C, LUCAX, Run};

const SQUARES: &str = "\
PROGRAM Squares;
TYPE Row = ARRAY 10 OF INTEGER;
VAR a : Row; VAR i : INTEGER; VAR n : INTEGER;
BEGIN
  READ n;
  FOR i := 0 TO n DO
    IF i % 2 = 0 THEN
      a[i] := i *
        i;
    ELSE
      WRITE i;
    ENDIF;
  ENDFOR;
END.
";
const BOTH: [&str; 3] = ["mine.lvm", "--source", "squares.luc"];
const FAULT: &str = "in $MAIN at squares.luc:8\n";

/// It has the source, and LVM that is not laid out as `lc` does it.
fn folder() -> Folder {
    let mut sample = Sample::plain("squares.luc", SQUARES.to_owned(), String::new());
    sample.rewriting = Some((
        vec![Layout::Flags, Layout::TestAtBottom],
        Chooser { seed: 0, one_in: 1 },
    ));
    let folder = Folder::with("squares.luc", SQUARES);
    folder.write("mine.lvm", sample.as_rewritten().text);
    folder
}

#[test]
fn the_c_quotes_the_source_and_a_fault_names_it() {
    let folder = folder();
    let c = folder
        .command(LUCA2C, &BOTH)
        .args(["--emit", "c"])
        .run()
        .ok();
    assert!(
        c.contains("/* line 8: a[i] := i * */") && !c.contains("apush"),
        "{c}"
    );
    for backend in BACKENDS {
        let mut program = folder.build(
            "mine.lvm",
            &["--source", "squares.luc", "--backend", backend],
        );
        assert!(program.fed("10").stderr.ends_with(FAULT), "{backend}");
    }
    for way in [&[][..], &["--stepper"]] {
        assert!(
            folder
                .command(LUCAX, &BOTH)
                .args(way)
                .fed("10")
                .stderr
                .ends_with(FAULT)
        );
    }
}

#[test]
fn the_debugger_breaks_and_steps_by_source_lines() {
    let folder = folder();
    folder.write("input", "2");
    let mut debugger = folder.command(LUCAX, &BOTH);
    let commands = "break squares.luc:7\ncontinue\nnext\nnext\nnext\nnext\nprint i\nnext\n";
    let said = debugger
        .args(["--debug", "--input", "input"])
        .fed(commands)
        .ok();
    let stops = said
        .lines()
        .filter_map(|line| line.rsplit_once("$MAIN at squares.luc:"));
    assert_eq!(
        Vec::from_iter(stops.map(|(_, line)| line)),
        ["5", "7", "8", "12", "6", "7", "11"],
        "{said}"
    );
    assert!(said.contains("i = 1"), "{said}");
}

#[test]
#[ignore = "needs gdb"]
fn gdb_breaks_at_a_source_line() {
    let folder = folder();
    folder.build("mine.lvm", &["--source", "squares.luc", "-g"]);
    folder.write("input", "2");
    let script = "-ex 'break squares.luc:11' -ex 'run < input' -ex 'print v_i'";
    let said = folder
        .shell(&format!("gdb -batch -nx {script} ./program"))
        .stdout;
    assert!(said.contains("11\t      WRITE i;\n$1 = 1"), "{said}");
}

#[test]
fn a_profile_ranks_source_lines_or_else_the_values_of_pos() {
    let folder = folder();
    let busiest = |arguments: &[&str]| {
        let report = folder
            .command(LUCAX, arguments)
            .arg("--profile")
            .fed("9")
            .stderr;
        let (_, lines) = report.split_once("share  line\n").unwrap();
        lines
            .lines()
            .next()
            .unwrap()
            .split_once("%  ")
            .unwrap()
            .1
            .to_owned()
    };
    assert_eq!(busiest(&BOTH), "squares.luc:6   FOR i := 0 TO n DO");
    assert!(busiest(&["mine.lvm"]).starts_with("Pos 6, from mine.lvm:"));
}

#[test]
fn the_page_has_a_pane_for_the_source_in_any_language() {
    let folder = folder();
    folder.write("squares.txt", SQUARES);
    let page = |more: &[&str]| {
        folder
            .command(LUCA2C, &["mine.lvm", "--emit", "html"])
            .args(more)
            .run()
            .ok()
    };
    assert!(!page(&[]).contains("id=\"source\""));
    for (file, heading) in [
        ("squares.luc", "<h2>Luca</h2>"),
        ("squares.txt", "<h2>Source</h2>"),
    ] {
        let page = page(&["--source", file]);
        assert!(page.contains(heading) && page.contains("PROGRAM Squares;"));
    }
}

#[test]
fn a_source_that_is_too_short_draws_one_warning() {
    let folder = folder();
    folder.write("other.luc", "not\neven\nLuca\n");
    for tool in [
        &[LUCAX][..],
        &[LUCA2C, "--emit", "c", "-g"],
        &[LUCA2C, "--emit", "html"],
    ] {
        let ran = folder
            .command(tool[0], &tool[1..])
            .args(["mine.lvm", "--source", "other.luc"])
            .fed("1");
        assert_eq!((ran.status, ran.stderr.matches("warning").count()), (0, 1));
        assert!(
            ran.stderr.contains("do not seem to belong together")
                && ran.stderr.contains("only 3 lines")
        );
    }
    // The last line counts, whether or not it has an end.
    folder.write("squares.luc", SQUARES.trim_end());
    folder.write("mine.lvm", folder.run(LC, &["squares.luc"]).ok());
    folder
        .command(LUCA2C, &BOTH)
        .args(["--check", "-Werror"])
        .run()
        .ok();
}

#[test]
fn a_source_is_refused_where_it_makes_no_sense_and_is_never_overwritten() {
    let folder = folder();
    folder
        .run(LUCA2C, &["squares.luc", "--source", "squares.luc"])
        .fails(2, "only for LVM");
    folder
        .run(LUCAX, &["squares.luc", "--source", "squares.luc"])
        .fails(1, "only for LVM");
    folder
        .run(LUCAX, &["mine.lvm", "--source", "lost.luc"])
        .fails(1, "cannot read `lost.luc`");
    folder.write("notes", SQUARES);
    let ran = folder.run(
        LUCA2C,
        &[
            "mine.lvm", "--source", "notes", "--emit", "c", "-o", "notes",
        ],
    );
    assert_eq!((ran.status, folder.read("notes").as_str()), (1, SQUARES));
}
