//! `-g`.

use crate::support::{Folder, Run};

const PROGRAM: &str = "PROGRAM P;
TYPE Point = RECORD [x : INTEGER; y : REAL];
VAR origin : Point;
PROCEDURE Down(n : INTEGER);
VAR twice : INTEGER;
BEGIN
  twice := 2 * n;
  WRITE twice;
  IF n > 1 THEN Down(n - 1); ENDIF;
END;
BEGIN
  origin.x := 7;
  Down(3);
END.
";

#[test]
fn a_debugging_build_does_the_same() {
    assert_eq!(
        Folder::with("p.luc", PROGRAM)
            .build("p.luc", &["-g"])
            .run()
            .ok(),
        "642"
    );
}

#[test]
#[ignore = "needs gdb"]
fn gdb_works_in_terms_of_the_source() {
    let folder = Folder::with("p.luc", PROGRAM);
    folder.build("p.luc", &["-g"]);
    let script = [
        "break p.luc:7",
        "run",
        "continue",
        "step",
        "print v_twice",
        "print v_origin",
        "step",
        "backtrace",
    ];
    let session = folder
        .command("gdb", &["-batch", "-nx", "./program"])
        .args(script.into_iter().flat_map(|line| ["-ex", line]))
        .run()
        .ok();
    let mut rest = session.as_str();
    for expected in [
        "7\t  twice := 2 * n;",
        "8\t  WRITE twice;",
        "= 4",
        "{f_x = 7, f_y = 0}",
        "9\t  IF n > 1",
        "p_Down (v_n=2)",
        "p_Down (v_n=3)",
        "p_MAIN ()",
        "p.luc:13",
    ] {
        rest = rest
            .split_once(expected)
            .unwrap_or_else(|| panic!("no {expected:?} in order in:\n{session}"))
            .1;
    }
}

/// Runs a program to a line, and gives all that gdb then says.
fn session_at(name: &str, text: &str, line: u32, commands: &[&str]) -> String {
    let folder = Folder::with(name, text);
    let start = [&format!("break {name}:{line}"), "run"];
    let mut said = String::new();
    for compiler in ["gcc", "clang"] {
        folder.build(name, &["-g", "--cc", compiler]);
        let script = start
            .iter()
            .chain(commands)
            .flat_map(|command| ["-ex", command]);
        let ran = folder
            .command("gdb", &["-batch", "-nx", "./program"])
            .args(script)
            .run();
        said += &(ran.stdout + &ran.stderr);
    }
    said
}

#[track_caller]
fn both_compilers_show(session: &str, expected: &[&str]) {
    for text in expected {
        assert_eq!(session.matches(text).count(), 2, "{text:?} in:\n{session}");
    }
}

#[test]
#[ignore = "needs gdb and clang"]
fn gdb_sees_every_value_steps_over_checks_and_stops_at_a_fault() {
    let text =
        "PROGRAM P; TYPE Row = ARRAY 2 OF INTEGER; TYPE C = CLASS [] [METHOD m(); BEGIN END];
        VAR row : Row; VAR own : INTEGER; VAR unused : INTEGER; VAR c : C;
        PROCEDURE Put(copy : Row; n : INTEGER); BEGIN copy[0] := 4;
          copy[n] := n + 1; c := NEW C;
          WRITE copy[n + 1];
        END;
        BEGIN own := 7; Put(row, 1); END.";
    let session = session_at(
        "p.luc",
        text,
        4,
        &[
            "print v_own",
            "print v_unused",
            "step",
            "print v_copy",
            "continue",
            "backtrace",
        ],
    );
    both_compilers_show(
        &session,
        &[
            "$1 = 7",
            "$2 = 0",
            "WRITE copy[n + 1];\n$3 = {4, 2}",
            "in p_MAIN (",
        ],
    );
    // Only under gcc can the stop come in the program's own frame.
    let is_in_program = |frame: &str| frame.starts_with("#0") && frame.contains("p_Put (");
    assert!(session.lines().any(is_in_program), "{session}");
}

#[test]
#[ignore = "needs gdb and clang"]
fn gdb_indexes_as_the_source_does() {
    let minilax = "PROGRAM p; DECLARE a : ARRAY [5..6] OF ARRAY [1..2] OF INTEGER;
        PROCEDURE q(VAR b : ARRAY [1..2] OF INTEGER); DECLARE c : ARRAY [9..10] OF INTEGER
        BEGIN c[10] := 3; b[2] := 8;
          WRITE(c[10]) END
        BEGIN q(a[6]) END.";
    let session = session_at(
        "p.mlx",
        minilax,
        4,
        &["print v_a[6][2]", "print v_b[2]", "print v_c[10]"],
    );
    both_compilers_show(&session, &["$1 = 8", "$2 = 8", "$3 = 3"]);

    let nqc = "INT F(INT n) BEGIN REF INT p; INT v[2]; p := &n; DEREF p := 5; p := v; p[1] := 6;
          WRITEI(n); END
        INT MAIN() BEGIN MAIN := F(1); END";
    both_compilers_show(
        &session_at("p.nqc", nqc, 2, &["print *v_n", "print v_v[1]"]),
        &["$1 = 5", "$2 = 6"],
    );
}

#[test]
#[ignore = "needs gdb and clang"]
fn gdb_takes_no_bounds_from_the_name_of_a_type() {
    let text = "PROGRAM P; TYPE Array_1_to_3 = ARRAY 3 OF INTEGER; VAR a : Array_1_to_3;
        BEGIN a[0] := 10; a[1] := 11;
          WRITE a[1]; END.";
    both_compilers_show(
        &session_at("p.luc", text, 3, &["print v_a"]),
        &["$1 = {10, 11, 0}"],
    );
}

#[test]
#[ignore = "needs gdb and clang"]
fn gdb_enters_a_procedure_only_once_its_variables_are_set_up() {
    let luca = "PROGRAM P; TYPE R = RECORD [x : INTEGER]; TYPE Row = ARRAY 2 OF INTEGER; VAR r : R; VAR row : Row;
        PROCEDURE Show(m : R; v : Row); VAR n : INTEGER;
        BEGIN n := m.x + v[1]; WRITE n; END;
        BEGIN r.x := 7; row[1] := 8; Show(r, row);
          Show(r, row); END.";
    for way_in in [&["step"][..], &["break p_Show", "continue"]] {
        let commands = [way_in, &["print v_m", "print v_v", "print v_n"]].concat();
        let shown = ["$1 = {f_x = 7}", "$2 = {0, 8}", "$3 = 0"];
        both_compilers_show(&session_at("p.luc", luca, 5, &commands), &shown);
    }
    let nqc = "INT F(INT n) BEGIN REF INT p; p := &n; F := DEREF p; END
        INT MAIN() BEGIN
          MAIN := F(6);
        END";
    let commands = ["break p_F", "continue", "print *v_n"];
    both_compilers_show(&session_at("p.nqc", nqc, 3, &commands), &["$1 = 6"]);
}
