//! Finds the C compiler and runs it.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::arguments::Arguments;
use crate::interrupt::Interrupts;
use crate::shared::{self, Failure, Outcome};

/// These follow CFLAGS, which therefore cannot change what a program computes.
const REQUIRED_FLAGS: [&str; 3] = ["-fno-fast-math", "-ffp-contract=off", "-pthread"];

/// `-O3` vectorises loops and unrolls recursion. A short loop that straddles a cache line runs slower.
const OPTIMISING: [&str; 2] = ["-O3", "-falign-loops=32"];
/// For a second try. gcc 12's vectoriser can crash on a function with computed gotos.
const CAUTIOUS: [&str; 2] = ["-O1", "-fno-tree-vectorize"];
/// In bytes of C. Beyond it, the C compiler's inlining can take minutes.
const LARGEST_FULLY_OPTIMISED: usize = 3 << 20;

fn words(text: &str, what: &str) -> Outcome<Vec<OsString>> {
    let words = shlex::split(text)
        .ok_or_else(|| Failure::new(format_args!("{what} has an unclosed quote: {text}")))?;
    Ok(words.into_iter().map(OsString::from).collect())
}

fn is_installed(program: &Path) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}

/// The platform's usual compiler, or failing that any other that is installed.
fn usual_compiler(folder: &Path) -> PathBuf {
    let (target, mut build) = (env!("LUCA2C_TARGET"), cc::Build::new());
    build
        .target(target)
        .host(target)
        .opt_level(2)
        .out_dir(folder)
        .no_default_flags(true)
        .cargo_metadata(false)
        .cargo_warnings(false);
    let usual = build.try_get_compiler().map(|tool| tool.path().to_owned());
    let mut candidates = usual
        .into_iter()
        .chain(["cc", "gcc", "clang"].map(PathBuf::from));
    candidates
        .find(|program| is_installed(program))
        .unwrap_or_else(|| "cc".into())
}

/// The program, and any words after it.
fn compiler(arguments: &Arguments, folder: &Path) -> Outcome<Vec<OsString>> {
    let named = match arguments.cc.clone().or_else(|| env::var("CC").ok()) {
        Some(path) if path.contains('/') && Path::new(&path).is_file() => vec![path.into()],
        Some(command) => words(&command, "the C compiler's command")?,
        None => Vec::new(),
    };
    Ok(if named.is_empty() {
        vec![usual_compiler(folder).into()]
    } else {
        named
    })
}

/// Builds in `folder`, and gives the executable's path.
pub fn build(
    c_text: &str,
    folder: &Path,
    arguments: &Arguments,
    interrupts: &mut Interrupts,
) -> Outcome<PathBuf> {
    let (c_file, runtime, executable) = (
        folder.join("program.c"),
        folder.join("runtime.o"),
        folder.join("program"),
    );
    fs::write(&c_file, c_text)
        .map_err(|error| Failure::io(format_args!("write `{}`", c_file.display()), &error))?;
    let compiler = compiler(arguments, folder)?;
    let user_flags = words(&env::var("CFLAGS").unwrap_or_default(), "CFLAGS")?;
    let command = |flags: &[&str], more_inputs: &[&Path], output: &Path| {
        let mut command = Command::new(&compiler[0]);
        command
            .args(&compiler[1..])
            .args(flags)
            .args(arguments.native.then_some(native_flag()));
        command
            .arg(&c_file)
            .args(more_inputs)
            .arg("-o")
            .arg(output)
            .args(&user_flags)
            .args(REQUIRED_FLAGS);
        // The compiler's own temporary files then go with the folder, even if it is stopped.
        command.env("TMPDIR", folder);
        command
    };

    let (linking, verbose): (&[&str], _) = (
        if arguments.link_statically {
            &["-static"]
        } else {
            &[]
        },
        arguments.verbose,
    );
    if arguments.debug {
        run(
            &mut command(&["-O2", "-DLUCA_RUNTIME_ONLY", "-c"], &[], &runtime),
            verbose,
            interrupts,
        )?;
        let flags = [&["-O0", "-g", "-DLUCA_PROGRAM_ONLY"], linking].concat();
        return run(
            &mut command(&flags, &[&runtime], &executable),
            verbose,
            interrupts,
        )
        .map(|()| executable);
    }
    let optimising: &[&str] = if c_text.len() > LARGEST_FULLY_OPTIMISED {
        &["-O1"]
    } else {
        &OPTIMISING
    };
    let log = folder.join("messages");
    let messages = fs::File::create(&log)
        .map_err(|error| Failure::io(format_args!("write `{}`", log.display()), &error))?;
    match run(
        command(&[optimising, linking].concat(), &[], &executable).stderr(messages),
        verbose,
        interrupts,
    ) {
        Ok(()) => shared::note(&String::from_utf8_lossy(&fs::read(log).unwrap_or_default())),
        Err(failure) if interrupts.signal().is_some() => return Err(failure),
        Err(_) => run(
            &mut command(&[&CAUTIOUS, linking].concat(), &[], &executable),
            verbose,
            interrupts,
        )?,
    }
    Ok(executable)
}

fn native_flag() -> &'static str {
    if cfg!(target_arch = "x86_64") {
        "-march=native"
    } else {
        "-mcpu=native"
    }
}

fn run(command: &mut Command, verbose: bool, interrupts: &mut Interrupts) -> Outcome {
    let program = command.get_program().to_string_lossy().into_owned();
    if verbose {
        let words: Vec<_> = command
            .get_args()
            .map(|word| word.to_string_lossy())
            .collect();
        let line = shlex::try_join(
            [program.as_str()]
                .into_iter()
                .chain(words.iter().map(AsRef::as_ref)),
        );
        shared::note(&(line.unwrap_or_default() + "\n"));
    }
    match interrupts.wait_for(command.stdin(Stdio::null()).stdout(io::stderr())) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::new(format_args!("the C compiler `{program}` failed ({status})"))
            .help("it has to be gcc or clang, for a 64-bit target; `-v` shows the command and `--emit c` the C")),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Failure::new(format_args!("cannot find the C compiler `{program}`"))
            .help("install gcc or clang (`apt install gcc`, `dnf install gcc`, `xcode-select --install`), or name one with `--cc`")
            .help("`lucax` runs a program without a C compiler")),
        Err(error) => Err(Failure::io(format_args!("run the C compiler `{program}`"), &error)),
    }
}
