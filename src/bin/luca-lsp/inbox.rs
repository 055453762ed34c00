//! The client's messages. They are read ahead, so that work that a later one makes needless can be left undone.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{Message, RequestId};
use serde_json::json;

pub struct Inbox {
    arriving: Receiver<Message>,
    waiting: VecDeque<Message>,
}

impl Inbox {
    pub fn of_standard_input() -> Self {
        let (sender, arriving) = mpsc::channel();
        thread::spawn(move || {
            loop {
                match Message::read(&mut io::stdin().lock()) {
                    Ok(Some(message)) => _ = sender.send(message),
                    // It has no number to answer to.
                    Err(error) if error.kind() == ErrorKind::InvalidData => {
                        eprintln!("luca-lsp: {error}")
                    }
                    _ => return,
                }
            }
        });
        Self {
            arriving,
            waiting: VecDeque::new(),
        }
    }

    /// Waits for one. `None` if the client has gone.
    pub fn next(&mut self) -> Option<Message> {
        let message = self
            .waiting
            .pop_front()
            .or_else(|| self.arriving.recv().ok());
        self.waiting.extend(self.arriving.try_iter());
        message
    }

    pub fn has_cancelled(&self, id: &RequestId) -> bool {
        self.waiting.iter().any(|message| {
            matches!(message, Message::Notification(it) if it.method == "$/cancelRequest" && it.params["id"] == json!(id))
        })
    }

    /// Whether the very next message changes this text again.
    pub fn has_change_to(&self, uri: &str) -> bool {
        matches!(self.waiting.front(), Some(Message::Notification(it))
            if it.method == "textDocument/didChange" && it.params["textDocument"]["uri"] == uri)
    }
}

/// Ends the server when the editor's process has gone, in case another holds on to the pipe. A process that cannot be
/// seen from the start, as from a container, is not watched.
#[cfg(unix)]
pub fn end_with(process: i32) {
    let is_there =
        move || nix::sys::signal::kill(nix::unistd::Pid::from_raw(process), None).is_ok();
    if process > 0 && is_there() {
        thread::spawn(move || {
            while is_there() {
                thread::sleep(std::time::Duration::from_secs(1));
            }
            std::process::exit(1);
        });
    }
}

#[cfg(not(unix))]
pub fn end_with(_process: i32) {}
