//! Each language's table of habits, read and compiled when it is first needed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use super::habit::Habit;
use crate::front::{self, Lexicon};
use crate::language::Language;

pub struct Table {
    pub lexicon: &'static Lexicon,
    /// Where two match the same text, the earlier wins.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub habit: Habit,
    pub pattern: Regex,
    pub after: Option<Regex>,
    pub unless: Option<Regex>,
}

#[derive(Deserialize)]
struct File {
    pieces: BTreeMap<String, String>,
    habit: Vec<Habit>,
}

static LUCA: LazyLock<Table> =
    LazyLock::new(|| Table::read(include_str!("tables/luca.toml"), &front::luca::LEXICON));
static MINILAX: LazyLock<Table> = LazyLock::new(|| {
    Table::read(
        include_str!("tables/minilax.toml"),
        &front::minilax::LEXICON,
    )
});
static NQC: LazyLock<Table> =
    LazyLock::new(|| Table::read(include_str!("tables/nqc.toml"), &front::nqc::LEXICON));

impl Table {
    pub fn of(language: Language) -> Option<&'static Self> {
        match language {
            Language::Lvm => None,
            Language::Luca => Some(&LUCA),
            Language::Minilax => Some(&MINILAX),
            Language::Nqc => Some(&NQC),
        }
    }

    fn read(text: &str, lexicon: &'static Lexicon) -> Self {
        let File { pieces, habit } = toml::from_str(text).expect("a test reads every table");
        let entry = |habit: Habit| Entry {
            pattern: compile(&habit.pattern, &pieces),
            after: habit
                .after
                .as_ref()
                .map(|after| compile(&format!(r"({after})\z"), &pieces)),
            unless: habit.unless.as_ref().map(|unless| compile(unless, &pieces)),
            habit,
        };
        Self {
            lexicon,
            entries: habit.into_iter().map(entry).collect(),
        }
    }
}

fn compile(pattern: &str, pieces: &BTreeMap<String, String>) -> Regex {
    let mut pattern = pattern.to_owned();
    for (name, piece) in pieces {
        pattern = pattern.replace(&format!("{{{name}}}"), &format!("({piece})"));
    }
    RegexBuilder::new(&pattern.replace(' ', r"[\x20\t]*"))
        .unicode(false)
        .case_insensitive(true)
        .multi_line(true)
        .build()
        .expect("a test compiles every pattern")
}
