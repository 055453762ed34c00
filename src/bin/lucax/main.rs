//! `lucax`: the LVM interpreter, and the ways to look into a run.

mod compare;
mod console;
mod dap;
mod settings;
#[path = "../shared/mod.rs"]
mod shared;
mod signals;
mod stepping;

use std::io::{self, BufReader, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgGroup, Parser, ValueHint};
use luca2c::{Diagnostics, Language, Program, Source, WordSize, tools};

use shared::{Failure, Outcome, Patient, Reporting};

const DETAILS: &str = "\
A program that comes on standard input is LVM, and its own input starts on the line after its last parenthesis.

Examples:
  lucax prog.luc
  lucax prog.lvm --max-steps 1000000 < input.txt
  lucax prog.luc --debug --input input.txt
  lucax mine.lvm --source prog.luc --debug
  lucax mine.lvm --compare prog.luc < input.txt";

#[cfg(c_interpreter)]
const VERSION: &str = env!("CARGO_PKG_VERSION");
#[cfg(not(c_interpreter))]
const VERSION: &str = concat!(
    env!("CARGO_PKG_VERSION"),
    " (runs programs on the stepper; the fast interpreter needs a build with gcc or clang)"
);

/// Run a Luca, MiniLAX, NQC or LVM program at once, with no C compiler
#[derive(Parser)]
#[command(name = "lucax", version = VERSION, after_help = DETAILS)]
#[command(group = ArgGroup::new("way").args(["trace", "profile", "debug", "dap", "compare"]))]
struct Arguments {
    /// The program, or `-` for LVM on standard input
    #[arg(default_value = "-", value_name = "FILE", value_hint = ValueHint::FilePath)]
    program: PathBuf,
    /// For LVM: the text that it was compiled from, whose lines its Pos columns count
    #[arg(long, value_name = "FILE", conflicts_with = "dap", value_hint = ValueHint::FilePath)]
    source: Option<PathBuf>,
    /// The width of INTEGER and REAL
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    word_size: WordSize,
    /// Print each instruction, and the stack that it finds, on standard error
    #[arg(long)]
    trace: bool,
    /// End the program with an error after this many instructions
    #[arg(long, value_name = "N", conflicts_with_all = ["debug", "dap"])]
    max_steps: Option<u64>,
    /// Run it in a debugger, which can also go backward
    #[arg(long, requires = "program")]
    debug: bool,
    /// With `--debug`, the file that the program reads
    #[arg(long, value_name = "FILE", requires = "debug", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// Be an editor's debugger, by the Debug Adapter Protocol on standard input and output
    #[arg(long, conflicts_with = "program")]
    dap: bool,
    /// Afterwards, print the busiest procedures and lines on standard error
    #[arg(long)]
    profile: bool,
    /// Run another program on the same input too, and show where the two first differ
    #[arg(long, value_name = "REFERENCE", value_hint = ValueHint::FilePath)]
    compare: Option<PathBuf>,
    /// Run on the plain interpreter that the debugger uses, and not on the fast one
    #[arg(long)]
    stepper: bool,
}

fn main() -> ExitCode {
    shared::run(interpret)
}

fn interpret(arguments: Arguments, reporting: &Reporting) -> Outcome<ExitCode> {
    if arguments.dap {
        return dap::serve(arguments.word_size);
    }
    let is_piped = shared::is_standard_stream(&arguments.program);
    if is_piped && arguments.debug {
        return Err(
            Failure::new("`--debug` reads its commands from standard input")
                .help("name the program's file"),
        );
    }
    if arguments
        .source
        .as_deref()
        .is_some_and(shared::is_standard_stream)
    {
        return Err(Failure::new("standard input is the program's").help("give `--source` a file"));
    }
    let quoted = arguments
        .source
        .as_deref()
        .map(shared::read_source)
        .transpose()?;
    let (source, input_so_far) = if is_piped {
        read_standard_input()?
    } else {
        (shared::read_source(&arguments.program)?, Vec::new())
    };
    let accept = |source, quoted, path| {
        let remedy = |_| "name its file instead: `lucax FILE`".to_owned();
        let program = compile(source, path, arguments.word_size)
            .map_err(|errors| reporting.refusal(source, errors, remedy))?;
        let program = shared::with_source(program, quoted)?;
        reporting.warn(source, &luca2c::tools::warnings_for_a_run(&program))?;
        Ok(program)
    };
    let program = accept(&source, quoted.as_ref(), &arguments.program)?;

    if arguments.debug {
        return console::debug(&program, arguments.input.as_deref());
    }
    if let Some(path) = &arguments.compare {
        let reference_source = shared::read_source(path)?;
        let reference = accept(&reference_source, None, path)?;
        return compare::compare([&program, &reference], arguments.max_steps, input_so_far);
    }
    #[cfg(c_interpreter)]
    if !arguments.stepper && !arguments.trace {
        let how = tools::Interpretation {
            max_steps: arguments.max_steps,
            input_so_far: &input_so_far,
        };
        tools::interpret(&program, &how, arguments.profile.then_some(shared::note));
    }
    Ok(stepping::run(&program, &arguments, &input_so_far))
}

/// A file may hold another language than its name says.
fn compile<'a>(
    source: &'a Source,
    path: &Path,
    word: WordSize,
) -> Result<Program<'a>, Diagnostics> {
    match luca2c::compile(
        source,
        Language::from_path(path).unwrap_or(Language::Lvm),
        word,
    ) {
        // Only LVM shows where it ends, and so where a piped program's input starts.
        Err(errors)
            if let Some(found) = errors.actual_language()
                && !shared::is_standard_stream(path) =>
        {
            luca2c::compile(source, found, word)
        }
        compiled => compiled,
    }
}

/// Gives the program, and as much of its input as was read with it.
fn read_standard_input() -> Outcome<(Source, Vec<u8>)> {
    if io::stdin().is_terminal() {
        shared::note("lucax: reading LVM from the terminal; `lucax --help` shows other ways\n");
    }
    let (program, rest) =
        tools::split_program_from_input(&mut BufReader::new(Patient(io::stdin())))
            .map_err(|error| Failure::io("read `<stdin>`", &error))?;
    Ok((shared::source_from("-".as_ref(), &program)?, rest))
}
