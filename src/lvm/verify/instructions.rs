//! The typing rule of each instruction.

use super::stack::Stack;
use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic};
use crate::lvm::Instruction;
use crate::lvm::instruction::{Naming, Op, Operand};
use crate::lvm::symbol::SymbolId;
use crate::lvm::typed::{Action, Test, Value};
use crate::lvm::types::{ProcedureId, Shape, TypeId};
use crate::machine::{Comparison, Constant, Number};
use crate::source::Span;

impl Table<'_> {
    /// Checks what is written in an instruction, which needs no stack.
    pub(super) fn check_operands(
        &self,
        procedure: ProcedureId,
        Instruction { op, origin }: &Instruction,
    ) -> Checked<()> {
        let fits = |value: i64| self.word.wrap(value) == value;
        let is_in_range = match *op {
            Op::Named(naming, id) => {
                return self.resolve(procedure, naming, id, origin.span).map(drop);
            }
            Op::CheckRange { low, high } if low > high => {
                return Err(Diagnostic::error(
                    origin.span,
                    "the lower bound exceeds the upper bound",
                ));
            }
            Op::CheckRange { low, high } => fits(low) && fits(high),
            Op::Push(Constant::Integer(value)) => fits(value),
            Op::Push(Constant::Real(value)) => {
                self.word.round(value).is_finite() || !value.is_finite()
            }
            _ => true,
        };
        if is_in_range {
            return Ok(());
        }
        Err(Diagnostic::error(origin.span, "this number is too large")
            .label("it does not fit in 32 bits")
            .help("if `lc` wrote this, give `--word-size 32` to `lc` too; or leave it out here, for 64-bit words"))
    }

    /// What an instruction that names a symbol does, as far as the symbol decides it.
    fn resolve(
        &self,
        procedure: ProcedureId,
        naming: Naming,
        id: SymbolId,
        span: Span,
    ) -> Checked<Action> {
        let symbol = self.symbol(id, span)?;
        let wrong = |expected| self.wrong_kind(id, span, expected);
        let field = self
            .fields
            .get(&id)
            .map(|&(owner, field)| (owner, field, self.types.class(owner).is_some()));
        Ok(match naming {
            Naming::PushAddress => match self.variables.get(&id) {
                Some(&(owner, storage)) if owner.is_none_or(|owner| owner == procedure) => {
                    Action::Address(storage)
                }
                _ => {
                    self.of_form(id, span, &["VariableSy", "FormalSy"])?;
                    let name = &symbol.name;
                    let owner = &self.procedures[procedure].name;
                    return Err(Diagnostic::error(
                        span,
                        format!("`{name}` is not a variable of `{owner}`"),
                    )
                    .label("expected a global, or one of this procedure's formals or locals")
                    .also(symbol.origin.span, "declared here"));
                }
            },
            Naming::Index => {
                let array = self.type_ids.get(&symbol.kind.value_type().unwrap_or(id));
                let array =
                    array.filter(|&&ty| matches!(self.types[ty].shape, Shape::Array { .. }));
                Action::Index(*array.ok_or_else(|| wrong("an array type or variable"))?)
            }
            Naming::Field => match field {
                Some((record, field, false)) => Action::Field { record, field },
                _ => return Err(wrong("a field of a record")),
            },
            Naming::ObjectField => match field {
                Some((class, field, true)) => Action::ObjectField { class, field },
                _ => return Err(wrong("a field of a class")),
            },
            Naming::Call => Action::Call(self.procedure(id, span)?),
            Naming::CallMethod => {
                let &(class, slot) = self
                    .methods
                    .get(&id)
                    .ok_or_else(|| wrong("a method of a class"))?;
                Action::CallMethod { class, slot }
            }
            Naming::PushTemplate => {
                self.type_of_form(id, span, &["ClassType", "RefType"])?;
                Action::PushTemplate
            }
            Naming::LoadReference | Naming::StoreReference => {
                self.any_type(id, span)?;
                Action::Nothing
            }
            Naming::Follow => Action::Follow(self.type_of_form(
                symbol.kind.value_type().unwrap_or(id),
                span,
                &["RefType"],
            )?),
            Naming::New => Action::New(self.type_of_form(id, span, &["ClassType", "RefType"])?),
            Naming::Copy => Action::Copy(self.value_type(id, span)?),
            Naming::NewVector => Action::NewVector(self.type_of_form(id, span, &["VectorType"])?),
            Naming::VectorIndex => {
                Action::VectorIndex(self.type_of_form(id, span, &["VectorType"])?)
            }
        })
    }
}

impl Stack<'_> {
    /// Types any instruction but a branch.
    pub(super) fn apply(&mut self, op: &Op) -> Checked<()> {
        use Operand::{Integer, Real};
        let number = |number: Number| Operand::from(number);
        match *op {
            Op::Push(ref constant) => self.push_constant(constant.clone()),
            Op::PushNil => self.push_constant(Constant::Null),
            Op::Named(naming, id) => self.named(naming, id),
            Op::Load(operand) => self.load(operand, None),
            Op::Store(operand) => self.store(operand),
            Op::Arithmetic(kind, op) => self.simple(
                &[number(kind); 2],
                Action::Arithmetic(kind, op),
                Some(number(kind)),
            ),
            Op::Negate(kind) => {
                self.simple(&[number(kind)], Action::Negate(kind), Some(number(kind)))
            }
            Op::Trunc => self.simple(&[Real], Action::Floor, Some(Integer)),
            Op::Float => self.simple(&[Integer], Action::Float, Some(Real)),
            Op::Write(format) => self.simple(&[format.operand()], Action::Write(format), None),
            Op::WriteLine => self.simple(&[], Action::WriteLine, None),
            Op::Collect => self.simple(&[], Action::Collect, None),
            Op::CheckRange { low, high } => {
                self.simple(&[Integer], Action::CheckRange { low, high }, Some(Integer))
            }
            Op::AtEnd => {
                self.emit(Action::AtEnd);
                self.push(Value::Truth)
            }
            Op::ReadLine => self.simple(&[], Action::ReadLine, Some(Operand::String)),
            Op::ParseInteger => {
                self.simple(&[Operand::String], Action::ParseInteger, Some(Integer))
            }
            Op::Exit => self.simple(&[Integer], Action::Exit, None),
            Op::Branch(..) => Ok(()),
            Op::Read(operand) => {
                let ty = self.pop_place(operand)?;
                self.stores_wide_boolean |= ty == TypeId::BOOLEAN;
                self.simple(&[], Action::Read(operand, ty), None)
            }
            Op::Narrow => {
                let class = self.pop_class_template()?;
                if matches!(self.pop_object()?, Value::Reference(known) if !self.types().extends(known, class))
                {
                    self.emit(Action::Narrow { class, depth: 0 });
                }
                self.push(Value::Reference(class))
            }
            Op::Duplicate(_) => {
                let top = self.pop_with("a value", Some)?;
                self.emit(Action::Duplicate);
                self.push(top)?;
                self.push(top)
            }
            Op::Pop => {
                self.pop_with("a value", Some)?;
                self.emit(Action::Pop);
                Ok(())
            }
        }
    }

    fn simple(&mut self, takes: &[Operand], action: Action, gives: Option<Operand>) -> Checked<()> {
        for &operand in takes {
            self.pop_operand(operand)?;
        }
        self.emit(action);
        match gives {
            Some(operand) => self.push(Value::of(operand.ty(), self.types())),
            None => Ok(()),
        }
    }

    fn push_constant(&mut self, constant: Constant) -> Checked<()> {
        self.push(match constant {
            Constant::Integer(0 | 1) => Value::Truth,
            Constant::Integer(_) => Value::Integer,
            Constant::Real(_) => Value::Real,
            Constant::Char(_) => Value::Char,
            Constant::String(_) => Value::String,
            Constant::Null => Value::Null,
        })?;
        self.emit(Action::Push(match constant {
            Constant::Real(value) => Constant::Real(self.table.word.round(value)),
            other => other,
        }));
        Ok(())
    }

    fn load(&mut self, operand: Operand, named: Option<TypeId>) -> Checked<()> {
        if let (Some(top), Operand::Integer | Operand::Address) = (self.values.last_mut(), operand)
            && let Value::Formal(ty) = *top
        {
            *top = Value::Address(ty);
            self.emit(Action::Nothing);
            return Ok(());
        }
        let ty = self.pop_place(operand)?;
        self.emit(Action::Load(ty));
        // After a cast to an unrelated class, `aload` names that class. Knowing less lets its use be checked.
        let unrelated = named.filter(|&named| !self.types().extends(ty, named));
        let known = unrelated.and_then(|named| self.types().common_ancestor(ty, named));
        self.push(Value::of(known.unwrap_or(ty), self.types()))
    }

    fn store(&mut self, operand: Operand) -> Checked<()> {
        let value = self.values.last().copied();
        if operand == Operand::Address {
            let is_reference =
                |value| matches!(value, Value::Reference(_) | Value::Null).then_some(());
            let is_address = matches!(value, Some(Value::Address(_)));
            self.pop_with("a pointer or object", is_reference)
                .map_err(|error| {
                    error.help_if(
                        is_address.then_some(
                            "an address cannot be stored: it could outlive its variable",
                        ),
                    )
                })?;
        } else {
            self.pop_operand(operand)?;
        }
        let ty = self.pop_place(operand)?;
        self.convert(value, ty, 0)?;
        self.emit(Action::Store(ty));
        Ok(())
    }

    fn named(&mut self, naming: Naming, id: SymbolId) -> Checked<()> {
        let table = self.table;
        let types = self.types();
        let named_type = table.type_ids.get(&id).copied();
        let action = table.resolve(self.procedure, naming, id, self.origin.span)?;
        let result = match action {
            Action::Address(storage) => {
                let variable = table.variable(self.procedure, storage);
                Some(if variable.by_reference {
                    Value::Formal(variable.ty)
                } else {
                    Value::Address(variable.ty)
                })
            }
            Action::PushTemplate => named_type.map(Value::Template),
            Action::Index(array) => {
                self.pop_operand(Operand::Integer)?;
                self.pop_exactly(Value::Address(array))?;
                Some(Value::Address(types.inner(array)))
            }
            Action::VectorIndex(vector) => {
                self.pop_operand(Operand::Integer)?;
                self.pop_as(vector, 1)?;
                Some(Value::Address(types.inner(vector)))
            }
            Action::Field { record, field } => {
                self.pop_exactly(Value::Address(record))?;
                Some(Value::Address(types.fields(record)[field].ty))
            }
            Action::ObjectField { class, field } => {
                self.pop_as(class, 0)?;
                Some(Value::Address(types.fields(class)[field].ty))
            }
            Action::Follow(pointer) => {
                self.pop_exactly(Value::Address(pointer))?;
                self.emit(Action::Load(pointer));
                Some(Value::Address(types.inner(pointer)))
            }
            Action::New(ty) => {
                if let Some(Value::Template(_)) = self.values.last() {
                    self.pop_exactly(Value::Template(ty))?;
                    self.emit(Action::Pop);
                }
                Some(Value::Reference(ty))
            }
            Action::NewVector(ty) => {
                self.pop_operand(Operand::Integer)?;
                Some(Value::Reference(ty))
            }
            Action::Copy(ty) => {
                self.pop_exactly(Value::Address(ty))?;
                self.pop_exactly(Value::Address(ty))?;
                None
            }
            Action::Call(callee) => {
                self.arguments(callee, None)?;
                None
            }
            Action::CallMethod { class, slot } => {
                self.arguments(types.methods(class)[slot], Some(class))?;
                None
            }
            _ if naming == Naming::LoadReference => return self.load(Operand::Address, named_type),
            _ => return self.store(Operand::Address),
        };
        self.emit(action);
        if let Some(value) = result {
            self.push(value)?;
        }
        Ok(())
    }

    fn arguments(&mut self, callee: ProcedureId, receiver: Option<TypeId>) -> Checked<()> {
        let callee = &self.table.procedures[callee];
        for (depth, formal) in callee.formals().iter().enumerate() {
            let taken = match receiver {
                Some(class) if depth == 0 => self.pop_as(class, depth),
                _ if formal.by_reference => self.pop_exactly(Value::Address(formal.ty)),
                _ => self.pop_as(formal.ty, depth),
            };
            taken.map_err(|error| {
                error.help(format!(
                    "this is for `{}`, formal {} of `{}`; the first is on top",
                    formal.name,
                    depth + 1,
                    callee.name
                ))
            })?;
        }
        Ok(())
    }

    pub(super) fn compare(&mut self, operand: Operand, comparison: Comparison) -> Checked<Test> {
        if operand == Operand::Address {
            let is_address = |value| match value {
                Value::Address(_) => Some(true),
                Value::Reference(_) | Value::Null => Some(false),
                _ => None,
            };
            let right = self.pop_with("a pointer, object or address", is_address)?;
            let expected = if right {
                "a second address"
            } else {
                "a second pointer or object"
            };
            self.pop_with(expected, |left| {
                is_address(left).filter(|&left| left == right)
            })?;
        } else {
            self.pop_operand(operand)?;
            self.pop_operand(operand)?;
        }
        Ok(Test::Compare(operand, comparison))
    }

    pub(super) fn isa(&mut self) -> Checked<Test> {
        let class = self.pop_class_template()?;
        self.pop_object()?;
        Ok(Test::Isa(class))
    }
}
