//! Each invariant of the IR's checker, broken on purpose.

use luca2c::internals::ir::build;
use luca2c::internals::ir::check::check;
use luca2c::internals::ir::expr::{Expr, Place};
use luca2c::internals::ir::model::{Block, Blocks, Exit, Phase, Program, Statement, StatementKind};
use luca2c::internals::lvm::types::TypeId;
use luca2c::internals::verified;
use luca2c::{Language, Options, Source, WordSize, compile};

const PROGRAM: &str =
    "PROGRAM P; TYPE Link = REF Node; TYPE Node = RECORD [next : Link]; VAR p : Link;
    PROCEDURE Show(n : INTEGER); BEGIN WRITE n; END;
    BEGIN p := NEW Link; p^.next := NEW Link; Show(1); END.";

fn built(text: &str) -> Program {
    let source = Source::new("p.luc", text).unwrap();
    let compiled = compile(&source, Language::Luca, WordSize::Bits64).unwrap();
    let program = build(verified(&compiled), &Options::default());
    assert_eq!(check(&program), Ok(()));
    program
}

/// What the checker says once `damage` has been done to the main program's only block.
fn fault_after(damage: impl FnOnce(&mut Block)) -> String {
    let mut program = built(PROGRAM);
    let blocks = &mut program.procedures[program.main].blocks;
    let entry = blocks.entry();
    damage(&mut blocks[entry]);
    check(&program).unwrap_err()
}

fn first(block: &mut Block, is_wanted: fn(&StatementKind) -> bool) -> &mut Statement {
    block
        .statements
        .iter_mut()
        .find(|statement| is_wanted(&statement.kind))
        .unwrap()
}

fn first_store(block: &mut Block) -> (&mut Place, &mut Expr) {
    match &mut first(block, |kind| matches!(kind, StatementKind::Assign { .. })).kind {
        StatementKind::Assign { target, value } => (target, value),
        _ => unreachable!(),
    }
}

#[test]
fn a_jump_out_of_the_procedure() {
    let mut other = Blocks::default();
    let [_, stranger] = [(); 2].map(|()| other.push(Block::default()));
    let fault = fault_after(|block| block.exit = Exit::Jump(stranger));
    assert_eq!(fault, "in `$MAIN`, a jump leaves the procedure");
}

#[test]
fn a_place_of_the_wrong_type() {
    let fault = fault_after(|block| first_store(block).0.ty = TypeId::REAL);
    assert_eq!(fault, "in `$MAIN`, b0: a place has the wrong type");
}

#[test]
fn an_integer_stored_as_a_pointer() {
    let fault = fault_after(|block| *first_store(block).1 = Expr::integer(8));
    assert_eq!(
        fault,
        "in `$MAIN`, b0: a statement has an operand of the wrong type"
    );
}

#[test]
fn a_missing_argument() {
    let fault = fault_after(|block| {
        if let StatementKind::Call(call) =
            &mut first(block, |kind| matches!(kind, StatementKind::Call(_))).kind
        {
            call.arguments.clear();
        }
    });
    assert_eq!(
        fault,
        "in `$MAIN`, b0: a call has the wrong number of arguments"
    );
}

#[test]
fn a_temporary_that_is_never_set() {
    let fault = fault_after(|block| block.statements.retain(|statement| !statement.uses_heap()));
    assert_eq!(
        fault,
        "in `$MAIN`, a temporary may be read before it is set"
    );
}

#[test]
fn a_barrier_before_an_allocation() {
    let fault = fault_after(|block| block.statements.swap(1, 2));
    assert_eq!(
        fault,
        "in `$MAIN`, b0: a write barrier is not just before its store"
    );
}

#[test]
fn an_allocation_without_its_roots() {
    let fault = fault_after(|block| block.statements[0].live = None);
    assert_eq!(fault, "roots are not listed just at the safepoints");
}

#[test]
fn a_barrier_without_a_heap() {
    let fault = fault_after(|block| {
        for statement in block.statements.iter_mut().filter(|it| it.uses_heap()) {
            let target = statement.target().unwrap().clone();
            *statement = Statement::assign(target, Expr::NULL, statement.origin);
        }
    });
    assert_eq!(fault, "a program without a heap has a write barrier");
}

#[test]
fn a_barrier_before_lowering() {
    let mut program = built(PROGRAM);
    program.phase = Phase::Optimise;
    let fault = check(&program).unwrap_err();
    assert_eq!(fault, "the program holds what only a later phase may make");
}

#[test]
fn a_way_into_a_copy_that_passes_its_guard_by() {
    let mut program = built(include_str!("../../ir/hoist/unknown_limit.luc"));
    let procedures = program.procedures.iter_mut();
    let blocks = procedures.map(|procedure| &mut procedure.blocks);
    let has_copy = |blocks: &&mut Blocks| blocks.iter().any(|block| block.copy.is_some());
    let blocks = blocks.into_iter().find(has_copy).unwrap();
    let in_copy = blocks.ids().rfind(|&id| blocks[id].copy.is_some()).unwrap();
    let last = blocks.iter_mut().last();
    last.unwrap().exit = Exit::Jump(in_copy);
    let fault = check(&program).unwrap_err();
    assert!(
        fault.ends_with("a copy of a loop is entered without its guard"),
        "{fault}"
    );
}
