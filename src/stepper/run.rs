//! The stepper as its users see it: run for a while, give input, take output.

use std::fmt;
use std::sync::Arc;

use super::code::Code;
use super::dead::DeadVariables;
use super::fault::{Fault, Halt};
use super::input::Input;
use super::state::State;
use crate::lvm::typed::Program;

/// A run pauses once it has written this many bytes, so that they can be taken before they fill the memory.
const MOST_WRITTEN_AT_ONCE: u64 = 1 << 20;

/// The limits of a run. Start from [`Settings::default`], and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The most bytes that objects may take, with what the stepper keeps about each; 1 GiB by default.
    pub heap_limit: usize,
    /// The most bytes that calls may take; 1 GiB by default.
    pub stack_limit: usize,
    /// The most bytes that objects, calls and globals may take together; no limit by default.
    pub memory_limit: usize,
    /// Whether to collect garbage at every allocation.
    pub collects_always: bool,
    /// A debugger replays the input, so that is kept. It shows variables after their last use, so those are cleared
    /// only if memory would run out.
    pub(crate) is_for_debugger: bool,
    /// The heap may grow by this many bytes between two collections, however little is alive.
    pub(crate) least_growth: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            heap_limit: 1 << 30,
            stack_limit: 1 << 30,
            memory_limit: usize::MAX,
            collects_always: false,
            is_for_debugger: false,
            least_growth: 1 << 20,
        }
    }
}

/// Why [`Stepper::run`] has returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has run as many instructions as it was allowed, or has written much that should be taken.
    Paused,
    /// It can go on after [`Stepper::give_input`] or [`Stepper::end_input`].
    WantsInput,
    /// The program has stopped with an error.
    Fault(Fault),
    /// The program has ended, with this exit status.
    Done(u8),
}

/// A program that is being run, a little at a time. It needs no C compiler, and does no I/O.
pub struct Stepper<'p> {
    /// Shared, so that an instruction can be read while the rest is changed.
    pub(crate) code: Arc<Code<'p>>,
    pub(crate) state: State,
    pub(crate) settings: Settings,
    pub(super) input: Input,
    /// What has been written and not yet taken.
    pub(super) output: Vec<u8>,
    pub(super) dead_variables: DeadVariables,
    /// The source that line numbers refer to, if that is known.
    file: Option<&'p str>,
    /// How the run has ended. The instruction that ends it is left half done, and is not counted.
    ending: Option<Status>,
}

impl fmt::Debug for Stepper<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Stepper after {} steps", self.state.time)
    }
}

impl<'p> Stepper<'p> {
    pub(crate) fn new(program: &'p Program, file: Option<&'p str>, settings: Settings) -> Self {
        let code = Arc::new(Code::new(program));
        Self {
            state: State::at_start(&code),
            code,
            settings,
            input: Input::new(),
            output: Vec::new(),
            dead_variables: DeadVariables::default(),
            file,
            ending: None,
        }
    }

    /// Runs at most `budget` LVM instructions. Once the program has ended, it says so again.
    pub fn run(&mut self, budget: u64) -> Status {
        self.run_until(budget, |_, _| false)
    }

    /// The same, but pauses as soon as an instruction leaves a state that `is_wanted`.
    pub(crate) fn run_until(
        &mut self,
        budget: u64,
        mut is_wanted: impl FnMut(&Code<'p>, &State) -> bool,
    ) -> Status {
        if let Some(ending) = &self.ending {
            return ending.clone();
        }
        let code = Arc::clone(&self.code);
        let most_written = self.state.written + MOST_WRITTEN_AT_ONCE;
        for _ in 0..budget {
            if let Err(halt) = self.step(&code) {
                return self.halt(halt);
            }
            if is_wanted(&code, &self.state) || self.state.written > most_written {
                break;
            }
        }
        Status::Paused
    }

    fn halt(&mut self, halt: Halt) -> Status {
        let ending = match halt {
            Halt::WantsInput => return Status::WantsInput,
            // Only eight bits get through, and a failure must not look like a success.
            Halt::Exit(status) if status != 0 && status as u8 == 0 => Status::Done(1),
            Halt::Exit(status) => Status::Done(status as u8),
            Halt::Fault(trouble) => {
                Status::Fault(Fault::new(&trouble, &self.code, &self.state, self.file))
            }
        };
        self.ending.insert(ending).clone()
    }

    /// Ends the program with a fault at its next instruction, for having taken too many steps.
    pub fn stop_at_limit(&mut self) -> Status {
        let halt = Halt::fault(format!("Stopped after {} steps.", self.state.time));
        self.ending.clone().unwrap_or_else(|| self.halt(halt))
    }

    /// How many instructions have been run to their end.
    pub fn steps(&self) -> u64 {
        self.state.time
    }

    /// Adds to the program's input. A piece may end anywhere.
    pub fn give_input(&mut self, bytes: &[u8]) {
        if !self.settings.is_for_debugger {
            self.input.forget_up_to(self.state.input_position);
        }
        self.input.add(bytes);
    }

    /// Says that there is no more input.
    pub fn end_input(&mut self) {
        self.input.end();
    }

    /// Gives what one read of a stream has given, which is nothing at its end.
    pub(crate) fn feed(&mut self, piece: &[u8]) {
        if piece.is_empty() {
            self.end_input();
        } else {
            self.give_input(piece);
        }
    }

    /// What the program has written since this was last called.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// The line that `LUCA_GC_STATS` asks for.
    pub(crate) fn collection_figures(&self) -> String {
        let heap = &self.state.heap;
        let (count, bytes) = (heap.collections, heap.allocated);
        format!(
            "GC: {count} collections (0 minor, {count} major), {} KB allocated, peak heap {} KB; {bytes} bytes of objects",
            bytes.div_ceil(1024),
            heap.most_in_use / 1024,
        )
    }

    /// Goes back, or forward, to a state that this run has been in.
    pub(crate) fn restore(&mut self, state: State) {
        self.state = state;
        self.ending = None;
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.is_some()
    }
}
