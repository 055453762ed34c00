//! The ICode and EWVM listings are tested by running them, on small machines written from their descriptions.

mod ewvm;
mod icode;

use crate::support::case::all_cases;
use crate::support::{Folder, LUCA2C, LUCAX};

fn run_listings(extension: &str, kind: &str, machine: fn(&str, &str) -> String) {
    let cases: Vec<_> = all_cases()
        .into_iter()
        .filter(|case| case.name.ends_with(extension) && case.expected.stderr.is_empty())
        .collect();
    assert!(cases.len() >= 3);
    for case in cases {
        let listing = case
            .folder()
            .run(LUCA2C, &[&case.name, "--emit", kind])
            .ok();
        assert_eq!(
            machine(&listing, &case.input),
            case.expected.stdout,
            "{}",
            case.name
        );
    }
}

#[test]
fn icode_prints_what_the_native_program_does() {
    run_listings(".mlx", "icode", icode::run);
}

#[test]
fn ewvm_code_prints_what_the_native_program_does() {
    run_listings(".nqc", "ewvm", ewvm::run);
}

const FUNCTIONS: &str = "
    REF INT CELL(INT n) BEGIN CELL := &n; END
    REF INT LARGE() BEGIN INT v[300]; v[299] := 4; LARGE := v; END
    REF REF INT ROWS() BEGIN INT m[2, 3]; m[1, 2] := 6; ROWS := m; END
    VOID NAME(REF REF STR out) BEGIN STR s; DEREF out := &s; END
    VOID SET(REF INT p, INT i) BEGIN p[i] := 7; END
    INT OWN() BEGIN SET(&OWN, 0); END";

/// Runs the statements as the main program, on the EWVM and on lucax. The first must end with `error` if the second faults.
#[track_caller]
fn ewvm_agrees_on(functions: &str, statements: &str, error: Option<&str>) {
    let variables = "INT v[3]; INT m[2, 3]; INT i; REF INT p; REF INT q; REF REF INT r; REF STR s;";
    let text = format!("{functions} INT MAIN() BEGIN {variables} {statements} END");
    let folder = Folder::with("p.nqc", text);
    let listing = folder.run(LUCA2C, &["p.nqc", "--emit", "ewvm"]).ok();
    let native = folder.run(LUCAX, &["p.nqc"]);
    assert_eq!(native.status, i32::from(error.is_some()), "{native:?}");
    let ending = error.map(|it| format!("<{it}>")).unwrap_or_default();
    assert_eq!(
        ewvm::run(&listing, ""),
        native.stdout + &ending,
        "{statements}"
    );
}

#[test]
fn on_the_ewvm_a_pointer_outlives_its_call() {
    for statements in [
        "p := CELL(5); q := CELL(6); WRITEI(DEREF p); WRITEI(DEREF q);",
        "p := LARGE(); q := CELL(1); WRITEI(p[0]); WRITEI(p[150]); WRITEI(p[299]);",
        "r := ROWS(); q := CELL(1); p := r[1]; WRITEI(p[2]); WRITEI(p[-3]);",
        "NAME(&s); q := CELL(1); WRITES(DEREF s); DEREF s := \"kept\"; WRITES(DEREF s);",
        "WRITEI(OWN());",
        "p := v; WHILE (p != &v[3]) BEGIN DEREF p := 2; p := &p[1]; END WRITEI(p[-1] + v[0]);",
    ] {
        ewvm_agrees_on(FUNCTIONS, statements, None);
    }
}

#[test]
fn on_the_ewvm_an_index_is_checked() {
    for (statements, error) in [
        ("WRITEI(v[2]); i := 3; v[i] := 1;", "3 fails the check"),
        ("WRITEI(v[i - 1]);", "-1 fails the check"),
        ("WRITEI(m[1, 2]); WRITEI(m[0, i + 3]);", "3 fails the check"),
        ("p := &m[i + 2, 0];", "2 fails the check"),
        (
            "p := &v[3]; WRITEI(1); WRITEI(DEREF p);",
            "outside the block",
        ),
        ("p := &i; WRITEI(p[1]);", "outside the block"),
    ] {
        ewvm_agrees_on("", statements, Some(error));
    }
    for statements in ["SET(v, 2); WRITEI(v[2]); SET(v, 3);", "SET(m, -1);"] {
        ewvm_agrees_on(FUNCTIONS, statements, Some("outside the block"));
    }
}
