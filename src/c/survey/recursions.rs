//! Which recursion a stack overflow is to report. No recursive call checks the stack, so the calls that lead into a
//! recursion note it instead.

use index_vec::{IndexVec, index_vec};

use crate::c::code::{self, Code, code};
use crate::c::text;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::model::{Program, Statement};
use crate::lvm::types::ProcedureId;

/// Both are indexed by call target: a procedure, or a method with all its overrides.
pub struct Recursions {
    /// The C that notes one of its recursive calls.
    notes: IndexVec<ProcedureId, Option<Code>>,
    /// Whether a call of it may lead to such a note.
    enters_one: IndexVec<ProcedureId, bool>,
}

impl Recursions {
    pub fn new(program: &Program, calls: &CallGraph) -> Self {
        let count = program.procedures.len();
        let mut found = Self {
            notes: index_vec![None; count],
            enters_one: index_vec![false; count],
        };
        for &id in calls.callees_first() {
            let procedure = &program.procedures[id];
            let leader = calls.leader_of(id);
            let recurses = |statement: &&Statement| {
                statement
                    .as_call()
                    .is_some_and(|call| calls.may_recurse(id, call.callee))
            };
            if let Some(call) = procedure.statements().find(recurses) {
                let place = [
                    text::string(&procedure.name),
                    call.origin.line.to_string().into(),
                ];
                found.notes[leader] = Some(code![code::call("IN_RECURSION", place), ";"]);
                found.enters_one[leader] = true;
            }
            for call in procedure.calls() {
                found.enters_one[leader] |= found.enters_one[calls.leader(call.callee)];
            }
        }
        found
    }

    pub fn note(&self, leader: ProcedureId) -> Option<Code> {
        self.notes[leader].clone()
    }

    pub fn is_entered_by(&self, leader: ProcedureId) -> bool {
        self.enters_one[leader]
    }
}
