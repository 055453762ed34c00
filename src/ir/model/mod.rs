//! Programs, procedures and blocks.

mod statement;

use index_vec::{IndexVec, index_vec};

use super::expr::{Condition, Expr, Place, Root};
use super::origin::Origin;
use crate::lvm::typed::{BlockId, GlobalId, LocalId};
use crate::lvm::types::{ProcedureId, Shape, TypeId, Types};
use crate::machine::WordSize;
pub use statement::{Call, Callee, Live, Operation, Statement, StatementKind};

pub type Blocks = IndexVec<BlockId, Block>;

#[derive(Debug)]
pub struct Program {
    pub word: WordSize,
    pub types: Types,
    pub globals: IndexVec<GlobalId, Variable>,
    pub procedures: IndexVec<ProcedureId, Procedure>,
    pub main: ProcedureId,
    pub phase: Phase,
}

/// How far a program has come. That decides what it may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Optimise,
    Lower,
    Shape,
}

impl Program {
    /// The procedures that can run.
    pub fn running(&self) -> impl Iterator<Item = (ProcedureId, &Procedure)> {
        self.procedures
            .iter_enumerated()
            .filter(|(_, procedure)| procedure.can_run())
    }

    pub fn running_ids(&self) -> Vec<ProcedureId> {
        self.running().map(|(id, _)| id).collect()
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.procedures.iter().flat_map(Procedure::statements)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.procedures.iter().flat_map(Procedure::calls)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    /// The name that a fault gives.
    pub name: String,
    pub kind: ProcedureKind,
    /// For a part or a loop, the procedure that it was cut from.
    pub whole: Option<ProcedureId>,
    /// Its LVM blocks are to stay as they are, as at `-O0`.
    pub is_literal: bool,
    /// Any recursion through it is known to end, or counts its own depth.
    pub recursion_ends: bool,
    /// It is built a second time, for a CPU with wider vectors.
    pub is_cloned: bool,
    pub begin: Origin,
    pub end: Origin,
    /// The formals come first.
    pub variables: IndexVec<LocalId, Variable>,
    pub formal_count: usize,
    /// The formal whose last value is returned.
    pub result: Option<LocalId>,
    /// In the order they are written out. Empty if the procedure can never run.
    pub blocks: Blocks,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ProcedureKind {
    #[default]
    Plain,
    Method,
    /// A piece of a huge procedure, and its number.
    Part(usize),
    /// A nest of loops that has been taken out to be cloned, and its line.
    Loop(u32),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for a temporary, which is always set before it is read.
    pub name: String,
    pub ty: TypeId,
    /// It is a formal, and nothing else reaches what it leads to while the procedure runs.
    pub is_exclusive: bool,
    /// It is a root for as long as the procedure runs, and so is cleared once it is dead.
    pub is_pinned: bool,
    pub start: Start,
    /// The global that it was, before it became a local of the main program.
    pub global: Option<GlobalId>,
}

/// What a local that is not a formal holds as a call starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Zero,
    /// Anything, since statements set all of it that may be read, before any use.
    Unset,
    /// What the last call left in it. A statement clears it before any use, and need clear only what that call stored.
    Kept,
}

impl Variable {
    pub fn new(name: impl Into<String>, ty: TypeId) -> Self {
        Self {
            name: name.into(),
            ty,
            is_exclusive: false,
            is_pinned: false,
            start: Start::Zero,
            global: None,
        }
    }

    pub fn is_temporary(&self) -> bool {
        self.name.is_empty()
    }
}

impl Procedure {
    pub fn can_run(&self) -> bool {
        !self.blocks.is_empty()
    }

    pub fn formals(&self) -> impl DoubleEndedIterator<Item = LocalId> + use<> {
        (0..self.formal_count).map(LocalId::new)
    }

    pub fn is_formal(&self, local: LocalId) -> bool {
        local.index() < self.formal_count
    }

    pub fn local(&self, local: LocalId) -> Place {
        Place::new(Root::Local(local), self.variables[local].ty)
    }

    pub fn add_variable(&mut self, variable: Variable) -> Place {
        let local = self.variables.push(variable);
        self.local(local)
    }

    pub fn add_temporary(&mut self, ty: TypeId) -> Place {
        self.add_variable(Variable::new("", ty))
    }

    /// The value that a local holds. An address is always written as that of a place.
    pub fn value_of(&self, local: LocalId, types: &Types) -> Expr {
        match types[self.variables[local].ty].shape {
            Shape::Address(ty) => Expr::AddressOf(Place::new(Root::Target(local), ty)),
            _ => Expr::Load(self.local(local)),
        }
    }

    /// Replaces an expression with a new temporary, and gives the statement that sets that.
    pub fn save(
        &mut self,
        expr: &mut Expr,
        ty: TypeId,
        types: &Types,
        origin: Origin,
    ) -> Statement {
        let temporary = self.variables.push(Variable::new("", ty));
        let value = std::mem::replace(expr, self.value_of(temporary, types));
        Statement::assign(self.local(temporary), value, origin)
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|block| &block.statements)
    }

    pub fn positioned(&self) -> impl Iterator<Item = (Position, &Statement)> {
        self.blocks.iter_enumerated().flat_map(|(block, contents)| {
            let statements = contents.statements.iter().enumerate();
            statements.map(move |(index, statement)| (Position { block, index }, statement))
        })
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.statements().filter_map(Statement::as_call)
    }

    /// Replaces each statement with those that `rewrite` appends in its place.
    pub fn rewrite_statements(
        &mut self,
        mut rewrite: impl FnMut(&mut Self, Statement, &mut Vec<Statement>),
    ) {
        for block in self.blocks.indices() {
            let mut rewritten = Vec::new();
            for statement in std::mem::take(&mut self.blocks[block].statements) {
                rewrite(self, statement, &mut rewritten);
            }
            self.blocks[block].statements = rewritten;
        }
    }

    pub fn predecessors(&self) -> IndexVec<BlockId, Vec<BlockId>> {
        let mut predecessors = index_vec![Vec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter_enumerated() {
            for next in block.exit.successors() {
                predecessors[next].push(id);
            }
        }
        predecessors
    }

    pub fn weight(&self) -> usize {
        self.blocks.iter().map(Block::weight).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// The LVM instruction that it starts at. A copy, or a block that stands for no LVM, has none.
    pub number: Option<u32>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub exit_origin: Origin,
}

impl Block {
    pub fn new(statements: Vec<Statement>, exit: Exit, exit_origin: Origin) -> Self {
        Self {
            number: None,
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

    pub fn only_returns(&self) -> bool {
        self.statements.is_empty() && matches!(self.exit, Exit::Return)
    }

    pub fn condition(&self) -> Option<&Condition> {
        self.exit.as_branch().map(|(condition, ..)| condition)
    }
}

#[derive(Clone, Debug, Default)]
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

    pub fn retarget(&mut self, new_target: impl Fn(BlockId) -> BlockId) {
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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub block: BlockId,
    pub index: usize,
}
