//! The instructions for each typed action.

use super::opcode::{
    AllocateOp, BareOp, BinaryOp, CallOp, ConsumeOp, FormattedOp, ImmediateOp, Operation, ReadOp,
    UnaryOp, halves,
};
use super::operands::{Item, Translator};
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::Action;
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Arithmetic, Constant, Number, WordSize};

impl Translator<'_> {
    pub(super) fn action(&mut self, action: &Action) {
        let types = &self.context.program.types;
        let layout = &self.context.layout;
        match *action {
            Action::Nothing => {}
            Action::Push(ref constant) => self.constant(constant),
            Action::PushTemplate => self.push(Item::Bits(0)),
            Action::Pop => {
                self.pop();
            }
            Action::Duplicate => self.duplicate(),
            Action::Address(storage) => self.variable(storage),
            Action::Load(ty) => self.load(ty),
            Action::Store(ty) => self.store(ty),
            Action::Copy(ty) => self.copy(ty),
            Action::Index(array) => self.index(array),
            Action::VectorIndex(ty) => {
                let index = self.pop_slot();
                let vector = self.pop_slot();
                let size = layout.object(types, ty).size as i32;
                self.produce(|result| Operation::VectorIndex {
                    result,
                    vector,
                    index,
                    size,
                });
            }
            Action::Field { record, field } => self.displace(layout.offset(record, field) as i32),
            Action::ObjectField { class, field } => {
                self.follow(true, layout.offset(class, field) as i32)
            }
            Action::Follow(_) => self.follow(false, 0),
            Action::Arithmetic(Number::Integer, op) => self.integer_arithmetic(op),
            Action::Arithmetic(Number::Real, op) => self.real_arithmetic(op),
            Action::Negate(Number::Integer) => {
                self.push(Item::Bits(-1));
                self.integer_arithmetic(Arithmetic::Multiply);
            }
            Action::Negate(Number::Real) => self.unary(UnaryOp::RealNegate),
            Action::Floor => self.unary(UnaryOp::Floor),
            Action::Float => {
                self.unary(UnaryOp::Float);
                self.narrow_to_word(UnaryOp::Round);
            }
            Action::ParseInteger => self.unary(UnaryOp::ParseInteger),
            Action::Write(format) => self.write(format),
            Action::WriteLine => self.emit(Operation::Bare {
                op: BareOp::WriteLine,
            }),
            Action::Read(operand, ty) => self.read(operand, ty),
            Action::AtEnd => self.produce(|result| Operation::Read {
                op: ReadOp::AtEnd,
                result,
            }),
            Action::ReadLine => {
                let point = self.collection_point();
                self.produce(|result| Operation::ReadLine { result, point });
            }
            Action::New(ty) => self.allocate(ty),
            Action::NewVector(ty) => {
                let length = self.pop_slot();
                let pools = self.image.shape_for(ty, self.context);
                let point = self.collection_point();
                self.produce(|result| Operation::NewVector {
                    result,
                    length,
                    pools,
                    point,
                });
            }
            Action::Collect => {
                let point = self.collection_point();
                self.emit(Operation::Collect { point });
            }
            Action::Narrow { class, depth } => {
                let object = self.peek_slot(depth);
                let class_number = self.image.class_numbers[&class];
                self.emit(Operation::CheckClass {
                    object,
                    class_number,
                });
            }
            Action::CheckRange { low, high } => {
                let value = self.peek_slot(0);
                let (least_low, least_high) = halves(low);
                let (most_low, most_high) = halves(high);
                self.emit(Operation::CheckRange {
                    value,
                    least_low,
                    least_high,
                    most_low,
                    most_high,
                });
            }
            Action::Call(callee) => self.call(CallOp::Call, callee.index() as i32, callee),
            Action::CallMethod { class, slot } => {
                let signature = types.methods(class)[slot];
                self.call(CallOp::CallMethod, slot.index() as i32, signature);
            }
            Action::Exit => self.consume(ConsumeOp::Exit),
        }
    }

    fn constant(&mut self, constant: &Constant) {
        match *constant {
            Constant::Integer(value) => self.push(Item::Bits(value)),
            Constant::Real(value) => self.push(Item::Bits(value.to_bits() as i64)),
            Constant::Char(code) => self.push(Item::Bits(code.into())),
            Constant::Null => self.push(Item::Bits(0)),
            Constant::String(ref text) => {
                let number = self.image.add_string(text.clone());
                self.produce(|result| Operation::String { result, number });
            }
        }
    }

    fn unary(&mut self, op: UnaryOp) {
        let operand = self.pop_slot();
        self.produce(|result| Operation::Unary {
            op,
            result,
            operand,
        });
    }

    fn binary(&mut self, op: BinaryOp) {
        let right = self.pop_slot();
        let left = self.pop_slot();
        self.produce(|result| Operation::Binary {
            op,
            result,
            left,
            right,
        });
    }

    fn immediate(&mut self, op: ImmediateOp, right: i32) {
        let left = self.pop_slot();
        self.produce(|result| Operation::Immediate {
            op,
            result,
            left,
            right,
        });
    }

    fn consume(&mut self, op: ConsumeOp) {
        let value = self.pop_slot();
        self.emit(Operation::Consume { op, value });
    }

    fn narrow_to_word(&mut self, op: UnaryOp) {
        if self.context.program.word == WordSize::Bits32 {
            self.unary(op);
        }
    }

    fn integer_arithmetic(&mut self, op: Arithmetic) {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        let is_power = |value: i32| value.count_ones() == 1;
        // A constant divisor needs no check, and any other constant can be negated.
        let constant = self.pop_constant(|value| {
            if op.divides() {
                value > 0
            } else {
                value != i32::MIN
            }
        });
        match (op, constant) {
            (Add, Some(value)) => self.immediate(ImmediateOp::AddConstant, value),
            (Subtract, Some(value)) => self.immediate(ImmediateOp::AddConstant, -value),
            (Multiply, Some(value)) => self.immediate(ImmediateOp::MultiplyConstant, value),
            (Divide, Some(value)) if is_power(value) => {
                self.immediate(ImmediateOp::DivideByPower, value.ilog2() as i32)
            }
            (Remainder, Some(value)) if is_power(value) => {
                self.immediate(ImmediateOp::RemainderByPower, value.ilog2() as i32)
            }
            (Divide, Some(value)) => self.immediate(ImmediateOp::DivideConstant, value),
            (Remainder, Some(value)) => self.immediate(ImmediateOp::RemainderConstant, value),
            (Add, None) => self.binary(BinaryOp::Add),
            (Subtract, None) => self.binary(BinaryOp::Subtract),
            (Multiply, None) => self.binary(BinaryOp::Multiply),
            (Divide, None) => self.binary(BinaryOp::Divide),
            (Remainder, None) => self.binary(BinaryOp::Remainder),
        }
        self.narrow_to_word(UnaryOp::Wrap);
    }

    fn real_arithmetic(&mut self, op: Arithmetic) {
        self.binary(match op {
            Arithmetic::Add => BinaryOp::RealAdd,
            Arithmetic::Subtract => BinaryOp::RealSubtract,
            Arithmetic::Multiply => BinaryOp::RealMultiply,
            Arithmetic::Divide => BinaryOp::RealDivide,
            Arithmetic::Remainder => unreachable!("LVM has no remainder of reals"),
        });
        self.narrow_to_word(UnaryOp::Round);
    }

    fn read(&mut self, operand: Operand, ty: TypeId) {
        let op = match operand {
            Operand::Integer => ReadOp::ReadInteger,
            Operand::Real => ReadOp::ReadReal,
            Operand::Char => ReadOp::ReadChar,
            Operand::String | Operand::Address => {
                unreachable!("LVM reads only numbers and characters")
            }
        };
        self.produce(|result| Operation::Read { op, result });
        self.store(ty);
    }

    fn write(&mut self, format: Format) {
        match format {
            Format::Plain(Operand::Integer) => self.consume(ConsumeOp::WriteInteger),
            Format::Plain(Operand::Real) => self.consume(ConsumeOp::WriteReal),
            Format::Plain(Operand::Char) => self.consume(ConsumeOp::WriteChar),
            Format::Plain(_) => self.consume(ConsumeOp::WriteString),
            Format::Padded { width } => self.write_formatted(FormattedOp::WritePadded, width, 0),
            Format::Scientific { width, decimals } => {
                self.write_formatted(FormattedOp::WriteScientific, width, decimals)
            }
        }
    }

    fn write_formatted(&mut self, op: FormattedOp, width: u8, decimals: u8) {
        let value = self.pop_slot();
        self.emit(Operation::Formatted {
            op,
            value,
            width: width.into(),
            decimals: decimals.into(),
        });
    }

    fn allocate(&mut self, ty: TypeId) {
        let (op, class_number) = match self.image.class_numbers.get(&ty) {
            Some(&number) => (AllocateOp::NewObject, number),
            None => (AllocateOp::New, 0),
        };
        let pool = self.image.shape_for(ty, self.context);
        let point = self.collection_point();
        self.produce(|result| Operation::Allocate {
            op,
            result,
            pool,
            class_number,
            point,
        });
    }

    /// The callee's frame starts just above the actuals, which become its formals where they lie.
    fn call(&mut self, op: CallOp, callee: i32, signature: ProcedureId) {
        self.flush();
        let frame = self.free_slot().0;
        for _ in self.context.program.procedures[signature].formals() {
            self.pop();
        }
        let point = self.collection_point();
        self.emit(Operation::Call {
            op,
            callee,
            frame,
            point,
        });
    }
}
