//! Makes sure that the collector, which scans the stack and registers, sees every reference still needed.
//!
//! An optimiser may replace a pointer by something derived from it. So after each statement that may collect,
//! the live references are kept, and variables that this cannot track are pinned in memory.

use super::{
    Access, CallGraph, Callee, Exit, Expr, Operation, Place, Procedure, Program, Statement,
    VariableId,
};
use crate::lvm::layout::Layout;

/// Bit n stands for the nth tracked variable.
type Set = u32;

struct Liveness {
    tracked: Vec<VariableId>,
}

pub fn protect(program: &mut Program) {
    let (calls, layout) = (
        CallGraph::new(program),
        Layout::new(&program.types, program.word),
    );
    let types = &program.types;
    for (id, procedure) in program.procedures.iter_mut().enumerate() {
        if !calls.may_collect(Callee::Procedure(id)) {
            continue;
        }
        let (mut addressed, mut mentioned) = (
            procedure.addressed(),
            vec![false; procedure.variables.len()],
        );
        procedure.visit_places(&mut |place, _| {
            place
                .local_root()
                .into_iter()
                .for_each(|local| mentioned[local] = true)
        });
        let mut tracked = Vec::new();
        for (local, variable) in procedure.variables.iter_mut().enumerate() {
            addressed[local] |= types.is_aggregate(variable.ty);
            if !mentioned[local]
                || variable.is_exclusive
                || layout.value(types, variable.ty).references == 0
            {
                continue;
            }
            variable.is_pinned = addressed[local] || tracked.len() == Set::BITS as usize;
            tracked.extend((!variable.is_pinned).then_some(local));
        }
        Liveness { tracked }.insert_keeps(procedure, &calls);
    }
}

impl Liveness {
    fn bit(&self, variable: Option<VariableId>) -> Set {
        variable
            .and_then(|variable| self.tracked.binary_search(&variable).ok())
            .map_or(0, |bit| 1 << bit)
    }

    fn reader<'a>(&'a self, live: &'a mut Set) -> impl FnMut(&Place, Access) + 'a {
        move |place, access| {
            if access != Access::Write || place.as_local().is_none() {
                *live |= self.bit(place.local_root());
            }
        }
    }

    /// What must survive the statement's operation, given what is live after the statement.
    fn across(&self, statement: &Statement, after: Set) -> Set {
        let mut live = after & !self.bit(statement.target.as_ref().and_then(Place::as_local));
        statement
            .target
            .iter()
            .for_each(|target| target.visit_places(Access::Write, &mut self.reader(&mut live)));
        live
    }

    fn before(&self, statement: &Statement, after: Set) -> Set {
        let mut live = self.across(statement, after);
        statement.visit_places(&mut self.reader(&mut live));
        live
    }

    fn at_exit(&self, exit: &Exit, result: Option<VariableId>, at_entry: &[Set]) -> Set {
        let mut live = exit
            .successors()
            .fold(0, |live, next| live | at_entry[next]);
        match exit {
            Exit::Branch(condition, _) => condition.visit_places(&mut self.reader(&mut live)),
            Exit::Return => live |= self.bit(result),
            Exit::Jump(_) => {}
        }
        live
    }

    fn insert_keeps(&self, procedure: &mut Procedure, calls: &CallGraph) {
        let predecessors = procedure.predecessors();
        let mut at_entry = vec![0; procedure.blocks.len()];
        let mut pending: Vec<_> = (0..procedure.blocks.len()).collect();
        while let Some(id) = pending.pop() {
            let block = &procedure.blocks[id];
            let at_exit = self.at_exit(&block.exit, procedure.result, &at_entry);
            let live = block
                .statements
                .iter()
                .rfold(at_exit, |after, statement| self.before(statement, after));
            if std::mem::replace(&mut at_entry[id], live) != live {
                pending.extend(&predecessors[id]);
            }
        }

        for block in &mut procedure.blocks {
            let mut live = self.at_exit(&block.exit, procedure.result, &at_entry);
            let mut reversed = Vec::new();
            for statement in std::mem::take(&mut block.statements).into_iter().rev() {
                let operation = statement.operation;
                let kept = self.across(&statement, live);
                if kept != 0
                    && (operation.uses_heap()
                        || matches!(operation, Operation::Call(callee) if calls.may_collect(callee)))
                {
                    let variables = self
                        .tracked
                        .iter()
                        .filter(|&&local| kept & self.bit(Some(local)) != 0);
                    let operands = variables
                        .map(|&local| {
                            Expr::Load(Place::local(local, procedure.variables[local].ty))
                        })
                        .collect();
                    reversed.push(Statement {
                        target: None,
                        operation: Operation::Keep,
                        operands,
                        origin: statement.origin,
                    });
                }
                live = self.before(&statement, live);
                reversed.push(statement);
            }
            block.statements.extend(reversed.into_iter().rev());
        }
    }
}
