//! Finds the C compiler, and decides its flags.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use luca2c::Level;

use crate::arguments::Arguments;
use crate::exact::{REQUIRED_FLAGS, without_inexact_flags};
use crate::shared::system;
use crate::shared::{Failure, Outcome};
use crate::target::{Target, ZIG_PROGRAMS};

const HOST: &str = env!("LUCA2C_TARGET");

/// `-O3` vectorises loops and unrolls recursion. A short loop that straddles a cache line runs slower.
/// What helps gcc alone is set by a pragma in base.h.
pub const FASTEST: &[&str] = &["-O3", "-falign-loops=32"];
const SMALLEST: &[&str] = &[
    "-Os",
    "-fno-asynchronous-unwind-tables",
    "-ffunction-sections",
    "-fdata-sections",
    "-Wl,--gc-sections",
    "-s",
];
const SMALLEST_FOR_MAC: &[&str] = &["-Os", "-Wl,-dead_strip"];
/// For a second try. gcc 12's vectoriser can crash on a function with computed gotos.
pub const CAUTIOUS: &[&str] = &["-O1", "-fno-tree-vectorize"];
/// For a last try. clang 14 can crash on a loop at every level that optimises.
pub const UNOPTIMISED: &[&str] = &["-O0"];
const FOR_THIS_CPU: &str = if cfg!(target_arch = "x86_64") {
    "-march=native"
} else {
    "-mcpu=native"
};
/// In bytes of C. Beyond it, the C compiler's inlining can take minutes.
const LARGEST_FULLY_OPTIMISED: usize = 3 << 20;

pub fn optimising_flags(arguments: &Arguments, c_text: &str) -> &'static [&'static str] {
    match arguments.level {
        // Our -O0 is about the C. Below its own -O2, gcc leaves a function one indirect jump for all its dispatches.
        Level::O0 => &["-O2"],
        Level::Os if arguments.is_for_mac() => SMALLEST_FOR_MAC,
        Level::Os => SMALLEST,
        _ if c_text.len() > LARGEST_FULLY_OPTIMISED => &["-O1"],
        Level::O1 => &["-O2"],
        _ => FASTEST,
    }
}

#[derive(Clone)]
pub struct Compiler {
    program: OsString,
    /// The rest of its command.
    words: Vec<OsString>,
    compile_flags: Vec<OsString>,
    link_flags: Vec<OsString>,
    is_zig: bool,
}

fn words(text: &str, what: &str) -> Outcome<Vec<OsString>> {
    let Some(words) = system::split_command(text) else {
        return Err(Failure::new(format_args!(
            "{what} has an unclosed quote: {text}"
        )));
    };
    Ok(without_inexact_flags(words.into_iter().map(OsString::from)))
}

fn flags_in(variable: &str) -> Outcome<Vec<OsString>> {
    words(
        &env::var_os(variable).unwrap_or_default().to_string_lossy(),
        variable,
    )
}

pub fn is_installed(program: impl AsRef<Path>) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|folder| {
        folder.join(&program).is_file()
            || folder
                .join(&program)
                .with_added_extension(env::consts::EXE_EXTENSION)
                .is_file()
    })
}

/// `CC`, or one of the variables that Rust's builds obey.
fn named_in_environment() -> Option<String> {
    let variables = [
        "CC".to_owned(),
        format!("CC_{HOST}"),
        format!("CC_{}", HOST.replace(['-', '.'], "_")),
        "HOST_CC".to_owned(),
    ];
    variables
        .iter()
        .filter_map(|name| env::var(name).ok())
        .find(|command| !command.trim().is_empty())
}

/// The platform's usual compiler, or failing that any other that is installed: its program, and the words after it.
fn usual_compiler(scratch: &Path) -> (OsString, Vec<OsString>) {
    let mut build = cc::Build::new();
    build
        .target(HOST)
        .host(HOST)
        .opt_level(2)
        .out_dir(scratch)
        .no_default_flags(true)
        .cargo_metadata(false)
        .cargo_warnings(false);
    // Microsoft's compiler has no labels as values.
    let usual = build
        .try_get_compiler()
        .ok()
        .filter(|tool| !tool.is_like_msvc());
    let usual = usual.map(|tool| tool.path().to_owned());
    let mut candidates = usual
        .into_iter()
        .chain(["cc", "gcc", "clang"].map(PathBuf::from));
    if let Some(program) = candidates.find(|program| is_installed(program)) {
        return (program.into(), Vec::new());
    }
    match ZIG_PROGRAMS
        .into_iter()
        .find(|program| is_installed(program))
    {
        Some(zig) => (zig.into(), vec!["cc".into()]),
        None => ("cc".into(), Vec::new()),
    }
}

fn cross_compiler(target: Target) -> Outcome<String> {
    let mut commands = target.usual_compilers().into_iter();
    commands
        .find(|command| command.split(' ').next().is_some_and(is_installed))
        .ok_or_else(|| {
            Failure::new(format_args!("there is no C compiler for {}", target.name()))
                .help("`pip install ziglang` installs one that serves every target")
        })
}

impl Compiler {
    /// `scratch` is a folder for trial files.
    pub fn chosen(arguments: &Arguments, scratch: &Path) -> Outcome<Self> {
        let named = match (&arguments.cc, arguments.target) {
            (Some(command), _) => Some(command.clone()),
            (None, Some(target)) => Some(cross_compiler(target)?),
            (None, None) => named_in_environment(),
        };
        let mut command = match named {
            Some(path) if path.contains(std::path::is_separator) && Path::new(&path).is_file() => {
                vec![path.into()]
            }
            Some(command) => words(&command, "the C compiler's command")?,
            None => Vec::new(),
        };
        let (program, command) = if command.is_empty() {
            usual_compiler(scratch)
        } else {
            (command.remove(0), command)
        };
        Self::new(program, command, arguments)
    }

    /// `command` is the rest of its command. Its flags depend on which compiler it is.
    pub fn new(program: OsString, command: Vec<OsString>, arguments: &Arguments) -> Outcome<Self> {
        let mut compile_flags = Vec::from_iter(arguments.native.then(|| FOR_THIS_CPU.into()));
        let is_named = |name| {
            let words = [&program].into_iter().chain(&command);
            words
                .filter_map(|word| Path::new(word).file_name())
                .any(|word| word.to_string_lossy().contains(name))
        };
        let is_zig = is_named("zig");
        // These two serve every target, and have to be told which.
        match arguments.target {
            Some(target) if is_zig => {
                compile_flags.push(format!("--target={}", target.name_for_zig()).into())
            }
            Some(target) if is_named("clang") => {
                compile_flags.push(format!("--target={}", target.name_for_clang()).into())
            }
            // zig would tune for this CPU unasked.
            None if is_zig && !arguments.native => compile_flags.push("-mcpu=baseline".into()),
            _ => {}
        }
        compile_flags.extend([flags_in("CPPFLAGS")?, flags_in("CFLAGS")?].concat());
        let mut link_flags: Vec<OsString> = Vec::new();
        if arguments.link_statically || arguments.target.is_some_and(Target::is_static) {
            link_flags.push("-static".into());
        }
        // Padding each part of the file to whole pages would add a quarter to a small program. zig has no such flag.
        if arguments.level == Level::Os
            && arguments.target.is_some_and(Target::is_static)
            && !is_zig
        {
            link_flags.push("-Wl,-z,noseparate-code".into());
        }
        // zig adds debugging information unasked.
        if is_zig
            && !arguments.debug
            && !compile_flags
                .iter()
                .any(|flag| flag.to_string_lossy().starts_with("-g"))
        {
            link_flags.push("-s".into());
        }
        // A time of day would make each build differ.
        if arguments.is_for_windows() && !is_zig {
            link_flags.push("-Wl,--no-insert-timestamp".into());
        }
        link_flags.extend(flags_in("LDFLAGS")?);
        Ok(Self {
            program,
            words: command,
            compile_flags,
            link_flags,
            is_zig,
        })
    }

    pub fn name(&self) -> String {
        self.program.to_string_lossy().into_owned()
    }

    /// What to say while it builds.
    pub fn activity(&self) -> String {
        let warning = if self.is_zig {
            ", whose first build for a target takes a minute or two"
        } else {
            ""
        };
        format!("building with {}{warning}", self.name())
    }

    /// Whether the user has asked for an executable that counts what it runs.
    pub fn measures_coverage(&self) -> bool {
        let flags = self.words.iter().chain(&self.compile_flags);
        flags.map(|flag| flag.to_string_lossy()).any(|flag| {
            ["--coverage", "-fprofile-arcs", "-fprofile-generate"].contains(&flag.as_ref())
        })
    }

    /// With no flags but those in its own command.
    pub fn bare_command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.words);
        command
    }

    /// The user's flags follow `own`, and so can override them, but not those that keep results exact.
    pub fn command(&self, own: &[OsString], inputs: &[&Path], output: &Path) -> Command {
        let mut command = self.bare_command();
        command
            .args(own)
            .args(inputs)
            .arg("-o")
            .arg(output)
            .args(&self.compile_flags);
        if !own.iter().any(|flag| flag == "-c") {
            command.args(&self.link_flags);
        }
        command.args(REQUIRED_FLAGS);
        command
    }
}
