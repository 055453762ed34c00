//! Programs, procedures, blocks and statements.

use index_vec::{IndexVec, index_vec};

use super::expr::{Check, Condition, Expr, Place, Root};
use super::origin::Origin;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::{BlockId, GlobalId, LocalId};
use crate::lvm::types::{MethodSlot, ProcedureId, Shape, TypeId, Types};
use crate::machine::WordSize;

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
    /// For a part, the procedure that it was cut from.
    pub whole: Option<ProcedureId>,
    /// Its LVM blocks are to stay as they are, as at `-O0`.
    pub is_literal: bool,
    /// Any recursion through it is known to end.
    pub recursion_ends: bool,
    pub begin: Origin,
    pub end: Origin,
    /// The formals come first. The others start as zero.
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
    /// The global that it was, before it became a local of the main program.
    pub global: Option<GlobalId>,
}

impl Variable {
    pub fn new(name: impl Into<String>, ty: TypeId) -> Self {
        Self {
            name: name.into(),
            ty,
            is_exclusive: false,
            is_pinned: false,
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

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub origin: Origin,
    /// At a safepoint, where a collection may happen, the procedure's roots. The `roots` pass fills this in.
    pub live: Option<Vec<Live>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Live {
    /// The reference that a variable holds as the statement starts.
    Value(LocalId),
    /// All that a variable holds when the collection comes.
    Inside(LocalId),
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Assign {
        target: Place,
        value: Expr,
    },
    /// Of an array or a record.
    Copy {
        target: Place,
        source: Place,
    },
    /// Sets a place of any type to zero.
    Clear {
        target: Place,
    },
    Compute {
        target: Place,
        operation: Operation,
    },
    Call(Call),
    Check(Check),
    Write {
        format: Format,
        value: Expr,
    },
    WriteLine,
    Collect,
    Exit {
        status: Expr,
    },
    /// The write barrier: the next statement may store a reference in this place on the heap.
    Remember(Place),
    /// Does nothing, but tells the C compiler not to assume that the loop around it ends.
    MayLoopForever,
}

/// What gives a value, but may fault or has an effect.
#[derive(Clone, Debug)]
pub enum Operation {
    Read(Operand),
    AtEnd,
    ReadLine,
    ParseInteger(Expr),
    Floor(Expr),
    /// Rounds toward zero.
    Truncate(Expr),
    New(TypeId),
    NewVector {
        ty: TypeId,
        length: Expr,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    /// One for each formal.
    pub arguments: Vec<Expr>,
    pub result: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Callee {
    Procedure(ProcedureId),
    /// What the first argument's class, which is `class` or extends it, has in this slot.
    Method {
        class: TypeId,
        slot: MethodSlot,
    },
}

impl Statement {
    pub fn new(kind: StatementKind, origin: Origin) -> Self {
        Self {
            kind,
            origin,
            live: None,
        }
    }

    pub fn assign(target: Place, value: Expr, origin: Origin) -> Self {
        Self::new(StatementKind::Assign { target, value }, origin)
    }

    pub fn clear(target: Place, origin: Origin) -> Self {
        Self::new(StatementKind::Clear { target }, origin)
    }

    /// The place that the statement itself sets. A callee may change others.
    pub fn target(&self) -> Option<&Place> {
        match &self.kind {
            StatementKind::Assign { target, .. }
            | StatementKind::Copy { target, .. }
            | StatementKind::Clear { target }
            | StatementKind::Compute { target, .. } => Some(target),
            StatementKind::Call(call) => call.result.as_ref(),
            _ => None,
        }
    }

    pub fn as_assignment(&self) -> Option<(&Place, &Expr)> {
        match &self.kind {
            StatementKind::Assign { target, value } => Some((target, value)),
            _ => None,
        }
    }

    pub fn as_call(&self) -> Option<&Call> {
        match &self.kind {
            StatementKind::Call(call) => Some(call),
            _ => None,
        }
    }

    pub fn as_check(&self) -> Option<&Check> {
        match &self.kind {
            StatementKind::Check(check) => Some(check),
            _ => None,
        }
    }

    /// The pointer or class type that the statement makes an object of.
    pub fn allocated_type(&self) -> Option<TypeId> {
        match self.kind {
            StatementKind::Compute {
                operation: Operation::New(ty),
                ..
            } => Some(ty),
            _ => None,
        }
    }

    pub fn is_input_or_output(&self) -> bool {
        matches!(
            self.kind,
            StatementKind::Write { .. }
                | StatementKind::WriteLine
                | StatementKind::Compute {
                    operation: Operation::Read(_) | Operation::ReadLine,
                    ..
                }
        )
    }

    /// Whether the statement itself may collect garbage.
    pub fn uses_heap(&self) -> bool {
        match &self.kind {
            StatementKind::Compute { operation, .. } => {
                matches!(
                    operation,
                    Operation::New(_) | Operation::NewVector { .. } | Operation::ReadLine
                )
            }
            kind => matches!(kind, StatementKind::Collect),
        }
    }
}
