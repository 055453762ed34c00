//! The instructions for each typed action.

use super::frame::{FRAME, GLOBALS, Slot, WORD};
use super::opcode::halves;
use super::operands::{Address, Item, Translator};
use super::{Instruction, Opcode};
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::{Action, Storage};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Arithmetic, Constant, Number, WordSize};

impl Translator<'_> {
    pub(super) fn action(&mut self, action: &Action) {
        let (types, layout) = (&self.context.program.types, &self.context.layout);
        match *action {
            Action::Nothing => {}
            Action::Push(ref constant) => self.constant(constant),
            Action::PushTemplate => self.push(Item::Bits(0)),
            Action::Pop => _ = self.pop(),
            Action::Duplicate => self.duplicate(),
            Action::Address(storage) => self.variable(storage),
            Action::Load(ty) => self.load(ty),
            Action::Store(ty) => self.store(ty),
            Action::Copy(ty) => {
                let (to, from, extent) =
                    (self.pop_slot(), self.pop_slot(), layout.value(types, ty));
                self.flush();
                self.emit(
                    Opcode::Copy,
                    &[
                        to,
                        from,
                        extent.size as i32,
                        (extent.references != 0).into(),
                    ],
                );
            }
            Action::Index(array) => self.index(
                types.count(array) as i32,
                layout.value(types, types.inner(array)).size as i32,
            ),
            Action::VectorIndex(vector) => {
                let (index, base) = (self.pop_slot(), self.pop_slot());
                self.produce(
                    Opcode::VectorIndex,
                    &[base, 0, index, 0, layout.object(types, vector).size as i32],
                );
            }
            Action::Field { record, field } => self.displace(layout.offset(record, field) as i32),
            Action::ObjectField { class, field } => {
                self.follow(true, layout.offset(class, field) as i32)
            }
            Action::Follow(_) => self.follow(false, 0),
            Action::Arithmetic(Number::Integer, op) => self.integer_arithmetic(op),
            Action::Arithmetic(Number::Real, op) => {
                self.binary(
                    [
                        Opcode::RealAdd,
                        Opcode::RealSubtract,
                        Opcode::RealMultiply,
                        Opcode::RealDivide,
                    ][op as usize],
                );
                self.narrow_to_word(Opcode::Round);
            }
            Action::Negate(Number::Integer) => {
                self.push(Item::Bits(-1));
                self.integer_arithmetic(Arithmetic::Multiply);
            }
            Action::Negate(Number::Real) => self.unary(Opcode::RealNegate, &[]),
            Action::Floor => self.unary(Opcode::Floor, &[]),
            Action::Float => {
                self.unary(Opcode::Float, &[]);
                self.narrow_to_word(Opcode::Round);
            }
            Action::ParseInteger => self.unary(Opcode::ParseInteger, &[]),
            Action::Write(format) => self.write(format),
            Action::WriteLine => self.emit(Opcode::WriteLine, &[]),
            Action::Read(operand, ty) => {
                self.produce(
                    [Opcode::ReadInteger, Opcode::ReadReal, Opcode::ReadChar][operand as usize],
                    &[],
                );
                self.store(ty);
            }
            Action::ReadLine => self.produce(Opcode::ReadLine, &[0, self.free_slot()]),
            Action::New(ty) => {
                let (pool, class) = (
                    self.image.pool_for(ty, self.context),
                    self.image.class_numbers.get(&ty).copied(),
                );
                self.produce(
                    if class.is_some() {
                        Opcode::NewObject
                    } else {
                        Opcode::New
                    },
                    &[pool, self.free_slot(), class.unwrap_or(0)],
                );
            }
            Action::NewVector(ty) => {
                let element = layout.object(types, ty);
                self.unary(
                    Opcode::NewVector,
                    &[
                        self.free_slot(),
                        (element.references != 0).into(),
                        0,
                        element.size as i32,
                    ],
                );
            }
            Action::Collect => self.emit(Opcode::Collect, &[0, 0, self.free_slot()]),
            Action::Narrow { class, depth } => {
                let object = self.peek_slot(depth);
                self.emit(
                    Opcode::CheckClass,
                    &[object, self.image.class_numbers[&class]],
                );
            }
            Action::CheckRange { low, high } => {
                let index = self.peek_slot(0);
                self.emit(
                    Opcode::CheckRange,
                    &[&[index], &halves(low)[..], &halves(high)].concat(),
                );
            }
            Action::Call(callee) => self.call(Opcode::Call, callee, callee),
            Action::CallMethod { class, slot } => self.call(
                Opcode::CallMethod,
                slot,
                types.methods(class)[slot].procedure,
            ),
            Action::Exit => self.consume(Opcode::Exit, &[]),
        }
    }

    fn constant(&mut self, constant: &Constant) {
        match *constant {
            Constant::Integer(value) => self.push(Item::Bits(value)),
            Constant::Real(value) => self.push(Item::Bits(value.to_bits() as i64)),
            Constant::Char(code) => self.push(Item::Bits(code.into())),
            Constant::Null => self.push(Item::Bits(0)),
            Constant::String(ref text) => {
                let string = self.image.add_string(text.clone());
                self.produce(Opcode::String, &[string]);
            }
        }
    }

    fn variable(&mut self, storage: Storage) {
        let context = self.context;
        let (base, offset) = match storage {
            Storage::Local(local)
                if context.program.procedures[self.id].variables[local].by_reference =>
            {
                return self.push(Item::In(self.frame.offsets[local]));
            }
            Storage::Local(local) => (FRAME, self.frame.offsets[local]),
            Storage::Global(global) => (
                if context.owner_of_globals == Some(self.id) {
                    FRAME
                } else {
                    GLOBALS
                },
                context.globals.offsets[global],
            ),
        };
        self.push(Item::Address(Address {
            base,
            offset,
            is_variable: true,
        }));
    }

    fn displace(&mut self, distance: i32) {
        let Address { base, offset, .. } = self.pop_address();
        self.push(Item::Address(Address {
            base,
            offset: offset + distance,
            is_variable: false,
        }));
    }

    fn follow(&mut self, is_object: bool, offset: i32) {
        let base = self.pop_slot();
        self.emit(Opcode::CheckNull, &[0, base, 0, is_object.into()]);
        self.push(Item::Address(Address {
            base,
            offset,
            is_variable: false,
        }));
    }

    fn index(&mut self, count: i32, size: i32) {
        if let Some(index) = self.pop_constant(|index| (0..count).contains(&index)) {
            return self.displace(index * size);
        }
        let (index, array) = (self.pop_slot(), self.pop_address());
        self.produce(
            Opcode::Index,
            &[array.base, array.offset, index, count, size],
        );
    }

    /// The slot that a place is, if it is a whole one.
    fn as_slot(&self, place: Address, ty: TypeId) -> Option<Slot> {
        (place.base == FRAME && (place.is_variable || !self.context.program.types.is_byte(ty)))
            .then_some(place.offset)
    }

    /// A load or store, which takes in the null check or the indexing just before it. Its first operand is blank.
    fn access(&mut self, place: Address, plain: Opcode, indexed: Option<Opcode>) -> Instruction {
        if let Some(op) = indexed
            && let Some(mut index) = self.take_producer(place.base, |last| last == Opcode::Index)
        {
            index.operands[2] += place.offset;
            return Instruction { op, ..index };
        }
        let check =
            self.take_last(|last| last.op == Opcode::CheckNull && last.operands[1] == place.base);
        let (line, is_object) =
            check.map_or((self.line, 0), |check| (check.line, check.operands[3]));
        Instruction::new(plain, line, &[0, place.base, place.offset, is_object])
    }

    fn load(&mut self, ty: TypeId) {
        let place = self.pop_address();
        if let Some(slot) = self.as_slot(place, ty) {
            return self.push(Item::In(slot));
        }
        let access = match self.context.program.types.is_byte(ty) {
            true => self.access(place, Opcode::LoadByte, Some(Opcode::LoadElementByte)),
            false => self.access(place, Opcode::Load, Some(Opcode::LoadElement)),
        };
        self.line = access.line;
        self.produce(access.op, &access.operands[1..]);
    }

    fn store(&mut self, ty: TypeId) {
        let types = &self.context.program.types;
        if let [.., Item::Address(place), value] = self.stack[..]
            && let Some(slot) = self.as_slot(place, ty)
        {
            (0..2).for_each(|_| _ = self.pop());
            self.flush();
            let producer = if let Item::In(result) = value {
                self.take_producer(result, |_| true)
            } else {
                None
            };
            let Some(mut producer) = producer else {
                return self.assign(slot, value);
            };
            producer.operands[0] = slot;
            return self.append(producer);
        }
        let needs_barrier =
            types.is_traced(ty) && !matches!(self.stack.last(), Some(Item::Bits(_)));
        let (value, place) = (self.pop_slot(), self.pop_address());
        self.flush();
        let mut access = match types.is_byte(ty) {
            true => self.access(place, Opcode::StoreByte, Some(Opcode::StoreElementByte)),
            false if needs_barrier && place.base != GLOBALS => {
                self.access(place, Opcode::StoreReference, None)
            }
            false => self.access(place, Opcode::Store, Some(Opcode::StoreElement)),
        };
        access.operands[0] = value;
        self.append(access);
    }

    fn unary(&mut self, op: Opcode, more: &[i32]) {
        let operand = self.pop_slot();
        self.produce(op, &[&[operand], more].concat());
    }

    fn binary(&mut self, op: Opcode) {
        let right = self.pop_slot();
        self.unary(op, &[right]);
    }

    fn consume(&mut self, op: Opcode, more: &[i32]) {
        let operand = self.pop_slot();
        self.emit(op, &[&[operand], more].concat());
    }

    fn narrow_to_word(&mut self, op: Opcode) {
        if self.context.program.word == WordSize::Bits32 {
            self.unary(op, &[]);
        }
    }

    fn integer_arithmetic(&mut self, op: Arithmetic) {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        let is_power = |value: i32| value.count_ones() == 1;
        match (
            op,
            self.pop_constant(|value| {
                if op.divides() {
                    value > 0
                } else {
                    value != i32::MIN
                }
            }),
        ) {
            (Add, Some(value)) => self.unary(Opcode::AddConstant, &[value]),
            (Subtract, Some(value)) => self.unary(Opcode::AddConstant, &[-value]),
            (Multiply, Some(value)) => self.unary(Opcode::MultiplyConstant, &[value]),
            (Divide, Some(value)) if is_power(value) => {
                self.unary(Opcode::DivideByPower, &[value.ilog2() as i32])
            }
            (Remainder, Some(value)) if is_power(value) => {
                self.unary(Opcode::RemainderByPower, &[value.ilog2() as i32])
            }
            (Divide, Some(value)) => self.unary(Opcode::DivideConstant, &[value]),
            (Remainder, Some(value)) => self.unary(Opcode::RemainderConstant, &[value]),
            (_, None) => self.binary(
                [
                    Opcode::Add,
                    Opcode::Subtract,
                    Opcode::Multiply,
                    Opcode::Divide,
                    Opcode::Remainder,
                ][op as usize],
            ),
        }
        self.narrow_to_word(Opcode::Wrap);
    }

    fn write(&mut self, format: Format) {
        match format {
            Format::Plain(Operand::Integer) => self.consume(Opcode::WriteInteger, &[]),
            Format::Plain(Operand::Real) => self.consume(Opcode::WriteReal, &[]),
            Format::Plain(Operand::Char) => self.consume(Opcode::WriteChar, &[]),
            Format::Plain(_) => self.consume(Opcode::WriteString, &[]),
            Format::Padded { width } => self.consume(Opcode::WritePadded, &[width.into()]),
            Format::Scientific { width, decimals } => {
                self.consume(Opcode::WriteScientific, &[width.into(), decimals.into()])
            }
        }
    }

    /// The callee's frame starts just above the actuals, which become its formals where they lie.
    fn call(&mut self, op: Opcode, which: usize, signature: ProcedureId) {
        self.flush();
        self.emit(op, &[which as i32, self.free_slot()]);
        (0..self.context.program.procedures[signature].formal_count).for_each(|_| _ = self.pop());
    }

    pub(super) fn frame_size(&self) -> i32 {
        self.frame.stack + WORD * self.deepest as i32
    }
}
