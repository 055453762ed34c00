//! A program that has been launched: running it, and telling the client what it does.

use std::fs;
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, UTF_8};
use luca2c::tools::inspect::{Debugger, Direction, Group, Item, Motion, Reason, Stop, Watch};
use luca2c::{Source, WordSize, tools};
use serde_json::{Value, json};

use super::requested::Requested;
use super::wire::Outbox;
use super::{Answer, THREAD};
use crate::settings;
use crate::shared::reason_for;

const ASKING: &str =
    "The program is waiting for input. Type a line here, or `^D` if there is no more.\n";

#[derive(PartialEq, Eq)]
enum Activity {
    NotStarted,
    Running,
    WantsInput,
    Stopped,
    /// With the message.
    Faulted(String),
}

/// What can be opened.
#[derive(Clone)]
pub enum Handle {
    Variables { frame: usize, group: Group },
    Operands { frame: usize },
    Heap,
    Parts { frame: usize, whole: Item },
}

impl Handle {
    /// The frame that it was reached from.
    pub fn frame(&self) -> usize {
        match *self {
            Self::Variables { frame, .. }
            | Self::Operands { frame }
            | Self::Parts { frame, .. } => frame,
            Self::Heap => 0,
        }
    }
}

pub struct Session {
    pub debugger: Debugger<'static>,
    /// Of the file whose lines the client is shown.
    pub path: PathBuf,
    /// What each `variablesReference` stands for, from 1. They lapse when the program moves.
    pub handles: Vec<Handle>,
    /// What each `dataId` stands for.
    pub watchable: Vec<Watch>,
    /// The client has asked for `noDebug`, so neither a breakpoint nor a fault is a stop.
    pub is_plain_run: bool,
    activity: Activity,
    stops_on_entry: bool,
    /// A slice may end in the middle of a character.
    output_decoder: Decoder,
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    fs::read(path).map_err(|error| {
        format!(
            "cannot read `{}`: {}",
            path.display(),
            reason_for(&error).to_lowercase()
        )
    })
}

/// The process serves one program, so its text can live as long as the process does.
fn read_source(path: &Path) -> Result<&'static Source, String> {
    let source = Source::new(path.to_string_lossy(), read(path)?)
        .map_err(|error| format!("cannot read `{}`: {error}", path.display()))?;
    Ok(Box::leak(Box::new(source)))
}

impl Session {
    pub fn launch(
        arguments: &Value,
        usual_word_size: WordSize,
        outbox: &mut Outbox,
    ) -> Result<Self, String> {
        let path = Path::new(
            arguments["program"]
                .as_str()
                .ok_or("`launch` needs a `program`")?,
        );
        let word_size = match arguments["wordSize"].to_string().trim_matches('"') {
            "null" => usual_word_size,
            "32" => WordSize::Bits32,
            "64" => WordSize::Bits64,
            other => return Err(format!("`wordSize` is 32 or 64, not {other}")),
        };
        let source = read_source(path)?;
        let mut program = match crate::compile(source, path, word_size) {
            Ok(program) => program,
            Err(errors) => {
                outbox.output("stderr", &errors.render(source, false));
                return Err(errors
                    .without_warnings()
                    .render_short(source)
                    .trim_end()
                    .to_owned());
            }
        };
        let quoted = arguments["source"]
            .as_str()
            .filter(|it| !it.is_empty())
            .map(Path::new);
        if let Some(quoted) = quoted {
            program = program
                .with_source(read_source(quoted)?)
                .ok_or("`source` is only for a `program` in LVM")?;
        }
        let program = Box::leak(Box::new(program));
        let path = quoted.unwrap_or(path);
        if !program.warnings().is_empty() {
            outbox.output("console", &program.warnings().render(source, false));
        }
        let mut debugger = Debugger::new(tools::subject(program), settings::for_a_debugger()?);
        if let Some(input) = arguments["input"].as_str().filter(|it| !it.is_empty()) {
            debugger.give_input(&read(Path::new(input))?);
            debugger.end_input();
        }
        Ok(Self {
            debugger,
            path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
            handles: Vec::new(),
            watchable: Vec::new(),
            is_plain_run: arguments["noDebug"] == true,
            activity: Activity::NotStarted,
            stops_on_entry: arguments["stopOnEntry"] == true,
            output_decoder: UTF_8.new_decoder_without_bom_handling(),
        })
    }

    pub fn start(&mut self, outbox: &mut Outbox, requested: &Requested) {
        if self.activity != Activity::NotStarted {
            return;
        }
        if self.stops_on_entry && !self.is_plain_run {
            return self.stop("entry", None, outbox);
        }
        // To continue is to leave the present instruction, which may have a breakpoint.
        match self.debugger.hit_breakpoint() {
            Some(stop) => self.report(stop, outbox, requested),
            None => self.set_out(Motion::Continue, Direction::Forward, outbox),
        }
    }

    pub fn set_out(&mut self, motion: Motion, direction: Direction, outbox: &mut Outbox) {
        if matches!(self.activity, Activity::Faulted(_)) && direction == Direction::Forward {
            return self.exit(1, outbox);
        }
        self.debugger.set_out(motion, direction, 0);
        self.activity = Activity::Running;
    }

    pub fn is_busy(&self) -> bool {
        self.activity == Activity::Running
    }

    pub fn wants_input(&self) -> bool {
        self.activity == Activity::WantsInput
    }

    pub fn proceed(&mut self, outbox: &mut Outbox, requested: &Requested) {
        self.handles.clear();
        let stop = self.debugger.proceed();
        let bytes = self.debugger.take_output();
        let mut text = String::with_capacity(3 * bytes.len() + 8);
        _ = self
            .output_decoder
            .decode_to_string(&bytes, &mut text, false);
        if !text.is_empty() {
            outbox.output("stdout", &text);
        }
        if let Some(stop) = stop {
            self.report(stop, outbox, requested);
        }
    }

    fn report(
        &mut self,
        Stop { reason, message }: Stop,
        outbox: &mut Outbox,
        requested: &Requested,
    ) {
        let line = message
            .as_ref()
            .map(|it| format!("{it}\n"))
            .unwrap_or_default();
        let hit =
            |number| Some(json!({ "hitBreakpointIds": Vec::from_iter(requested.id_of(number)) }));
        match reason {
            Reason::Arrived => self.stop("step", None, outbox),
            Reason::Beginning => self.stop("entry", None, outbox),
            Reason::Breakpoint(number) => self.stop("breakpoint", hit(number), outbox),
            Reason::BadCondition(number) => {
                outbox.output("important", &line);
                self.stop("breakpoint", hit(number), outbox);
            }
            Reason::Watchpoint(number) => {
                outbox.output("console", &line);
                self.stop("data breakpoint", hit(number), outbox);
            }
            Reason::WantsInput => {
                self.activity = Activity::WantsInput;
                outbox.output("console", ASKING);
                outbox.event("luca/wantsInput", json!({}));
            }
            Reason::Fault if self.is_plain_run => {
                let fault = self.debugger.fault_in_full().unwrap_or_default();
                outbox.output("stderr", &format!("{fault}\n"));
                self.exit(1, outbox);
            }
            Reason::Fault => {
                outbox.output("stderr", &line);
                self.stop("exception", Some(json!({ "text": message })), outbox);
                self.activity = Activity::Faulted(message.unwrap_or_default());
            }
            Reason::End(status) => self.exit(status, outbox),
        }
    }

    fn stop(&mut self, reason: &str, details: Option<Value>, outbox: &mut Outbox) {
        self.activity = Activity::Stopped;
        let mut body = details.unwrap_or_else(|| json!({}));
        body["reason"] = reason.into();
        body["threadId"] = THREAD.into();
        body["allThreadsStopped"] = true.into();
        outbox.event("stopped", body);
    }

    fn exit(&mut self, status: u8, outbox: &mut Outbox) {
        self.activity = Activity::Stopped;
        outbox.event("exited", json!({ "exitCode": status }));
        outbox.event("terminated", json!({}));
    }

    pub fn pause(&mut self, outbox: &mut Outbox) -> Value {
        if self.is_busy() || self.wants_input() {
            self.stop("pause", None, outbox);
        }
        json!({})
    }

    /// `None` ends the input.
    pub fn take_input(&mut self, line: Option<&str>) -> Value {
        match line {
            Some(line) => self.debugger.give_input(format!("{line}\n").as_bytes()),
            None => self.debugger.end_input(),
        }
        if self.wants_input() {
            self.activity = Activity::Running;
        }
        json!({})
    }

    pub fn exception(&self) -> Answer {
        match &self.activity {
            Activity::Faulted(message) => {
                let description = message.trim_start_matches("ERROR: ");
                Ok(
                    json!({ "exceptionId": "fault", "description": description, "breakMode": "always" }),
                )
            }
            _ => Err("the program has not faulted".to_owned()),
        }
    }
}
