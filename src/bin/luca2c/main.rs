//! `luca2c`: a program to C, and on to an executable.

mod arguments;
mod interrupt;
mod output;
#[path = "../shared/mod.rs"]
mod shared;
mod toolchain;

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitCode};

use clap::ValueEnum;
use luca2c::{Language, Options, Program, Runtime, Source};

use arguments::{Arguments, Emit};
use interrupt::Interrupts;
use output::Output;
use shared::{Failure, Outcome};

fn main() -> ExitCode {
    shared::run(|arguments: Arguments| {
        arguments.check_usage();
        let source = shared::read_source(arguments.input())?;
        let program = compile(&source, &arguments)?;
        if arguments.check {
            return Ok(ExitCode::SUCCESS);
        }
        let output = arguments
            .output()
            .map(|path| Output::new(path, arguments.input()))
            .transpose()?;
        let options = options(&arguments);
        let text = match arguments.emit() {
            Emit::Exe | Emit::C => program.to_c_with(&options),
            Emit::Html => program.to_html(&options),
            Emit::Lvm => program.to_lvm(),
            Emit::Ir => match &arguments.explain {
                Some(stage) => program.explain_ir(stage).unwrap_or_default(),
                None => program.to_ir(&options),
            },
            Emit::Icode => program.to_icode().unwrap_or_default(),
            Emit::Ewvm => program.to_ewvm().unwrap_or_default(),
        };
        match output {
            Some(output) if arguments.emit() != Emit::Exe => {
                if options.runtime == Runtime::Separate {
                    output.write_beside(&luca2c::runtime_files(), arguments.input())?;
                }
                output.write_text(&text).map(|()| ExitCode::SUCCESS)
            }
            _ => Interrupts::deferred(|interrupts| build(&text, output, &arguments, interrupts)),
        }
    })
}

fn compile<'a>(source: &'a Source, arguments: &Arguments) -> Outcome<Program<'a>> {
    let language = arguments.language().unwrap_or(Language::Lvm);
    let program = luca2c::compile(source, language, arguments.word_size).map_err(|errors| {
        let option =
            |found: Language| found.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        let failure = Failure::refused(source, &errors, |found| format!("pass `--lang {}`", option(found)));
        match (arguments.language(), errors.actual_language()) {
            (None, None) => {
                failure.help("this was read as LVM; for another language, pass `--lang luca`, `minilax` or `nqc`")
            }
            _ => failure,
        }
    })?;
    shared::warn(source, program.warnings());
    Ok(program)
}

fn options(arguments: &Arguments) -> Options {
    let mut options = Options::default();
    options.backend = arguments.backend;
    options.level = arguments.level;
    if arguments.emit() == Emit::C {
        options.runtime = arguments.runtime;
    }
    if arguments.debug {
        // An executable may be debugged from any folder. A C file stays free of this machine's paths.
        let mut path = arguments.input().to_owned();
        if arguments.emit() == Emit::Exe
            && let Ok(absolute) = std::path::absolute(&path)
        {
            path = absolute;
        }
        options.debug_path = Some(path.to_string_lossy().into_owned());
    }
    options
}

fn build(
    c_text: &str,
    output: Option<Output>,
    arguments: &Arguments,
    interrupts: &mut Interrupts,
) -> Outcome<ExitCode> {
    let folder = tempfile::Builder::new()
        .prefix("luca2c-")
        .tempdir()
        .map_err(|error| {
            Failure::io(
                format_args!("make a folder in `{}`", std::env::temp_dir().display()),
                &error.kind().into(),
            )
            .help("set TMPDIR to another place")
        })?;
    let executable = toolchain::build(c_text, folder.path(), arguments, interrupts)?;
    if let Some(output) = output {
        output.install(&executable)?;
    }
    if arguments.run {
        run(&executable, interrupts)
    } else {
        Ok(ExitCode::SUCCESS)
    }
}

/// A program that a signal ends gives the status that a shell would.
fn run(executable: &Path, interrupts: &mut Interrupts) -> Outcome<ExitCode> {
    let status = interrupts
        .wait_for(&mut Command::new(executable))
        .map_err(|error| {
            Failure::io("run the program", &error).help(
                "`--run` needs a compiler for this machine, and a TMPDIR that allows executables",
            )
        })?;
    Ok(ExitCode::from(
        status
            .code()
            .or(status.signal().map(|signal| 128 + signal))
            .unwrap_or(1) as u8,
    ))
}
