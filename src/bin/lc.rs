//! `lc`: Luca to LVM.

mod shared;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueHint};
use luca2c::{Language, Phase, WordSize};

use shared::Failure;

/// Compile Luca to its stack code, LVM, on standard output
#[derive(Parser)]
#[command(
    name = "lc",
    version,
    after_help = "Example:\n  lc prog.luc | lucax",
    arg_required_else_help = true
)]
struct Arguments {
    /// The Luca program, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// Show what one phase of the compiler makes instead
    #[arg(short = 'L', long = "list", value_name = "PHASE")]
    phase: Option<Phase>,
    /// The width of INTEGER and REAL in constants
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    word_size: WordSize,
}

fn main() -> ExitCode {
    shared::run(
        |Arguments {
             input,
             phase,
             word_size,
         }| {
            let source = shared::read_source(&input.unwrap_or_default())?;
            let text = match phase {
                Some(phase) => luca2c::list_phase(&source, phase, word_size),
                None => luca2c::compile(&source, Language::Luca, word_size).map(|program| {
                    shared::warn(&source, program.warnings());
                    program.to_lvm()
                }),
            };
            let remedy = |found| match found {
                Language::Lvm => {
                    "it is compiled already; run it with `lucax`, or build it with `luca2c`"
                        .to_owned()
                }
                _ => format!("`luca2c --emit lvm` compiles {found}"),
            };
            let text = text.map_err(|errors| Failure::refused(&source, &errors, remedy))?;
            shared::print(text.as_bytes()).map(|()| ExitCode::SUCCESS)
        },
    )
}
