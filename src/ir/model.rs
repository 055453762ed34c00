//! The IR's data. An expression has no effect and cannot fault: each check is a statement that comes before
//! it. So C's freedom to order operands changes nothing, and no check is lost with an unused value.

use crate::lvm::Origin;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::BlockId;
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::{Arithmetic, Comparison, Constant, Number, WordSize};

pub type VariableId = usize;

#[derive(Debug)]
pub struct Program {
    pub word: WordSize,
    pub types: Types,
    pub globals: Vec<Variable>,
    pub procedures: Vec<Procedure>,
    pub main: ProcedureId,
}

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    /// The name that a fault gives.
    pub name: String,
    pub kind: ProcedureKind,
    pub begin: Origin,
    pub end: Origin,
    /// The formals come first. The others start as zero.
    pub variables: Vec<Variable>,
    pub formal_count: usize,
    /// The formal whose last value is returned.
    pub result: Option<VariableId>,
    /// In the order they are written out. Empty if the procedure can never run.
    pub blocks: Vec<Block>,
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
    /// Empty for a temporary.
    pub name: String,
    pub ty: TypeId,
    /// It holds an address outside the heap that nothing else reaches while the procedure runs.
    pub is_exclusive: bool,
    /// It has to stay in memory for the collector to see it.
    pub is_pinned: bool,
}

impl Variable {
    pub fn new(name: impl Into<String>, ty: TypeId) -> Self {
        Self {
            name: name.into(),
            ty,
            is_exclusive: false,
            is_pinned: false,
        }
    }

    pub fn is_temporary(&self) -> bool {
        self.name.is_empty()
    }
}

impl Procedure {
    pub fn add_variable(&mut self, variable: Variable) -> Place {
        let place = Place::local(self.variables.len(), variable.ty);
        self.variables.push(variable);
        place
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|block| &block.statements)
    }

    pub fn predecessors(&self) -> Vec<Vec<BlockId>> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block
                .exit
                .successors()
                .for_each(|next| predecessors[next].push(index));
        }
        predecessors
    }

    /// Whether a place may lie inside a heap object.
    pub fn may_be_in_heap(&self, place: &Place) -> bool {
        match place.root {
            Root::Local(_) | Root::Global(_) => false,
            Root::Target(holder) => !self.variables[holder].is_exclusive,
            Root::Object(..) => true,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub exit_origin: Origin,
}

impl Block {
    pub fn new(statements: Vec<Statement>, exit: Exit, exit_origin: Origin) -> Self {
        Self {
            statements,
            exit,
            exit_origin,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub enum Exit {
    Jump(BlockId),
    /// The first block if the condition holds, else the second.
    Branch(Condition, [BlockId; 2]),
    #[default]
    Return,
}

impl Exit {
    pub fn successors(&self) -> impl Iterator<Item = BlockId> {
        let targets: &[BlockId] = match self {
            Self::Jump(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Return => &[],
        };
        targets.iter().copied()
    }

    pub fn retarget(&mut self, mut new_target: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(target) => *target = new_target(*target),
            Self::Branch(_, targets) => *targets = targets.map(new_target),
            Self::Return => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Test(Test, Vec<Expr>),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
    /// What shows that a loop needs no checks. It nearly always holds.
    AllInRange(Box<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Compare(Operand, Comparison),
    Isa(TypeId),
    Passes(Check),
}

impl Condition {
    pub fn compare_integers(left: Expr, comparison: Comparison, right: Expr) -> Self {
        Self::Test(
            Test::Compare(Operand::Integer, comparison),
            vec![left, right],
        )
    }

    pub fn negated(self) -> Self {
        match self {
            // An ordering of reals has no opposite, because NaN fails both.
            Self::Test(Test::Compare(operand, comparison), operands)
                if operand != Operand::Real || !comparison.is_ordering() =>
            {
                Self::Test(Test::Compare(operand, comparison.opposite()), operands)
            }
            Self::Test(..) | Self::AllInRange(_) => Self::Not(Box::new(self)),
            Self::Not(inner) => *inner,
            Self::And(both) => Self::Or(Box::new(both.map(Self::negated))),
            Self::Or(both) => Self::And(Box::new(both.map(Self::negated))),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// Where the operation's result goes.
    pub target: Option<Place>,
    pub operation: Operation,
    pub operands: Vec<Expr>,
    pub origin: Origin,
}

impl Statement {
    pub fn assign(target: Place, value: Expr, origin: Origin) -> Self {
        Self {
            target: Some(target),
            operation: Operation::Assign,
            operands: vec![value],
            origin,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Of an array or record too.
    Assign,
    Check(Check),
    Write(Format),
    WriteLine,
    Read(Operand),
    ReadLine,
    ParseInteger,
    Floor,
    New(TypeId),
    NewVector(TypeId),
    Collect,
    Call(Callee),
    Exit,
    /// Keeps its operands visible to the collector up to here.
    Keep,
}

impl Operation {
    pub fn uses_heap(self) -> bool {
        matches!(
            self,
            Self::New(_) | Self::NewVector(_) | Self::ReadLine | Self::Collect
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Range {
        low: i64,
        high: i64,
    },
    /// Its operands are a vector and an index.
    VectorIndex,
    Divisor,
    Pointer,
    Object,
    Class(TypeId),
    /// That the stack would have had room for this many calls.
    TailCalls,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Callee {
    Procedure(ProcedureId),
    /// The class is the one that introduced the slot.
    Method(TypeId, usize),
}

impl Callee {
    /// A procedure that has the callee's signature.
    pub fn representative(self, types: &Types) -> ProcedureId {
        match self {
            Self::Procedure(procedure) => procedure,
            Self::Method(class, slot) => types.methods(class)[slot].procedure,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(Constant),
    Load(Place),
    AddressOf(Place),
    Arithmetic(Number, Arithmetic, Box<[Expr; 2]>),
    Negate(Number, Box<Expr>),
    Float(Box<Expr>),
}

impl Expr {
    pub fn integer(value: i64) -> Self {
        Self::Constant(Constant::Integer(value))
    }

    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Constant(Constant::Integer(value)) => Some(value),
            Self::Constant(Constant::Char(code)) => Some(code.into()),
            _ => None,
        }
    }

    /// Folds an operation on two integer constants.
    pub fn arithmetic(number: Number, op: Arithmetic, operands: [Expr; 2], word: WordSize) -> Self {
        let known = operands[0].as_integer().zip(operands[1].as_integer());
        let folded = known.and_then(|(left, right)| op.on_integers(left, right, word));
        folded.map_or_else(
            || Self::Arithmetic(number, op, Box::new(operands)),
            Self::integer,
        )
    }

    /// The place that is read, if that is all the expression does.
    pub fn loaded(&self) -> Option<&Place> {
        match self {
            Self::Load(place) => Some(place),
            _ => None,
        }
    }
}

/// A variable or a heap object, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub root: Root,
    pub path: Vec<Selector>,
    pub ty: TypeId,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Root {
    Local(VariableId),
    Global(usize),
    /// What the address in a local variable leads to.
    Target(VariableId),
    /// What a reference leads to, taken as a pointer, vector or class of this type.
    Object(Box<Expr>, TypeId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    Index(Expr),
    Field(TypeId, usize),
}

impl Place {
    pub fn new(root: Root, ty: TypeId) -> Self {
        Self {
            root,
            path: Vec::new(),
            ty,
        }
    }

    pub fn local(variable: VariableId, ty: TypeId) -> Self {
        Self::new(Root::Local(variable), ty)
    }

    pub fn select(mut self, selector: Selector, ty: TypeId) -> Self {
        self.path.push(selector);
        Self { ty, ..self }
    }

    /// The local variable that this place is the whole of.
    pub fn as_local(&self) -> Option<VariableId> {
        match self.root {
            Root::Local(variable) if self.path.is_empty() => Some(variable),
            _ => None,
        }
    }

    /// The local variable that this place is in, or is reached through.
    pub fn local_root(&self) -> Option<VariableId> {
        match self.root {
            Root::Local(variable) | Root::Target(variable) => Some(variable),
            Root::Global(_) | Root::Object(..) => None,
        }
    }
}
