//! The command line, and the defaults that follow from it.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, ValueEnum, ValueHint, value_parser};
use luca2c::{Backend, Language, Level, Runtime, WordSize};

use crate::shared::is_standard_stream;
use crate::shared::system;
use crate::target::Target;

const EXAMPLES: &str = "\
Examples:
  luca2c prog.luc              build ./prog
  luca2c prog.luc --run        build it in a temporary folder and run it
  luca2c prog.lvm -o prog.c    write one C file, which `cc -O2 prog.c` builds
  luca2c prog.luc -o prog.html write a page that links the source, its LVM and its C

Built programs obey LUCA_HEAP and LUCA_STACK (sizes such as 64M), LUCA_GC_STATS=1 and LUCA_GC_STRESS=1.";

/// Compile Luca, LVM, MiniLAX or NQC to readable C or a standalone executable
#[derive(Parser)]
#[command(name = "luca2c", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Arguments {
    /// The program, or `-` for standard input; with `--check`, any number of them
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Where to write, or `-` for standard output [default: ./NAME for an executable, else `-`]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// What to write [default: from the extension of the output, else exe]
    #[arg(long, value_name = "KIND")]
    emit: Option<Emit>,
    /// With `--emit ir`: show the IR before and after one pass, or what one analysis finds
    #[arg(long, value_name = "STAGE", value_parser = PossibleValuesParser::new(luca2c::tools::ir_stages()))]
    pub explain: Option<String>,
    /// Build in a temporary folder, run, and pass on the exit status
    #[arg(long)]
    pub run: bool,
    /// Only report errors; needs no C compiler
    #[arg(long, conflicts_with_all = ["run", "output", "emit"])]
    pub check: bool,
    /// The language of the input [default: from its extension, else lvm]
    #[arg(long, value_name = "LANGUAGE")]
    lang: Option<Language>,
    /// For LVM: the text that it was compiled from, whose lines its Pos columns count
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub source: Option<PathBuf>,
    /// How the C passes control around
    #[arg(long, value_enum, default_value_t)]
    pub backend: Backend,
    /// How much to optimise; no level changes what a program does
    #[arg(
        short = 'O',
        value_enum,
        default_value_t,
        value_name = "LEVEL",
        overrides_with = "level"
    )]
    pub level: Level,
    /// Where the runtime's C goes
    #[arg(long, value_enum, default_value_t, value_name = "PLACE")]
    pub runtime: Runtime,
    /// The width of INTEGER and REAL
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    pub word_size: WordSize,
    /// The C compiler, which may be several words; it gets CPPFLAGS, CFLAGS and LDFLAGS [default: $CC, else cc]
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    pub cc: Option<String>,
    /// Try each C compiler, with and without a profile, on this sample input, and keep the fastest build
    #[arg(long, value_name = "INPUT", value_hint = ValueHint::FilePath, conflicts_with_all = ["debug", "check"])]
    pub tune: Option<PathBuf>,
    /// How long the program may take on the sample
    #[arg(long, value_name = "SECONDS", default_value_t = 10, requires = "tune", value_parser = value_parser!(u64).range(1..=86_400))]
    pub tune_limit: u64,
    /// The system to build for [default: this one]
    #[arg(long, value_name = "NAME", conflicts_with = "native")]
    pub target: Option<Target>,
    /// Link statically
    #[arg(long = "static")]
    pub link_statically: bool,
    /// Tune for this CPU; the executable may not run on others
    #[arg(long)]
    pub native: bool,
    /// Let a debugger step through the source lines
    #[arg(short = 'g', long)]
    pub debug: bool,
    /// Print the commands that are run
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// A standalone executable
    Exe,
    /// One self-contained C file
    C,
    /// The stack code, which lucax runs
    Lvm,
    /// The optimiser's intermediate code
    Ir,
    /// A page with the source, its LVM and its C side by side
    #[value(alias = "htm")]
    Html,
    /// The ICode listing of a MiniLAX program
    Icode,
    /// EWVM code for an NQC program
    #[value(alias = "vm")]
    Ewvm,
}

impl Arguments {
    /// clap requires it, except beside `--completions`.
    pub fn input(&self) -> &Path {
        self.inputs.first().map_or(Path::new("-"), PathBuf::as_path)
    }

    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.inputs
            .iter()
            .chain(&self.source)
            .chain(&self.tune)
            .map(PathBuf::as_path)
    }

    pub fn is_for_windows(&self) -> bool {
        self.target
            .map_or(cfg!(windows), |target| target == Target::Windows)
    }

    pub fn is_for_mac(&self) -> bool {
        self.target
            .map_or(cfg!(target_os = "macos"), Target::is_mac)
    }

    pub fn names_output(&self) -> bool {
        self.output.is_some()
    }

    pub fn language_of(&self, input: &Path) -> Option<Language> {
        self.lang.or_else(|| Language::from_path(input))
    }

    pub fn emit(&self) -> Emit {
        let by_extension =
            || Emit::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.emit.or_else(by_extension).unwrap_or(Emit::Exe)
    }

    /// `None` if the executable is only to be run.
    pub fn output(&self) -> Option<PathBuf> {
        if let Some(name) = &self.output {
            return Some(self.runnable_here(name));
        }
        if self.emit() != Emit::Exe {
            return Some("-".into());
        }
        if self.run {
            return None;
        }
        let name = match self.input().file_stem() {
            Some(stem) if !is_standard_stream(self.input()) => stem,
            _ => "a.out".as_ref(),
        };
        let mut name = name.to_owned();
        if self.is_for_windows() {
            name.push(".exe");
        }
        Some(Path::new(".").join(name))
    }

    /// Windows runs no file that lacks an extension, so there `-o prog` means `prog.exe`, as it does to gcc.
    fn runnable_here(&self, name: &Path) -> PathBuf {
        let is_plain_file =
            !is_standard_stream(name) && !system::is_reserved_name(name) && !name.is_dir();
        let is_windows_program = self.emit() == Emit::Exe && self.is_for_windows();
        if cfg!(windows) && is_windows_program && is_plain_file && name.extension().is_none() {
            return name.with_extension("exe");
        }
        name.to_owned()
    }

    /// Exits with 2 if the options contradict one another.
    pub fn check_usage(&self) {
        let complaint = match self.emit() {
            _ if self.inputs.len() > 1 && !self.check => {
                "a program is one file; only `--check` takes several"
            }
            _ if self.source.is_some() && self.inputs.len() > 1 => {
                "`--source` goes with one program"
            }
            _ if self.source.is_some()
                && self
                    .language_of(self.input())
                    .is_some_and(|it| it != Language::Lvm) =>
            {
                "`--source` is only for LVM; a program in another language is its own source"
            }
            emit if self.run && emit != Emit::Exe => {
                "`--run` needs an executable, but the output is to be text"
            }
            _ if self.run && self.output.as_deref().is_some_and(is_standard_stream) => {
                "`--run` cannot share standard output with `-o -`"
            }
            _ if self.debug && self.backend == Backend::Bytecode => {
                "`-g` needs the threaded or direct back end; for bytecode, use `lucax --trace`"
            }
            emit if self.tune.is_some() && emit != Emit::Exe => {
                "`--tune` needs an executable, but the output is to be text"
            }
            _ if self
                .files_read()
                .filter(|file| is_standard_stream(file))
                .count()
                > 1 =>
            {
                "two files cannot both be standard input"
            }
            emit if self.explain.is_some() && emit != Emit::Ir => "`--explain` needs `--emit ir`",
            Emit::Icode if self.language_of(self.input()) != Some(Language::Minilax) => {
                "only a MiniLAX program has ICode"
            }
            Emit::Ewvm if self.language_of(self.input()) != Some(Language::Nqc) => {
                "only an NQC program has EWVM code"
            }
            _ => return,
        };
        Self::command()
            .error(ErrorKind::ArgumentConflict, complaint)
            .exit()
    }
}
