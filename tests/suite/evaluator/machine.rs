//! The state of a run, and how it starts and ends.

use std::collections::HashMap;

use index_vec::IndexVec;
use luca2c::WordSize;
use luca2c::internals::ir::model::{BlockId, Exit, Position, Procedure, Program, Statement};
use luca2c::internals::ir::origin::Origin;
use luca2c::internals::ir::print::{Printer, global_names};
use luca2c::internals::lvm::typed::{GlobalId, LocalId};
use luca2c::internals::lvm::types::ProcedureId;

use super::claims::{Analysis, Borrows, Collector, Progress};
use super::memory::{Memory, Shapes, Value};
use super::outcome::{Ending, Outcome};
use super::streams::Streams;

/// A program as some pass has left it.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub program: &'a Program,
    /// In their order. What a pass promises is tested from then on.
    pub passes_run: &'a [&'static str],
    /// What the analyses say of it, if that is to be tested too.
    pub analysed: Option<&'a dyn Analysis>,
}

/// A claim that a run has shown to be false.
pub struct Broken {
    /// As the IR's text has it, with its procedure and block.
    pub statement: String,
    pub claim: String,
}

/// Why a run stops.
pub enum Stop {
    Ends(Ending),
    Breaks(String),
    /// An expression cannot be evaluated. A program that does so has lost a check.
    Undefined(&'static str),
}

pub type Step<T = ()> = Result<T, Stop>;

/// One call of a procedure.
pub struct Frame<'a> {
    pub id: ProcedureId,
    pub procedure: &'a Procedure,
    /// The first cell of each variable.
    pub homes: IndexVec<LocalId, usize>,
    pub at: Position,
    /// The references that the statement in hand has listed as roots, as they were when it started.
    pub listed: Vec<Value<'a>>,
    /// The first cells of the kept variables that it has taken over.
    pub cleared: Vec<usize>,
    pub progress: Progress,
}

impl<'a> Frame<'a> {
    /// `None` at the exit of a block.
    pub fn statement(&self) -> Option<&'a Statement> {
        self.procedure.blocks[self.at.block]
            .statements
            .get(self.at.index)
    }

    pub fn go_to(&mut self, block: BlockId) {
        self.at = Position { block, index: 0 };
    }
}

pub struct Machine<'a> {
    pub stage: Stage<'a>,
    pub program: &'a Program,
    pub shapes: Shapes,
    pub memory: Memory<'a>,
    pub globals: IndexVec<GlobalId, usize>,
    /// The variables that are kept between calls: each one's first cell, and the cells that stores have touched.
    pub kept: HashMap<(ProcedureId, LocalId), (usize, Vec<usize>)>,
    pub frames: Vec<Frame<'a>>,
    pub streams: Streams<'a>,
    pub borrows: Borrows,
    pub collector: Collector,
    /// How often there has been input, output, or a mark that a loop may not end.
    pub effects: u64,
    pub steps: u64,
    pub most_steps: u64,
}

/// Runs a program for at most so many statements.
pub fn evaluate<'a>(stage: Stage<'a>, input: &'a str, most_steps: u64) -> Result<Outcome, Broken> {
    let program = stage.program;
    let shapes = Shapes::new(&program.types);
    let mut memory = Memory::default();
    let globals = program.globals.iter();
    let globals = globals
        .map(|global| memory.add(shapes.zeros[global.ty].clone()))
        .collect();
    let mut machine = Machine {
        stage,
        program,
        collector: Collector::new(stage.passes_run, memory.cells.len()),
        shapes,
        memory,
        globals,
        kept: HashMap::new(),
        frames: Vec::new(),
        streams: Streams::new(input),
        borrows: Borrows::default(),
        effects: 0,
        steps: 0,
        most_steps,
    };
    let (ending, data) = match machine.call(program.main, Vec::new()) {
        Ok(_) => (Ending::Exit(0), machine.data()),
        Err(Stop::Ends(ending)) => (ending, Vec::new()),
        Err(Stop::Breaks(claim)) => return Err(machine.broken(claim)),
        Err(Stop::Undefined(claim)) => return Err(machine.broken(claim.to_owned())),
    };
    Ok(Outcome {
        output: String::from_utf8_lossy(&machine.streams.output).into_owned(),
        ending,
        steps: machine.steps,
        data,
    })
}

impl<'a> Machine<'a> {
    pub fn frame(&self) -> &Frame<'a> {
        self.frames.last().unwrap()
    }

    pub fn frame_mut(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().unwrap()
    }

    pub fn bits(&self) -> u32 {
        match self.program.word {
            WordSize::Bits32 => 32,
            WordSize::Bits64 => 64,
        }
    }

    /// Ends the run as the program's own fault would.
    pub fn fault(&self, message: &str, origin: Origin) -> Stop {
        let procedure = origin
            .inlined_from
            .map_or(self.frame().id, |(callee, _)| callee);
        let name = &self.program.procedures[procedure].name;
        Stop::Ends(Ending::Fault(format!(
            "{message} in {name} at line {}",
            origin.line
        )))
    }

    /// Spells a piece of the procedure that is running.
    pub fn show(&self, spell: impl FnOnce(&Printer<'_>) -> String) -> String {
        let globals = global_names(self.program);
        spell(&Printer::new(
            self.program,
            self.frame().procedure,
            &globals,
        ))
    }

    /// A wrong store there shows even if the program never writes it.
    fn data(&self) -> Vec<u64> {
        let globals = self.program.globals.iter().zip(&self.globals);
        let arrays = globals.filter(|(global, _)| self.program.types.count(global.ty) > 0);
        let arrays = arrays.map(|(global, &start)| (start, self.shapes.size(global.ty)));
        let objects = self
            .memory
            .objects
            .iter()
            .map(|object| (object.start, object.size));
        let cells = arrays
            .chain(objects)
            .flat_map(|(start, size)| &self.memory.cells[start..][..size]);
        let number = |cell: &Value<'_>| match *cell {
            Value::Integer(value) => Some(value as u64),
            // Every NaN is alike to the program.
            Value::Real(value) => Some(if value.is_nan() {
                u64::MAX
            } else {
                value.to_bits()
            }),
            _ => None,
        };
        cells.filter_map(number).collect()
    }

    fn broken(&self, claim: String) -> Broken {
        let Frame { procedure, at, .. } = *self.frame();
        let exit: &Exit = &procedure.blocks[at.block].exit;
        let statement = self.show(|printer| {
            let text = match self.frame().statement() {
                Some(statement) => printer.statement(statement),
                None => printer.exit(exit),
            };
            format!(
                "`{text}`, in {} of {}",
                printer.label(at.block),
                procedure.name
            )
        });
        Broken { statement, claim }
    }
}
