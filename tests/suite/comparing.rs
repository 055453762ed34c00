//! `lucax --compare`, on LVM as a student's compiler might write it.

use crate::support::case::all_cases;
use crate::support::{Folder, LC, LUCAX, Ran, Run, in_parallel};

const REFERENCE: &str = "PROGRAM P;
TYPE Pair = RECORD [x : INTEGER; y : INTEGER]; TYPE Link = REF Pair;
VAR n : INTEGER; VAR i : INTEGER; VAR link : Link;
PROCEDURE Fill(VAR p : Pair); VAR t : INTEGER;
BEGIN
  t := n - i;
  p.y := t;
END;
BEGIN
  READ n; link := NEW Link;
  FOR i := 1 TO n DO
    Fill(link^);
    WRITE 12 / (link^.y + 1); WRITELN;
  ENDFOR;
END.";

/// Compares the LVM of the reference, after some changes to its source, with the reference.
fn compared(changes: &[(&str, &str)], options: &[&str]) -> Ran {
    let folder = Folder::with("p.luc", REFERENCE);
    let changed = changes
        .iter()
        .fold(REFERENCE.to_owned(), |text, (old, new)| {
            text.replace(old, new)
        });
    folder.write(
        "mine.lvm",
        folder.command(LC, &["-w", "-"]).fed(changed).ok(),
    );
    folder
        .command(LUCAX, &["mine.lvm", "--compare", "p.luc"])
        .args(options)
        .fed("3")
}

#[track_caller]
fn assert_shows(ran: &Ran, parts: &[&str]) {
    let mut rest = &*ran.stdout;
    for part in parts {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("no {part:?} in\n{}", ran.stdout))
            .1;
    }
    assert_eq!(ran.status, 1);
}

/// Other numbers, another layout, a temporary, and variables that are cleared first.
const OTHER_HABITS: [(&str, &str); 4] = [
    ("x : INTEGER; y : INTEGER", "y : INTEGER; x : INTEGER"),
    (
        "VAR n : INTEGER; VAR i : INTEGER;",
        "VAR i : INTEGER; VAR t1 : INTEGER; VAR n : INTEGER;",
    ),
    ("READ n;", "i := 0; n := 0; t1 := 5; READ n;"),
    ("t := n", "t := 0; t := n"),
];

#[test]
fn each_program_agrees_with_its_own_lvm() {
    in_parallel(all_cases().iter().filter(|case| !case.is_long()), |case| {
        let folder = case.folder();
        let mut command = folder.interpret(&case.name, &[]);
        command
            .args(["--compare", &case.name])
            .fed(&case.input)
            .ok();
    });
    compared(&OTHER_HABITS, &[]).ok();
}

#[test]
fn the_first_wrong_store_is_found_past_differences_that_do_not_matter() {
    let ran = compared(
        &[&OTHER_HABITS[..], &[("p.y := t", "p.y := t * t")]].concat(),
        &[],
    );
    assert_shows(
        &ran,
        &["line 1", "\"2", "(Pos 13)", "\"4\\n\", at p.luc:13"],
    );
    assert_shows(
        &ran,
        &[
            "link^.y = 4, at mine.lvm:",
            "(Pos 7), in Fill",
            "link^.y = 2, at p.luc:7, in Fill",
        ],
    );
}

#[test]
fn a_wrong_store_that_changes_nothing_is_still_the_first() {
    let ran = compared(&[("n - i", "0")], &[]);
    assert_shows(&ran, &["t = 0, at", "t = 2, at p.luc:6"]);
}

#[test]
fn a_fault_and_a_difference_with_no_store_are_shown() {
    let ran = compared(&[("y + 1", "y - 2")], &[]);
    assert_shows(
        &ran,
        &[
            "\"\", and no more",
            "end differently",
            "Division by zero",
            "status 0",
        ],
    );
    let ran = compared(&[("WRITELN", "WRITE ' '")], &[]);
    assert_shows(&ran, &["\"4 ", "\"4\\n\"", "No store differs"]);
}

#[test]
fn an_endless_program_is_stopped_by_its_output_or_by_the_limit() {
    let ran = compared(&[("ENDFOR;", "ENDFOR; LOOP WRITE 1; ENDLOOP;")], &[]);
    assert_shows(&ran, &["line 4", "\"\", and no more", "still running"]);
    let ran = compared(
        &[("ENDFOR;", "ENDFOR; LOOP ENDLOOP;")],
        &["--max-steps", "5000"],
    );
    assert_shows(
        &ran,
        &["undecided", "is stopped after 5000 steps", "status 0"],
    );
}

#[test]
fn a_limit_on_steps_decides_only_what_it_has_let_be_seen() {
    let (limit, ample) = (["--max-steps", "20"], ["--max-steps", "5000"]);
    assert_shows(&compared(&[], &limit), &["undecided"]);
    compared(&[], &ample).ok();

    // This one is only slower, so what it has not yet written is no difference.
    let slower = ("READ n;", "READ n; FOR i := 1 TO 9000 DO ENDFOR;");
    assert_shows(&compared(&[slower], &ample), &["undecided"]);

    let wrong_and_endless = [("12 /", "24 /"), ("ENDFOR;", "ENDFOR; LOOP ENDLOOP;")];
    let ran = compared(&wrong_and_endless, &ample);
    assert_shows(&ran, &["line 1", "\"8", "\"4"]);
    assert!(!ran.stdout.contains("undecided"), "{ran:?}");
}

#[test]
fn a_store_that_only_clears_is_not_blamed_if_a_real_one_follows() {
    for change in [
        ("t := n - i", "t := 0; t := n + i"),
        ("BEGIN\n  t := n - i", "BEGIN t := 0;\n  t := n + i"),
    ] {
        assert_shows(
            &compared(&[change], &[]),
            &["t = 4, at", "t = 2, at p.luc:6"],
        );
    }
}
