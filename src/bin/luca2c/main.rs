//! `luca2c`: a program to C, and on to an executable.

mod arguments;
mod build;
mod compiler;
#[path = "../../../build/exact.rs"]
mod exact;
mod output;
#[path = "../shared/mod.rs"]
mod shared;
mod target;
mod tune;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use luca2c::{Language, Options, Program, Runtime, Source, tools};

use arguments::{Arguments, Emit};
use build::Builder;
use compiler::{Compiler, optimising_flags};
use output::Output;
use shared::owner::{self, Workspace};
use shared::{Failure, Outcome, Reporting, system};

fn main() -> ExitCode {
    owner::be_janitor_if_asked();
    shared::run(|arguments: Arguments, reporting| {
        arguments.check_usage();
        let quoted = arguments
            .source
            .as_deref()
            .map(shared::read_source)
            .transpose()?;
        if arguments.check {
            return Ok(check_all(quoted.as_ref(), &arguments, reporting));
        }
        let source = shared::read_source(arguments.input())?;
        let program = compile(
            &source,
            quoted.as_ref(),
            arguments.input(),
            &arguments,
            reporting,
        )?;
        let output = arguments
            .output()
            .map(|name| Output::new(name, &arguments))
            .transpose()?;
        let text = text(&program, &arguments);
        match output {
            Some(output) if arguments.emit() != Emit::Exe => write_text(&text, &output, &arguments),
            _ => build_and_run(&text, output.as_ref(), &arguments, reporting),
        }
    })
}

fn text(program: &Program<'_>, arguments: &Arguments) -> String {
    let options = options(arguments);
    match arguments.emit() {
        Emit::Exe | Emit::C => program.to_c_with(&options),
        Emit::Html => program.to_html(&options),
        Emit::Lvm => program.to_lvm(),
        Emit::Ir => match &arguments.explain {
            Some(stage) => tools::explain_ir(program, stage).unwrap_or_default(),
            None => program.to_ir(&options),
        },
        Emit::Icode => program.to_icode().unwrap_or_default(),
        Emit::Ewvm => program.to_ewvm().unwrap_or_default(),
    }
}

fn write_text(text: &str, output: &Output, arguments: &Arguments) -> Outcome<ExitCode> {
    let mut beside = Vec::new();
    if options(arguments).runtime == Runtime::Separate {
        for (name, text) in luca2c::runtime_files() {
            beside.extend(output.beside(name, arguments)?.map(|file| (file, text)));
        }
    }
    for (file, text) in beside {
        file.write_text(&text)?;
    }
    output.write_text(text)?;
    Ok(ExitCode::SUCCESS)
}

/// One bad file does not keep the others from being checked.
fn check_all(quoted: Option<&Source>, arguments: &Arguments, reporting: &Reporting) -> ExitCode {
    let check = |input: &Path| {
        let source = shared::read_source(input)?;
        compile(&source, quoted, input, arguments, reporting).map(drop)
    };
    let mut status = ExitCode::SUCCESS;
    for input in &arguments.inputs {
        if let Err(failure) = check(input) {
            reporting.show(failure);
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn compile<'a>(
    source: &'a Source,
    quoted: Option<&'a Source>,
    input: &Path,
    arguments: &Arguments,
    reporting: &Reporting,
) -> Outcome<Program<'a>> {
    let named = arguments.language_of(input);
    let errors = match luca2c::compile(source, named.unwrap_or(Language::Lvm), arguments.word_size)
    {
        Ok(program) => {
            let program = shared::with_source(program, quoted)?;
            reporting.warn(source, program.warnings())?;
            return Ok(program);
        }
        Err(errors) => errors,
    };
    let is_guess = named.is_none() && errors.actual_language().is_none();
    let remedy = |found: Language| format!("pass `--lang {}`", found.to_string().to_lowercase());
    let failure = reporting.refusal(source, errors, remedy);
    if is_guess {
        return Err(failure.help(
            "this was read as LVM; for another language, pass `--lang luca`, `minilax` or `nqc`",
        ));
    }
    Err(failure)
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
        let mut path = arguments
            .source
            .as_deref()
            .unwrap_or(arguments.input())
            .to_owned();
        if arguments.emit() == Emit::Exe
            && let Ok(absolute) = std::path::absolute(&path)
        {
            path = absolute;
        }
        options.debug_path = Some(path.to_string_lossy().into_owned());
    }
    options
}

fn build_and_run(
    c_text: &str,
    output: Option<&Output>,
    arguments: &Arguments,
    reporting: &Reporting,
) -> Outcome<ExitCode> {
    let workspace = Workspace::new()?;
    let executable = build(
        c_text,
        &workspace,
        output.and_then(Output::path),
        arguments,
        reporting,
    )?;
    if let Some(output) = output {
        output.install(&executable)?;
        if arguments.is_for_windows()
            && let Some(name) = output.name_without_exe()
        {
            reporting.remark(format_args!(
                "Windows will run `{name}` only once it is renamed to `{name}.exe`"
            ));
        }
    }
    if !arguments.run {
        return Ok(ExitCode::SUCCESS);
    }
    let status = system::hand_over(&executable, || drop(workspace)).map_err(|error| {
        Failure::io("run the program", &error)
            .help("`--run` needs a compiler for this machine, and a TMPDIR that allows executables")
    })?;
    // A program that a signal ends gives the status that a shell would.
    let by_signal = system::ending_signal(status).map(|signal| 128 + signal);
    Ok(ExitCode::from(
        status.code().or(by_signal).unwrap_or(1) as u8
    ))
}

fn build(
    c_text: &str,
    workspace: &Workspace,
    destination: Option<&Path>,
    arguments: &Arguments,
    reporting: &Reporting,
) -> Outcome<PathBuf> {
    let compiler = Compiler::chosen(arguments, workspace.folder())?;
    let builder = Builder::new(c_text, workspace, destination, arguments)?;
    if let (Some(target), Some(_)) = (arguments.target, &arguments.cc)
        && let Some(mismatch) = target.mismatch(&builder.macros(&compiler)?)
    {
        let name = compiler.name();
        let doubt = Failure::new(format_args!(
            "`{name}` {mismatch}, though the target is {}",
            target.name()
        ));
        let help = "without `--cc`, the target's own gcc or zig is used; `pip install ziglang` installs zig";
        builder
            .progress
            .pause(|| reporting.warn_of(doubt.help(help)))?;
    }
    let flags = optimising_flags(arguments, c_text);
    builder.progress.show(compiler.activity());
    match &arguments.tune {
        Some(sample) => tune::tune(&builder, &compiler, flags, sample, arguments),
        None if arguments.debug => builder.for_debugger(&compiler),
        None => builder.optimised(&compiler, flags, "built"),
    }
}
