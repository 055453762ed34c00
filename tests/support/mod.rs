//! Runs the tools, and the programs that they build, in temporary folders.

#![allow(dead_code, reason = "each test target uses a part of this")]

pub mod case;
pub mod client;
pub mod layouts;
pub mod runtime;
pub mod shapes;
pub mod style;
pub mod transcript;

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use assert_cmd::Command;
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

pub const LUCA2C: &str = env!("CARGO_BIN_EXE_luca2c");
pub const LC: &str = env!("CARGO_BIN_EXE_lc");
pub const LUCAX: &str = env!("CARGO_BIN_EXE_lucax");
pub const LUCA_FMT: &str = env!("CARGO_BIN_EXE_luca-fmt");
pub const LUCA_GRADE: &str = env!("CARGO_BIN_EXE_luca-grade");
pub const LUCA_LSP: &str = env!("CARGO_BIN_EXE_luca-lsp");
pub const BACKENDS: [&str; 3] = ["threaded", "direct", "bytecode"];
pub const LEVELS: [&str; 4] = ["-O0", "-O1", "-O2", "-Os"];
/// With these, a build also shows that the C draws no warning.
pub const STRICT: &str = "-Wall -Wextra -Werror";
pub const HELLO: &str = "PROGRAM Hello;\nBEGIN\n  WRITE \"hello\"; WRITELN;\nEND.\n";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ran {
    pub stdout: String,
    pub stderr: String,
    /// Minus the signal, if one ended it.
    pub status: i32,
}

impl Ran {
    pub fn printing(stdout: &str) -> Self {
        Self {
            stdout: stdout.to_owned(),
            ..Self::default()
        }
    }

    /// The output of a run that must have gone well.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "expected {status} and {message:?}: {self:#?}"
        );
    }

    /// Only lucax and `-g` list the callers of a fault.
    pub fn without_callers(self) -> Self {
        let is_kept =
            |line: &&str| !line.starts_with("  called from ") && !line.starts_with("  ... ");
        Self {
            stderr: self.stderr.split_inclusive('\n').filter(is_kept).collect(),
            ..self
        }
    }

    /// LVM does not know its source file, so a fault in it reads "at line 3" for "at prog.luc:3".
    pub fn without_file_name(self, name: &str) -> Self {
        Self {
            stderr: self.stderr.replace(&format!("{name}:"), "line "),
            ..self
        }
    }
}

pub trait Run {
    fn fed(&mut self, input: impl AsRef<[u8]>) -> Ran;

    fn run(&mut self) -> Ran {
        self.fed("")
    }
}

impl Run for Command {
    fn fed(&mut self, input: impl AsRef<[u8]>) -> Ran {
        let output = self.write_stdin(input.as_ref()).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran {
            stdout,
            stderr,
            status: output
                .status
                .code()
                .or(output.status.signal().map(|signal| -signal))
                .unwrap(),
        }
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        files_in(self.0.path())
            .iter()
            .map(|path| file_name(path).to_owned())
            .collect()
    }

    /// The time limit only keeps a hang from stopping the whole suite.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(if program.starts_with("./") {
            self.path(program)
        } else {
            program.into()
        });
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("CFLAGS", STRICT)
            .env("WINEDEBUG", "-all")
            .timeout(Duration::from_secs(600));
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        self.command(program, arguments).run()
    }

    /// Runs a line of shell in which the tools can be named.
    pub fn shell(&self, line: &str) -> Ran {
        let path = format!(
            "{}:{}",
            Path::new(LC).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        self.command("bash", &["-c", line]).env("PATH", path).run()
    }

    /// Builds `./program`, and gives the command that runs it. The runtime is ready-made, if the options allow.
    #[track_caller]
    pub fn build(&self, source: &str, options: &[&str]) -> Command {
        let need_their_own = ["--cc", "--target", "--native", "-g"];
        if options.iter().any(|option| need_their_own.contains(option)) {
            return self.build_whole(source, options);
        }
        self.build_whole(
            source,
            &[options, &["--cc", &runtime::QUICK_COMPILER]].concat(),
        )
    }

    /// The same, always with the runtime that is in the program's own C.
    #[track_caller]
    pub fn build_whole(&self, source: &str, options: &[&str]) -> Command {
        self.command(LUCA2C, &[source, "-o", "program"])
            .args(options)
            .run()
            .ok();
        self.command("./program", &[])
    }

    /// Writes `program.lvm`, and gives the command that interprets it.
    #[track_caller]
    pub fn interpret(&self, source: &str, options: &[&str]) -> Command {
        self.command(LUCA2C, &[source, "-o", "program.lvm"])
            .args(options)
            .run()
            .ok();
        self.command(LUCAX, &[&["program.lvm"], options].concat())
    }

    /// The commands that run a program on lucax and on each back end.
    pub fn engines(&self, source: &str) -> impl Iterator<Item = Command> {
        std::iter::once(self.interpret(source, &[])).chain(
            BACKENDS
                .into_iter()
                .map(move |backend| self.build(source, &["--backend", backend])),
        )
    }
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort();
    files
}

pub fn number_from_environment(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}

/// How many random inputs a test tries: the few that `cargo test` has time for, times `LUCA_TEST_EFFORT`.
pub fn with_effort(few: u64) -> u64 {
    few * number_from_environment("LUCA_TEST_EFFORT", 1)
}

/// The same cases are tried every time, unless `PROPTEST_RNG_SEED` chooses others.
pub fn seeded(few_cases: u64) -> Config {
    Config {
        cases: with_effort(few_cases).try_into().unwrap(),
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(number_from_environment("PROPTEST_RNG_SEED", 0)),
        ..Config::default()
    }
}

/// Does the jobs on all cores. A failure does not stop the other threads.
pub fn in_parallel<T: Send>(
    jobs: impl IntoIterator<Item = T, IntoIter: Send>,
    work: impl Fn(T) + Sync,
) {
    let jobs = Mutex::new(jobs.into_iter());
    let next = || jobs.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            // The evaluator recurses as deep as the program that it runs.
            let thread = std::thread::Builder::new().stack_size(256 << 20);
            thread
                .spawn_scoped(scope, || std::iter::from_fn(next).for_each(&work))
                .unwrap();
        }
    });
}

/// Compares a source and what a tool made of it with `folder/name.snap`. `INSTA_UPDATE=always` accepts changes.
pub fn snapshot(folder: &str, name: &str, source: &str, output: &str) {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(project(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, format!("{source}\n----------\n{output}")));
}
