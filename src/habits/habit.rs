//! One habit from another language, and a table of them.

use std::sync::OnceLock;

use regex::bytes::{Regex, RegexBuilder};

/// In `message`, `advice` and a cure, `$1` stands for the text of the pattern's first group, and so on.
///
/// The caret goes under the group named `at` or `word`, or else under the whole match. A `word` is a habit only if
/// the program does not declare it. A cure replaces the group named `fix`, or else the whole match.
pub struct Habit {
    /// It matches no correct program. A space in it stands for any spaces, or none.
    pub pattern: &'static str,
    pub message: &'static str,
    pub advice: &'static str,
    pub cure: Cure,
}

pub enum Cure {
    /// What the writer meant. It is shown.
    Rewrite(&'static str),
    /// Something harmless in its place, so that the rest of the program can be checked. It is not shown.
    StandIn(&'static str),
    /// The habit upsets the program's structure, so the errors after it are not to be trusted.
    Unknown,
}

pub const fn habit(
    pattern: &'static str,
    message: &'static str,
    advice: &'static str,
    cure: Cure,
) -> Habit {
    Habit {
        pattern,
        message,
        advice,
        cure,
    }
}

/// Where two habits match the same text, the earlier wins.
pub struct Table {
    habits: &'static [Habit],
    compiled: OnceLock<Vec<Regex>>,
}

impl Table {
    pub const fn new(habits: &'static [Habit]) -> Self {
        Self {
            habits,
            compiled: OnceLock::new(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'static Habit, &Regex)> {
        let compiled = self
            .compiled
            .get_or_init(|| self.habits.iter().map(compile).collect());
        self.habits.iter().zip(compiled)
    }
}

fn compile(habit: &Habit) -> Regex {
    RegexBuilder::new(&habit.pattern.replace(' ', r"[\x20\t]*"))
        .unicode(false)
        .multi_line(true)
        .build()
        .expect("a test compiles every habit's pattern")
}
