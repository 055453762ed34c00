//! Fills in a habit's texts.
//!
//! `$name` stands for the text of the pattern's group of that name, and `$NAME` for the same in upper case. `$whole`
//! is the whole match, and `$each` is explained with [`Habit`]. Any other `$` is itself.

use std::ops::Range;

use regex::bytes::Captures;

use super::habit::Habit;

pub struct Filler<'a> {
    pub habit: &'a Habit,
    pub groups: &'a Captures<'a>,
    /// What the pattern saw.
    pub code: &'a [u8],
    /// The source itself, with its strings.
    pub text: &'a str,
}

impl Filler<'_> {
    pub fn fill(&self, template: &str) -> String {
        self.fill_for_item(template, "")
    }

    fn fill_for_item(&self, template: &str, item: &str) -> String {
        let mut pieces = template.split('$');
        let mut result = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|it: char| it.is_ascii_alphabetic());
            let name = &piece[..piece.len() - rest.len()];
            match name {
                "" => result.push('$'),
                "item" => result += item,
                "each" => result += &self.each(),
                "whole" => result += self.trimmed(self.groups.get_match().range()),
                _ if name == name.to_uppercase() => {
                    result += &self.group(&name.to_lowercase()).to_uppercase()
                }
                _ => result += self.group(name),
            }
            result += rest;
        }
        result
    }

    /// Between two quotes, spaces are a part of the string, and stay.
    fn trimmed(&self, range: Range<usize>) -> &str {
        const QUOTES: [char; 2] = ['\'', '"'];
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        if before.ends_with(QUOTES) && after.starts_with(QUOTES) {
            &self.text[range]
        } else {
            self.text[range].trim()
        }
    }

    fn group(&self, name: &str) -> &str {
        self.groups
            .name(name)
            .map_or("", |group| self.trimmed(group.range()))
    }

    fn each(&self) -> String {
        let list = self.groups.name("list").map_or(0..0, |list| list.range());
        let mut filled = Vec::new();
        for item in items(self.code, list) {
            let text = self.fill_for_item(&self.habit.each, self.trimmed(item));
            filled.push(text.trim().to_owned());
        }
        filled.join(self.habit.between.as_deref().unwrap_or(" "))
    }
}

/// Splits a list at the commas that are outside any brackets.
fn items(code: &[u8], list: Range<usize>) -> Vec<Range<usize>> {
    let mut items = Vec::new();
    let mut start = list.start;
    let mut depth = 0;
    for place in list.clone() {
        match code[place] {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b',' if depth == 0 => {
                items.push(start..place);
                start = place + 1;
            }
            _ => {}
        }
    }
    items.push(start..list.end);
    items
}
