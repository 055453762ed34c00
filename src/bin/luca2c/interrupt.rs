//! Holds back Ctrl-C and `kill` until temporary files are gone.

use std::io;
use std::process::{Command, ExitStatus};

use signal_hook::consts::{SIGCHLD, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::shared::{Failure, Outcome};

pub struct Interrupts {
    signals: Signals,
    received: Option<i32>,
}

impl Interrupts {
    /// Runs `work` to its end, and only then lets a signal that came meanwhile end the process.
    pub fn deferred<T>(work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let signals = Signals::new([SIGINT, SIGTERM, SIGCHLD])
            .map_err(|error| Failure::io("watch for signals", &error))?;
        let mut interrupts = Self {
            signals,
            received: None,
        };
        let outcome = work(&mut interrupts);
        if let Some(signal) = interrupts.signal() {
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        outcome
    }

    /// The signal that has come, if one has.
    pub fn signal(&mut self) -> Option<i32> {
        self.received = self
            .received
            .or_else(|| self.signals.pending().find(|&signal| signal != SIGCHLD));
        self.received
    }

    /// Runs a command, and stops it if a signal comes.
    pub fn wait_for(&mut self, command: &mut Command) -> io::Result<ExitStatus> {
        let mut child = command.spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            if let Some(signal) = self.signals.wait().find(|&signal| signal != SIGCHLD) {
                self.received = Some(signal);
                child.kill()?;
                return child.wait();
            }
        }
    }
}
