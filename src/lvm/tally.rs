//! How often each instruction of a program has run.

use index_vec::IndexVec;

use super::typed::Program;
use super::types::ProcedureId;

#[derive(Debug, PartialEq, Eq)]
pub struct Tally {
    /// By index in the procedure's code; `end` is last. An instruction that faults has run.
    pub instructions: IndexVec<ProcedureId, Vec<u64>>,
    pub calls: IndexVec<ProcedureId, u64>,
}

impl Tally {
    pub fn zero(program: &Program) -> Self {
        let procedures = program.procedures.iter();
        Self {
            instructions: procedures
                .clone()
                .map(|procedure| vec![0; procedure.instruction_count + 1])
                .collect(),
            calls: procedures.map(|_| 0).collect(),
        }
    }
}
