//! What the three tools do alike: arguments, reading a program, and reporting what went wrong.

mod memory;
mod streams;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use clap::{Arg, CommandFactory, FromArgMatches, value_parser};
use clap_complete::Shell;
use luca2c::{Diagnostics, Language, MAX_SOURCE_BYTES, Source};

pub use streams::Patient;

/// Why a tool exits with 1: the text for stderr.
pub struct Failure(String);

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(message: impl Display) -> Self {
        let red = AnsiColor::BrightRed.on_default().bold();
        Self(format!("{red}error{red:#}: {message}\n"))
    }

    /// `action` completes "cannot ...".
    pub fn io(action: impl Display, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = match error.kind() {
            ErrorKind::IsADirectory => "it is a folder",
            _ => reason.split(" (os error").next().unwrap_or_default(),
        };
        Self::new(format!("cannot {action}: {}", reason.to_lowercase()))
    }

    pub fn help(self, text: impl Display) -> Self {
        let bold = Style::new().bold();
        Self(format!("{}  = {bold}help{bold:#}: {text}\n", self.0))
    }

    /// The errors in a program, and the `remedy` if they come of its being in another language.
    pub fn refused(
        source: &Source,
        errors: &Diagnostics,
        remedy: impl Fn(Language) -> String,
    ) -> Self {
        errors
            .actual_language()
            .map(remedy)
            .into_iter()
            .fold(Self(errors.render(source, has_colour())), Self::help)
    }
}

fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// A closed stderr leaves nowhere to complain.
pub fn note(text: &str) {
    let text = if has_colour() {
        text.to_owned()
    } else {
        anstream::adapter::strip_str(text).to_string()
    };
    _ = Patient(io::stderr()).write_all(text.as_bytes());
}

pub fn warn(source: &Source, warnings: &Diagnostics) {
    note(&warnings.render(source, has_colour()));
}

/// Parses the arguments, runs the tool, and turns a failure into its message and exit status.
pub fn run<A: CommandFactory + FromArgMatches>(
    tool: impl FnOnce(A) -> Outcome<ExitCode>,
) -> ExitCode {
    let completions = Arg::new("completions")
        .long("completions")
        .value_name("SHELL")
        .exclusive(true);
    let mut command = A::command().arg(
        completions
            .value_parser(value_parser!(Shell))
            .help("Print completions for a shell"),
    );
    let matches = command.get_matches_mut();
    let outcome = match matches.get_one::<Shell>("completions") {
        Some(&shell) => {
            let name = command.get_name().to_owned();
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, name, &mut script);
            print(&script).map(|()| ExitCode::SUCCESS)
        }
        None => tool(A::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())),
    };
    outcome.unwrap_or_else(|Failure(message)| {
        note(&message);
        ExitCode::FAILURE
    })
}

/// A reader that stops listening, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Outcome {
    let mut stdout = Patient(io::stdout().lock());
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::io("write the output", &error))
        }
        _ => Ok(()),
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn source_from(path: &Path, bytes: io::Result<Vec<u8>>) -> Outcome<Source> {
    let name = if is_standard_stream(path) {
        "<stdin>".into()
    } else {
        path.to_string_lossy()
    };
    let bytes = bytes.map_err(|error| Failure::io(format_args!("read `{name}`"), &error))?;
    Source::new(name.as_ref(), bytes)
        .map_err(|error| Failure::new(format_args!("cannot read `{name}`: {error}")))
}

/// Reads no more than is needed to see that a file is too large.
pub fn read_source(path: &Path) -> Outcome<Source> {
    let read = |reader: &mut dyn Read| {
        let mut bytes = Vec::new();
        reader
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    source_from(
        path,
        if is_standard_stream(path) {
            read(&mut Patient(io::stdin()))
        } else {
            File::open(path).and_then(|mut file| read(&mut file))
        },
    )
}
