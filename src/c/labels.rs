//! Names for handlers and other labels, which say what the code there is.
//!
//! A name that holds any of the program's text starts with `loop_` or `after_`, perhaps after `to_`, in either
//! case. Like the prefixes in `names`, those are left to programs.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::names::{Namespace, plain_letters};
use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::expr::{Condition, Root};
use crate::ir::model::{Exit, Procedure, Program, Statement};
use crate::lvm::typed::BlockId;

const LONGEST_VARIABLE: usize = 16;

pub type Labels = BTreeMap<BlockId, String>;

/// The names are in lower case, and all differ.
pub fn labels(
    program: &Program,
    procedure: &Procedure,
    blocks: impl Iterator<Item = BlockId>,
) -> Labels {
    let loops = Loops::new(&procedure.blocks);
    let namer = Namer {
        program,
        procedure,
        predecessors: procedure.predecessors(),
        by_end: loops.all().map(|range| (range.end, range)).collect(),
        loops,
    };
    let mut namespace = Namespace::default();
    blocks
        .map(|block| (block, namespace.claim_exactly(namer.name(block))))
        .collect()
}

struct Namer<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
    predecessors: IndexVec<BlockId, Vec<BlockId>>,
    loops: Loops,
    by_end: BTreeMap<BlockId, BlockRange>,
}

impl Namer<'_> {
    fn name(&self, id: BlockId) -> String {
        match self.lone_jump(id) {
            Some(target) if id != BlockId::ENTRY && self.loops.starting_at(id).is_none() => {
                format!("to_{}", self.role(target))
            }
            _ => self.role(id),
        }
    }

    fn lone_jump(&self, id: BlockId) -> Option<BlockId> {
        let block = &self.procedure.blocks[id];
        match block.exit {
            Exit::Jump(target)
                if block.statements.is_empty()
                    && block.number == Some(block.exit_origin.number) =>
            {
                Some(target)
            }
            _ => None,
        }
    }

    fn role(&self, id: BlockId) -> String {
        let block = &self.procedure.blocks[id];
        if let Some(range) = self.loops.starting_at(id) {
            return self.loop_name(range);
        }
        if id == BlockId::ENTRY {
            return "start".to_owned();
        }
        if block.only_returns() {
            return "done".to_owned();
        }
        if let Some(&range) = self.by_end.get(&id) {
            return format!("after_{}", self.loop_name(range));
        }
        let line = block.start_origin().line;
        match self.predecessors[id][..] {
            [from] if let Some(range) = self.loops.starting_at(from) => {
                format!("{}_body", self.loop_name(range))
            }
            _ if let Some(&range) = self.by_end.get(&(id + 1)) => {
                format!("{}_next", self.loop_name(range))
            }
            [from] if matches!(self.procedure.blocks[from].exit, Exit::Branch { then, .. } if then == id) =>
            {
                format!("then_at_{line}")
            }
            [_] => format!("else_at_{line}"),
            _ => format!("join_at_{line}"),
        }
    }

    fn loop_name(&self, range: BlockRange) -> String {
        match self.counter(range) {
            Some(name) => format!(
                "loop_{}",
                plain_letters(name, LONGEST_VARIABLE).to_lowercase()
            ),
            None => format!(
                "loop_at_{}",
                self.procedure.blocks[range.start].start_origin().line
            ),
        }
    }

    /// The variable that the test at the top compares, if the last block of the loop sets it.
    fn counter(&self, range: BlockRange) -> Option<&str> {
        let blocks = &self.procedure.blocks;
        let Condition::Compare { left, .. } = blocks[range.start].condition()?.tests()[0] else {
            return None;
        };
        let counter = left.loaded()?;
        let mut targets = blocks[range.end - 1]
            .statements
            .iter()
            .filter_map(Statement::target);
        if !counter.path.is_empty() || !targets.any(|target| target == counter) {
            return None;
        }
        let variable = match counter.root {
            Root::Local(local) | Root::Target(local) => &self.procedure.variables[local],
            Root::Global(global) => &self.program.globals[global],
            Root::Object { .. } => return None,
        };
        (!variable.is_temporary()).then_some(&variable.name)
    }
}
