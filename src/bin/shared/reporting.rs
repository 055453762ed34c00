//! The options that say which diagnostics are shown, and in what form.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use clap::{Args, ValueEnum};
use luca2c::{Diagnostics, Language, Source};
use serde_json::json;

use super::streams::Patient;

const WHY_REFUSED: &str = "`-Werror` makes every warning an error";

#[derive(Args)]
pub struct Reporting {
    /// The form of errors and warnings
    #[arg(long, value_enum, default_value_t, value_name = "FORM")]
    error_format: Format,
    /// Show no warnings
    #[arg(short = 'w', overrides_with = "is_quiet")]
    is_quiet: bool,
    /// With `-Werror`, a warning refuses the program
    #[arg(short = 'W', value_name = "error", value_parser = ["error"], hide_possible_values = true, overrides_with = "strictness")]
    strictness: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// With the source line and a caret
    #[default]
    Human,
    /// One line each, as gcc writes them
    Short,
    /// One JSON object a line
    Json,
}

/// Why a tool exits with 1.
pub struct Failure {
    cause: Cause,
    help: Vec<String>,
}

enum Cause {
    /// A program's errors, as they are to be shown.
    Refusal(String),
    /// Anything else, such as a file that cannot be read.
    Trouble(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self {
            cause: Cause::Trouble(message.to_string()),
            help: Vec::new(),
        }
    }

    /// `action` completes "cannot ...".
    pub fn io(action: impl Display, error: &io::Error) -> Self {
        Self::new(format!(
            "cannot {action}: {}",
            reason_for(error).to_lowercase()
        ))
    }

    pub fn help(mut self, text: impl Display) -> Self {
        self.help.push(text.to_string());
        self
    }
}

/// In the system's words, without its number.
pub fn reason_for(error: &io::Error) -> String {
    let reason = error.to_string();
    match error.kind() {
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => reason
            .split(" (os error")
            .next()
            .unwrap_or_default()
            .to_owned(),
    }
}

impl Reporting {
    /// The errors in a program, and the `remedy` if they come of its being in another language.
    pub fn refusal(
        &self,
        source: &Source,
        mut errors: Diagnostics,
        remedy: impl Fn(Language) -> String,
    ) -> Failure {
        if self.is_quiet {
            errors = errors.without_warnings();
        } else if self.strictness.is_some() {
            errors = errors.with_warnings_as_errors();
        }
        Failure {
            cause: Cause::Refusal(self.render(source, &errors)),
            help: Vec::from_iter(errors.actual_language().map(remedy)),
        }
    }

    /// Shows a program's warnings, or refuses it for them. As in cc, `-w` wins over `-Werror`.
    pub fn warn(&self, source: &Source, warnings: &Diagnostics) -> Outcome {
        if self.is_quiet || warnings.is_empty() {
            return Ok(());
        }
        if self.strictness.is_some() {
            let failure = self.refusal(source, warnings.clone(), |_| String::new());
            return Err(failure.help(WHY_REFUSED));
        }
        note(&self.render(source, warnings));
        Ok(())
    }

    /// The same for a doubt about something other than the program.
    pub fn warn_of(&self, doubt: Failure) -> Outcome {
        match (self.is_quiet, &self.strictness) {
            (true, _) => {}
            (false, Some(_)) => return Err(doubt.help(WHY_REFUSED)),
            (false, None) => self.show_as("warning", AnsiColor::Yellow, doubt),
        }
        Ok(())
    }

    /// Says something that is worth knowing, and refuses nothing.
    pub fn remark(&self, message: impl Display) {
        if !self.is_quiet {
            self.show_as("note", AnsiColor::BrightGreen, Failure::new(message));
        }
    }

    pub fn show(&self, failure: Failure) {
        self.show_as("error", AnsiColor::BrightRed, failure);
    }

    fn show_as(&self, severity: &str, colour: AnsiColor, Failure { cause, help }: Failure) {
        let style = colour.on_default().bold();
        let bold = Style::new().bold();
        let mut text = match cause {
            Cause::Refusal(errors) => errors,
            Cause::Trouble(message) if self.error_format == Format::Json => {
                let object = json!({ "severity": severity, "message": message, "help": help });
                format!("{object}\n")
            }
            Cause::Trouble(message) => format!("{style}{severity}{style:#}: {message}\n"),
        };
        if self.error_format == Format::Human {
            for line in help {
                text += &format!("  = {bold}help{bold:#}: {line}\n");
            }
        }
        note(&text);
    }

    fn render(&self, source: &Source, diagnostics: &Diagnostics) -> String {
        match self.error_format {
            Format::Human => diagnostics.render(source, has_colour()),
            Format::Short => diagnostics.render_short(source),
            Format::Json => diagnostics.render_json(source),
        }
    }
}

fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// A closed stderr leaves nowhere to complain.
pub fn note(text: &str) {
    if has_colour() {
        // Making this stream is what switches colours on in a classic Windows console.
        _ = Patient(AutoStream::auto(io::stderr())).write_all(text.as_bytes());
    } else {
        let plain = anstream::adapter::strip_str(text).to_string();
        _ = Patient(io::stderr()).write_all(plain.as_bytes());
    }
}
