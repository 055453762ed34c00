//! `lucax --debug`: reads commands, and has the library's debugger carry them out.

mod commands;
mod showing;
mod terminal;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use luca2c::tools::inspect::{Debugger, Direction, Motion, Reason};
use luca2c::{Program, tools};

use crate::settings;
use crate::shared::{Failure, Outcome};
use commands::{Action, Command};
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
    };
    console.converse();
    Ok(ExitCode::SUCCESS)
}

/// The first word, and the rest.
fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

fn number_or(usual: usize, text: &str) -> Result<usize, String> {
    match text {
        "" => Ok(usual),
        _ => text
            .parse()
            .map_err(|_| format!("expected a number, found `{text}`")),
    }
}

impl Console<'_> {
    fn converse(&mut self) {
        if self.terminal.is_interactive() {
            self.terminal
                .say("Stopped before the first instruction. `help` lists the commands.");
        }
        self.terminal.say(&self.place(false));
        // On a terminal, Enter alone repeats a step or a listing.
        let mut repeatable = "";
        while !self.terminal.is_unheard {
            let line = match self.terminal.read_command() {
                Typed::Line(line) => String::from_utf8_lossy(&line).into_owned(),
                Typed::Interrupt => continue,
                Typed::End => return,
            };
            let line = match line.trim_start_matches('\u{FEFF}').trim() {
                "" if self.terminal.is_interactive() => repeatable,
                line => line,
            };
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let (word, operands) = split_word(line);
            let command = commands::find(word);
            repeatable = match command {
                Ok(it) if it.action == Action::Quit => return,
                Ok(it)
                    if matches!(
                        it.action,
                        Action::Move(..) | Action::List | Action::Up | Action::Down
                    ) =>
                {
                    it.name
                }
                _ => "",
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
            Action::Move(motion, direction) => {
                self.travel(motion, direction, number_or(1, operands)?)
            }
            Action::Run => {
                self.debugger.restart();
                self.frame = 0;
                match self
                    .debugger
                    .breakpoint_here()
                    .and_then(|stop| stop.message)
                {
                    Some(message) => Ok(format!("{message}\n{}", self.place(false))),
                    None => self.travel(Motion::Continue, Direction::Forward, 1),
                }
            }
            Action::Break => self.set_breakpoint(operands),
            Action::Watch => {
                let item = self.debugger.evaluate(operands, self.frame)?;
                let watch = self.debugger.watchable(&item)?;
                Ok(self.debugger.watch(watch).description.clone())
            }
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

    fn travel(&mut self, motion: Motion, direction: Direction, times: usize) -> Reply {
        if motion == Motion::Finish && self.frame + 1 == self.debugger.frame_count() {
            return Err("this is the main program, which has no caller".to_owned());
        }
        self.next_listed = None;
        let mut reason = None;
        for _ in 0..times {
            self.debugger
                .set_out(motion, direction, std::mem::take(&mut self.frame));
            reason = self.follow_through();
            if reason != Some(Reason::Arrived) {
                break;
            }
        }
        Ok(match reason {
            Some(Reason::End(_)) => "It can still be looked at, and run backward.".to_owned(),
            _ => self.place(motion == Motion::Instruction),
        })
    }

    /// Carries on until the debugger stops or the user interrupts it. Says why, and gives the debugger's reason.
    fn follow_through(&mut self) -> Option<Reason> {
        while !self.terminal.take_interrupt() && !self.terminal.is_unheard {
            let stop = self.debugger.proceed();
            self.terminal.pass_on(&self.debugger.take_output());
            let Some(stop) = stop else { continue };
            if stop.reason != Reason::WantsInput {
                if let Some(message) = stop.message {
                    self.terminal.say(&message);
                }
                return Some(stop.reason);
            }
            match self.terminal.read_input() {
                Typed::Line(line) => self.debugger.give_input(&[&line[..], b"\n"].concat()),
                Typed::End => self.debugger.end_input(),
                Typed::Interrupt => break,
            }
        }
        self.terminal.say("Paused.");
        None
    }

    fn set_breakpoint(&mut self, operands: &str) -> Reply {
        let (place, rest) = match split_word(operands) {
            ("if", _) => ("", operands),
            split => split,
        };
        let condition = match rest.strip_prefix("if") {
            Some(condition) if !condition.starts_with(char::is_alphanumeric) => {
                Some(condition.trim())
            }
            None if rest.is_empty() => None,
            _ => return Err(format!("expected `if` and a condition, found `{rest}`")),
        };
        let point = match self.line_in(place)? {
            Some(line) => self.debugger.break_at_line(line, condition)?,
            None => self.debugger.break_at_procedure(place, condition)?,
        };
        Ok(point.description.clone())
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
        let known = |word: &str| {
            let number = word.parse().ok().filter(|number| all.contains(number));
            number.ok_or_else(|| {
                format!(
                    "there is no breakpoint or watchpoint {word}; `info breakpoints` lists them"
                )
            })
        };
        let chosen = match operands {
            "" => all.clone(),
            _ => operands
                .split_whitespace()
                .map(known)
                .collect::<Result<_, _>>()?,
        };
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
