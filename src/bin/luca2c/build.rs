//! Has the C compiler make an executable of the C.

use std::env::consts::EXE_EXTENSION;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use crate::arguments::Arguments;
use crate::compiler::{CAUTIOUS, Compiler, UNOPTIMISED};
use crate::shared::owner::Workspace;
use crate::shared::progress::Progress;
use crate::shared::system;
use crate::shared::{Failure, Outcome};

/// gcc's exit status for an internal error.
const GCC_CRASHED: i32 = 4;
/// What gcc and clang say when they, or a program that they run, crash.
const CRASH_REPORTS: [&str; 3] = [
    "internal compiler error",
    "PLEASE submit a bug report",
    "failed due to signal",
];

pub struct Builder<'a> {
    pub workspace: &'a Workspace,
    pub progress: Progress,
    is_verbose: bool,
    c_file: PathBuf,
    /// Where the executable is to end up, if it is to be a file.
    destination: Option<&'a Path>,
}

/// How a command ended, and all that it printed.
pub struct Report {
    pub status: ExitStatus,
    pub text: String,
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("write `{}`", path.display()), error)
}

impl<'a> Builder<'a> {
    pub fn new(
        c_text: &str,
        workspace: &'a Workspace,
        destination: Option<&'a Path>,
        arguments: &Arguments,
    ) -> Outcome<Self> {
        let c_file = workspace.folder().join("program.c");
        fs::write(&c_file, c_text).map_err(|error| cannot_write(&c_file, &error))?;
        Ok(Self {
            workspace,
            progress: Progress::new(),
            is_verbose: arguments.verbose,
            c_file,
            destination,
        })
    }

    /// A place for an executable, in a new folder. It has its final name if it can, since the compiler's other files
    /// take after that.
    pub fn new_place(&self, folder_name: &str) -> Outcome<PathBuf> {
        let folder = self.workspace.folder().join(folder_name);
        fs::create_dir(&folder).map_err(|error| cannot_write(&folder, &error))?;
        let unnamed = Path::new("program").with_extension(EXE_EXTENSION);
        Ok(folder.join(
            self.destination
                .and_then(Path::file_name)
                .filter(|name| system::compilers_can_open(name))
                .unwrap_or(unnamed.as_os_str()),
        ))
    }

    /// The runtime is built apart, optimised and without debugging information.
    pub fn for_debugger(&self, compiler: &Compiler) -> Outcome<PathBuf> {
        let runtime = self.workspace.folder().join("runtime.o");
        let executable = self.new_place("built")?;
        let mut command = self.command(
            compiler,
            &["-O2", "-DLUCA_RUNTIME_ONLY", "-c"],
            None,
            &runtime,
        )?;
        command.arg("-g0");
        self.require_success(compiler, &self.run(command)?)?;
        // Later versions of DWARF number the branches within a line. gdb then takes a procedure of one line for all
        // prologue, and stops in it before its formals are set.
        let command = self.command(
            compiler,
            &["-O0", "-gdwarf-3", "-gstrict-dwarf", "-DLUCA_PROGRAM_ONLY"],
            Some(&runtime),
            &executable,
        )?;
        self.require_success(compiler, &self.run(command)?)?;
        undo_added_extension(&executable);
        Ok(executable)
    }

    /// Only a compiler that crashes is tried again. Its reports of crashes are shown if every try fails, or with `-v`.
    pub fn optimised(
        &self,
        compiler: &Compiler,
        flags: &[&str],
        folder_name: &str,
    ) -> Outcome<PathBuf> {
        let executable = self.new_place(folder_name)?;
        let mut report = self.attempt(compiler, flags, &executable)?;
        let mut crashes = Vec::new();
        for safer_flags in [CAUTIOUS, UNOPTIMISED] {
            if has_crashed(&report) {
                crashes.push(report.text);
                report = self.attempt(compiler, safer_flags, &executable)?;
            }
        }
        if !crashes.is_empty() {
            if self.is_verbose || !report.status.success() {
                self.progress.note(&crashes.concat());
            }
            self.progress
                .note("note: the C compiler crashed, and was run again with less optimisation\n");
        }
        self.require_success(compiler, &report)?;
        Ok(executable)
    }

    pub fn attempt(
        &self,
        compiler: &Compiler,
        flags: &[&str],
        executable: &Path,
    ) -> Outcome<Report> {
        let report = self.run(self.command(compiler, flags, None, executable)?)?;
        undo_added_extension(executable);
        Ok(report)
    }

    fn command(
        &self,
        compiler: &Compiler,
        flags: &[&str],
        object: Option<&Path>,
        output: &Path,
    ) -> Outcome<Command> {
        let mut own: Vec<_> = flags.iter().map(OsString::from).collect();
        // The folder's name differs from run to run, and must not get into the executable.
        own.push(format!("-fdebug-prefix-map={}=.", self.workspace.folder().display()).into());
        // The executable will write its counts beside the notes, so those must not be in a folder that goes.
        if let Some(destination) = self.destination
            && compiler.measures_coverage()
            && !self.is_clang(compiler)?
        {
            let mut prefix = destination.as_os_str().to_owned();
            prefix.push("-");
            own.extend(["-dumpdir".into(), prefix]);
        }
        let inputs: Vec<_> = [self.c_file.as_path()].into_iter().chain(object).collect();
        Ok(compiler.command(&own, &inputs, output))
    }

    /// The macros that a compiler and its C library define, which say what it builds for.
    pub fn macros(&self, compiler: &Compiler) -> Outcome<String> {
        let [probe, macros] = ["probe.c", "macros"].map(|name| self.workspace.folder().join(name));
        fs::write(&probe, "#include <string.h>\n").map_err(|error| cannot_write(&probe, &error))?;
        let flags = ["-c", "-E", "-dM"].map(OsString::from);
        self.run(compiler.command(&flags, &[&probe], &macros))?;
        Ok(fs::read_to_string(macros).unwrap_or_default())
    }

    /// What a compiler says to one flag.
    pub fn ask(&self, compiler: &Compiler, flag: &str) -> Outcome<String> {
        let mut command = compiler.bare_command();
        command.arg(flag);
        Ok(self.run(command)?.text)
    }

    pub fn is_clang(&self, compiler: &Compiler) -> Outcome<bool> {
        Ok(self.ask(compiler, "--version")?.contains("clang"))
    }

    fn require_success(&self, compiler: &Compiler, report: &Report) -> Outcome {
        self.progress.note(&report.text);
        if report.status.success() {
            return Ok(());
        }
        let failure = Failure::new(format_args!(
            "the C compiler `{}` failed ({})",
            compiler.name(),
            report.status
        ));
        Err(failure.help("it has to be gcc or clang, for a 64-bit target; `-v` shows the command and `--emit c` the C"))
    }

    pub fn run(&self, mut command: Command) -> Outcome<Report> {
        if self.is_verbose {
            self.progress.note(&(shell_line(&command) + "\n"));
        }
        let log = self.workspace.folder().join("messages");
        let streams = File::create(&log).and_then(|file| Ok((file.try_clone()?, file)));
        let (stdout, stderr) = streams.map_err(|error| cannot_write(&log, &error))?;
        command.stdin(Stdio::null()).stdout(stdout).stderr(stderr);
        let status = self
            .workspace
            .spawn(&mut command)
            .and_then(|child| self.workspace.wait_for(child));
        let program = command.get_program().display();
        let status = status.map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                Failure::new(format_args!("cannot find the C compiler `{program}`"))
                    .help(format!(
                        "{}, or name one with `--cc`",
                        system::HOW_TO_GET_A_COMPILER
                    ))
                    .help("`lucax` runs a program without a C compiler")
            }
            _ => Failure::io(format_args!("run the C compiler `{program}`"), &error),
        })?;
        Ok(Report {
            status,
            text: String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned(),
        })
    }
}

/// mingw adds `.exe` to a name that has no extension.
fn undo_added_extension(executable: &Path) {
    if executable.extension().is_none() {
        _ = fs::rename(executable.with_extension("exe"), executable);
    }
}

fn has_crashed(Report { status, text }: &Report) -> bool {
    // A script around the compiler passes a signal on as 128 plus its number.
    let was_killed = system::ending_signal(*status).is_some()
        || status.code().is_some_and(|code| (129..160).contains(&code));
    let says_so = status.code() == Some(GCC_CRASHED)
        || CRASH_REPORTS.iter().any(|report| text.contains(report));
    !status.success() && (was_killed || says_so)
}

fn shell_line(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words
        .map(|word| system::quoted_word(&word.to_string_lossy()))
        .collect();
    words.join(" ")
}
