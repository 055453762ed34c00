//! What the Tab key completes: a command, and then the names that this command takes.

use luca2c::tools::inspect::Vocabulary;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::{self, Action};
use super::operands::{is_in_a_name, split_word};

/// It is made anew for each prompt, since the names depend on where the program stands.
pub struct Completion(pub Vocabulary);

fn as_words(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

impl Completion {
    /// All the words that could come next.
    fn words_after(&self, before: &str) -> Vec<&str> {
        let Self(vocabulary) = self;
        let (word, operands) = split_word(before.trim_start());
        let Ok(command) = commands::find(word) else {
            return Vec::new();
        };
        match command.action {
            Action::Help => commands::names().collect(),
            Action::Info => command.operands.split('|').collect(),
            Action::Break(_) | Action::List if operands.is_empty() => {
                as_words(&vocabulary.procedures)
            }
            Action::Break(_) | Action::Watch | Action::Print | Action::Display => {
                match before.ends_with(['.', '@']) {
                    true => as_words(&vocabulary.fields),
                    false => as_words(&vocabulary.values),
                }
            }
            _ => Vec::new(),
        }
    }
}

impl Completer for Completion {
    type Candidate = String;

    /// Gives where the word at the cursor starts, and the words that could replace it.
    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = &line[..cursor];
        let is_in_the_command = !typed.trim_start().contains(char::is_whitespace);
        let (start, mut words) = if is_in_the_command {
            let start = typed.len() - typed.trim_start().len();
            (start, commands::names().collect())
        } else {
            let before = typed.trim_end_matches(is_in_a_name);
            (before.len(), self.words_after(before))
        };
        words.retain(|word| word.starts_with(&typed[start..]));
        words.sort_unstable();
        words.dedup();
        Ok((start, words.into_iter().map(str::to_owned).collect()))
    }
}

// The line editor asks for these too, and their defaults do nothing.
impl Helper for Completion {}
impl Highlighter for Completion {}
impl Validator for Completion {}
impl Hinter for Completion {
    type Hint = String;
}
