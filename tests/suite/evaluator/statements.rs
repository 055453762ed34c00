//! Calls, blocks and statements.

use luca2c::internals::ir::expr::{Place, Root};
use luca2c::internals::ir::model::{
    Call, Callee, Exit, Operation, Position, Start, Statement, StatementKind, Variable,
};
use luca2c::internals::ir::origin::Origin;
use luca2c::internals::ir::storage::Storage;
use luca2c::internals::lvm::typed::LocalId;
use luca2c::internals::lvm::types::{ProcedureId, TypeId};

use super::expressions::claim;
use super::machine::{Frame, Machine, Step, Stop};
use super::memory::{Address, Object, Value};
use super::outcome::Ending;

const UNFINISHED: Stop = Stop::Ends(Ending::Unfinished);
/// A run that needs more is given up.
const MOST_CELLS: usize = 1 << 24;

impl<'a> Machine<'a> {
    /// Gives the result, if the procedure has one.
    pub fn call(
        &mut self,
        id: ProcedureId,
        mut arguments: Vec<Value<'a>>,
    ) -> Step<Option<Value<'a>>> {
        let procedure = &self.program.procedures[id];
        if !procedure.can_run() {
            return Err(Stop::Undefined(
                "a procedure is called that was thought never to run",
            ));
        }
        let progress = self.progress_of_call(id, &arguments)?;
        let outer_borrows = self.borrow_exclusives(procedure, &mut arguments);
        let variables = procedure.variables.iter_enumerated();
        let homes = variables
            .map(|(local, variable)| self.make_variable(id, local, variable))
            .collect();
        self.frames.push(Frame {
            id,
            procedure,
            homes,
            at: Position {
                block: procedure.blocks.entry(),
                index: 0,
            },
            listed: Vec::new(),
            cleared: Vec::new(),
            progress,
        });
        for (formal, argument) in procedure.formals().zip(arguments) {
            self.memory.set(self.frame().homes[formal], argument);
        }

        while self.run_block()? {}

        let result = procedure
            .result
            .map(|result| self.load(self.among_variables(self.frame().homes[result])));
        let result = result.transpose()?;
        let frame = self.frames.pop().unwrap();
        for (variable, &home) in procedure.variables.iter().zip(&frame.homes) {
            if variable.start != Start::Kept {
                let cells = home..home + self.shapes.size(variable.ty);
                cells.for_each(|cell| self.memory.set(cell, Value::Unset));
            }
        }
        self.borrows.end_all_but(outer_borrows);
        Ok(result)
    }

    /// Gives its first cell.
    fn make_variable(&mut self, id: ProcedureId, local: LocalId, variable: &Variable) -> usize {
        let zeros = self.shapes.zeros[variable.ty].iter().copied();
        // The collector may look at a pinned temporary before it is set, and so C gives it a value too.
        let is_unset =
            variable.start == Start::Unset || (variable.is_temporary() && !variable.is_pinned);
        match variable.start {
            Start::Kept => {
                self.kept
                    .entry((id, local))
                    .or_insert_with(|| (self.memory.add(zeros), Vec::new()))
                    .0
            }
            _ if is_unset => self.memory.add(zeros.map(|_| Value::Unset)),
            _ => self.memory.add(zeros),
        }
    }

    /// Tells whether another block follows.
    fn run_block(&mut self) -> Step<bool> {
        let Frame { procedure, at, .. } = *self.frame();
        let block = &procedure.blocks[at.block];
        for statement in &block.statements {
            self.start_step()?;
            let unchanged = self.places_said_to_stay(statement);
            self.list_roots(statement);
            self.execute(statement)?;
            self.check_unchanged(unchanged)?;
            self.frame_mut().at.index += 1;
        }
        self.start_step()?;
        let next = match block.exit {
            Exit::Return => return Ok(false),
            Exit::Jump(next) => next,
            Exit::Branch {
                ref condition,
                then,
                ..
            } if self.holds(condition)? => then,
            Exit::Branch { otherwise, .. } => otherwise,
        };
        if procedure.blocks.is_backward(at.block, next) {
            self.check_round_of_loop(next)?;
        }
        self.frame_mut().go_to(next);
        Ok(true)
    }

    fn start_step(&mut self) -> Step {
        self.steps += 1;
        if self.steps > self.most_steps || self.memory.cells.len() > MOST_CELLS {
            return Err(UNFINISHED);
        }
        self.check_facts()
    }

    fn execute(&mut self, statement: &'a Statement) -> Step {
        if let Some(target) = statement.target() {
            self.touch(target)?;
        }
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                let address = self.locate(target)?;
                self.store(address, self.value(value)?)?;
                self.check_narrowed(target, address)?;
            }
            StatementKind::Copy { target, source } => {
                let [to, from] = [self.locate(target)?, self.locate(source)?];
                let cells = (0..self.shapes.size(source.ty)).map(|cell| self.load(from.plus(cell)));
                let values: Vec<_> = cells.collect::<Step<_>>()?;
                self.store_all(to, &values)?;
            }
            StatementKind::Clear { target } => self.clear(target)?,
            StatementKind::Compute { target, operation } => {
                self.store_result(target, |machine| {
                    machine.compute(operation, statement.origin)
                })?;
            }
            StatementKind::Call(call) => match &call.result {
                Some(target) => {
                    self.store_result(target, |machine| Ok(machine.make_call(call)?.unwrap()))?
                }
                None => _ = self.make_call(call)?,
            },
            StatementKind::Check(check) => self.check(check, statement.origin)?,
            StatementKind::Write { format, value } => {
                let value = self.value(value)?;
                self.streams.write(value, *format);
            }
            StatementKind::WriteLine => self.streams.output.push(b'\n'),
            StatementKind::Collect => self.collect()?,
            StatementKind::Exit { status } => {
                // Only eight bits get through, and a failure must not look like a success.
                let status = self.integer(status)?;
                return Err(Stop::Ends(Ending::Exit(
                    (status as u8).max((status != 0).into()),
                )));
            }
            StatementKind::Remember(place) => {
                let start = self.locate(place)?.cell;
                self.collector
                    .remember(start..start + self.shapes.size(place.ty));
            }
            StatementKind::MayLoopForever => self.effects += 1,
        }
        self.effects += u64::from(statement.is_input_or_output());
        Ok(())
    }

    fn store(&mut self, address: Address, value: Value<'a>) -> Step {
        self.collector.check_store(address, value)?;
        self.borrows.note_store(address)?;
        self.memory.set(address.cell, value);
        Ok(())
    }

    fn store_all(&mut self, start: Address, values: &[Value<'a>]) -> Step {
        let mut cells = values.iter().enumerate();
        cells.try_for_each(|(cell, &value)| self.store(start.plus(cell), value))
    }

    /// C may work out where a result goes before the call, or after it.
    fn store_result(
        &mut self,
        target: &'a Place,
        work: impl FnOnce(&mut Self) -> Step<Value<'a>>,
    ) -> Step {
        let before = self.locate(target)?;
        let result = work(self)?;
        if self.locate(target)? != before {
            return Err(Stop::Undefined(
                "the place for a result moves during its call",
            ));
        }
        self.store(before, result)?;
        self.check_narrowed(target, before)
    }

    fn make_call(&mut self, call: &'a Call) -> Step<Option<Value<'a>>> {
        let arguments = call.arguments.iter().map(|argument| self.value(argument));
        let arguments: Vec<_> = arguments.collect::<Step<_>>()?;
        let callee = match (call.callee, arguments.first()) {
            (Callee::Procedure(id), _) => id,
            (Callee::Method { slot, .. }, Some(&Value::Reference(Some(receiver)))) => {
                self.program.types.methods(self.memory.objects[receiver].ty)[slot]
            }
            _ => return Err(Stop::Undefined("a method of NIL is called with no check")),
        };
        self.call(callee, arguments)
    }

    /// The cells that have been touched, if the place is in a variable that is kept between calls.
    fn touched(&mut self, place: &Place) -> Option<&mut Vec<usize>> {
        let Root::Local(local) = place.root else {
            return None;
        };
        if self.frame().procedure.variables[local].start != Start::Kept {
            return None;
        }
        let (_, touched) = self.kept.get_mut(&(self.frame().id, local))?;
        Some(touched)
    }

    fn touch(&mut self, target: &'a Place) -> Step {
        if !target.path.is_empty() && self.touched(target).is_some() {
            let start = self.locate(target)?.cell;
            let cells = start..start + self.shapes.size(target.ty);
            self.touched(target).unwrap().extend(cells);
        }
        Ok(())
    }

    /// The claim of the `narrow` pass, about a place that has just been set.
    fn check_narrowed(&self, target: &'a Place, address: Address) -> Step {
        let stored = self.memory.cells[address.cell];
        let (Some(held), Value::Integer(value)) = (self.program.narrowed_to(target), stored) else {
            return Ok(());
        };
        claim(
            held.contains(value.into()),
            "a narrow place gets a value that it was said never to hold",
        )?;
        let fits = match Storage::for_values(held, self.program.word) {
            Storage::Unsigned8 => u8::try_from(value).is_ok(),
            Storage::Signed8 => i8::try_from(value).is_ok(),
            Storage::Unsigned16 => u16::try_from(value).is_ok(),
            Storage::Signed16 => i16::try_from(value).is_ok(),
            Storage::Signed32 => i32::try_from(value).is_ok(),
            Storage::Word => true,
        };
        claim(fits, "a value does not fit the C type of its narrow place")
    }

    fn clear(&mut self, target: &'a Place) -> Step {
        let start = self.locate(target)?;
        let zeros = self.shapes.zeros[target.ty].clone();
        let Some(touched) = self
            .touched(target)
            .filter(|_| target.path.is_empty())
            .map(std::mem::take)
        else {
            return self.store_all(start, &zeros);
        };
        let own = self.frame().id;
        if self
            .frames
            .iter()
            .any(|frame| frame.id == own && frame.cleared.contains(&start.cell))
        {
            return Err(Stop::Undefined(
                "a variable that is kept is cleared while an outer call is using it",
            ));
        }
        self.frame_mut().cleared.push(start.cell);
        for cell in touched {
            let within = cell - start.cell;
            self.store(start.plus(within), zeros[within])?;
        }
        if self.memory.cells[start.cell..][..zeros.len()] != zeros {
            return Err(Stop::Undefined(
                "a variable that is kept is not all zero once it has been cleared",
            ));
        }
        Ok(())
    }

    fn compute(&mut self, operation: &'a Operation, origin: Origin) -> Step<Value<'a>> {
        let outcome = match operation {
            Operation::Read(operand) => self.streams.read(*operand, self.bits()),
            Operation::AtEnd => Ok(Value::Integer(self.streams.is_at_end().into())),
            Operation::ReadLine => match self.streams.line() {
                Ok(line) => Ok(Value::Text(
                    line,
                    self.allocate(TypeId::STRING, 0)?.object(),
                )),
                Err(message) => Err(message),
            },
            Operation::ParseInteger(text) => match self.value(text)? {
                Value::Text(text, _) => super::streams::parse_integer(text.trim(), self.bits()),
                _ => return Err(Stop::Undefined("what is parsed is not a string")),
            },
            Operation::Floor(value) => self.as_integer(self.real(value)?.floor()),
            Operation::Truncate(value) => self.as_integer(self.real(value)?.trunc()),
            Operation::New(ty) => Ok(self.allocate(*ty, 1)?),
            Operation::NewVector { ty, length } => match usize::try_from(self.integer(length)?) {
                Ok(length @ 0..MOST_CELLS) => Ok(self.allocate(*ty, length)?),
                _ => Err("Out of memory."),
            },
        };
        outcome.map_err(|message| self.fault(message, origin))
    }

    fn as_integer(&self, whole: f64) -> Result<Value<'a>, &'static str> {
        if whole.is_nan() || !self.fits(whole as i128) {
            return Err("Real value out of INTEGER range.");
        }
        Ok(Value::Integer(whole as i64))
    }

    fn allocate(&mut self, ty: TypeId, length: usize) -> Step<Value<'a>> {
        self.collect()?;
        let types = &self.program.types;
        let zeros = match types.is_class(ty) {
            true => self.shapes.instances[ty].clone(),
            false => self.shapes.zeros[types.inner(ty)].repeat(length),
        };
        let size = zeros.len();
        let start = self.memory.add(zeros);
        self.memory.objects.push(Object {
            ty,
            start,
            size,
            length,
        });
        self.collector.note_new_object();
        Ok(Value::Reference(Some(self.memory.objects.len() - 1)))
    }
}
