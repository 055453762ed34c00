//! A verified program: what every back end starts from. Symbols are resolved, each block knows its stack,
//! and the narrowing that LVM leaves implicit is spelt out.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::Origin;
use super::instruction::{Format, Operand};
use super::symbol::SymbolId;
use super::types::{FieldId, MethodSlot, ProcedureId, Shape, TypeId, Types};
use crate::machine::{Arithmetic, Comparison, Constant, Number, WordSize};

define_index_type! {
    /// A global variable.
    pub struct GlobalId = u32;
}

define_index_type! {
    /// A formal or a local variable of one procedure.
    pub struct LocalId = u32;
}

define_index_type! {
    /// A block of one procedure. Blocks are numbered in the order that they are written.
    pub struct BlockId = u32;
}

impl BlockId {
    pub const ENTRY: Self = Self::from_raw_unchecked(0);
}

#[derive(Debug)]
pub struct Program {
    pub word: WordSize,
    pub types: Types,
    pub globals: IndexVec<GlobalId, Variable>,
    /// In the order of the module's bodies.
    pub procedures: IndexVec<ProcedureId, Procedure>,
    pub main: ProcedureId,
    /// What the module's symbols have become.
    pub type_ids: BTreeMap<SymbolId, TypeId>,
    /// With each variable's procedure, unless it is global.
    pub variable_ids: BTreeMap<SymbolId, (Option<ProcedureId>, Storage)>,
}

impl Program {
    /// A variable that `procedure` can name.
    #[inline]
    pub fn variable(&self, procedure: ProcedureId, storage: Storage) -> &Variable {
        match storage {
            Storage::Global(global) => &self.globals[global],
            Storage::Local(local) => &self.procedures[procedure].variables[local],
        }
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.procedures.iter().flat_map(Procedure::actions)
    }

    /// LVM allows that, though no front end does it.
    pub fn is_main_called(&self) -> bool {
        self.actions()
            .any(|action| *action == Action::Call(self.main))
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    /// It holds the address of its value: a VAR formal, or an array or record passed by value.
    pub by_reference: bool,
    /// It holds a vector, whose elements are what the source means by its name.
    pub is_boxed: bool,
}

#[derive(Debug)]
pub struct Procedure {
    pub name: String,
    /// The class that it is a method of.
    pub class: Option<TypeId>,
    pub begin: Origin,
    pub end: Origin,
    /// The formals, then the locals.
    pub variables: IndexVec<LocalId, Variable>,
    pub formal_count: usize,
    /// Between `begin` and `end`.
    pub instruction_count: usize,
    /// The reachable blocks in their written order. The first is the entry.
    pub blocks: IndexVec<BlockId, Block>,
}

impl Procedure {
    pub fn formals(&self) -> &[Variable] {
        &self.variables.raw[..self.formal_count]
    }

    /// The name that a fault gives.
    pub fn full_name(&self, types: &Types) -> String {
        match self.class {
            Some(class) => format!("{}.{}", types[class].name, self.name),
            None => self.name.clone(),
        }
    }

    pub fn predecessors(&self) -> IndexVec<BlockId, Vec<BlockId>> {
        let mut predecessors: IndexVec<BlockId, Vec<BlockId>> =
            index_vec![Vec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter_enumerated() {
            for next in block.exit.successors() {
                predecessors[next].push(id);
            }
        }
        predecessors
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        let steps = self.blocks.iter().flat_map(|block| &block.steps);
        steps.map(|step| &step.action)
    }
}

/// The type of a value on the operand stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Integer,
    /// An integer that is 0 or 1.
    Truth,
    Real,
    Char,
    String,
    Null,
    /// A pointer, vector or object.
    Reference(TypeId),
    Address(TypeId),
    /// A formal that holds an address, before the `iload` that fetches it. Back ends push that address at once.
    Formal(TypeId),
    Template(TypeId),
}

impl Value {
    /// What loading a scalar of this type gives.
    pub fn of(ty: TypeId, types: &Types) -> Self {
        match types[ty].shape {
            Shape::Integer => Self::Integer,
            Shape::Boolean => Self::Truth,
            Shape::Real => Self::Real,
            Shape::Char => Self::Char,
            Shape::String => Self::String,
            _ => Self::Reference(ty),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub entry_stack: Vec<Value>,
    pub steps: Vec<Step>,
    pub exit: Exit,
}

/// An instruction becomes one or more steps. A branch, and `end`, have one too, before the block's exit.
#[derive(Clone, Debug)]
pub struct Step {
    pub action: Action,
    pub origin: Origin,
    /// The index in the body's code; one past the last for `end`.
    pub instruction: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Storage {
    Global(GlobalId),
    Local(LocalId),
}

/// It has a tag of its own, since the stepper is quicker to read that.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub enum Action {
    Nothing,
    Push(Constant),
    /// Its class is known wherever it is used, so a template is only a place on the stack.
    PushTemplate,
    Address(Storage),
    Load(TypeId),
    Store(TypeId),
    Copy(TypeId),
    Arithmetic(Number, Arithmetic),
    Negate(Number),
    Floor,
    Float,
    Write(Format),
    WriteLine,
    Read(Operand, TypeId),
    /// The type is the array's.
    Index(TypeId),
    Field {
        record: TypeId,
        field: FieldId,
    },
    ObjectField {
        class: TypeId,
        field: FieldId,
    },
    /// From a pointer of this type to the address of its target.
    Follow(TypeId),
    New(TypeId),
    NewVector(TypeId),
    VectorIndex(TypeId),
    /// Checks the object that lies `depth` places below the top.
    Narrow {
        class: TypeId,
        depth: usize,
    },
    Duplicate,
    Pop,
    Collect,
    Call(ProcedureId),
    CallMethod {
        class: TypeId,
        slot: MethodSlot,
    },
    CheckRange {
        low: i64,
        high: i64,
    },
    AtEnd,
    ReadLine,
    ParseInteger,
    Exit,
}

impl Action {
    /// Whether the action itself may collect garbage.
    pub fn uses_heap(&self) -> bool {
        matches!(
            self,
            Self::New(_) | Self::NewVector(_) | Self::ReadLine | Self::Collect
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Compare(Operand, Comparison),
    /// The template has been popped already.
    Isa(TypeId),
}

#[derive(Clone, Copy, Debug)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        test: Test,
        then: BlockId,
        otherwise: BlockId,
    },
    Return,
}

impl Exit {
    pub fn successors(self) -> Vec<BlockId> {
        match self {
            Self::Jump(target) => vec![target],
            Self::Branch {
                then, otherwise, ..
            } => vec![then, otherwise],
            Self::Return => Vec::new(),
        }
    }
}
