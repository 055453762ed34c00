//! The statements and expressions that each typed action stands for.

use super::stack::Lifter;
use crate::ir::{
    Block, Callee, Check, Condition, Exit, Expr, Operation, Place, Root, Selector, Test,
};
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{self, Action, BlockId, Storage};
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison, Constant, Number};

impl Lifter<'_> {
    /// Lifts a block whose entry stack has been pushed. It leaves by way of `edges`.
    pub(super) fn block(&mut self, block: &typed::Block, edges: [BlockId; 2]) -> Block {
        for step in &block.steps {
            self.origin = step.origin;
            self.action(&step.action);
        }
        let exit = match block.exit {
            typed::Exit::Return => Exit::Return,
            typed::Exit::Jump(_) => Exit::Jump(edges[0]),
            typed::Exit::Branch {
                test: typed::Test::Isa(class),
                ..
            } => Exit::Branch(Condition::Test(Test::Isa(class), vec![self.pop()]), edges),
            typed::Exit::Branch {
                test: typed::Test::Compare(operand, comparison),
                ..
            } => {
                let (right, left) = (self.pop(), self.pop());
                match self.known_outcome(operand, comparison, &left, &right) {
                    Some(holds) => Exit::Jump(edges[usize::from(!holds)]),
                    None => Exit::Branch(
                        Condition::Test(Test::Compare(operand, comparison), vec![left, right]),
                        edges,
                    ),
                }
            }
        };
        Block::new(std::mem::take(&mut self.statements), exit, self.origin)
    }

    /// Decides the comparisons that a C compiler would warn are always true or always false.
    fn known_outcome(
        &self,
        operand: Operand,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
    ) -> Option<bool> {
        if operand != Operand::Real && left == right {
            return Some(comparison.holds(0, 0));
        }
        let range = |expr: &Expr| match expr.loaded().map(|place| place.ty) {
            Some(TypeId::CHAR) => Some((0, 255)),
            Some(ty) if self.types.is_byte(ty) => Some((0, 1)),
            _ if let Some(value) = expr.as_integer() => Some((value, value)),
            _ => (operand == Operand::Integer)
                .then(|| (self.verified.word.min(), self.verified.word.max())),
        };
        let ((left_low, left_high), (right_low, right_high)) = (range(left)?, range(right)?);
        let (first, last) = (
            comparison.holds(left_low, right_high),
            comparison.holds(left_high, right_low),
        );
        let are_apart = left_high < right_low || right_high < left_low;
        (first == last && (comparison.is_ordering() || are_apart)).then_some(first)
    }

    fn action(&mut self, action: &Action) {
        match *action {
            Action::Nothing => {}
            Action::Push(ref constant) => self.push(Expr::Constant(constant.clone())),
            Action::PushTemplate => self.push(Expr::integer(0)),
            Action::Pop => drop(self.pop()),
            Action::Duplicate => {
                let top = self.peek_repeatable(0);
                self.fresh_result = None;
                self.push(top);
            }
            Action::Address(storage) => self.address(storage),
            Action::Load(_) => {
                let place = self.pop_place();
                self.push(Expr::Load(place));
            }
            Action::Store(_) => {
                let (value, place) = (self.pop(), self.pop_place());
                self.store(place, value);
            }
            Action::Copy(_) => {
                let (to, from) = (self.pop_place(), self.pop_place());
                self.store(to, Expr::Load(from));
            }
            Action::Arithmetic(number, op) => self.arithmetic(number, op),
            Action::Negate(number) => {
                let negated = match self.pop() {
                    Expr::Constant(Constant::Integer(value)) => {
                        Expr::integer(self.verified.word.wrap(value.wrapping_neg()))
                    }
                    operand => Expr::Negate(number, Box::new(operand)),
                };
                self.push(negated);
            }
            Action::Float => {
                let operand = self.pop();
                self.push(Expr::Float(Box::new(operand)));
            }
            Action::Floor => self.operate(Operation::Floor, 1, Some(TypeId::INTEGER)),
            Action::Write(format) => self.operate(Operation::Write(format), 1, None),
            Action::WriteLine => self.operate(Operation::WriteLine, 0, None),
            Action::ReadLine => self.operate(Operation::ReadLine, 0, Some(TypeId::STRING)),
            Action::ParseInteger => self.operate(Operation::ParseInteger, 1, Some(TypeId::INTEGER)),
            Action::New(ty) => self.operate(Operation::New(ty), 0, Some(ty)),
            Action::NewVector(ty) => self.operate(Operation::NewVector(ty), 1, Some(ty)),
            Action::Collect => self.operate(Operation::Collect, 0, None),
            Action::Exit => self.operate(Operation::Exit, 1, None),
            Action::Read(operand, _) => {
                let place = self.pop_place();
                self.settle();
                self.emit(Some(place), Operation::Read(operand), Vec::new());
            }
            Action::CheckRange { low, high } => {
                let index = self.pop_in_range(low, high);
                self.push(index);
            }
            Action::Narrow { class, depth } => {
                let object = self.peek_repeatable(depth);
                self.check(Check::Class(class), vec![object]);
            }
            Action::Call(procedure) => self.call(Callee::Procedure(procedure)),
            Action::CallMethod { class, slot } => {
                let receiver = self.pop_checked(Check::Object, class);
                self.push(receiver);
                self.call(self.targets.callee(self.types, class, slot));
            }
            Action::Index(_)
            | Action::VectorIndex(_)
            | Action::Field { .. }
            | Action::ObjectField { .. }
            | Action::Follow(_) => {
                self.select(action);
            }
        }
    }

    fn select(&mut self, action: &Action) {
        let object =
            |reference, ty, inner| Place::new(Root::Object(Box::new(reference), ty), inner);
        let place = match *action {
            Action::Index(array) => {
                let index = self.pop_in_range(0, self.types.count(array) as i64 - 1);
                self.pop_place()
                    .select(Selector::Index(index), self.types.inner(array))
            }
            Action::VectorIndex(ty) => {
                let (index, vector) = (self.pop_repeatable(), self.pop_checked(Check::Pointer, ty));
                self.check(Check::VectorIndex, vec![vector.clone(), index.clone()]);
                object(vector, ty, ty).select(Selector::Index(index), self.types.inner(ty))
            }
            Action::Field { record, field } => self.pop_place().select(
                Selector::Field(record, field),
                self.types.fields(record)[field].ty,
            ),
            Action::ObjectField { class, field } => {
                object(self.pop_checked(Check::Object, class), class, class).select(
                    Selector::Field(class, field),
                    self.types.fields(class)[field].ty,
                )
            }
            Action::Follow(ty) => object(
                self.pop_checked(Check::Pointer, ty),
                ty,
                self.types.inner(ty),
            ),
            _ => return,
        };
        self.push(Expr::AddressOf(place));
    }

    fn address(&mut self, storage: Storage) {
        let variable = match storage {
            Storage::Global(index) => {
                Place::new(Root::Global(index), self.verified.globals[index].ty)
            }
            Storage::Local(index) => Place::local(index, self.procedure.variables[index].ty),
        };
        self.push(match self.value_in(variable) {
            Expr::Load(place) => Expr::AddressOf(place),
            held => held,
        });
    }

    fn check(&mut self, check: Check, operands: Vec<Expr>) {
        self.emit(None, Operation::Check(check), operands);
    }

    /// After a check that must fail, any valid index serves, and spares a warning from the C compiler.
    fn pop_in_range(&mut self, low: i64, high: i64) -> Expr {
        let index = self.pop_repeatable();
        let known = index.as_integer();
        if !known.is_some_and(|value| (low..=high).contains(&value)) {
            self.check(Check::Range { low, high }, vec![index.clone()]);
        }
        known.map_or(index, |value| Expr::integer(value.clamp(low, high)))
    }

    fn pop_checked(&mut self, check: Check, ty: TypeId) -> Expr {
        let reference = match self.pop_repeatable() {
            null @ Expr::Constant(_) => self.save_as(null, ty),
            reference => reference,
        };
        self.check(check, vec![reference.clone()]);
        reference
    }

    fn arithmetic(&mut self, number: Number, op: Arithmetic) {
        let right = if op.divides() {
            self.pop_repeatable()
        } else {
            self.pop()
        };
        let is_not_zero = matches!(right, Expr::Constant(Constant::Real(value)) if value != 0.0)
            || right.as_integer().is_some_and(|value| value != 0);
        if op.divides() && !is_not_zero {
            self.check(Check::Divisor, vec![right.clone()]);
        }
        let left = self.pop();
        self.push(Expr::arithmetic(
            number,
            op,
            [left, right],
            self.verified.word,
        ));
    }

    /// An operation that changes no variable.
    fn operate(&mut self, operation: Operation, operand_count: usize, result: Option<TypeId>) {
        let operands = (0..operand_count).map(|_| self.pop()).collect();
        let result = result.map(|ty| self.temporary(ty));
        self.emit(result.clone(), operation, operands);
        result
            .iter()
            .for_each(|result| self.push(Expr::Load(result.clone())));
        self.fresh_result = result;
    }

    fn store(&mut self, place: Place, value: Expr) {
        if value.loaded() == Some(&place) {
            return;
        }
        if !self.stack_ignores(&place) {
            self.settle();
        }
        // A store that needs the write barrier must not share a statement with a collection.
        let needs_barrier = self.types.is_traced(place.ty) && self.procedure.may_be_in_heap(&place);
        match (self.fresh_result.take(), self.statements.last_mut()) {
            (Some(result), Some(last)) if value.loaded() == Some(&result) && !needs_barrier => {
                last.target = Some(place)
            }
            _ => self.emit(Some(place), Operation::Assign, vec![value]),
        }
    }

    fn call(&mut self, callee: Callee) {
        let count = self.verified.procedures[callee.representative(self.types)].formal_count;
        let arguments = (0..count).map(|_| self.pop()).collect();
        self.settle();
        self.emit(None, Operation::Call(callee), arguments);
    }
}
