//! The debugger's side of standard input and output, which are a terminal or a script.

use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::shared::Patient;

pub enum Typed {
    /// Without its end.
    Line(Vec<u8>),
    Interrupt,
    End,
}

pub struct Terminal {
    /// `None` for a script.
    editor: Option<DefaultEditor>,
    script: BufReader<Patient<io::Stdin>>,
    is_interrupted: Arc<AtomicBool>,
    /// The program's output has stopped in the middle of a line.
    is_line_open: bool,
    /// The output is closed, so there is no point in going on.
    pub is_unheard: bool,
}

impl Terminal {
    pub fn new() -> Self {
        let is_interrupted = Arc::new(AtomicBool::new(false));
        // Without this, Ctrl-C ends the debugger, which is all that can be done.
        _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&is_interrupted));
        let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
        Self {
            editor: is_interactive.then(DefaultEditor::new).and_then(Result::ok),
            script: BufReader::new(Patient(io::stdin())),
            is_interrupted,
            is_line_open: false,
            is_unheard: false,
        }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// Whether Ctrl-C has been pressed since this was last asked.
    pub fn take_interrupt(&mut self) -> bool {
        let is_interrupted = self.is_interrupted.swap(false, Ordering::Relaxed);
        // A terminal has echoed `^C`.
        self.is_line_open |= is_interrupted && self.is_interactive();
        is_interrupted
    }

    pub fn read_command(&mut self) -> Typed {
        let typed = self.read("(lucax) ");
        if let (Some(editor), Typed::Line(line)) = (&mut self.editor, &typed) {
            _ = editor.add_history_entry(String::from_utf8_lossy(line));
        }
        self.is_interrupted.store(false, Ordering::Relaxed);
        typed
    }

    pub fn read_input(&mut self) -> Typed {
        self.read("(input) ")
    }

    fn read(&mut self, prompt: &str) -> Typed {
        if self.is_interactive() {
            self.close_line();
        }
        let Some(editor) = &mut self.editor else {
            let mut line = Vec::new();
            return match self.script.read_until(b'\n', &mut line) {
                Ok(1..) => {
                    line.pop_if(|last| *last == b'\n');
                    line.pop_if(|last| *last == b'\r');
                    Typed::Line(line)
                }
                _ => Typed::End,
            };
        };
        match editor.readline(prompt) {
            Ok(line) => Typed::Line(line.into_bytes()),
            Err(ReadlineError::Interrupted) => Typed::Interrupt,
            Err(_) => Typed::End,
        }
    }

    pub fn pass_on(&mut self, output: &[u8]) {
        if let Some(&last) = output.last() {
            let mut stdout = Patient(io::stdout().lock());
            self.is_unheard |= stdout
                .write_all(output)
                .and_then(|()| stdout.flush())
                .is_err();
            self.is_line_open = last != b'\n';
        }
    }

    /// A reply starts on a line of its own.
    pub fn say(&mut self, reply: &str) {
        self.close_line();
        self.pass_on(format!("{reply}\n").as_bytes());
    }

    fn close_line(&mut self) {
        if self.is_line_open {
            self.pass_on(b"\n");
        }
    }
}
