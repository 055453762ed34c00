//! Generated C and listings, each beside its source. `INSTA_UPDATE=always` accepts changes.

use std::fs;

use crate::support::{Folder, LC, LUCA2C, project, snapshot};

const FOLDER: &str = "tests/suite/snapshots";

const SAMPLE: &str = "\
PROGRAM Sample;
CONST Size : INTEGER = 2 * 4;
TYPE Row = ARRAY Size OF REAL;
TYPE Cell = CLASS [next : Cell; row : Row]
  [METHOD add(VAR sum : REAL); BEGIN sum := sum + row[0]; END];
TYPE Blank = CLASS EXTENDS Cell [] [METHOD add(VAR sum : REAL); BEGIN END];
VAR list : Cell; VAR cell : Cell; VAR i : INTEGER; VAR n : INTEGER; VAR sum : REAL;
BEGIN
  READ n;
  list := NEW Blank;
  REPEAT
    cell := NEW Cell;
    cell@next := list; list := cell;
    FOR i := 0 TO n DO cell@row[i] := FLOAT (i + 1); ENDFOR;
    n := n - 1;
  UNTIL n < 0 OR cell ISA Blank;
  list@add(sum);
  WRITE sum;
END.
";

#[test]
fn generated_c() {
    let folder = Folder::with("sample.luc", SAMPLE);
    for backend in crate::support::BACKENDS {
        let c = folder
            .run(LUCA2C, &["sample.luc", "--emit", "c", "--backend", backend])
            .ok();
        let parts: Vec<_> = c.split("\n/* ======").collect();
        snapshot(
            FOLDER,
            &format!("c_{backend}"),
            SAMPLE,
            &format!("{}\n/* ======{}", parts[0], parts[2]),
        );
    }
}

#[test]
fn phases_of_lc() {
    let folder = Folder::with("sample.luc", SAMPLE);
    snapshot(FOLDER, "lc", SAMPLE, &folder.run(LC, &["sample.luc"]).ok());
    for phase in ["lex", "parse", "sem", "tree", "stack"] {
        snapshot(
            FOLDER,
            &format!("lc_{phase}"),
            SAMPLE,
            &folder.run(LC, &["sample.luc", "-L", phase]).ok(),
        );
    }
}

#[test]
fn machine_code_listings() {
    for (name, kind) in [("pascal.mlx", "icode"), ("hanoi.nqc", "ewvm")] {
        let text = fs::read_to_string(project("examples").join(name)).unwrap();
        snapshot(
            FOLDER,
            kind,
            &text,
            &Folder::with(name, &text)
                .run(LUCA2C, &[name, "--emit", kind])
                .ok(),
        );
    }
}
