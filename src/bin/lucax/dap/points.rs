//! The requests that set breakpoints, and the placing of those in a program.

use std::path::Path;

use luca2c::tools::inspect::Lifetime;
use serde_json::{Value, json};

use super::Adapter;
use super::requested::Entry;
use super::session::Session;

impl Adapter {
    pub(super) fn set_points(&mut self, command: &str, arguments: &Value) -> Value {
        let file = arguments["source"]["path"].as_str().unwrap_or_default();
        let requested = &mut self.requested;
        let list = requested
            .lists
            .entry((command.to_owned(), file.to_owned()))
            .or_default();
        for old in list.drain(..) {
            if let (Some(session), Some(number)) = (&mut self.session, old.number) {
                session.debugger.delete(number);
            }
        }
        let mut placed = Vec::new();
        for as_sent in arguments["breakpoints"].as_array().into_iter().flatten() {
            requested.last_id += 1;
            let mut entry = Entry {
                id: requested.last_id,
                as_sent: as_sent.clone(),
                number: None,
            };
            placed.push(match &mut self.session {
                Some(session) => entry.place(session, file, self.first_line),
                None => json!({ "id": entry.id, "verified": false, "reason": "pending" }),
            });
            list.push(entry);
        }
        json!({ "breakpoints": placed })
    }

    pub(super) fn place_early_breakpoints(&mut self) {
        let Some(session) = &mut self.session else {
            return;
        };
        for ((_, file), list) in &mut self.requested.lists {
            for entry in list {
                let breakpoint = entry.place(session, file, self.first_line);
                self.outbox.event(
                    "breakpoint",
                    json!({ "reason": "changed", "breakpoint": breakpoint }),
                );
            }
        }
    }
}

impl Entry {
    /// Gives what the client is to be told of it.
    fn place(&mut self, session: &mut Session, file: &str, first_line: u32) -> Value {
        let debugger = &mut session.debugger;
        let condition = self.as_sent["condition"]
            .as_str()
            .filter(|it| !it.trim().is_empty());
        let point = if session.is_plain_run {
            Err("the program is being run without debugging".to_owned())
        } else if let Some(id) = self.as_sent["dataId"].as_str() {
            let watch = id
                .parse()
                .ok()
                .and_then(|index: usize| session.watchable.get(index));
            let watch = watch.ok_or_else(|| "this place belongs to an earlier run".to_owned());
            watch.and_then(|watch| debugger.watch(watch.clone(), condition))
        } else if let Some(name) = self.as_sent["name"].as_str() {
            debugger.break_at_procedure(name, condition, Lifetime::UntilDeleted)
        } else if same_file::is_same_file(Path::new(file), &session.path).unwrap_or(false) {
            let line = self.as_sent["line"]
                .as_u64()
                .and_then(|it| u32::try_from(it).ok());
            debugger.break_at_line(
                line.unwrap_or(u32::MAX).saturating_add(1 - first_line),
                condition,
                Lifetime::UntilDeleted,
            )
        } else {
            Err("this is not the program that is being run".to_owned())
        };
        match point {
            Ok(point) => {
                self.number = Some(point.number);
                let mut placed = json!({ "id": self.id, "verified": true });
                if let Some(line) = point.line {
                    placed["line"] = (line + first_line - 1).into();
                }
                placed
            }
            Err(message) => json!({ "id": self.id, "verified": false, "message": message }),
        }
    }
}
