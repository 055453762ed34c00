//! `luca-fmt`: lays programs out in the one style.

mod shared;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, ValueHint};
use luca2c::Language;
use luca2c::tools::editor::format_file;

use shared::{Contents, Failure, Outcome, Reporting};

/// Lay Luca, MiniLAX and NQC programs out in one style, in place
#[derive(Parser)]
#[command(
    name = "luca-fmt",
    version,
    after_help = "Examples:\n  luca-fmt prog.luc\n  luca-fmt --check *.nqc\n  luca-fmt --lang minilax - < prog.mlx",
    arg_required_else_help = true
)]
struct Arguments {
    /// The programs; `-` goes from standard input to standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Change nothing, but name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// The language; by default that of the extension, or else Luca
    #[arg(long, value_parser = languages_with_a_style(), value_name = "LANGUAGE")]
    lang: Option<Language>,
}

fn languages_with_a_style() -> impl TypedValueParser<Value = Language> {
    let languages = [Language::Luca, Language::Minilax, Language::Nqc];
    let names = languages.iter().filter_map(Language::to_possible_value);
    PossibleValuesParser::new(names).try_map(|name| Language::from_str(&name, false))
}

fn main() -> ExitCode {
    shared::run(|arguments: Arguments, reporting| {
        let mut is_well = true;
        for path in &arguments.files {
            is_well &= format(path, &arguments, reporting).unwrap_or_else(|failure| {
                reporting.show(failure);
                false
            });
        }
        Ok(ExitCode::from(u8::from(!is_well)))
    })
}

/// Gives false if `--check` finds that the file would change.
fn format(path: &Path, arguments: &Arguments, reporting: &Reporting) -> Outcome<bool> {
    let bytes = shared::read_bytes(path)?;
    let source = shared::source_from(path, &bytes)?;
    let language = arguments
        .lang
        .or(Language::from_path(path))
        .unwrap_or(Language::Luca);
    let remedy = |found: Language| match found {
        Language::Lvm => "only Luca, MiniLAX and NQC can be formatted".to_owned(),
        _ => format!("give `--lang {}`", found.to_string().to_lowercase()),
    };
    let formatted = format_file(&source, &bytes, language)
        .map_err(|errors| reporting.refusal(&source, errors, remedy))?;
    let is_unchanged = formatted == bytes;
    if arguments.check {
        if !is_unchanged {
            shared::print(format!("{}\n", shared::name_of(path)).as_bytes())?;
        }
        return Ok(is_unchanged);
    }
    if shared::is_standard_stream(path) {
        shared::print(&formatted)?;
    } else if !is_unchanged {
        shared::replace(path, &formatted, Contents::Edit)
            .map_err(|error| Failure::io(format_args!("write `{}`", path.display()), &error))?;
    }
    Ok(true)
}
