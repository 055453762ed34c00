//! `lucax --debug`: reads commands, and has the library's debugger carry them out.

mod commands;
mod completion;
mod displays;
mod operands;
mod showing;
mod terminal;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use luca2c::tools::inspect::{Debugger, Direction, Lifetime, Motion, Reason, Stop};
use luca2c::{Program, tools};

use crate::settings;
use crate::shared::{Failure, Outcome};
use crate::signals::{self, CtrlC};
use commands::{Action, Command};
use displays::Displays;
use operands::{number_or, numbers_among, split_condition, split_word};
use terminal::{Terminal, Typed};

/// What to say, or what was wrong with the command.
type Reply = Result<String, String>;

struct Console<'p> {
    debugger: Debugger<'p>,
    terminal: Terminal,
    /// The one that is being looked at, counted from the innermost.
    frame: usize,
    /// Where a second `list` goes on.
    next_listed: Option<u32>,
    displays: Displays,
}

pub fn debug(program: &Program<'_>, input: Option<&Path>) -> Outcome<ExitCode> {
    let settings = settings::for_a_debugger().map_err(Failure::new)?;
    let mut debugger = Debugger::new(tools::subject(program), settings);
    if let Some(path) = input {
        let bytes = fs::read(path)
            .map_err(|error| Failure::io(format_args!("read `{}`", path.display()), &error))?;
        debugger.give_input(&bytes);
        debugger.end_input();
    }
    let mut console = Console {
        debugger,
        terminal: Terminal::new(),
        frame: 0,
        next_listed: None,
        displays: Displays::default(),
    };
    signals::catch(CtrlC::IsLeftAlone);
    console.converse();
    Ok(ExitCode::SUCCESS)
}

impl Console<'_> {
    fn converse(&mut self) {
        if self.terminal.is_interactive() {
            self.terminal
                .say("Stopped before the first instruction. `help` lists the commands.");
        }
        self.terminal.say(&self.place(false));
        // On a terminal, Enter alone repeats a step or a listing.
        let mut repeatable = String::new();
        while !self.terminal.is_unheard {
            let vocabulary = || self.debugger.vocabulary(self.frame);
            let line = match self.terminal.read_command(vocabulary) {
                Typed::Line(line) => String::from_utf8_lossy(&line).into_owned(),
                Typed::Interrupt => continue,
                Typed::Garbled => {
                    // The end of that line may be still to come, and must not repeat anything.
                    repeatable.clear();
                    continue;
                }
                Typed::End => return,
            };
            let line = match line.trim_start_matches('\u{FEFF}').trim() {
                "" if self.terminal.is_interactive() => repeatable.clone(),
                line => line.to_owned(),
            };
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let (word, operands) = split_word(&line);
            let command = commands::find(word);
            repeatable = match command.as_ref().map(|it| it.action) {
                Ok(Action::Quit) => return,
                Ok(Action::Move(..) | Action::Until | Action::Up | Action::Down) => line.clone(),
                Ok(Action::List) => word.to_owned(),
                _ => String::new(),
            };
            match command.and_then(|command| self.obey(command, operands)) {
                Ok(reply) => self.terminal.say(&reply),
                Err(mistake) => self.terminal.say(&format!("error: {mistake}")),
            }
        }
    }

    fn obey(&mut self, command: &Command, operands: &str) -> Reply {
        match command.action {
            Action::Watch | Action::Print | Action::Info if operands.is_empty() => {
                Err(format!("this needs more: {}", command.usage()))
            }
            Action::Move(Motion::Continue, direction) => self.resume(direction, operands),
            Action::Move(motion, direction) => {
                self.travel(motion, direction, number_or(1, operands)?)
            }
            Action::Until => self.until(operands),
            Action::Run => self.run_from_the_start(),
            Action::Break(lifetime) => self.set_breakpoint(operands, lifetime),
            Action::Watch => self.set_watchpoint(operands),
            Action::Display => self.display(operands),
            Action::Undisplay => self.undisplay(operands),
            Action::Delete => self.delete(operands),
            Action::Print => Ok(showing::equation(
                &self.debugger.evaluate(operands, self.frame)?,
            )),
            Action::Info => self.info(operands),
            Action::Backtrace => Ok(self.backtrace(number_or(showing::MOST_FRAMES, operands)?)),
            Action::Up if self.frame + 1 == self.debugger.frame_count() => {
                Err("this is the outermost call".to_owned())
            }
            Action::Down if self.frame == 0 => Err("this is the innermost call".to_owned()),
            Action::Up => Ok(self.select(self.frame.saturating_add(number_or(1, operands)?))),
            Action::Down => Ok(self.select(self.frame.saturating_sub(number_or(1, operands)?))),
            Action::Frame => Ok(self.select(number_or(self.frame, operands)?)),
            Action::List => self.list(operands),
            Action::Stack => Ok(self.debugger.stack(self.frame)),
            Action::Heap => Ok(self.heap(number_or(showing::MOST_OBJECTS, operands)?)),
            Action::Help if !operands.is_empty() => Ok(commands::find(operands)?.help()),
            Action::Help | Action::Quit => Ok(commands::help()),
        }
    }

    fn select(&mut self, frame: usize) -> String {
        self.frame = frame.min(self.debugger.frame_count() - 1);
        self.next_listed = None;
        format!("#{}  {}", self.frame, self.place(false))
    }

    /// As in gdb, a count is for the breakpoint or watchpoint that the program is stopped at. Any other still stops it.
    fn resume(&mut self, direction: Direction, operands: &str) -> Reply {
        let passes = number_or(1, operands)?.saturating_sub(1);
        if !self.debugger.pass_last_stop(passes) && passes > 0 {
            self.terminal
                .say("This stop is not at a breakpoint or a watchpoint, so the count is ignored.");
        }
        self.travel(Motion::Continue, direction, 1)
    }

    fn until(&mut self, place: &str) -> Reply {
        let motion = match self.line_in(place)? {
            _ if place.is_empty() => Motion::Onward,
            Some(line) => Motion::ToLine(self.debugger.line_with_code(line)?),
            None => {
                return Err(format!(
                    "expected a line, found `{place}`; `tbreak` stops once in a procedure"
                ));
            }
        };
        self.travel(motion, Direction::Forward, 1)
    }

    fn run_from_the_start(&mut self) -> Reply {
        self.debugger.restart();
        self.frame = 0;
        match self.debugger.hit_breakpoint().and_then(|stop| stop.message) {
            Some(message) => Ok(self.with_displays(format!("{message}\n{}", self.place(false)))),
            None => self.travel(Motion::Continue, Direction::Forward, 1),
        }
    }

    fn travel(&mut self, motion: Motion, direction: Direction, times: usize) -> Reply {
        if motion == Motion::Finish && self.frame + 1 == self.debugger.frame_count() {
            return Err("this is the main program, which has no caller".to_owned());
        }
        self.next_listed = None;
        let mut reason = None;
        for _ in 0..times {
            self.debugger
                .set_out(motion, direction, std::mem::take(&mut self.frame));
            reason = self.follow_through(direction);
            if reason != Some(Reason::Arrived) {
                break;
            }
        }
        Ok(self.with_displays(match reason {
            Some(Reason::End(_)) => "It can still be looked at, and run backward.".to_owned(),
            _ => self.place(motion == Motion::Instruction),
        }))
    }

    /// Does a part of a command, and passes on what the program has written.
    fn proceed(&mut self, direction: Direction) -> Option<Stop> {
        match direction {
            // Nothing is written on the way back.
            Direction::Backward => self.debugger.proceed(),
            Direction::Forward => signals::deferring(|| {
                let stop = self.debugger.proceed();
                signals::waiting(|| self.terminal.pass_on(&self.debugger.take_output()));
                stop
            }),
        }
    }

    /// Carries on until the debugger stops or the user interrupts it. Says why, and gives the debugger's reason.
    fn follow_through(&mut self, direction: Direction) -> Option<Reason> {
        while !self.terminal.take_interrupt() && !self.terminal.is_unheard {
            let Some(stop) = self.proceed(direction) else {
                continue;
            };
            if stop.reason != Reason::WantsInput {
                if let Some(message) = stop.message {
                    self.terminal.say(&message);
                }
                return Some(stop.reason);
            }
            match self.terminal.read_input() {
                Typed::Line(line) => self.debugger.give_input(&[&line[..], b"\n"].concat()),
                Typed::End => self.debugger.end_input(),
                Typed::Garbled => {}
                Typed::Interrupt => break,
            }
        }
        self.terminal.say("Paused.");
        None
    }

    fn set_breakpoint(&mut self, operands: &str, lifetime: Lifetime) -> Reply {
        let (place, condition) = split_condition(operands);
        let (place, rest) = split_word(place);
        if !rest.is_empty() {
            return Err(format!("expected `if` and a condition, found `{rest}`"));
        }
        let point = match self.line_in(place)? {
            Some(line) => self.debugger.break_at_line(line, condition, lifetime)?,
            None => self
                .debugger
                .break_at_procedure(place, condition, lifetime)?,
        };
        Ok(point.description.clone())
    }

    fn set_watchpoint(&mut self, operands: &str) -> Reply {
        let (place, condition) = split_condition(operands);
        let item = self.debugger.evaluate(place, self.frame)?;
        let watch = self.debugger.watchable(&item, self.frame)?;
        Ok(self.debugger.watch(watch, condition)?.description.clone())
    }

    /// The line in `12` or `prog.luc:12`, or the present one if `place` is empty. `None` for a name.
    fn line_in(&self, place: &str) -> Result<Option<u32>, String> {
        let own_file = self.debugger.subject.file_name();
        match place.rsplit_once(':') {
            _ if place.is_empty() => Ok(Some(self.debugger.position(self.frame).line)),
            Some((file, _)) if !Path::new(file).ends_with(own_file) => {
                Err(format!("the only file here is {own_file}"))
            }
            Some((_, line)) => Ok(line.parse().ok()),
            None => Ok(place.parse().ok()),
        }
    }

    fn delete(&mut self, operands: &str) -> Reply {
        let all: Vec<_> = self
            .debugger
            .points()
            .iter()
            .map(|point| point.number)
            .collect();
        let chosen = numbers_among(&all, operands).map_err(|word| {
            format!("there is no breakpoint or watchpoint {word}; `info breakpoints` lists them")
        })?;
        for &number in &chosen {
            self.debugger.delete(number);
        }
        Ok(format!(
            "Deleted {} of {}.",
            all.len() - self.debugger.points().len(),
            all.len()
        ))
    }
}
