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
