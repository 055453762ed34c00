//! Marks the procedures whose recursion must end. Their calls may become jumps, here or in the C compiler, with no
//! risk of hiding an endless recursion.
//!
//! It ends if the procedure calls only itself, and each call moves one formal the same way without wrapping.
//!
//! ```text
//! procedure Fib(n: INTEGER) ends
//!     call Fib(n - 1)
//!     call Fib(n - 2)
//! ```

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::expr::{Expr, Mode};
use crate::ir::model::{Call, Callee, Procedure, Program, Statement};
use crate::lvm::typed::LocalId;
use crate::machine::Arithmetic;

/// Each is compared with every statement.
const MOST_FORMALS: usize = 16;

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
    for id in program.running_ids() {
        let procedure = &program.procedures[id];
        let all_calls = procedure.statements().filter_map(Statement::as_call);
        let calls: Vec<_> = all_calls
            .filter(|call| aliases.calls().may_recurse(id, call.callee))
            .collect();
        if calls.is_empty()
            || calls
                .iter()
                .any(|call| call.callee != Callee::Procedure(id))
        {
            continue;
        }
        let ends =
            measures(procedure, &calls, aliases.within(id)).any(|measure| measure.cannot_wrap);
        program.procedures[id].recursion_ends = ends;
    }
}

/// A formal that each of some calls moves the same way, by a constant.
pub struct Measure {
    pub formal: LocalId,
    pub falls: bool,
    pub cannot_wrap: bool,
}

/// `calls` are of the procedure itself, and there is at least one.
pub fn measures<'a>(
    procedure: &'a Procedure,
    calls: &'a [&Call],
    aliases: AliasesIn<'a>,
) -> impl Iterator<Item = Measure> + 'a {
    procedure
        .formals()
        .rev()
        .take(MOST_FORMALS)
        .filter_map(move |formal| {
            let steps: Option<Vec<_>> = calls
                .iter()
                .map(|call| step(formal, &call.arguments[formal.index()]))
                .collect();
            let steps = steps?;
            let falls = steps[0].falls;
            let place = procedure.local(formal);
            if steps.iter().any(|step| step.falls != falls)
                || procedure
                    .statements()
                    .any(|statement| aliases.may_change(statement, &place))
            {
                return None;
            }
            Some(Measure {
                formal,
                falls,
                cannot_wrap: steps.iter().all(|step| step.cannot_wrap),
            })
        })
}

fn step(formal: LocalId, argument: &Expr) -> Option<Measure> {
    let Expr::Binary {
        op: op @ (Arithmetic::Add | Arithmetic::Subtract),
        mode,
        left,
        right,
    } = argument
    else {
        return None;
    };
    if left.as_local() != Some(formal) || right.as_integer()? <= 0 {
        return None;
    }
    Some(Measure {
        formal,
        falls: *op == Arithmetic::Subtract,
        cannot_wrap: *mode == Mode::Exact,
    })
}
