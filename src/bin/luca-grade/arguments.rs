//! The command line.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand, ValueHint};

use crate::sets::Set;
use crate::shared::Reporting;
use crate::test::Role;
use crate::text;

const EXAMPLES: &str = "Examples:
  luca-grade interpreter --set basics ./mylucax
  luca-grade compiler python3 mylc.py
  luca-grade interpreter --class submissions --csv marks.csv ./lucax";

/// Grade an interpreter of LVM, or a compiler of Luca, by running it on small programs
#[derive(Parser)]
#[command(name = "luca-grade", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Subcommand)]
pub enum Action {
    /// Grade an interpreter
    ///
    /// COMMAND gets LVM on standard input, and then the program's input. Or a word {} names a file of the LVM, and
    /// standard input is the program's alone.
    Interpreter(Options),
    /// Grade a compiler
    ///
    /// A word {} of COMMAND, or else a last word that is added, names a Luca file. LVM is expected on standard output.
    Compiler(Options),
    /// Name the programs that are inside this tool, in the order in which they are run
    List,
    /// Print one of those programs
    Show {
        /// As `list` gives it
        name: String,
    },
}

#[derive(Args)]
pub struct Options {
    /// The sets of programs to run [default: all that apply]
    #[arg(long, value_enum, value_delimiter = ',', value_name = "NAME,...")]
    pub set: Vec<Set>,
    /// Run the programs in this folder instead
    #[arg(long, value_name = "FOLDER", value_parser = folder(), value_hint = ValueHint::DirPath, conflicts_with = "set")]
    pub tests: Option<PathBuf>,
    /// Run COMMAND in each folder inside this one, and print a table
    #[arg(long, value_name = "FOLDER", value_parser = folder(), value_hint = ValueHint::DirPath)]
    pub class: Option<PathBuf>,
    /// Write that table for a spreadsheet
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub csv: Option<PathBuf>,
    /// The wall time that one program may take
    #[arg(long, value_name = "N", default_value = "10", value_parser = seconds)]
    pub seconds: Duration,
    /// The submission, with its arguments; the options above go before it
    #[arg(required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

fn folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.is_dir() {
        true => Ok(path),
        false => Err("there is no such folder"),
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse().ok();
    let duration = number.and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number above 0, such as 10 or 0.5")
}

/// Ends the process with status 2.
pub fn wrong_usage(message: impl Display) -> ! {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{message}\n")).exit()
}

impl Arguments {
    pub fn action(self) -> Action {
        self.action
            .unwrap_or_else(|| wrong_usage("expected `interpreter`, `compiler`, `list` or `show`"))
    }
}

impl Options {
    pub fn check_usage(&self, role: Role, reporting: &Reporting) {
        if role == Role::Interpreter && self.set.contains(&Set::Errors) {
            wrong_usage("the set `errors` is only for compilers");
        }
        for option in ["--set", "--tests", "--class", "--csv", "--seconds"] {
            let is_option =
                |word: &OsString| word.to_string_lossy().split('=').next() == Some(option);
            if self.command.iter().any(is_option) {
                reporting.remark(format_args!(
                    "`{option}` is passed on to the submission; if it is for luca-grade, put it before the command"
                ));
            }
        }
    }

    pub fn command_as_text(&self) -> String {
        let words = Vec::from_iter(self.command.iter().map(|word| word.to_string_lossy()));
        text::harmless(&words.join(" "))
    }
}
