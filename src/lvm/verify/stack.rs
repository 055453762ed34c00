//! The operand stack as types, and the ways an instruction may take a value from it.

use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::MAX_STACK_DEPTH;
use crate::lvm::Origin;
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{Action, Step, Value};
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::wording::count;

pub struct Stack<'a> {
    pub table: &'a Table<'a>,
    pub procedure: ProcedureId,
    pub values: Vec<Value>,
    pub steps: Vec<Step>,
    pub stores_wide_boolean: bool,
    instruction: usize,
    pub origin: Origin,
}

pub fn describe(types: &Types, value: Value) -> String {
    match value {
        Value::Integer | Value::Truth => "an INTEGER".to_owned(),
        Value::Real => "a REAL".to_owned(),
        Value::Char => "a CHAR".to_owned(),
        Value::String => "a STRING".to_owned(),
        Value::Null => "NULL or NIL".to_owned(),
        Value::Reference(ty) if types.class(ty).is_some() => {
            format!("an object of class `{}`", types[ty].name)
        }
        Value::Reference(ty) => format!("a pointer of type `{}`", types[ty].name),
        Value::Address(ty) => format!("an address of type `{}`", types[ty].name),
        Value::Formal(ty) => format!(
            "a formal that holds an address of type `{}`",
            types[ty].name
        ),
        Value::Template(ty) => format!("the template of `{}`", types[ty].name),
    }
}

impl<'a> Stack<'a> {
    pub fn new(table: &'a Table<'a>, procedure: ProcedureId, values: Vec<Value>) -> Self {
        Self {
            table,
            procedure,
            values,
            steps: Vec::new(),
            stores_wide_boolean: false,
            instruction: 0,
            origin: Origin::default(),
        }
    }

    pub fn types(&self) -> &'a Types {
        &self.table.types
    }

    pub fn start(&mut self, instruction: usize, origin: Origin) {
        self.instruction = instruction;
        self.origin = origin;
    }

    pub fn emit(&mut self, action: Action) {
        self.steps.push(Step {
            action,
            origin: self.origin,
            instruction: self.instruction,
        });
    }

    pub fn push(&mut self, value: Value) -> Checked<()> {
        if self.values.len() == MAX_STACK_DEPTH {
            return Err(
                Diagnostic::error(self.origin.span, "the operand stack is too deep")
                    .label(format!("the limit is {MAX_STACK_DEPTH} values")),
            );
        }
        self.values.push(value);
        Ok(())
    }

    pub fn mismatch(&self, expected: &str, found: Option<Value>) -> Diagnostic {
        let mnemonic = self.table.body(self.procedure).code[self.instruction]
            .op
            .mnemonic();
        let Some(found) = found else {
            return Diagnostic::error(
                self.origin.span,
                format!("too few values on the stack for `{mnemonic}`"),
            )
            .label(format!("expected {expected}, found an empty stack"));
        };
        Diagnostic::error(self.origin.span, format!("wrong operand for `{mnemonic}`"))
            .label(format!(
                "expected {expected}, found {}",
                describe(self.types(), found)
            ))
            .help_if(
                matches!(found, Value::Formal(_))
                    .then_some("`iload` fetches the address that such a formal holds"),
            )
    }

    /// Pops a value that `accept` makes something of.
    pub fn pop_with<T>(
        &mut self,
        expected: &str,
        accept: impl FnOnce(Value) -> Option<T>,
    ) -> Checked<T> {
        let found = self.values.pop();
        found
            .and_then(accept)
            .ok_or_else(|| self.mismatch(expected, found))
    }

    pub fn pop_exactly(&mut self, expected: Value) -> Checked<()> {
        match self.values.pop() {
            Some(found)
                if found == expected || (found, expected) == (Value::Truth, Value::Integer) =>
            {
                Ok(())
            }
            found => Err(self.mismatch(&describe(self.types(), expected), found)),
        }
    }

    pub fn pop_operand(&mut self, operand: Operand) -> Checked<()> {
        self.pop_exactly(Value::of(operand.ty(), self.types()))
    }

    /// Pops the address of a place that instructions with this letter work on, and gives the place's type.
    pub fn pop_place(&mut self, operand: Operand) -> Checked<TypeId> {
        match (self.values.pop(), operand) {
            (Some(Value::Address(ty)), Operand::Address) if self.types().is_reference(ty) => Ok(ty),
            (found, Operand::Address) => {
                Err(self.mismatch("the address of a pointer or object", found))
            }
            (Some(Value::Address(TypeId::BOOLEAN)), Operand::Integer) => Ok(TypeId::BOOLEAN),
            (Some(Value::Address(ty)), _) if ty == operand.ty() => Ok(ty),
            (found, _) => {
                Err(self.mismatch(&describe(self.types(), Value::Address(operand.ty())), found))
            }
        }
    }

    pub fn pop_object(&mut self) -> Checked<Value> {
        match self.values.pop() {
            Some(Value::Null) => Ok(Value::Null),
            Some(Value::Reference(ty)) if self.types().is_class(ty) => Ok(Value::Reference(ty)),
            found => Err(self.mismatch("an object", found)),
        }
    }

    /// Pops a template, which leaves the stack at run time too.
    pub fn pop_class_template(&mut self) -> Checked<TypeId> {
        self.emit(Action::Pop);
        match self.values.pop() {
            Some(Value::Template(ty)) if self.types().is_class(ty) => Ok(ty),
            found => Err(self.mismatch("the template of a class", found)),
        }
    }

    /// Checks that a value, `depth` places below the top at run time, can be given the scalar type `wanted`.
    pub fn convert(&mut self, found: Option<Value>, wanted: TypeId, depth: usize) -> Checked<()> {
        let types = self.types();
        let expected = Value::of(wanted, types);
        match (found, expected) {
            (Some(found), _) if found == expected => {}
            (Some(Value::Truth), Value::Integer) | (Some(Value::Null), Value::Reference(_)) => {}
            (Some(Value::Integer), Value::Truth) => self.stores_wide_boolean = true,
            (Some(Value::Reference(class)), _) if types.extends(class, wanted) => {}
            (Some(Value::Reference(class)), _) if types.extends(wanted, class) => {
                self.emit(Action::Narrow {
                    class: wanted,
                    depth,
                })
            }
            _ => return Err(self.mismatch(&describe(types, expected), found)),
        }
        Ok(())
    }

    pub fn pop_as(&mut self, wanted: TypeId, depth: usize) -> Checked<()> {
        let found = self.values.pop();
        self.convert(found, wanted, depth)
    }

    pub fn require_empty(&self) -> Checked<()> {
        let Some(&top) = self.values.last() else {
            return Ok(());
        };
        let left = count(self.values.len(), "value");
        let top = describe(self.types(), top);
        Err(
            Diagnostic::error(self.origin.span, "the stack is not empty at `end`").label(format!(
                "expected no values, found {left}, with {top} on top"
            )),
        )
    }
}
