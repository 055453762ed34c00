//! `lc`: Luca to LVM.

mod shared;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueHint};
use luca2c::{Language, Phase, WordSize, tools};

use shared::{Outcome, Reporting};

/// Compile Luca, MiniLAX or NQC to the stack code LVM, on standard output
#[derive(Parser)]
#[command(
    name = "lc",
    version,
    after_help = "Examples:\n  lc prog.luc > prog.lvm\n  lc prog.nqc -L stack",
    arg_required_else_help = true
)]
struct Arguments {
    /// The program, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// Show what one phase of the compiler makes instead; all but `stack` are for Luca only
    #[arg(short = 'L', long = "list", value_name = "PHASE")]
    phase: Option<Phase>,
    /// The width of INTEGER and REAL in constants
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    word_size: WordSize,
}

fn main() -> ExitCode {
    shared::run(compile)
}

fn compile(arguments: Arguments, reporting: &Reporting) -> Outcome<ExitCode> {
    let Arguments {
        input,
        phase,
        word_size,
    } = arguments;
    let input = input.unwrap_or_default();
    let source = shared::read_source(&input)?;
    let refusal = |errors| reporting.refusal(&source, errors, remedy);
    let text = match phase {
        None | Some(Phase::Stack) => {
            // LVM can be listed, but there is nothing in it to compile.
            let is_taken = |language| language != Language::Lvm || phase.is_some();
            let named = Language::from_path(&input).filter(|&language| is_taken(language));
            let compiled =
                match luca2c::compile(&source, named.unwrap_or(Language::Luca), word_size) {
                    Err(errors)
                        if let Some(found) = errors.actual_language()
                            && is_taken(found) =>
                    {
                        luca2c::compile(&source, found, word_size)
                    }
                    compiled => compiled,
                };
            // A listing is most wanted when the verifier has refused the LVM.
            if compiled.is_err()
                && phase.is_some()
                && let Some(listing) = tools::list_unverified(&source, word_size)
            {
                shared::print(listing.as_bytes())?;
            }
            let program = compiled.map_err(refusal)?;
            reporting.warn(&source, program.warnings())?;
            if phase.is_some() {
                tools::list(&program)
            } else {
                program.to_lvm()
            }
        }
        Some(phase) => luca2c::list_phase(&source, phase, word_size).map_err(refusal)?,
    };
    shared::print(text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn remedy(found: Language) -> String {
    match found {
        Language::Lvm => {
            "it is compiled already; run it with `lucax`, or build it with `luca2c`".to_owned()
        }
        _ => format!("for {found}, the only phase that can be listed is `stack`"),
    }
}
