//! Programs, procedures and variables.

mod block;
mod blocks;
mod statement;

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::analysis::aliases::Cell;
use super::analysis::ranges::Interval;
use super::expr::{Expr, Place, Root};
use super::origin::Origin;
use super::walk::{Walk, WalkMut};
use crate::limits::Thresholds;
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{ProcedureId, Shape, TypeId, Types};
use crate::machine::WordSize;
pub use block::{Block, BlockId, Exit, Position};
pub use blocks::{BlockMap, BlockRange, Blocks, Rank};
pub use statement::{Call, Callee, Live, Operation, Statement, StatementKind};

#[derive(Clone, Debug)]
pub struct Program {
    pub word: WordSize,
    pub types: Types,
    pub globals: IndexVec<GlobalId, Variable>,
    pub procedures: IndexVec<ProcedureId, Procedure>,
    pub main: ProcedureId,
    pub phase: Phase,
    pub thresholds: Thresholds,
    /// The INTEGER elements and fields that take less than a word, with all the values that each may hold.
    pub narrowed: BTreeMap<Cell, Interval>,
}

/// How far a program has come. That decides what it may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Optimise,
    Lower,
    Shape,
}

impl Program {
    /// The values that a place may hold, if it takes less than a word.
    pub fn narrowed_to(&self, place: &Place) -> Option<Interval> {
        self.narrowed.get(&Cell::of(place)?).copied()
    }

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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Procedure {
    /// The name that a fault gives.
    pub name: String,
    pub kind: ProcedureKind,
    /// For a part or a loop, the procedure that it was cut from.
    pub whole: Option<ProcedureId>,
    /// Its LVM blocks are to stay as they are, as at `-O0`.
    pub is_literal: bool,
    /// Any recursion through it is known to end.
    pub recursion_ends: bool,
    /// It is built a second time, for a CPU with wider vectors.
    pub is_cloned: bool,
    pub begin: Origin,
    pub end: Origin,
    /// The formals come first.
    pub variables: IndexVec<LocalId, Variable>,
    pub formal_count: usize,
    /// The variable whose last value is returned.
    pub result: Option<LocalId>,
    /// There are none if the procedure can never run.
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

#[derive(Clone, Debug, PartialEq)]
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
        self.blocks.count() > 0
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

    /// It comes after the other formals.
    pub fn add_formal(&mut self, variable: Variable) -> LocalId {
        let formal = LocalId::new(self.formal_count);
        self.variables.insert(formal, variable);
        self.formal_count += 1;
        self.renumber(|local| if local >= formal { local + 1 } else { local });
        formal
    }

    /// Makes a formal the first of the other variables. The formals after it move up.
    pub fn make_local(&mut self, formal: LocalId) {
        self.formal_count -= 1;
        let place = LocalId::new(self.formal_count);
        self.variables.raw[formal.index()..=place.index()].rotate_left(1);
        self.renumber(|local| match local {
            _ if local == formal => place,
            _ if formal < local && local <= place => local - 1,
            _ => local,
        });
    }

    fn renumber(&mut self, new_number: impl Fn(LocalId) -> LocalId) {
        self.result = self.result.map(&new_number);
        self.visit_places_mut(|place, _| {
            if let Root::Local(local) | Root::Target(local) = &mut place.root {
                *local = new_number(*local);
            }
        });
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
        self.blocks.with_ids().flat_map(|(block, contents)| {
            let statements = contents.statements.iter().enumerate();
            statements.map(move |(index, statement)| (Position { block, index }, statement))
        })
    }

    /// The statement at a position, and all that are written after it.
    pub fn statements_from(&self, at: Position) -> impl Iterator<Item = &Statement> {
        let blocks = &self.blocks;
        let later = blocks.range(blocks.rank(at.block), blocks.all().end);
        later
            .iter()
            .flat_map(|block| &block.statements)
            .skip(at.index)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.statements().filter_map(Statement::as_call)
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Call> {
        let statements = self
            .blocks
            .iter_mut()
            .flat_map(|block| &mut block.statements);
        statements.filter_map(|statement| match &mut statement.kind {
            StatementKind::Call(call) => Some(call),
            _ => None,
        })
    }

    /// Replaces each statement with those that `rewrite` appends in its place.
    pub fn rewrite_statements(
        &mut self,
        mut rewrite: impl FnMut(&mut Self, Statement, &mut Vec<Statement>),
    ) {
        for block in self.blocks.id_list() {
            let mut rewritten = Vec::new();
            for statement in std::mem::take(&mut self.blocks[block].statements) {
                rewrite(self, statement, &mut rewritten);
            }
            self.blocks[block].statements = rewritten;
        }
    }

    /// How often it names each of its variables.
    pub fn mentions(&self) -> IndexVec<LocalId, usize> {
        let mut mentions: IndexVec<LocalId, usize> = index_vec![0; self.variables.len()];
        self.visit_locals(|local| mentions[local] += 1);
        mentions
    }

    /// Whether a jump leads back to the very start.
    pub fn is_entry_in_loop(&self) -> bool {
        let mut targets = self.blocks.iter().flat_map(|block| block.exit.successors());
        targets.any(|target| target == self.blocks.entry())
    }

    pub fn weight(&self) -> usize {
        self.blocks.iter().map(Block::weight).sum()
    }
}
