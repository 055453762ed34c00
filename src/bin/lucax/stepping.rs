//! Runs a program on the stepper, with the standard streams for its own: for `--trace`, and where there is no fast
//! interpreter.

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::process::ExitCode;

use luca2c::tools::inspect::{Profiler, Tracer};
use luca2c::{Program, Status, Stepper, tools};

use crate::shared::{Patient, reason_for};
use crate::signals::{self, CtrlC};
use crate::{Arguments, settings};

/// The output is passed on after so many instructions, which is soon enough for a terminal or a signal.
const SLICE: u64 = 100_000;

pub fn run(program: &Program<'_>, arguments: &Arguments, input_so_far: &[u8]) -> ExitCode {
    let outcome = settings::for_a_run().and_then(|settings| {
        let mut run = Run {
            stepper: program.start(settings),
            tracer: arguments
                .trace
                .then(|| Tracer::new(tools::subject(program))),
            profiler: arguments
                .profile
                .then(|| Profiler::new(tools::subject(program))),
            errors: BufWriter::new(Patient(io::stderr())),
        };
        run.stepper.give_input(input_so_far);
        signals::catch(CtrlC::Ends);
        signals::deferring(|| run.finish(arguments.max_steps.unwrap_or(u64::MAX)))
    });
    outcome.unwrap_or_else(|trouble| {
        _ = writeln!(Patient(io::stderr()), "ERROR: {trouble}");
        ExitCode::FAILURE
    })
}

/// The next piece of standard input, which is empty at its end.
pub fn read_piece() -> io::Result<Vec<u8>> {
    let mut piece = vec![0; 1 << 16];
    let length = Patient(io::stdin()).read(&mut piece)?;
    piece.truncate(length);
    Ok(piece)
}

struct Run<'p> {
    stepper: Stepper<'p>,
    tracer: Option<Tracer<'p>>,
    profiler: Option<Profiler<'p>>,
    errors: BufWriter<Patient<io::Stderr>>,
}

impl Run<'_> {
    fn finish(&mut self, max_steps: u64) -> Result<ExitCode, String> {
        let mut status = Status::Paused;
        let code = loop {
            match status {
                Status::Fault(fault) => {
                    self.say(&format!("{fault}\n"));
                    break 1;
                }
                Status::Done(code) => break code,
                // The signal gives the status.
                _ if signals::is_caught() => break 1,
                _ if self.stepper.steps() == max_steps => status = self.stepper.stop_at_limit(),
                _ => status = self.advance(max_steps - self.stepper.steps())?,
            }
        };
        if settings::is_set("LUCA_GC_STATS") && !signals::is_caught() {
            self.say(&format!("{}\n", tools::collection_figures(&self.stepper)));
        }
        if let Some(profiler) = &self.profiler {
            self.say(&profiler.report());
        }
        self.flush_errors();
        Ok(ExitCode::from(code))
    }

    /// Runs one slice, or one instruction of a trace.
    fn advance(&mut self, steps_left: u64) -> Result<Status, String> {
        let mut budget = steps_left.min(SLICE);
        if let Some(tracer) = &mut self.tracer {
            let lines = tracer.lines(&self.stepper);
            self.say(&lines);
            budget = 1;
        }
        let goal = self.stepper.steps() + budget;
        loop {
            let budget = goal - self.stepper.steps();
            let status = match &mut self.profiler {
                Some(profiler) => profiler.run(&mut self.stepper, budget),
                None => self.stepper.run(budget),
            };
            self.pass_output_on()?;
            if status != Status::WantsInput {
                return Ok(status);
            }
            self.flush_errors();
            let piece = signals::waiting(read_piece);
            if signals::is_caught() {
                if let Some(profiler) = &mut self.profiler {
                    profiler.count_unfinished(&self.stepper);
                }
                return Ok(status);
            }
            let piece =
                piece.map_err(|error| format!("Can't read the input: {}.", reason_for(&error)))?;
            tools::feed(&mut self.stepper, &piece);
        }
    }

    fn pass_output_on(&mut self) -> Result<(), String> {
        let output = self.stepper.take_output();
        if output.is_empty() {
            return Ok(());
        }
        self.flush_errors();
        let mut stdout = Patient(io::stdout().lock());
        match signals::waiting(|| stdout.write_all(&output).and_then(|()| stdout.flush())) {
            Err(error) if !signals::is_caught() => {
                end_if_unheard(&error);
                Err(format!("Can't write the output: {}.", reason_for(&error)))
            }
            _ => Ok(()),
        }
    }

    fn say(&mut self, text: &str) {
        if let Err(error) = signals::waiting(|| self.errors.write_all(text.as_bytes())) {
            end_if_unheard(&error);
        }
    }

    fn flush_errors(&mut self) {
        _ = signals::waiting(|| self.errors.flush());
    }
}

/// A closed pipe ends a program quietly, as it does a compiled one.
fn end_if_unheard(error: &io::Error) {
    if error.kind() == ErrorKind::BrokenPipe && !signals::is_caught() {
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGPIPE);
        std::process::exit(1);
    }
}
