//! The references that will never be read again, and so keep nothing alive.

use std::collections::HashMap;

use super::code::{Code, RowId};
use crate::lvm::references::{Liveness, Tracking};
use crate::lvm::typed::Storage;
use crate::lvm::types::ProcedureId;

/// They are worked out only where a collection finds a frame.
#[derive(Default)]
pub struct DeadVariables {
    by_procedure: HashMap<ProcedureId, Liveness>,
    by_row: HashMap<RowId, Vec<Storage>>,
}

impl DeadVariables {
    pub fn at(&mut self, code: &Code<'_>, id: RowId) -> &[Storage] {
        self.by_row.entry(id).or_insert_with(|| {
            let row = &code.rows[id];
            let tracking = Tracking {
                program: code.program,
                layout: &code.layout,
                private_globals: &code.private_globals,
            };
            let known = self.by_procedure.entry(row.procedure);
            let liveness = known.or_insert_with(|| tracking.liveness(row.procedure));
            let steps = &code.program.procedures[row.procedure].blocks[row.block].steps;
            let instruction = row.step.instruction;
            let step = steps.partition_point(|step| step.instruction <= instruction) - 1;
            let live = liveness.before(row.block, step);
            let mut dead = tracking.variables(row.procedure);
            dead.retain(|variable| !live.contains(variable));
            dead
        })
    }
}
