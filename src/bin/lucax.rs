//! `lucax`: the LVM interpreter.

mod shared;

use std::io::{self, BufReader, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueHint};
use luca2c::{Interpretation, Language, Source, WordSize, split_program_from_input};

use shared::{Failure, Outcome, Patient, Reporting};

const DETAILS: &str = "\
A program that comes on standard input is LVM, and its own input starts on the line after its last parenthesis.

Examples:
  lucax prog.luc
  lucax prog.lvm --max-steps 1000000 < input.txt";

/// Run a Luca, MiniLAX, NQC or LVM program at once, with no C compiler
#[derive(Parser)]
#[command(name = "lucax", version, after_help = DETAILS)]
struct Arguments {
    /// The program, or `-` for LVM on standard input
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
    shared::run(interpret)
}

fn interpret(arguments: Arguments, reporting: &Reporting) -> Outcome<ExitCode> {
    let is_piped = shared::is_standard_stream(&arguments.input);
    let (source, input_so_far) = if is_piped {
        read_standard_input()?
    } else {
        (shared::read_source(&arguments.input)?, Vec::new())
    };
    let compile = |language| luca2c::compile(&source, language, arguments.word_size);
    let compiled = match compile(Language::from_path(&arguments.input).unwrap_or(Language::Lvm)) {
        // Only LVM shows where it ends, and so where a piped program's input starts.
        Err(errors)
            if let Some(found) = errors.actual_language()
                && !is_piped =>
        {
            compile(found)
        }
        compiled => compiled,
    };
    let remedy = |_| "name its file instead: `lucax FILE`".to_owned();
    let program = compiled.map_err(|errors| reporting.refusal(&source, errors, remedy))?;
    reporting.warn(&source, program.warnings())?;
    program.interpret(&Interpretation {
        trace: arguments.trace,
        max_steps: arguments.max_steps,
        input_so_far: &input_so_far,
    })
}

/// Gives the program, and as much of its input as was read with it.
fn read_standard_input() -> Outcome<(Source, Vec<u8>)> {
    if io::stdin().is_terminal() {
        shared::note("lucax: reading LVM from the terminal; `lucax --help` shows other ways\n");
    }
    let (program, rest) = split_program_from_input(&mut BufReader::new(Patient(io::stdin())))
        .map_err(|error| Failure::io("read `<stdin>`", &error))?;
    Ok((shared::source_from("-".as_ref(), Ok(program))?, rest))
}
