//! Finds the C compiler and runs it.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs};

use luca2c::Level;

use crate::arguments::Arguments;
use crate::interrupt::Interrupts;
use crate::shared::{self, Failure, Outcome};

/// These follow CFLAGS, which therefore cannot change what a program computes.
const REQUIRED_FLAGS: [&str; 3] = ["-fno-fast-math", "-ffp-contract=off", "-pthread"];

/// `-O3` vectorises loops and unrolls recursion. A short loop that straddles a cache line runs slower.
const OPTIMISING: [&str; 2] = ["-O3", "-falign-loops=32"];
const SMALLEST: [&str; 6] = [
    "-Os",
    "-fno-asynchronous-unwind-tables",
    "-ffunction-sections",
    "-fdata-sections",
    "-Wl,--gc-sections",
    "-s",
];
/// For a second try. gcc 12's vectoriser can crash on a function with computed gotos.
const CAUTIOUS: [&str; 2] = ["-O1", "-fno-tree-vectorize"];
/// In bytes of C. Beyond it, the C compiler's inlining can take minutes.
const LARGEST_FULLY_OPTIMISED: usize = 3 << 20;

/// gcc's exit status for an internal error.
const GCC_CRASHED: i32 = 4;
/// What gcc and clang say when they, or a program that they run, crash.
const CRASH_REPORTS: [&str; 3] = [
    "internal compiler error",
    "PLEASE submit a bug report",
    "failed due to signal",
];

fn words(text: &str, what: &str) -> Outcome<Vec<OsString>> {
    let Some(words) = shlex::split(text) else {
        return Err(Failure::new(format_args!(
            "{what} has an unclosed quote: {text}"
        )));
    };
    Ok(words.into_iter().map(OsString::from).collect())
}

fn is_installed(program: &Path) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

/// The platform's usual compiler, or failing that any other that is installed.
fn usual_compiler(folder: &Path) -> PathBuf {
    let target = env!("LUCA2C_TARGET");
    let mut build = cc::Build::new();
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
fn compiler_words(arguments: &Arguments, folder: &Path) -> Outcome<Vec<OsString>> {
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

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("write `{}`", path.display()), error)
}

/// Builds in `folder`, and gives the executable's path.
pub fn build(
    c_text: &str,
    folder: &Path,
    arguments: &Arguments,
    interrupts: &mut Interrupts,
) -> Outcome<PathBuf> {
    let c_file = folder.join("program.c");
    fs::write(&c_file, c_text).map_err(|error| cannot_write(&c_file, &error))?;
    let mut compiler = Compiler {
        words: compiler_words(arguments, folder)?,
        user_flags: words(&env::var("CFLAGS").unwrap_or_default(), "CFLAGS")?,
        c_file,
        folder,
        arguments,
        interrupts,
    };
    let executable = folder.join("program");
    if arguments.debug {
        compiler.build_for_debugger(&executable)?;
    } else {
        compiler.build_optimised(flags_for(arguments.level, c_text), &executable)?;
    }
    Ok(executable)
}

fn flags_for(level: Level, c_text: &str) -> &'static [&'static str] {
    match level {
        // The C compiler's own -O0 makes frames so large that a deep recursion might no longer fit.
        Level::O0 => &["-O1"],
        Level::Os => &SMALLEST,
        _ if c_text.len() > LARGEST_FULLY_OPTIMISED => &["-O1"],
        Level::O1 => &["-O2"],
        _ => &OPTIMISING,
    }
}

struct Compiler<'a> {
    words: Vec<OsString>,
    user_flags: Vec<OsString>,
    c_file: PathBuf,
    folder: &'a Path,
    arguments: &'a Arguments,
    interrupts: &'a mut Interrupts,
}

impl Compiler<'_> {
    /// The runtime is built apart, optimised and without debugging information.
    fn build_for_debugger(&mut self, executable: &Path) -> Outcome {
        let runtime = self.folder.join("runtime.o");
        self.run_to_success(self.command(&["-O2", "-DLUCA_RUNTIME_ONLY", "-c"], None, &runtime))?;
        self.run_to_success(self.link_command(
            &["-O0", "-g", "-DLUCA_PROGRAM_ONLY"],
            Some(&runtime),
            executable,
        ))
    }

    /// Only a compiler that crashes gets a second try. What it said the first time is always shown.
    fn build_optimised(&mut self, flags: &[&str], executable: &Path) -> Outcome {
        let log = self.folder.join("messages");
        let mut command = self.link_command(flags, None, executable);
        command.stderr(fs::File::create(&log).map_err(|error| cannot_write(&log, &error))?);
        let status = self.run(command)?;
        let messages = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        shared::note(&messages);
        if !has_crashed(status, &messages) || self.interrupts.signal().is_some() {
            return self.require_success(status);
        }
        shared::note("note: the C compiler crashed; trying again with less optimisation\n");
        self.run_to_success(self.link_command(&CAUTIOUS, None, executable))
    }

    fn link_command(&self, flags: &[&str], object: Option<&Path>, output: &Path) -> Command {
        let mut flags = flags.to_vec();
        if self.arguments.link_statically {
            flags.push("-static");
        }
        self.command(&flags, object, output)
    }

    fn command(&self, flags: &[&str], object: Option<&Path>, output: &Path) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).args(flags);
        if self.arguments.native {
            command.arg(native_flag());
        }
        command.arg(&self.c_file).args(object).arg("-o").arg(output);
        command.args(&self.user_flags).args(REQUIRED_FLAGS);
        // The compiler's own temporary files then go with the folder, even if it is stopped.
        command.env("TMPDIR", self.folder);
        command
    }

    fn run_to_success(&mut self, command: Command) -> Outcome {
        let status = self.run(command)?;
        self.require_success(status)
    }

    fn require_success(&self, status: ExitStatus) -> Outcome {
        if status.success() {
            return Ok(());
        }
        let program = self.words[0].display();
        let failure = Failure::new(format_args!("the C compiler `{program}` failed ({status})"));
        Err(failure.help("it has to be gcc or clang, for a 64-bit target; `-v` shows the command and `--emit c` the C"))
    }

    fn run(&mut self, mut command: Command) -> Outcome<ExitStatus> {
        if self.arguments.verbose {
            shared::note(&(shell_line(&command) + "\n"));
        }
        command.stdin(Stdio::null()).stdout(io::stderr());
        let program = self.words[0].display();
        self.interrupts
            .wait_for(&mut command)
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => {
                    Failure::new(format_args!("cannot find the C compiler `{program}`"))
                        .help(HOW_TO_INSTALL)
                        .help("`lucax` runs a program without a C compiler")
                }
                _ => Failure::io(format_args!("run the C compiler `{program}`"), &error),
            })
    }
}

const HOW_TO_INSTALL: &str = "install gcc or clang (`apt install gcc`, `dnf install gcc`, \
    `xcode-select --install`), or name one with `--cc`";

fn has_crashed(status: ExitStatus, messages: &str) -> bool {
    // A script around the compiler passes a signal on as 128 plus its number.
    let was_killed =
        status.signal().is_some() || status.code().is_some_and(|code| (129..160).contains(&code));
    let says_so = status.code() == Some(GCC_CRASHED)
        || CRASH_REPORTS.iter().any(|report| messages.contains(report));
    !status.success() && (was_killed || says_so)
}

fn native_flag() -> &'static str {
    if cfg!(target_arch = "x86_64") {
        "-march=native"
    } else {
        "-mcpu=native"
    }
}

fn shell_line(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
    shlex::try_join(words.iter().map(AsRef::as_ref)).unwrap_or_default()
}
