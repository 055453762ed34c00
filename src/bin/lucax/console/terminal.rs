//! The debugger's side of standard input and output, which are a terminal or a script.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use luca2c::tools::inspect::Vocabulary;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config};

use super::completion::Completion;
use crate::shared::Patient;

type Editor = rustyline::Editor<Completion, DefaultHistory>;

pub enum Typed {
    /// Without its end.
    Line(Vec<u8>),
    Interrupt,
    /// The line editor has dropped a line that was not UTF-8, and the user has been told.
    Garbled,
    End,
}

pub struct Terminal {
    /// `None` for a script.
    editor: Option<Editor>,
    /// The editor gives all that was pasted as one text. These lines of it have not yet been asked for.
    pasted: VecDeque<String>,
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
        let config = Config::builder().completion_type(CompletionType::List);
        let editor = is_interactive.then(|| Editor::with_config(config.build()));
        Self {
            editor: editor.and_then(Result::ok),
            pasted: VecDeque::new(),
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
        if is_interrupted {
            self.pasted.clear();
        }
        is_interrupted
    }

    pub fn read_command(&mut self, vocabulary: impl FnOnce() -> Vocabulary) -> Typed {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Completion(vocabulary())));
        }
        let typed = self.read("(lucax) ");
        if let (Some(editor), Typed::Line(line)) = (&mut self.editor, &typed) {
            _ = editor.add_history_entry(String::from_utf8_lossy(line));
        }
        self.is_interrupted.store(false, Ordering::Relaxed);
        typed
    }

    pub fn read_input(&mut self) -> Typed {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(None);
        }
        self.read("(input) ")
    }

    fn read(&mut self, prompt: &str) -> Typed {
        if self.is_interactive() {
            self.close_line();
        }
        if let Some(line) = self.pasted.pop_front() {
            self.say(&format!("{prompt}{line}"));
            return Typed::Line(line.into_bytes());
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
            Ok(text) => {
                self.pasted = text.lines().map(str::to_owned).collect();
                Typed::Line(self.pasted.pop_front().unwrap_or_default().into_bytes())
            }
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                self.say(
                    "error: that was not UTF-8, so it has been dropped; set the terminal to UTF-8",
                );
                Typed::Garbled
            }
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
