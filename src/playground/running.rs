//! A run in the playground, which is always the debugger's: whatever has run can be stepped back through.

use self_cell::self_cell;
use serde::Deserialize;
use serde_json::{Value, json};

use super::File;
use crate::inspect::{Debugger, Direction, Lifetime, Motion, Opened, Reason};
use crate::lvm::typed::Action;
use crate::{Program, Settings, Source, compile};

/// A phone has to hold both of these, and the checkpoints too.
const HEAP_BYTES: usize = 128 << 20;
const STACK_BYTES: usize = 64 << 20;
/// So little that a small program has collections to look at.
const LEAST_GROWTH: usize = 128;

self_cell!(
    struct Compiled {
        owner: Source,
        #[covariant]
        dependent: Program,
    }
);

self_cell!(
    pub struct Run {
        owner: Compiled,
        #[not_covariant]
        dependent: Debugger,
    }
);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Command {
    SetOut {
        goal: Goal,
        backward: bool,
    },
    /// Does a short part of the way.
    Proceed,
    /// `None` is the end of the input.
    Input(Option<String>),
    /// The answer is the line of the one that the run is at now, if any.
    Breakpoints(Vec<u32>),
    Picture(Opened),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Goal {
    Breakpoint,
    Line,
    Instruction,
    Collection,
}

impl Run {
    /// The error is what `luca2c` would print.
    pub fn start(file: &File) -> Result<Self, String> {
        let source = file.source().map_err(|error| error.to_string())?;
        let compiled = Compiled::try_new(source, |source| {
            compile(source, file.language(), File::WORD)
                .map_err(|errors| errors.render(source, false))
        })?;
        let settings = Settings {
            heap_limit: HEAP_BYTES,
            stack_limit: STACK_BYTES,
            least_growth: LEAST_GROWTH,
            ..Settings::default()
        };
        Ok(Self::new(compiled, |compiled| {
            Debugger::new(compiled.borrow_dependent().subject(), settings)
        }))
    }

    /// Whether the program has a NEW, and so will need room for a picture of its heap.
    pub fn makes_objects(&self) -> bool {
        let procedures = &self.borrow_owner().borrow_dependent().verified.procedures;
        let blocks = procedures.iter().flat_map(|procedure| &procedure.blocks);
        blocks
            .flat_map(|block| &block.steps)
            .any(|step| matches!(step.action, Action::New(_)))
    }

    pub fn obey(&mut self, command: Command) -> Value {
        self.with_dependent_mut(|_, debugger| {
            match command {
                Command::Proceed => return proceed(debugger),
                Command::Picture(opened) => return json!(debugger.picture(&opened)),
                Command::SetOut { goal, backward } => set_out(debugger, goal, backward),
                Command::Input(Some(text)) => debugger.give_input(text.as_bytes()),
                Command::Input(None) => debugger.end_input(),
                Command::Breakpoints(lines) => {
                    set_breakpoints(debugger, &lines);
                    return json!(debugger.hit_breakpoint().map(|_| debugger.position(0).line));
                }
            }
            Value::Null
        })
    }
}

fn set_out(debugger: &mut Debugger<'_>, goal: Goal, backward: bool) {
    let motion = match goal {
        Goal::Breakpoint => Motion::Continue,
        Goal::Line => Motion::Step,
        Goal::Instruction => Motion::Instruction,
        Goal::Collection => Motion::Collection,
    };
    let direction = if backward {
        Direction::Backward
    } else {
        Direction::Forward
    };
    debugger.set_out(motion, direction, 0);
}

fn proceed(debugger: &mut Debugger<'_>) -> Value {
    let stop = debugger.proceed();
    let reason = stop.as_ref().map(|stop| match stop.reason {
        Reason::Arrived => "arrived",
        Reason::Breakpoint(_) | Reason::BadCondition(_) | Reason::Watchpoint(_) => "breakpoint",
        Reason::Beginning => "beginning",
        Reason::WantsInput => "input",
        Reason::Fault => "fault",
        Reason::End(_) => "end",
    });
    // A slice may end inside a character, so each byte goes as a character of its own.
    let output: String = debugger.take_output().into_iter().map(char::from).collect();
    let (time, written) = debugger.progress();
    json!({
        "reason": reason,
        "message": stop.and_then(|stop| stop.message),
        "line": debugger.position(0).line,
        "output": output,
        "time": time,
        "written": written,
    })
}

fn set_breakpoints(debugger: &mut Debugger<'_>, lines: &[u32]) {
    let old: Vec<_> = debugger.points().iter().map(|point| point.number).collect();
    for number in old {
        debugger.delete(number);
    }
    for &line in lines {
        // One below the last statement has nothing to stop.
        _ = debugger.break_at_line(line, None, Lifetime::UntilDeleted);
    }
}
