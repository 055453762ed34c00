//! `lucax --trace`: each LVM instruction, with the operand stack that it finds.

use std::collections::HashMap;

use super::subject::Subject;
use crate::lvm::instruction::{Naming, Op};
use crate::stepper::{Code, Place, State, Stepper, Value};

const MOST_SHOWN: usize = 8;

pub struct Tracer<'p> {
    subject: Subject<'p>,
    listings: Vec<Vec<String>>,
    words: OperandWords,
    last_line: u32,
}

impl<'p> Tracer<'p> {
    pub fn new(subject: Subject<'p>) -> Self {
        Self {
            subject,
            listings: subject.listings(),
            words: OperandWords::default(),
            last_line: 0,
        }
    }

    /// The line for the instruction that is about to run, after its source line if that is a new one. It must be called
    /// once before each instruction.
    pub fn lines(&mut self, stepper: &Stepper<'_>) -> String {
        let (code, state) = (&*stepper.code, &stepper.state);
        let stack = as_list(&self.words.observe(&self.subject, code, state));
        let row = &code.rows[state.row];
        let line = row.step.origin.line;

        let mut lines = String::new();
        if let Some(source) = self.subject.quoted.filter(|_| line != self.last_line) {
            self.last_line = line;
            lines += &format!(
                "; {line}: {}\n",
                source.slice(source.line_span(line)).trim()
            );
        }
        let name = self.subject.name_of(row.procedure);
        let number = row.number();
        let text = &self.listings[row.procedure.index()][number as usize - 1];
        lines + &format!("{name:<12} {number:>4}  {text:<28} {stack}\n")
    }
}

/// A stack as the trace shows it, with the top last.
pub fn as_list(values: &[String]) -> String {
    let hidden = values.len().saturating_sub(MOST_SHOWN);
    let more = if hidden > 0 { "..., " } else { "" };
    format!("[{more}{}]", values[hidden..].join(", "))
}

/// Shows each address by the words that last led to it, such as `&a[3].x`.
#[derive(Default)]
pub struct OperandWords {
    places: HashMap<Place, String>,
    /// The words for the address that the last instruction has pushed.
    pushed: Option<String>,
}

impl OperandWords {
    /// Takes note of the state before an instruction. Gives the top of the stack, with one value more than is shown.
    pub fn observe(
        &mut self,
        subject: &Subject<'_>,
        code: &Code<'_>,
        state: &State,
    ) -> Vec<String> {
        let operands = state.operands_of(state.frames.len() - 1);
        if let (Some(words), Some(Value::Address(place))) =
            (self.pushed.take(), operands.last().map(|top| top.value()))
        {
            self.places.insert(place, words);
            self.forget_unused_places(state);
        }
        let top = &operands[operands.len().saturating_sub(MOST_SHOWN + 1)..];
        let shown: Option<Vec<_>> = top
            .iter()
            .map(|&it| self.show(code, state, it.value()))
            .collect();
        let shown = shown.unwrap_or_default();

        let row = &code.rows[state.row];
        if let Some(&Op::Named(naming, symbol)) = subject.body(row.procedure).op(row.number()) {
            self.pushed = words_for(naming, &subject.module.symbols[&symbol].name, &shown);
        }
        shown
    }

    /// Only an address on the operand stack can still be shown. The others go once they are most of those kept.
    fn forget_unused_places(&mut self, state: &State) {
        const LEAST_FORGOTTEN: usize = 1000;
        if self.places.len() < 2 * state.operands.len() + LEAST_FORGOTTEN {
            return;
        }
        let mut all = std::mem::take(&mut self.places);
        for word in &state.operands {
            if let Value::Address(place) = word.value() {
                self.places.extend(all.remove_entry(&place));
            }
        }
    }

    /// `None` for an address that was pushed before this began to observe.
    pub fn show(&self, code: &Code<'_>, state: &State, value: Value) -> Option<String> {
        Some(match value {
            Value::Integer(value) => value.to_string(),
            Value::Real(value) => format!("{value:?}"),
            Value::Char(byte) => format!("'{}'", byte.escape_ascii()),
            Value::String(text) => {
                format!("{:?}", String::from_utf8_lossy(state.bytes_of(code, text)))
            }
            Value::Template => "template".to_owned(),
            Value::Reference(None) => "null".to_owned(),
            Value::Reference(Some(object)) => format!("ref{}", state.heap[object].number),
            Value::Address(place) => format!("&{}", self.places.get(&place)?),
        })
    }
}

/// How the source would name the address that an instruction pushes, given its symbol and the stack that it finds.
fn words_for(naming: Naming, name: &str, stack: &[String]) -> Option<String> {
    let from_top = |depth| Some(stack.iter().nth_back(depth)?.trim_start_matches('&'));
    Some(match naming {
        Naming::PushAddress => name.to_owned(),
        Naming::Index | Naming::VectorIndex => format!("{}[{}]", from_top(1)?, from_top(0)?),
        Naming::Field => format!("{}.{name}", from_top(0)?),
        Naming::ObjectField => format!("{}@{name}", from_top(0)?),
        Naming::Follow => format!("{}^", from_top(0)?),
        _ => return None,
    })
}
