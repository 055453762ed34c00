//! A basic block: statements that run one after another, and the exit that follows them.

use super::statement::Statement;
use crate::ir::expr::{Condition, CopyId};
use crate::ir::origin::Origin;

/// Tells a block from all others of its procedure, wherever it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(pub(super) usize);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// The LVM instruction that it starts at. A copy, or a block that stands for no LVM, has none.
    pub number: Option<u32>,
    /// The copy of a loop that it is a part of, if that may be entered only through a guard.
    pub copy: Option<CopyId>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub exit_origin: Origin,
}

impl Block {
    pub fn new(statements: Vec<Statement>, exit: Exit, exit_origin: Origin) -> Self {
        Self {
            number: None,
            copy: None,
            statements,
            exit,
            exit_origin,
        }
    }

    /// A measure of how much C it makes.
    pub fn weight(&self) -> usize {
        1 + self.statements.len()
    }

    pub fn start_origin(&self) -> Origin {
        self.statements
            .first()
            .map_or(self.exit_origin, |first| first.origin)
    }

    /// The latest source line that it has anything of.
    pub fn last_line(&self) -> u32 {
        let lines = self
            .statements
            .iter()
            .map(|statement| statement.origin.line);
        lines.fold(self.exit_origin.line, u32::max)
    }

    pub fn only_returns(&self) -> bool {
        self.statements.is_empty() && matches!(self.exit, Exit::Return)
    }

    pub fn condition(&self) -> Option<&Condition> {
        self.exit.as_branch().map(|(condition, ..)| condition)
    }

    /// For each way out, the copies whose guards must have held for it to be taken.
    pub fn guards_passed(&self) -> [Vec<CopyId>; 2] {
        let passed = |outcome| Some(self.condition()?.guards_passed(outcome));
        [true, false].map(|outcome| passed(outcome).unwrap_or_default())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        condition: Condition,
        then: BlockId,
        otherwise: BlockId,
    },
    #[default]
    Return,
}

impl Exit {
    pub fn branch(condition: Condition, then: BlockId, otherwise: BlockId) -> Self {
        Self::Branch {
            condition,
            then,
            otherwise,
        }
    }

    /// The condition, where it leads if it holds, and where if it fails.
    pub fn as_branch(&self) -> Option<(&Condition, BlockId, BlockId)> {
        match self {
            Self::Branch {
                condition,
                then,
                otherwise,
            } => Some((condition, *then, *otherwise)),
            _ => None,
        }
    }

    pub fn successors(&self) -> impl Iterator<Item = BlockId> + use<> {
        let targets = match *self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch {
                then, otherwise, ..
            } => [Some(then), Some(otherwise)],
            Self::Return => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// Makes every way to `old` lead to `new`.
    pub fn redirect(&mut self, old: BlockId, new: BlockId) {
        self.retarget(|target| if target == old { new } else { target });
    }

    pub fn retarget(&mut self, mut new_target: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(target) => *target = new_target(*target),
            Self::Branch {
                then, otherwise, ..
            } => {
                *then = new_target(*then);
                *otherwise = new_target(*otherwise);
            }
            Self::Return => {}
        }
    }
}

/// Where a statement stands in its procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub block: BlockId,
    pub index: usize,
}
