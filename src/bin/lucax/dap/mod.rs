//! `lucax --dap`: the debugger behind the Debug Adapter Protocol.
//!
//! One loop takes turns between the client's requests and slices of the program, so a running program can be paused.

mod points;
mod requested;
mod session;
mod variables;
mod wire;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc::TryRecvError;

use luca2c::WordSize;
use luca2c::tools::inspect::{Direction, Motion};
use serde_json::{Value, json};

use crate::shared::Outcome;
use requested::Requested;
use session::Session;
use wire::Outbox;

/// The body of a response, or why the request has failed.
type Answer = Result<Value, String>;

/// A program has only the one.
const THREAD: u32 = 1;

struct Adapter {
    outbox: Outbox,
    /// Unless `launch` names another.
    word_size: WordSize,
    /// What the client calls the first line, or column.
    first_line: u32,
    first_column: u32,
    requested: Requested,
    /// From `launch` on.
    session: Option<Session>,
    is_configured: bool,
}

pub fn serve(word_size: WordSize) -> Outcome<ExitCode> {
    let mut adapter = Adapter {
        outbox: Outbox::default(),
        word_size,
        first_line: 1,
        first_column: 1,
        requested: Requested::default(),
        session: None,
        is_configured: false,
    };
    // A client that has gone is no error.
    _ = adapter.run();
    Ok(ExitCode::SUCCESS)
}

impl Adapter {
    fn run(&mut self) -> io::Result<()> {
        let requests = wire::requests();
        loop {
            self.outbox.send_events()?;
            let request = match self.session.as_mut().filter(|session| session.is_busy()) {
                None => requests.recv().ok(),
                Some(session) => match requests.try_recv() {
                    Err(TryRecvError::Empty) => {
                        session.proceed(&mut self.outbox, &self.requested);
                        continue;
                    }
                    received => received.ok(),
                },
            };
            let Some(request) = request else {
                return Ok(());
            };
            let Some(command) = request["command"]
                .as_str()
                .filter(|_| request["type"] == "request")
            else {
                continue;
            };
            let answer = self.answer(command, &request["arguments"]);
            self.outbox.respond(&request, answer)?;
            if command == "disconnect" {
                return Ok(());
            }
        }
    }

    fn answer(&mut self, command: &str, arguments: &Value) -> Answer {
        match command {
            "initialize" => return Ok(self.initialize(arguments)),
            "launch" if self.session.is_some() => {
                return Err("a program has been launched already".to_owned());
            }
            "launch" => {
                let session = Session::launch(arguments, self.word_size, &mut self.outbox)?;
                self.session = Some(session);
                self.place_early_breakpoints();
                self.start_if_ready();
            }
            "configurationDone" => {
                self.is_configured = true;
                self.start_if_ready();
            }
            "setBreakpoints" | "setFunctionBreakpoints" | "setDataBreakpoints" => {
                return Ok(self.set_points(command, arguments));
            }
            "threads" => return Ok(json!({ "threads": [{ "id": THREAD, "name": "program" }] })),
            "terminate" => self.end(),
            // A fault always stops the program.
            "setExceptionBreakpoints" | "disconnect" => {}
            _ => return self.answer_about_the_program(command, arguments),
        }
        Ok(json!({}))
    }

    fn answer_about_the_program(&mut self, command: &str, arguments: &Value) -> Answer {
        let session = self
            .session
            .as_mut()
            .ok_or_else(|| format!("`{command}` needs a program that has been launched"))?;
        let by_line_or = |motion| match arguments["granularity"].as_str() {
            Some("instruction") => Motion::Instruction,
            _ => motion,
        };
        let (motion, direction) = match command {
            "continue" => (Motion::Continue, Direction::Forward),
            "next" => (by_line_or(Motion::Next), Direction::Forward),
            "stepIn" => (by_line_or(Motion::Step), Direction::Forward),
            "stepOut" => (Motion::Finish, Direction::Forward),
            "stepBack" => (by_line_or(Motion::Next), Direction::Backward),
            "reverseContinue" => (Motion::Continue, Direction::Backward),
            "pause" => return Ok(session.pause(&mut self.outbox)),
            "exceptionInfo" => return session.exception(),
            "stackTrace" => {
                return Ok(session.stack_trace(arguments, [self.first_line, self.first_column]));
            }
            "scopes" => return Ok(session.scopes(arguments)),
            "variables" => return session.variables(arguments),
            "evaluate" => return session.evaluate(arguments),
            "dataBreakpointInfo" => return Ok(session.data_breakpoint_info(arguments)),
            "luca/input" => return Ok(session.take_input(arguments["line"].as_str())),
            _ => return Err(format!("`{command}` is not supported")),
        };
        session.set_out(motion, direction, &mut self.outbox);
        Ok(json!({ "allThreadsContinued": true }))
    }

    fn initialize(&mut self, arguments: &Value) -> Value {
        self.first_line = u32::from(arguments["linesStartAt1"] != false);
        self.first_column = u32::from(arguments["columnsStartAt1"] != false);
        self.outbox.event("initialized", json!({}));
        json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsFunctionBreakpoints": true,
            "supportsDataBreakpoints": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsTerminateRequest": true,
        })
    }

    /// A client may send `launch` and `configurationDone` in either order.
    fn start_if_ready(&mut self) {
        if let Some(session) = self.session.as_mut().filter(|_| self.is_configured) {
            session.start(&mut self.outbox, &self.requested);
        }
    }

    fn end(&mut self) {
        self.session = None;
        self.outbox.event("terminated", json!({}));
    }
}
