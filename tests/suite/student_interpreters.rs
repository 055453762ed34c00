//! What a student who writes an interpreter is given: LVM that keeps to the handouts.

use std::collections::BTreeSet;

use crate::support::{Folder, LC, LUCAX, Ran, Run};

/// The instructions of the first handout, but for those that only pointers need.
pub const FIRST_HANDOUT: &str = "info begin end call indexof fieldof copy apush jmp writeln trunc float \
    ipush rpush cpush spush iload rload cload istore rstore cstore iwrite rwrite cwrite swrite iread rread cread \
    iadd isub imul idiv imod iuminus radd rsub rmul rdiv ruminus \
    ieq ine ilt ile igt ige req rne rlt rle rgt rge ceq cne clt cle cgt cge";

pub fn mnemonics(lvm: &str) -> BTreeSet<&str> {
    let code = &lvm[lvm.find("(info").unwrap()..];
    let rows = code
        .lines()
        .filter_map(|line| line.trim().strip_prefix('('));
    rows.map(|row| row.split(' ').next().unwrap()).collect()
}

#[test]
fn plain_luca_needs_only_the_first_handout_and_32_bits() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; TYPE Row = ARRAY 2 OF REAL; TYPE Pair = RECORD [row : Row; c : CHAR];
        VAR i : INTEGER; VAR n : INTEGER; VAR pair : Pair; VAR b : BOOLEAN;
        PROCEDURE Count(VAR k : INTEGER; own : Pair);
        BEGIN FOR k := n TO -n BY -2 DO WRITE TRUNC own.row[1]; ENDFOR; END;
        BEGIN
          n := 2; pair.row[1] := -2.5; b := n > 1 AND NOT b;
          FOR i := 1 TO n DO WRITE i; ENDFOR;
          FOR i := 2147483646 TO 2147483647 DO WRITE '.'; ENDFOR;
          Count(i, pair); WRITE i;
        END.",
    );
    let allowed = BTreeSet::from_iter(FIRST_HANDOUT.split_whitespace());
    for size in ["32", "64"] {
        let lvm = folder.run(LC, &["p.luc", "--word-size", size]).ok();
        assert!(mnemonics(&lvm).is_subset(&allowed), "{lvm}");
        let printed = folder.command(LUCAX, &["--word-size", "32"]).fed(lvm);
        assert_eq!(printed, Ran::printing("12..-2-2-2-4"));
    }
}

#[test]
fn a_for_loop_ends_at_the_edge_of_either_word() {
    for (size, most) in [("32", i64::from(i32::MAX)), ("64", i64::MAX)] {
        let text = format!(
            "PROGRAM P; VAR i : INTEGER; VAR most : INTEGER;
            PROCEDURE Move(); BEGIN i := most; END;
            PROCEDURE Alias(VAR k : INTEGER); BEGIN FOR i := 1 TO 3 DO k := most; ENDFOR; END;
            PROCEDURE Formal(VAR k : INTEGER); BEGIN FOR k := 1 TO 3 DO i := most; ENDFOR; END;
            BEGIN
              most := {most};
              FOR i := most - 3 TO most BY 2 DO WRITE '+'; ENDFOR; WRITE most - i;
              FOR i := 1 - most TO -most - 1 BY -1 DO WRITE '-'; ENDFOR; WRITE most + i;
              FOR i := 1 TO 3 DO i := most; ENDFOR; WRITE most - i;
              FOR i := 3 TO 1 BY -2 DO i := -most; ENDFOR; WRITE most + i;
              FOR i := 1 TO 3 DO Move(); ENDFOR; WRITE most - i;
              Alias(i); WRITE most - i;
              Formal(i); WRITE most - i;
            END."
        );
        let folder = Folder::with("p.luc", text);
        let expected = Ran::printing("++1----100000");
        let interpreted = ["p.luc", "--word-size", size];
        assert_eq!(folder.run(LUCAX, &interpreted), expected);
        let traced = folder.run(LUCAX, &[&interpreted[..], &["--max-steps=999"]].concat());
        assert_eq!(traced, expected);
        for level in ["-O0", "-O2"] {
            let mut built = folder.build("p.luc", &[level, "--word-size", size]);
            assert_eq!(built.run(), expected);
        }
    }
}

#[test]
fn a_literal_that_is_too_wide_says_which_tool_needs_the_flag() {
    let folder = Folder::with("p.luc", "PROGRAM P; BEGIN WRITE 3000000000; END.");
    folder
        .shell("lc p.luc | lucax --word-size 32")
        .fails(1, "give `--word-size 32` to `lc` too");
    folder
        .shell("lc p.luc --word-size 32")
        .fails(1, "this tool was given `--word-size 32`");
}
