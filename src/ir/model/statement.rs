//! Statements: all that has an effect or may fault.

use crate::ir::expr::{Check, Expr, Place};
use crate::ir::origin::Origin;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::LocalId;
use crate::lvm::types::{MethodSlot, ProcedureId, TypeId};

#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Debug, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Callee,
    /// One for each formal.
    pub arguments: Vec<Expr>,
    pub result: Option<Place>,
    /// It counts the depth of its recursion, and so need not take room on the stack.
    pub is_counted: bool,
}

impl Call {
    pub fn new(callee: Callee, arguments: Vec<Expr>) -> Self {
        Self {
            callee,
            arguments,
            result: None,
            is_counted: false,
        }
    }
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
