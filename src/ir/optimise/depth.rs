//! Has a recursion that may be endless count its own depth, so that the C compiler can make a loop of its last call.
//!
//! C compilers do that even if the result is still to be added to, and it nearly halves the calls. But a loop would
//! not overflow the stack. The count faults in its place.
//!
//! ```text
//! a := call Paths(n - 1, a)          a := call Paths(n - 1, a, $depth)
//! b := call Paths(n - 2, b)    =>    check room for $depth calls
//! r := a + b                         b := call Paths(n - 2, b, $depth + 1)
//! ```

use std::collections::BTreeSet;

use super::descent::Recursion;
use crate::ir::analysis::Analyses;
use crate::ir::expr::{Check, Expr, Mode, Root};
use crate::ir::model::{
    Block, Callee, Exit, Procedure, ProcedureKind, Program, Statement, StatementKind, Variable,
};
use crate::ir::walk::WalkMut;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Arithmetic, WordSize};

/// How many assignments may come between a call and the return, for the call to count as the last thing done.
const MOST_AFTER: usize = 3;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let mut counted = BTreeSet::new();
    for (id, procedure) in program.running() {
        // A call that is passed a list of roots needs its caller's frame, and so cannot become a jump.
        let is_plain = procedure.kind == ProcedureKind::Plain
            && id != program.main
            && !aliases.calls().procedure_may_collect(id);
        if is_plain
            && !procedure.recursion_ends
            && Recursion::of(procedure, id, aliases.within(id)).is_some()
            && !procedure.is_entry_in_loop()
            && procedure
                .blocks
                .iter()
                .any(|block| ends_after_call(procedure, block, id))
        {
            counted.insert(id);
        }
    }
    if counted.is_empty() {
        return;
    }
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        if counted.contains(&id) {
            count_depth(procedure, id, program.word);
        }
        let statements = procedure
            .blocks
            .iter_mut()
            .flat_map(|block| &mut block.statements);
        for statement in statements {
            if let StatementKind::Call(call) = &mut statement.kind
                && matches!(call.callee, Callee::Procedure(callee) if callee != id && counted.contains(&callee))
            {
                call.arguments.push(Expr::integer(0));
            }
        }
    }
    analyses.invalidate();
}

fn calls(statement: &Statement, id: ProcedureId) -> bool {
    statement
        .as_call()
        .is_some_and(|call| call.callee == Callee::Procedure(id))
}

/// Whether the procedure, once a block has called it, only works out its result and returns.
fn ends_after_call(procedure: &Procedure, block: &Block, id: ProcedureId) -> bool {
    let Some(call) = block
        .statements
        .iter()
        .rposition(|statement| calls(statement, id))
    else {
        return false;
    };
    let next = match block.exit {
        Exit::Return => &[][..],
        Exit::Jump(next) if matches!(procedure.blocks[next].exit, Exit::Return) => {
            &procedure.blocks[next].statements
        }
        _ => return false,
    };
    let after = Vec::from_iter(block.statements[call + 1..].iter().chain(next));
    let sets_local = |statement: &&Statement| {
        statement
            .as_assignment()
            .is_some_and(|(target, _)| target.as_local().is_some())
    };
    after.len() <= MOST_AFTER && after.iter().all(sets_local)
}

/// The last recursive call in each block counts. One that another follows stays a call, and so takes room on the stack.
fn count_depth(procedure: &mut Procedure, id: ProcedureId, word: WordSize) {
    let formal = add_formal(procedure, Variable::new("$depth", TypeId::INTEGER));
    let depth = procedure.local(formal).load();
    // The check keeps this from wrapping.
    let deeper = Expr::binary(
        Arithmetic::Add,
        Mode::Exact,
        depth.clone(),
        Expr::integer(1),
        word,
    );
    for block in procedure.blocks.iter_mut() {
        let Some(last) = block
            .statements
            .iter()
            .rposition(|statement| calls(statement, id))
        else {
            continue;
        };
        for (index, statement) in block.statements.iter_mut().enumerate() {
            if let StatementKind::Call(call) = &mut statement.kind
                && call.callee == Callee::Procedure(id)
            {
                call.arguments
                    .push(if index == last { &deeper } else { &depth }.clone());
            }
        }
        let check = StatementKind::Check(Check::TailCalls(depth.clone()));
        block
            .statements
            .insert(last, Statement::new(check, block.statements[last].origin));
    }
    procedure.recursion_ends = true;
}

/// After the other formals.
fn add_formal(procedure: &mut Procedure, variable: Variable) -> LocalId {
    let formal = LocalId::new(procedure.formal_count);
    procedure.variables.insert(formal, variable);
    procedure.formal_count += 1;
    procedure.visit_places_mut(|place, _| {
        if let Root::Local(local) | Root::Target(local) = &mut place.root
            && *local >= formal
        {
            *local += 1;
        }
    });
    formal
}
