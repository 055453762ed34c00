//! The comments in which a test says what it must do. A *mark* is a comment that starts with `@` and a word.
//!
//! ```text
//! READ n;          $ @in 3
//! WRITE n; WRITELN;  $ @out 3
//! ```

use crate::test::Role;

/// Luca has the first two, and LVM the third.
const COMMENT_SIGNS: [&str; 3] = ["$", "--", ";"];
const KNOWN: &str = "`@in`, `@out`, `@err`, `@says`, `@refused`, `@rounds` and `@for`";

#[derive(Clone, Default)]
pub struct Marks {
    pub input: String,
    pub output: String,
    pub fault: Option<Fault>,
    /// The index of the line for which a compiler must refuse the program.
    pub refused_line: Option<usize>,
    /// The index of the line whose last number says how many rounds of garbage the program makes.
    pub rounds_line: Option<usize>,
    pub only_for: Option<Role>,
}

/// The error that must end a run.
#[derive(Clone)]
pub struct Fault {
    pub message: String,
    /// Otherwise it may be reported in any words.
    pub is_word_for_word: bool,
}

/// A line that ends in a mark, in its parts.
pub struct MarkedLine<'a> {
    pub code: &'a str,
    word: &'a str,
    rest: &'a str,
}

impl<'a> MarkedLine<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        line.match_indices('@').find_map(|(at, _)| {
            let before = line[..at].trim_end();
            let code = COMMENT_SIGNS
                .iter()
                .find_map(|sign| before.strip_suffix(sign))?;
            let mark = &line[at + 1..];
            let (word, rest) = mark.split_once([' ', '\t']).unwrap_or((mark, ""));
            Some(Self { code, word, rest })
        })
    }
}

impl Marks {
    /// An error has the number of its line.
    pub fn read(text: &str) -> Result<Self, (usize, String)> {
        let mut marks = Self::default();
        for (index, line) in text.lines().enumerate() {
            if let Some(line) = MarkedLine::of(line) {
                marks
                    .add(&line, index)
                    .map_err(|error| (index + 1, error))?;
            }
        }
        Ok(marks)
    }

    fn add(&mut self, line: &MarkedLine<'_>, index: usize) -> Result<(), String> {
        match (line.word, line.rest.trim()) {
            ("in", _) => self.input += &format!("{}\n", line.rest),
            ("out", _) => self.output += &format!("{}\n", line.rest),
            ("err" | "says", message) => {
                self.fault.get_or_insert(Fault {
                    message: message.to_owned(),
                    is_word_for_word: line.word == "says",
                });
            }
            ("refused", _) => self.refused_line = Some(index),
            ("rounds", _) => self.rounds_line = Some(index),
            ("for", "interpreters") => self.only_for = Some(Role::Interpreter),
            ("for", "compilers") => self.only_for = Some(Role::Compiler),
            ("for", _) => return Err("expected `@for interpreters` or `@for compilers`".to_owned()),
            (word, _) => return Err(format!("there is no mark `@{word}`; there are {KNOWN}")),
        }
        Ok(())
    }

    pub fn expect_anything(&self) -> bool {
        !self.output.is_empty() || self.fault.is_some() || self.refused_line.is_some()
    }
}
