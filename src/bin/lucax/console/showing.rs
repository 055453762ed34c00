//! The replies to the commands that only look.

use luca2c::tools::inspect::{Group, Item, Position};

use super::{Console, Reply};

pub const MOST_FRAMES: usize = 30;
pub const MOST_OBJECTS: usize = 30;
const LISTED_LINES: u32 = 10;

pub fn equation(item: &Item) -> String {
    format!("{} = {}", item.name, item.value)
}

fn lines_or(nothing: &str, lines: impl IntoIterator<Item = String>) -> String {
    match Vec::from_iter(lines) {
        lines if lines.is_empty() => nothing.to_owned(),
        lines => lines.join("\n"),
    }
}

impl Console<'_> {
    /// As in `Gcd(m = 12, n = 30) at gcd.luc:12`.
    fn heading(&self, frame: usize) -> String {
        let Position {
            mut procedure,
            line,
            pos,
            ..
        } = self.debugger.position(frame);
        let brief = |item: &Item| match item.part_count {
            0 => equation(item),
            _ if item.refers_to.is_some() => {
                let reference = item.value.split(" -> ").next().unwrap_or_default();
                format!("{} = {reference}", item.name)
            }
            _ => format!("{} = ...", item.name),
        };
        let formals: Vec<_> = self
            .debugger
            .variables(frame, Group::Formals)
            .iter()
            .map(brief)
            .collect();
        if !formals.is_empty() {
            procedure += &format!("({})", formals.join(", "));
        }
        let pos = pos.map(|pos| format!(" (Pos {pos})")).unwrap_or_default();
        format!(
            "{procedure} at {}:{line}{pos}",
            self.debugger.subject.file_name()
        )
    }

    fn quoted(&self, line: u32) -> String {
        format!("{line:>5}  {}", self.debugger.subject.text_of_line(line))
    }

    /// Where the chosen frame is, and that line.
    pub(super) fn place(&self, shows_instruction: bool) -> String {
        let position = self.debugger.position(self.frame);
        let mut text = format!(
            "{}\n{}",
            self.heading(self.frame),
            self.quoted(position.line)
        );
        if shows_instruction && position.pos.is_none() {
            text += &format!(
                "\n       next: {}  {}",
                position.number, position.instruction
            );
        }
        text
    }

    /// What is said of a stop, followed by the displays.
    pub(super) fn with_displays(&self, reply: String) -> String {
        lines_or("", std::iter::once(reply).chain(self.displayed()))
    }

    /// Of more than `most` frames, those in the middle are left out.
    pub(super) fn backtrace(&self, most: usize) -> String {
        let count = self.debugger.frame_count();
        let line = |frame| format!("#{frame}  {}", self.heading(frame));
        if count <= most {
            return lines_or("", (0..count).map(line));
        }
        let outermost = most / 3;
        let gap = format!("... {} more ...", count - most);
        let lines = (0..most - outermost).map(line).chain([gap]);
        lines_or("", lines.chain((count - outermost..count).map(line)))
    }

    pub(super) fn info(&self, subject: &str) -> Reply {
        let variables = |group| self.debugger.variables(self.frame, group);
        let items = match subject {
            // The main program's variables are the globals.
            _ if "locals".starts_with(subject) => match variables(Group::Locals) {
                none if none.is_empty() && self.frame + 1 == self.debugger.frame_count() => {
                    variables(Group::Globals)
                }
                locals => locals,
            },
            _ if "args".starts_with(subject) => variables(Group::Formals),
            _ if "globals".starts_with(subject) => variables(Group::Globals),
            _ if "breakpoints".starts_with(subject) || "watchpoints".starts_with(subject) => {
                let points = self.debugger.points().iter();
                return Ok(lines_or(
                    "There are none.",
                    points.map(|it| it.description.clone()),
                ));
            }
            _ if "display".starts_with(subject) => {
                return Ok(lines_or("There are none.", self.all_displays()));
            }
            _ => {
                return Err(format!(
                    "expected `locals`, `args`, `globals`, `breakpoints` or `display`, found `{subject}`"
                ));
            }
        };
        Ok(lines_or("There are none.", items.iter().map(equation)))
    }

    pub(super) fn list(&mut self, place: &str) -> Reply {
        let first = match (self.next_listed, self.line_in(place)?) {
            (Some(next), _) if place.is_empty() => next,
            (_, Some(line)) => line.saturating_sub(LISTED_LINES / 2),
            (_, None) => self
                .debugger
                .line_of_procedure(place)?
                .saturating_sub(LISTED_LINES / 2),
        };
        let (first, count) = (first.max(1), self.debugger.subject.line_count());
        if first > count {
            return Err(format!(
                "{} has only {count} lines",
                self.debugger.subject.file_name()
            ));
        }
        let last = count.min(first + LISTED_LINES - 1);
        self.next_listed = Some(last + 1);
        let here = self.debugger.position(self.frame).line;
        let marked = |line| {
            format!(
                "{}{}",
                if line == here { "=>" } else { "  " },
                self.quoted(line)
            )
        };
        Ok(lines_or("", (first..=last).map(marked)))
    }

    pub(super) fn heap(&self, most: usize) -> String {
        let ([alive, unreachable], entries) = self.debugger.heap(most);
        let width = entries
            .iter()
            .map(|it| equation(&it.item).chars().count())
            .max()
            .unwrap_or(0);
        let mut lines = Vec::new();
        for entry in &entries {
            let state = match &entry.kept_by {
                Some(keeper) => format!("kept alive by {keeper}"),
                None => "unreachable".to_owned(),
            };
            lines.push(format!(
                "{:<width$}  {state}",
                format!("{} -> {}", entry.item.name, entry.item.value),
                width = width + 1
            ));
        }
        if let left_out @ 1.. = alive + unreachable - entries.len() {
            lines.push(format!("... and {left_out} more; of them all, {alive} can be reached and {unreachable} cannot"));
        }
        lines_or("The heap is empty.", lines)
    }
}
