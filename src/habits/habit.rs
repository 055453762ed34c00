//! One habit from another language, as the files in `tables/` describe it.

use serde::Deserialize;

/// In a pattern, case does not matter, a space stands for any spaces or none, and `{name}` for one of the table's
/// pieces. Patterns see the program with its comments and the insides of its strings blanked out. Some groups have a
/// meaning:
///
/// - `fix` is the text that a cure replaces. Without it, that is the whole match.
/// - `word` makes the match a habit only if the program does not declare that word.
/// - `at` gets the caret. Without it, that goes to `word`, or else to the text that a cure replaces.
/// - `list` holds items between commas, for `each`.
///
/// The other texts are templates: see `template.rs`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Habit {
    #[cfg_attr(
        not(feature = "internals"),
        expect(dead_code, reason = "it is for readers and for the tests")
    )]
    pub example: Example,
    /// It matches no correct program.
    pub pattern: String,
    /// A pattern for the last thing before the match, which may be on an earlier line.
    pub after: Option<String>,
    /// A pattern that cancels a match in which it is found.
    pub unless: Option<String>,
    pub message: String,
    /// What to write here.
    pub advice: String,
    /// One cure: what the writer meant. It is the habit's fix, unless the words that it puts in draw an error.
    pub rewrite: Option<String>,
    /// The other cure: something in its place, so that the rest can be checked. Errors in it are not reported, so `?`
    /// serves for a type that is unknown.
    ///
    /// A habit with neither cure upsets the program's structure, and the errors after it are not to be trusted.
    pub stand_in: Option<String>,
    /// What `$each` makes of every `$item` of the list.
    #[serde(default)]
    pub each: String,
    /// What `$each` puts between them. It is a space unless this says otherwise.
    pub between: Option<String>,
}

/// A text with the habit, and the part of a program that it is.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(
    not(feature = "internals"),
    expect(dead_code, reason = "it is for readers and for the tests")
)]
pub enum Example {
    Program(String),
    Declaration(String),
    /// In NQC, a declaration inside a function.
    Local(String),
    Statement(String),
}
