//! Names for handlers and other labels, which say what the code there is.
//!
//! A name that holds any of the program's text starts with `loop_` or `after_`, perhaps after `to_`, in either
//! case. Like the prefixes in `names`, those are left to programs.

use std::collections::{BTreeMap, HashMap};

use crate::c::survey::names::{Namespace, plain_letters};
use crate::ir::analysis::induction::step_of;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::Root;
use crate::ir::model::{BlockId, BlockMap, BlockRange, Exit, Procedure, Program, Rank};

const LONGEST_VARIABLE: usize = 16;

pub type Labels = HashMap<BlockId, String>;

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
        predecessors: procedure.blocks.predecessors(),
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
    predecessors: BlockMap<Vec<BlockId>>,
    loops: Loops<'a>,
    by_end: BTreeMap<Rank<'a>, BlockRange<'a>>,
}

impl Namer<'_> {
    fn name(&self, id: BlockId) -> String {
        match self.lone_jump(id) {
            Some(target)
                if id != self.procedure.blocks.entry() && self.loops.starting_at(id).is_none() =>
            {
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
        if id == self.procedure.blocks.entry() {
            return "start".to_owned();
        }
        if block.only_returns() {
            return "done".to_owned();
        }
        let rank = self.procedure.blocks.rank(id);
        if let Some(&range) = self.by_end.get(&rank) {
            return format!("after_{}", self.loop_name(range));
        }
        let line = block.start_origin().line;
        match self.predecessors[id][..] {
            [from] if let Some(range) = self.loops.starting_at(from) => {
                format!("{}_body", self.loop_name(range))
            }
            _ if let Some(&range) = self.by_end.get(&(rank + 1)) => {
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

    fn loop_name(&self, range: BlockRange<'_>) -> String {
        match self.counter(range) {
            Some(name) => format!(
                "loop_{}",
                plain_letters(name, LONGEST_VARIABLE).to_lowercase()
            ),
            None => format!(
                "loop_at_{}",
                self.procedure.blocks[range.head()].start_origin().line
            ),
        }
    }

    fn counter(&self, range: BlockRange<'_>) -> Option<&str> {
        // Literal code has a jump of its own for each way out, so it has no loop in the normal form.
        let (tested, ..) = self.procedure.blocks[range.head()]
            .condition()?
            .as_integers()?;
        let counter = step_of(range, tested)?.variable;
        if !counter.path.is_empty() {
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
