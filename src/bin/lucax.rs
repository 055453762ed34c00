//! `lucax`: the LVM interpreter.

mod shared;

use std::io::{self, BufReader, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueHint};
use luca2c::{Interpretation, Language, WordSize, split_program_from_input};

use shared::{Failure, Patient};

const DETAILS: &str = "\
When the program comes on standard input, its own input starts on the line after its last parenthesis.

Examples:
  lc prog.luc > prog.lvm && lucax prog.lvm
  lucax prog.lvm --max-steps 1000000 < input.txt";

/// Run LVM, the stack code of Luca
#[derive(Parser)]
#[command(name = "lucax", version, after_help = DETAILS)]
struct Arguments {
    /// The LVM program, or `-` for standard input
    #[arg(default_value = "-", value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: PathBuf,
    /// The width of INTEGER and REAL
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    word_size: WordSize,
    /// Print each instruction, and the stack that it finds, on standard error
    #[arg(long)]
    trace: bool,
    /// End the program with an error after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

fn main() -> ExitCode {
    shared::run(
        |Arguments {
             input,
             word_size,
             trace,
             max_steps,
         }| {
            let (source, input_so_far) = if shared::is_standard_stream(&input) {
                if io::stdin().is_terminal() {
                    shared::note(
                        "lucax: reading LVM from the terminal; `lucax --help` shows other ways\n",
                    );
                }
                let (program, rest) =
                    split_program_from_input(&mut BufReader::new(Patient(io::stdin())))
                        .map_err(|error| Failure::io("read `<stdin>`", &error))?;
                (shared::source_from(&input, Ok(program))?, rest)
            } else {
                (shared::read_source(&input)?, Vec::new())
            };
            let remedy = |found| match found {
                Language::Luca => "compile it first: `lc FILE | lucax`".to_owned(),
                _ => "compile it first: `luca2c FILE --emit lvm | lucax`".to_owned(),
            };
            let program = luca2c::compile(&source, Language::Lvm, word_size)
                .map_err(|errors| Failure::refused(&source, &errors, remedy))?;
            shared::warn(&source, program.warnings());
            program.interpret(&Interpretation {
                trace,
                max_steps,
                input_so_far: &input_so_far,
            })
        },
    )
}
