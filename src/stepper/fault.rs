//! Why an instruction cannot be finished, and how a fault is reported.

use std::fmt;

use super::code::Code;
use super::state::State;

/// Of a long chain of calls, only so many at each end are shown.
const CALLERS_AT_EACH_END: usize = 5;

/// Why the machine stops in the middle of an instruction.
#[derive(Clone, Debug)]
pub enum Halt {
    /// Nothing has changed, so the instruction can be tried again.
    WantsInput,
    Exit(i64),
    Fault(Box<Trouble>),
}

#[derive(Clone, Debug)]
pub struct Trouble {
    message: String,
    /// The word of the input that is not a number.
    word: Option<String>,
}

impl Halt {
    #[cold]
    pub fn fault(message: impl Into<String>) -> Self {
        Self::Fault(Box::new(Trouble {
            message: message.into(),
            word: None,
        }))
    }

    /// `wanted` is "an INTEGER", say.
    pub fn bad_input(wanted: &str, word: String) -> Self {
        Self::Fault(Box::new(Trouble {
            message: format!("Expected {wanted} in the input."),
            word: Some(word),
        }))
    }

    #[cold]
    pub fn out_of_range(index: i64, low: i64, high: i64) -> Self {
        Self::fault(format!("Array index {index} out of range [{low}..{high}]."))
    }

    pub fn bad_cast(from: &str, to: &str) -> Self {
        let with_article = |name: &str| match name.starts_with(|it| "AEIOUaeiou".contains(it)) {
            true => format!("an {name}"),
            false => format!("a {name}"),
        };
        let [from, to] = [from, to].map(with_article);
        Self::fault(format!("Can't cast {from} object to {to} type."))
    }
}

/// A run-time error. It is displayed as the tools report it: the message, its place, and the callers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    message: String,
    /// Where it happened, and the callers.
    places: Vec<String>,
    word: Option<String>,
}

impl Fault {
    /// `file` is the name of the source that the line numbers refer to, if that is known.
    pub(super) fn new(
        trouble: &Trouble,
        code: &Code<'_>,
        state: &State,
        file: Option<&str>,
    ) -> Self {
        let place = |depth| {
            let row = &code.rows[state.row_of(depth)];
            let name = code.program.procedures[row.procedure].full_name(code.types);
            let line = row.step.origin.line;
            match file {
                Some(file) => format!("{name} at {file}:{line}"),
                None => format!("{name} at line {line}"),
            }
        };
        let called_from = |depth| format!("called from {}", place(depth));
        let callers = state.frames.len() - 1;
        let mut places = vec![format!("in {}", place(callers))];
        if callers > 2 * CALLERS_AT_EACH_END {
            let innermost = callers - CALLERS_AT_EACH_END..callers;
            places.extend(innermost.rev().map(called_from));
            places.push(format!(
                "... {} more ...",
                callers - 2 * CALLERS_AT_EACH_END
            ));
            places.extend((0..CALLERS_AT_EACH_END).rev().map(called_from));
        } else {
            places.extend((0..callers).rev().map(called_from));
        }
        Self {
            message: trouble.message.clone(),
            places,
            word: trouble.word.clone(),
        }
    }

    /// What went wrong, as in `Division by zero.`
    pub fn message(&self) -> &str {
        &self.message
    }

    /// For a debugger, which shows the place in its own way.
    pub(crate) fn without_places(mut self) -> String {
        self.places.clear();
        self.to_string()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "ERROR: {}", self.message)?;
        for line in &self.places {
            write!(formatter, "\n  {line}")?;
        }
        match &self.word {
            Some(word) => write!(formatter, "\n  the input has \"{word}\""),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Fault {}
