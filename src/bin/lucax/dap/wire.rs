//! The protocol's messages on standard input and output: a header with a length, and then JSON.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::{Value, json};

use crate::shared::Patient;

/// No request comes near this many bytes.
const LONGEST: u64 = 64 << 20;

/// The requests as they come, so that they can be looked for while a program runs. They end with the input.
pub fn requests() -> Receiver<Value> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = BufReader::new(Patient(io::stdin()));
        while let Some(body) = read_body(&mut input) {
            // What is not JSON has no number to answer to.
            let request = serde_json::from_slice(&body).unwrap_or(Value::Null);
            if sender.send(request).is_err() {
                return;
            }
        }
    });
    receiver
}

fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.by_ref().take(LONGEST).read_line(&mut line).ok()? == 0 {
            return None;
        }
        match (line.split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(
                    value
                        .trim()
                        .parse::<u64>()
                        .ok()
                        .filter(|&it| it <= LONGEST)?,
                );
            }
            (None, Some(length)) => {
                let mut body = vec![0; length as usize];
                input.read_exact(&mut body).ok()?;
                return Some(body);
            }
            _ => {}
        }
    }
}

#[derive(Default)]
pub struct Outbox {
    sequence_number: u64,
    /// Events that are to follow the response that is being made.
    waiting: Vec<Value>,
}

impl Outbox {
    pub fn event(&mut self, name: &str, body: Value) {
        self.waiting
            .push(json!({ "type": "event", "event": name, "body": body }));
    }

    pub fn output(&mut self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": text }));
    }

    pub fn respond(&mut self, request: &Value, outcome: Result<Value, String>) -> io::Result<()> {
        let mut response = match outcome {
            Ok(body) => json!({ "success": true, "body": body }),
            // The protocol's schema asks for a body here too, and some clients show only what is in it.
            Err(message) => {
                let body = json!({ "error": { "id": 1, "format": message } });
                json!({ "success": false, "message": message, "body": body })
            }
        };
        response["type"] = "response".into();
        response["request_seq"] = request["seq"].clone();
        response["command"] = request["command"].clone();
        self.send(response)
    }

    pub fn send_events(&mut self) -> io::Result<()> {
        std::mem::take(&mut self.waiting)
            .into_iter()
            .try_for_each(|event| self.send(event))
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.sequence_number += 1;
        message["seq"] = self.sequence_number.into();
        let body = message.to_string();
        let mut stdout = Patient(io::stdout().lock());
        write!(stdout, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        stdout.flush()
    }
}
