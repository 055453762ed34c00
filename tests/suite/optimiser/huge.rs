//! The passes for huge procedures, shown on a small one with lower thresholds. The others' tests are in tests/ir.

use luca2c::Options;
use luca2c::internals::{Thresholds, ir, verified, with_thresholds};

use crate::generator::Sample;
use crate::support::snapshot;

const PROGRAM: &str = "\
PROGRAM P;
TYPE Cell = REF INTEGER;
VAR a : Cell; VAR b : Cell; VAR i : INTEGER;
BEGIN
  a := NEW Cell; b := NEW Cell; GC;
  REPEAT READ i; a^ := a^ + i; UNTIL i = 0;
  WRITE a^; GC; WRITE b^;
END.
";

fn before_and_after(pass: &str, title: &str, thresholds: Thresholds) {
    let options = with_thresholds(Options::default(), thresholds);
    let sample = Sample::plain("p.luc", PROGRAM.to_owned(), String::new());
    let shown = sample.compiled(|program| ir::explain(verified(program), pass, &options));
    snapshot("tests/ir", title, PROGRAM, &shown.unwrap().unwrap());
}

#[test]
fn split() {
    let thresholds = Thresholds {
        largest_whole: 16,
        ..Thresholds::default()
    };
    before_and_after("split", "split", thresholds);
}

#[test]
fn pinned_roots() {
    let thresholds = Thresholds {
        longest_root_list: 1,
        ..Thresholds::default()
    };
    before_and_after("roots", "pinned_roots", thresholds);
}
