//! What each instruction does.

use std::io::Write;

use super::code::{Code, RowId, Transfer};
use super::fault::Halt;
use super::format;
use super::heap::reserve_sparingly;
use super::input::{parse_integer, parse_real, without_spaces_around};
use super::run::Stepper;
use super::state::Frame;
use super::value::{ObjectId, Place, Text, Value, Word};
use crate::lvm::effect::VERIFIED;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::typed::{Action, LocalId, Step, Storage, Test};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Constant, Number};

/// Few calls have more values than this on the operand stack.
const USUAL_OPERANDS: usize = 64;

impl Stepper<'_> {
    /// Runs one instruction.
    #[inline(always)]
    pub(super) fn step(&mut self, code: &Code<'_>) -> Result<(), Halt> {
        let here = self.state.row;
        let row = &code.rows[here];
        let mut next = here + 1;
        if !row.preliminaries.is_empty() {
            self.prepare(code, row.preliminaries)?;
        }
        self.act(code, &row.action, &mut next)?;
        if let Some(transfer) = row.transfer {
            match transfer {
                Transfer::Jump(target) => next = target,
                Transfer::Branch(test, target) if self.holds(code, test) => next = target,
                Transfer::Branch(..) => {}
                Transfer::Return => next = self.leave()?,
            }
        }
        self.state.previous_row = here;
        self.state.row = next;
        self.state.time += 1;
        Ok(())
    }

    #[inline(never)]
    fn prepare(&mut self, code: &Code<'_>, preliminaries: &[Step]) -> Result<(), Halt> {
        let mut next = self.state.row;
        for step in preliminaries {
            self.act(code, &step.action, &mut next)?;
        }
        Ok(())
    }

    /// A call changes which instruction is `next`.
    #[inline(always)]
    fn act(&mut self, code: &Code<'_>, action: &Action, next: &mut RowId) -> Result<(), Halt> {
        let state = &mut self.state;
        let types = code.types;
        let word = code.program.word;
        match *action {
            // The operand stack.
            Action::Nothing => {}
            Action::Push(Constant::Integer(value)) => state.push(Value::Integer(value)),
            Action::Push(ref constant) => state.push(value_of(constant, state.row)),
            Action::PushTemplate => state.push(Value::Template),
            Action::Duplicate => state.push(state.peek(0)),
            Action::Pop => _ = state.pop(),

            // Memory.
            Action::Address(variable) => {
                let place = state.place_of(code, state.frame(), variable);
                state.push(Value::Address(place));
            }
            Action::Load(ty) => {
                let place = state.pop_address(ty);
                state.push(state.load(code, place));
            }
            Action::Store(ty) => {
                let value = state.pop();
                let place = state.pop_address(ty);
                state.store(code, place, value);
            }
            Action::Copy(ty) => {
                let to = state.pop_address(ty);
                let from = state.pop_address(ty);
                let size = code.sizes[ty] as usize;
                let bytes = state.memory(from.object)[from.offset as usize..][..size].to_vec();
                state.memory_mut(to.object)[to.offset as usize..][..size].copy_from_slice(&bytes);
            }

            // From an address or a reference to the address of a part.
            Action::Index(array) => {
                let index = state.pop_integer();
                let whole = state.pop_address(array);
                check_range(index, 0, types.count(array) as i64 - 1)?;
                let element = types.inner(array);
                let distance = index as u64 * code.sizes[element];
                state.push(Value::Address(whole.part(distance, element)));
            }
            Action::Field { record, field } => {
                let whole = state.pop_address(record);
                let distance = code.layout.offset(record, field);
                let ty = types.fields(record)[field].ty;
                state.push(Value::Address(whole.part(distance, ty)));
            }
            Action::Follow(pointer) => {
                let object = not_null(state.pop(), "NULL")?;
                let target = Place::in_object(object, 0, types.inner(pointer));
                state.push(Value::Address(target));
            }
            Action::ObjectField { class, field } => {
                let object = not_null(state.pop(), "NIL")?;
                let offset = code.layout.offset(class, field);
                let ty = types.fields(class)[field].ty;
                state.push(Value::Address(Place::in_object(object, offset, ty)));
            }
            Action::VectorIndex(vector) => {
                let index = state.pop_integer();
                let object = not_null(state.pop(), "NULL")?;
                check_range(index, 0, i64::from(state.heap[object].length) - 1)?;
                let element = types.inner(vector);
                let offset = index as u64 * code.sizes[element];
                state.push(Value::Address(Place::in_object(object, offset, element)));
            }

            // Arithmetic.
            Action::Arithmetic(Number::Integer, operator) => {
                let right = state.pop_integer();
                let left = state.pop_integer();
                let result = operator.on_integers(left, right, word);
                state.push(Value::Integer(result.ok_or_else(division_by_zero)?));
            }
            Action::Arithmetic(Number::Real, operator) => {
                let right = state.pop_real();
                let left = state.pop_real();
                let result = operator.on_reals(left, right, word);
                state.push(Value::Real(result.ok_or_else(division_by_zero)?));
            }
            Action::Negate(Number::Integer) => {
                let value = state.pop_integer();
                state.push(Value::Integer(word.wrap(value.wrapping_neg())));
            }
            Action::Negate(Number::Real) => {
                let value = state.pop_real();
                state.push(Value::Real(-value));
            }
            Action::Float => {
                let value = state.pop_integer();
                state.push(Value::Real(word.round(value as f64)));
            }
            Action::Floor => {
                let whole = word.truncate(state.pop_real().floor());
                let too_large = || Halt::fault("Real value out of INTEGER range.");
                state.push(Value::Integer(whole.ok_or_else(too_large)?));
            }

            // Checks, which leave the stack as it is.
            Action::CheckRange { low, high } => {
                let index = state.pop_integer();
                check_range(index, low, high)?;
                state.push(Value::Integer(index));
            }
            Action::Narrow { class, depth } => {
                let object = state.peek(depth).object();
                if let Some(object) = object.filter(|_| !state.is_a(code, object, class)) {
                    let actual = state.heap[object].ty;
                    return Err(Halt::bad_cast(&types[actual].name, &types[class].name));
                }
            }

            // The heap.
            Action::New(ty) => self.push_new(code, ty, 1)?,
            Action::NewVector(ty) => {
                let length = state.pop_integer();
                self.push_new(code, ty, length)?;
            }
            Action::Collect => self.collect(code),

            // Control.
            Action::Call(callee) => *next = self.enter(code, callee)?,
            Action::CallMethod { slot, .. } => {
                let object = not_null(state.peek(0), "NIL")?;
                let callee = types.methods(state.heap[object].ty)[slot];
                *next = self.enter(code, callee)?;
            }
            Action::Exit => return Err(Halt::Exit(state.pop_integer())),

            // Input and output.
            Action::Write(format) => {
                let value = state.pop().value();
                self.write(code, value, format);
            }
            Action::WriteLine => self.write(code, Value::Char(b'\n'), Format::Plain(Operand::Char)),
            Action::Read(operand, ty) => self.read(code, operand, ty)?,
            Action::AtEnd => {
                let position = &mut state.input_position;
                let is_at_end = self.input.read(position, |reader| reader.is_at_end())?;
                state.push(Value::Integer(is_at_end.into()));
            }
            Action::ReadLine => self.read_line(code)?,
            Action::ParseInteger => {
                let text = state.pop().text();
                let numeral = without_spaces_around(state.bytes_of(code, text));
                state.push(Value::Integer(parse_integer(numeral, word)?));
            }
        }
        Ok(())
    }

    /// Pops what a branch tests.
    #[inline(always)]
    fn holds(&mut self, code: &Code<'_>, test: Test) -> bool {
        let state = &mut self.state;
        match test {
            Test::Compare(Operand::Integer, comparison) => {
                let right = state.pop_integer();
                comparison.holds(state.pop_integer(), right)
            }
            Test::Compare(Operand::Real, comparison) => {
                let right = state.pop_real();
                comparison.holds(state.pop_real(), right)
            }
            Test::Compare(_, comparison) => {
                let right = state.pop().bits;
                comparison.holds(state.pop().bits, right)
            }
            Test::Isa(class) => {
                let object = state.pop().object();
                state.is_a(code, object, class)
            }
        }
    }

    /// Makes a frame of zeros, moves the actuals into it, and gives the callee's first instruction.
    fn enter(&mut self, code: &Code<'_>, callee: ProcedureId) -> Result<RowId, Halt> {
        let state = &mut self.state;
        let procedure = &code.program.procedures[callee];
        let base = state.variables.len();
        let frame_size = code.frames[callee].size as usize;
        let end = base + frame_size;
        let size_without_heap = state.size_without_heap() + frame_size;
        let stack_size = size_without_heap - code.globals.size as usize;
        if stack_size > self.settings.stack_limit
            || size_without_heap + state.heap.footprint > self.settings.memory_limit
            || u32::try_from(end).is_err()
        {
            return Err(Halt::fault("Stack overflow."));
        }
        reserve_sparingly(&mut state.variables, frame_size);
        reserve_sparingly(&mut state.frames, 1);
        reserve_sparingly(&mut state.operands, USUAL_OPERANDS);
        state.variables.resize(end, 0);
        let frame = Frame {
            procedure: callee,
            base: base as u32,
            first_operand: (state.operands.len() - procedure.formal_count) as u32,
            called_from: state.row,
            entered_at: state.time + 1,
        };
        // The first actual is on top. Each formal has eight bytes, of which a CHAR is the first.
        for formal in 0..procedure.formal_count {
            let home = state.home(code, &frame, Storage::Local(LocalId::new(formal)));
            let actual = state.pop();
            state.set_word(None, home.offset, actual.bits);
        }
        state.frames.push(frame);
        Ok(code.entries[callee])
    }

    /// Gives the instruction after the call. The last frame is kept, so that a debugger can still look at it.
    fn leave(&mut self) -> Result<RowId, Halt> {
        let state = &mut self.state;
        if state.frames.len() == 1 {
            return Err(Halt::Exit(0));
        }
        let frame = state.frames.pop().expect(VERIFIED);
        state.variables.truncate(frame.base as usize);
        Ok(frame.called_from + 1)
    }

    fn push_new(&mut self, code: &Code<'_>, ty: TypeId, length: i64) -> Result<(), Halt> {
        let element_size = code.layout.object(code.types, ty).size;
        let length = u32::try_from(length).map_err(|_| out_of_memory())?;
        let size = u32::try_from(u64::from(length) * element_size).map_err(|_| out_of_memory())?;
        self.make_room(code, size as usize)?;
        let zeros = vec![0; size as usize];
        let object = self.state.heap.add(ty, length, zeros.into());
        self.state.push(Value::Reference(Some(object)));
        Ok(())
    }

    fn write(&mut self, code: &Code<'_>, value: Value, format: Format) {
        let output = &mut self.output;
        let length_before = output.len();
        let outcome = match (value, format) {
            (Value::Integer(value), Format::Padded { width }) => {
                write!(output, "{value:>0$}", usize::from(width))
            }
            (Value::Real(value), Format::Scientific { width, decimals }) => {
                let text = format::scientific(value, decimals.into());
                write!(output, "{text:>0$}", usize::from(width))
            }
            (Value::Integer(value), _) => write!(output, "{value}"),
            (Value::Real(value), _) => output.write_all(format::fixed(value).as_bytes()),
            (Value::Char(byte), _) => output.write_all(&[byte]),
            (Value::String(text), _) => output.write_all(self.state.bytes_of(code, text)),
            _ => unreachable!("{VERIFIED}"),
        };
        outcome.expect("internal error: a vector takes all that is written to it");
        self.state.written += (output.len() - length_before) as u64;
    }

    /// The address stays on the stack until there is a value, since the instruction may have to be tried again.
    fn read(&mut self, code: &Code<'_>, operand: Operand, ty: TypeId) -> Result<(), Halt> {
        let word = code.program.word;
        let position = &mut self.state.input_position;
        let value = self.input.read(position, |reader| match operand {
            Operand::Integer => parse_integer(reader.word()?, word).map(Value::Integer),
            Operand::Real => parse_real(reader.word()?, word).map(Value::Real),
            _ => reader.character().map(Value::Char),
        })?;
        let place = self.state.pop_address(ty);
        self.state.store(code, place, value.into());
        Ok(())
    }

    fn read_line(&mut self, code: &Code<'_>) -> Result<(), Halt> {
        let position = &mut self.state.input_position;
        let line: Box<[u8]> = self
            .input
            .read(position, |reader| Ok(reader.line()?.into()))?;
        self.make_room(code, line.len())?;
        let object = self.state.heap.add(TypeId::STRING, 1, line);
        self.state.push(Value::String(Text::Line(object)));
        Ok(())
    }
}

/// `row` is the instruction that has the constant as its operand.
#[inline(never)]
fn value_of(constant: &Constant, row: RowId) -> Word {
    Word::from(match *constant {
        Constant::Integer(value) => Value::Integer(value),
        Constant::Real(value) => Value::Real(value),
        Constant::Char(byte) => Value::Char(byte),
        Constant::String(_) => Value::String(Text::Literal(row)),
        Constant::Null => Value::Reference(None),
    })
}

#[inline]
fn check_range(index: i64, low: i64, high: i64) -> Result<(), Halt> {
    if (low..=high).contains(&index) {
        Ok(())
    } else {
        Err(Halt::out_of_range(index, low, high))
    }
}

/// `null` is what the source calls a reference to nothing.
#[inline]
fn not_null(reference: Word, null: &str) -> Result<ObjectId, Halt> {
    let object = reference.object();
    object.ok_or_else(|| Halt::fault(format!("{null} dereference.")))
}

fn division_by_zero() -> Halt {
    Halt::fault("Division by zero.")
}

fn out_of_memory() -> Halt {
    Halt::fault(super::collector::OUT_OF_MEMORY)
}
