//! What each action of a verified program takes from the operand stack, and what it leaves there.

use super::instruction::Operand;
use super::typed::{Action, Program, Storage, Value};
use super::types::{ProcedureId, TypeId};
use crate::machine::Constant;

/// The reason that a back end gives if it finds the stack otherwise than the verifier did.
pub const VERIFIED: &str = "internal error: the verifier has shown that the value is on the stack";

pub enum Effect {
    Replace { taken: usize, result: Option<Value> },
    Duplicate,
}

impl Program {
    pub fn effect(&self, procedure: ProcedureId, action: &Action) -> Effect {
        let types = &self.types;
        let gives = |taken, result| Effect::Replace {
            taken,
            result: Some(result),
        };
        let takes = |taken| Effect::Replace {
            taken,
            result: None,
        };
        match *action {
            Action::Duplicate => Effect::Duplicate,
            Action::Push(Constant::Integer(_)) => gives(0, Value::Integer),
            Action::Push(Constant::Real(_)) => gives(0, Value::Real),
            Action::Push(Constant::Char(_)) => gives(0, Value::Char),
            Action::Push(Constant::String(_)) | Action::ReadLine => gives(0, Value::String),
            Action::Push(Constant::Null) => gives(0, Value::Null),
            Action::AtEnd => gives(0, Value::Truth),
            Action::PushTemplate => gives(0, Value::Template(TypeId::OBJECT)),
            Action::Address(Storage::Global(global)) => {
                gives(0, Value::Address(self.globals[global].ty))
            }
            Action::Address(Storage::Local(local)) => gives(
                0,
                Value::Address(self.procedures[procedure].variables[local].ty),
            ),
            Action::New(ty) => gives(0, Value::Reference(ty)),
            Action::NewVector(ty) => gives(1, Value::Reference(ty)),
            Action::Load(ty) => gives(1, Value::of(ty, types)),
            Action::Arithmetic(number, _) => gives(2, Value::of(Operand::from(number).ty(), types)),
            Action::Negate(number) => gives(1, Value::of(Operand::from(number).ty(), types)),
            Action::Floor | Action::ParseInteger => gives(1, Value::Integer),
            Action::Float => gives(1, Value::Real),
            Action::Index(ty) | Action::VectorIndex(ty) => {
                gives(2, Value::Address(types.inner(ty)))
            }
            Action::Follow(ty) => gives(1, Value::Address(types.inner(ty))),
            Action::Field {
                record: owner,
                field,
            }
            | Action::ObjectField {
                class: owner,
                field,
            } => gives(1, Value::Address(types.fields(owner)[field].ty)),
            Action::Nothing
            | Action::WriteLine
            | Action::Collect
            | Action::Narrow { .. }
            | Action::CheckRange { .. } => takes(0),
            Action::Write(_) | Action::Read(..) | Action::Pop | Action::Exit => takes(1),
            Action::Store(_) | Action::Copy(_) => takes(2),
            Action::Call(callee) => takes(self.procedures[callee].formal_count),
            Action::CallMethod { class, slot } => {
                takes(self.procedures[types.methods(class)[slot]].formal_count)
            }
        }
    }
}

impl Effect {
    /// Follows the effect on a stack of the values' kinds.
    pub fn apply(&self, stack: &mut Vec<Value>) {
        match *self {
            Self::Duplicate => stack.push(*stack.last().expect(VERIFIED)),
            Self::Replace { taken, result } => {
                let left = stack.len().checked_sub(taken).expect(VERIFIED);
                stack.truncate(left);
                stack.extend(result);
            }
        }
    }
}
