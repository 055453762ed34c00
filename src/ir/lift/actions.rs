//! The statements and expressions that each typed action stands for.

use index_vec::IndexVec;

use super::stack::Lifter;
use super::truncation;
use crate::ir::expr::{Check, Condition, Expr, Place, Root, Selector};
use crate::ir::model::{Block, BlockId, Call, Callee, Exit, Operation, StatementKind};
use crate::ir::origin::Origin;
use crate::lvm::typed::{self, Action, Storage, Test};
use crate::lvm::types::{FieldId, ProcedureId, TypeId};
use crate::machine::{Arithmetic, Number};

impl Lifter<'_> {
    /// Lifts a block whose entry stack has been pushed. `lifted` has the block that each of the LVM's becomes.
    pub(super) fn block(
        &mut self,
        typed: &typed::Procedure,
        id: typed::BlockId,
        lifted: &IndexVec<typed::BlockId, BlockId>,
    ) -> Block {
        let block = &typed.blocks[id];
        let truncation = truncation::ending(typed, id).filter(|_| !self.procedure.is_literal);
        for (position, step) in block.steps.iter().enumerate() {
            self.origin = Origin::new(step.origin, step.instruction + 1);
            if let Some(found) = &truncation
                && position == found.steps_before
            {
                self.origin.last_number = found.last_number.max(self.origin.number);
                let value = self.pop();
                self.compute(Operation::Truncate(value), TypeId::INTEGER);
                break;
            }
            self.action(&step.action);
        }
        let exit = match block.exit {
            typed::Exit::Branch { then, .. } if truncation.is_some() => Exit::Jump(lifted[then]),
            typed::Exit::Return => Exit::Return,
            typed::Exit::Jump(target) => Exit::Jump(lifted[target]),
            typed::Exit::Branch {
                test,
                then,
                otherwise,
            } => Exit::branch(self.condition(test), lifted[then], lifted[otherwise]),
        };
        Block {
            number: block.steps.first().map(|step| step.instruction as u32 + 1),
            ..Block::new(std::mem::take(&mut self.statements), exit, self.origin)
        }
    }

    fn condition(&mut self, test: Test) -> Condition {
        match test {
            Test::Isa(class) => Condition::Isa {
                object: self.pop(),
                class,
            },
            Test::Compare(operand, comparison) => {
                let right = self.pop();
                let left = self.pop();
                Condition::Compare {
                    operand,
                    comparison,
                    left,
                    right,
                }
            }
        }
    }

    fn action(&mut self, action: &Action) {
        match *action {
            Action::Nothing => {}
            Action::Push(ref constant) => self.push(Expr::Constant(constant.clone())),
            Action::PushTemplate => self.push(Expr::integer(0)),
            Action::Pop => {
                self.pop();
            }
            Action::Duplicate => {
                let top = self.peek_repeatable(0);
                self.push(top);
            }
            Action::Address(storage) => self.address(storage),
            Action::Load(_) => {
                let place = self.pop_place();
                self.push(Expr::Load(place));
            }
            Action::Store(_) => {
                let value = self.pop();
                let target = self.pop_place();
                self.change_memory(StatementKind::Assign { target, value });
            }
            Action::Copy(ty) => self.copy(ty),
            Action::Arithmetic(number, op) => self.arithmetic(number, op),
            Action::Negate(number) => self.negate(number),
            Action::Float => {
                let operand = self.pop();
                self.push(Expr::Float(Box::new(operand)));
            }
            Action::Floor => {
                let value = self.pop();
                self.compute(Operation::Floor(value), TypeId::INTEGER);
            }
            Action::ParseInteger => {
                let text = self.pop();
                self.compute(Operation::ParseInteger(text), TypeId::INTEGER);
            }
            Action::Write(format) => {
                let value = self.pop();
                self.emit(StatementKind::Write { format, value });
            }
            Action::WriteLine => self.emit(StatementKind::WriteLine),
            Action::Read(operand, _) => {
                let target = self.pop_place();
                self.change_memory(StatementKind::Compute {
                    target,
                    operation: Operation::Read(operand),
                });
            }
            Action::AtEnd => self.compute(Operation::AtEnd, TypeId::BOOLEAN),
            Action::ReadLine => self.allocate(Operation::ReadLine, TypeId::STRING),
            Action::New(ty) => self.allocate(Operation::New(ty), ty),
            Action::NewVector(ty) => {
                let length = self.pop();
                self.allocate(Operation::NewVector { ty, length }, ty);
            }
            Action::Collect => self.change_memory(StatementKind::Collect),
            Action::Exit => {
                let status = self.pop();
                self.emit(StatementKind::Exit { status });
            }
            Action::CheckRange { low, high } => {
                let index = self.pop_in_range(low, high, None);
                self.push(index);
            }
            Action::Narrow { class, depth } => {
                let object = self.peek_repeatable(depth);
                self.check(Check::Class { object, class });
            }
            Action::Call(procedure) => self.call(Callee::Procedure(procedure), procedure),
            Action::CallMethod { class, slot } => {
                let receiver = self.pop_not_null(class);
                self.push(receiver);
                self.call(
                    Callee::Method { class, slot },
                    self.types.methods(class)[slot],
                );
            }
            Action::Index(array) => {
                let index = self.pop_in_range(0, self.types.count(array) as i64 - 1, Some(array));
                let whole = self.pop_place();
                self.note_array(&whole);
                self.push_element(whole, array, index);
            }
            Action::VectorIndex(ty) => {
                let index = self.pop_repeatable();
                let vector = self.pop_not_null(ty);
                self.check(Check::Element {
                    vector: vector.clone(),
                    index: index.clone(),
                });
                self.push_element(object(vector, ty, ty), ty, index);
            }
            Action::Field { record, field } => {
                let whole = self.pop_place();
                self.push_field(whole, record, field);
            }
            Action::ObjectField { class, field } => {
                let reference = self.pop_not_null(class);
                self.push_field(object(reference, class, class), class, field);
            }
            Action::Follow(ty) => {
                let pointer = self.pop_not_null(ty);
                self.push(Expr::AddressOf(object(pointer, ty, self.types.inner(ty))));
            }
        }
    }

    fn address(&mut self, storage: Storage) {
        let address = match storage {
            Storage::Global(global) => Expr::AddressOf(Place::new(
                Root::Global(global),
                self.verified.globals[global].ty,
            )),
            Storage::Local(local) => match self.procedure.value_of(local, self.types) {
                Expr::Load(variable) => Expr::AddressOf(variable),
                held => held,
            },
        };
        self.push(address);
    }

    /// MiniLAX checks an index against its own bounds, just before LVM checks it against those from 0.
    fn note_array(&mut self, array: &Place) {
        let checks = self
            .statements
            .iter()
            .rev()
            .take(3)
            .filter_map(|it| Some((it.origin.number, it.as_check()?)));
        let is_own = |(_, check): &(u32, &Check)| matches!(check, Check::Range { array: None, .. });
        let earlier = checks
            .skip(1)
            .take(1)
            .find(is_own)
            .map(|(number, _)| number);
        let numbers = earlier.into_iter().chain([self.origin.number]);
        self.indexed
            .extend(numbers.map(|number| (number, array.clone())));
    }

    fn push_element(&mut self, whole: Place, owner: TypeId, index: Expr) {
        let element = whole.select(Selector::Index { owner, index }, self.types.inner(owner));
        self.push(Expr::AddressOf(element));
    }

    fn push_field(&mut self, whole: Place, owner: TypeId, field: FieldId) {
        let ty = self.types.fields(owner)[field].ty;
        self.push(Expr::AddressOf(
            whole.select(Selector::Field { owner, field }, ty),
        ));
    }

    fn check(&mut self, check: Check) {
        self.emit(StatementKind::Check(check));
    }

    fn pop_in_range(&mut self, low: i64, high: i64, array: Option<TypeId>) -> Expr {
        let value = self.pop_repeatable();
        self.check(Check::Range {
            value: value.clone(),
            low,
            high,
            array,
        });
        match value.as_integer() {
            // After a check that must fail, any valid index serves, and spares a warning from the C compiler.
            Some(known) => Expr::integer(known.clamp(low, high)),
            None => value,
        }
    }

    fn pop_not_null(&mut self, ty: TypeId) -> Expr {
        let mut reference = self.pop_repeatable();
        // What is followed must have a type, which a null has only in a variable.
        if reference == Expr::NULL {
            self.save_as(&mut reference, ty);
        }
        self.check(Check::NotNull {
            reference: reference.clone(),
            is_object: self.types.is_class(ty),
        });
        reference
    }

    fn arithmetic(&mut self, number: Number, op: Arithmetic) {
        if op.divides() {
            self.check_divisor();
        }
        let right = self.pop();
        let left = self.pop();
        self.push(Expr::binary(
            op,
            number.into(),
            left,
            right,
            self.verified.word,
        ));
    }

    /// A real that was made from an integer is 0 only if that is. The integer is checked, since ranges are of integers.
    fn check_divisor(&mut self) {
        let (divisor, was_made_real) = match self.pop() {
            Expr::Float(integer) => (*integer, true),
            other => (other, false),
        };
        self.push(divisor);
        let divisor = self.peek_repeatable(0);
        self.check(Check::Divisor(divisor));
        if was_made_real {
            let integer = self.pop();
            self.push(Expr::Float(Box::new(integer)));
        }
    }

    fn negate(&mut self, number: Number) {
        let mut negated = Expr::Negate {
            mode: number.into(),
            operand: Box::new(self.pop()),
        };
        negated.fold(self.verified.word);
        self.push(negated);
    }

    fn compute(&mut self, operation: Operation, ty: TypeId) {
        let target = self.procedure.add_temporary(ty);
        let result = target.load();
        self.emit(StatementKind::Compute { target, operation });
        self.push(result);
    }

    /// A load that waited until after a collection would keep alive the object that it loads from.
    fn allocate(&mut self, operation: Operation, ty: TypeId) {
        self.settle();
        self.compute(operation, ty);
    }

    fn change_memory(&mut self, kind: StatementKind) {
        self.settle();
        self.emit(kind);
    }

    fn copy(&mut self, ty: TypeId) {
        let target = self.pop_place();
        let source = self.pop_place();
        if self.types.is_aggregate(ty) {
            self.change_memory(StatementKind::Copy { target, source });
        } else {
            self.change_memory(StatementKind::Assign {
                target,
                value: Expr::Load(source),
            });
        }
    }

    fn call(&mut self, callee: Callee, signature: ProcedureId) {
        let formals = self.verified.procedures[signature].formals();
        let arguments = formals.iter().map(|_| self.pop()).collect();
        self.change_memory(StatementKind::Call(Call::new(callee, arguments)));
    }
}

/// The place, of the type `contents`, that a reference of the type `ty` leads to.
fn object(reference: Expr, ty: TypeId, contents: TypeId) -> Place {
    Place::new(
        Root::Object {
            reference: Box::new(reference),
            ty,
        },
        contents,
    )
}
