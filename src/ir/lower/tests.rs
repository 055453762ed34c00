//! The passes for huge procedures, shown on a small one with lower limits. The others' tests are in tests/ir.

use super::roots::list_at_most;
use super::split::{PartSize, split_heavier_than};
use crate::ir::analysis::Analyses;
use crate::ir::check::check;
use crate::ir::model::Program;
use crate::ir::pipeline::build_up_to;
use crate::ir::print::print;
use crate::{Language, Options, Source, WordSize, compile};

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

fn before_and_after(name: &str, title: &str, run: impl FnOnce(&mut Program)) {
    let source = Source::new("p.luc", PROGRAM).unwrap();
    let compiled = compile(&source, Language::Luca, WordSize::Bits64).unwrap();
    let mut program = build_up_to(&compiled.verified, &Options::default(), Some(name));
    let before = print(&program);
    run(&mut program);
    assert_eq!(check(&program), Ok(()));
    let after = print(&program);
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path("../../../tests/ir");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let shown = format!("{PROGRAM}\n; before {name}\n\n{before}\n; after {name}\n\n{after}");
    settings.bind(|| insta::assert_snapshot!(title, shown));
}

#[test]
fn split() {
    let size = PartSize { least: 5, most: 8 };
    before_and_after("split", "split", |program| {
        split_heavier_than(program, &mut Analyses::default(), 8, size)
    });
}

#[test]
fn pinned_roots() {
    before_and_after("roots", "pinned_roots", |program| {
        list_at_most(1, program, &mut Analyses::default())
    });
}
