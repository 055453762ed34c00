//! Generated programs must do the same on lucax, on the stepper and on every back end, and their C must draw no warning.
//!
//! `LUCA_TEST_PROGRAMS` sets how many are tried, `LUCA_TEST_SEED` the first seed, and `LUCA_TEST_FAMILY` their family.

use std::path::PathBuf;
use std::sync::Mutex;

use clap::ValueEnum;
use luca2c::{Backend, Level, Options, Runtime, runtime_files};

use crate::generator::{Sample, family_for};
use crate::support::runtime::runtime_object;
use crate::support::style::{check_quotes, check_width};
use crate::support::{
    Folder, LUCA2C, LUCAX, Ran, Run, STRICT, in_parallel, number_from_environment, with_effort,
};

/// Needs no sanitizer library: undefined behaviour ends the program with a signal.
const SANITIZER: &str =
    "-O1 -fsanitize=undefined,float-cast-overflow -fsanitize-undefined-trap-on-error";
/// A run that takes more LVM instructions than this is taken never to end, and is left out.
const MOST_STEPS: &str = "300000";

/// One program, and what it does on lucax for each input on which it ends.
struct Trial {
    sample: Sample,
    folder: Folder,
    word_size: String,
    environment: Vec<(&'static str, &'static str)>,
    expected: Vec<(String, Ran)>,
}

impl Trial {
    fn new(sample: Sample, seed: u64) -> Result<Self, String> {
        let bits = sample.bits;
        let environment = match sample.heap_limit {
            Some(limit) => vec![("LUCA_HEAP", limit)],
            None if seed.is_multiple_of(2) => vec![("LUCA_GC_STRESS", "1")],
            None => Vec::new(),
        };
        let folder = Folder::with(&sample.file_name, &sample.text);
        let mut trial = Self {
            sample,
            folder,
            word_size: format!("--word-size={bits}"),
            environment,
            expected: Vec::new(),
        };
        trial.translate(&["-o", "reference.lvm"])?;
        for input in trial.sample.inputs.clone() {
            let arguments = ["reference.lvm", &trial.word_size, "--max-steps", MOST_STEPS];
            let must_finish = trial.sample.heap_limit.is_some();
            if !must_finish
                && trial
                    .folder
                    .command(LUCAX, &arguments)
                    .fed(&input)
                    .stderr
                    .contains("Stopped after")
            {
                continue;
            }
            let ran = trial.run(LUCAX, &arguments[..2], &input);
            let has_faulted = ran.status == 1 && ran.stderr.starts_with("ERROR: ");
            if ran.status < 0
                || (must_finish && ran.status != 0)
                || !(has_faulted || ran.stderr.is_empty())
            {
                return Err(format!("lucax gave {ran:?}"));
            }
            trial.expected.push((input, ran));
        }
        Ok(trial)
    }

    fn translate(&self, options: &[&str]) -> Result<(), String> {
        let arguments = [&[&self.sample.file_name[..], &self.word_size], options].concat();
        succeeded(self.folder.run(LUCA2C, &arguments))
    }

    fn run(&self, program: &str, arguments: &[&str], input: &str) -> Ran {
        let mut command = self.folder.command(program, arguments);
        command.envs(self.environment.iter().copied());
        command
            .fed(input)
            .without_callers()
            .without_file_name(&self.sample.file_name)
    }

    /// Both must count the same too, though they count in different ways.
    fn compare_interpreters(&self) -> Result<(), String> {
        let on_lucax = ["reference.lvm", &self.word_size, "--profile"];
        let on_stepper = [&on_lucax[..], &["--stepper"]].concat();
        for (input, _) in &self.expected {
            let [fast, plain] = [&on_lucax[..], &on_stepper].map(|it| self.run(LUCAX, it, input));
            if fast != plain {
                return Err(format!(
                    "lucax gave {fast:?}, but the stepper gave {plain:?}"
                ));
            }
        }
        Ok(())
    }

    fn compare(&self) -> Result<(), String> {
        for (input, expected) in &self.expected {
            let ran = self.run("./program", &[], input);
            if ran != *expected {
                let start: Vec<_> = input.lines().take(8).collect();
                return Err(format!(
                    "on the input {start:?}..., lucax gave {expected:?}, but it gave {ran:?}"
                ));
            }
        }
        Ok(())
    }
}

fn succeeded(ran: Ran) -> Result<(), String> {
    if ran.status == 0 {
        Ok(())
    } else {
        Err(ran.stderr)
    }
}

/// The usual C has only some of the runtime, which must be all that it uses. To compile that too would be slow.
fn check_own_runtime(trial: &Trial, options: &Options, compiler: &str) -> Result<(), String> {
    let c = trial
        .sample
        .compiled(|program| program.to_c_with(options))?;
    trial.folder.write("whole.c", &c);
    let mut command = trial
        .folder
        .command(compiler, &["-fsyntax-only", "whole.c"]);
    succeeded(command.args(STRICT.split(' ')).run())
}

/// Builds against the separate runtime. `options` are for luca2c, and `flags` for the compiler.
fn build_apart(trial: &Trial, options: &[&str], compiler: &str, flags: &str) -> Result<(), String> {
    // Through the library, since the sample may have thresholds of its own.
    let mut chosen = trial.sample.options.clone();
    chosen.backend = Backend::from_str(options[1], false)?;
    chosen.level = Level::from_str(&options[2][2..], false)?;
    check_own_runtime(trial, &chosen, compiler)?;
    chosen.runtime = Runtime::Separate;
    let c = trial
        .sample
        .compiled(|program| program.to_c_with(&chosen))?;
    trial.folder.write("program.c", &c);
    for (name, text) in runtime_files() {
        trial.folder.write(name, text);
    }
    check_width(&c)?;
    if options.contains(&"-O0") || trial.sample.file_name.ends_with(".lvm") {
        check_quotes(&c, &trial.folder.read("reference.lvm"))?;
    }
    let mut command = trial
        .folder
        .command(compiler, &["program.c", "-o", "program", "-pthread"]);
    let ran = command
        .arg(runtime_object(compiler))
        .args(flags.split(' '))
        .args(STRICT.split(' '))
        .run();
    // The C compiler's own crash is no fault of the C. What counts then is that luca2c gets round it.
    if ["internal compiler error", "PLEASE submit a bug report"]
        .iter()
        .any(|report| ran.stderr.contains(report))
    {
        eprintln!("{compiler} {flags} crashed on a program's C at {options:?}");
        return trial.translate(&[options, &["--cc", compiler, "-o", "program"]].concat());
    }
    succeeded(ran)
}

/// The seed decides which compiler gets which back end, at what level and with what flags.
/// Gives the number of runs compared.
fn compare_engines(sample: Sample, seed: u64, compilers: [&str; 2]) -> Result<usize, String> {
    let trial = Trial::new(sample, seed)?;
    trial.compare_interpreters()?;
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut backends = vec!["threaded", "direct"];
    dice.shuffle(&mut backends);
    if dice.u8(..8) == 0 {
        backends.push("bytecode");
    }
    for (backend, compiler) in backends.iter().zip(compilers.iter().cycle()) {
        let flags = dice
            .choice(["-O2", "-O2", "-O3", "-O0", "-Os", SANITIZER])
            .unwrap();
        let level = dice
            .choice(["-O0", "-O1", "-O2", "-O2", "-O2", "-O2", "-O2", "-Os"])
            .unwrap();
        let options = ["--backend", backend, level];
        let whole_build = |more: &[&str]| {
            trial.translate(&[&options, more, &["--cc", compiler, "-o", "program"]].concat())
        };
        let (how, built) = match dice.u8(..40) {
            0..3 => ("luca2c's flags", whole_build(&[])),
            3 if *backend != "bytecode" => ("-g", whole_build(&["-g"])),
            _ => (flags, build_apart(&trial, &options, compiler, flags)),
        };
        built
            .and_then(|()| trial.compare())
            .map_err(|fault| format!("{backend} {level}, {compiler}, {how}: {fault}"))?;
    }
    Ok(trial.expected.len())
}

fn compare_many(compilers: [&str; 2], usual_count: u64) {
    let first = number_from_environment("LUCA_TEST_SEED", 0);
    let count = number_from_environment("LUCA_TEST_PROGRAMS", usual_count);
    let outcomes = Mutex::new(Vec::new());
    in_parallel(first..first + count, |seed| {
        let family = family_for(seed);
        let sample = family.varied_sample(seed).as_rewritten();
        let outcome = compare_engines(sample.clone(), seed, compilers);
        if let Err(fault) = &outcome {
            let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR"))
                .join(format!("{seed}-{}", sample.file_name));
            std::fs::write(&path, sample.text).unwrap();
            eprintln!(
                "seed {seed} ({}, kept as {}): {fault}",
                family.name,
                path.display()
            );
        }
        outcomes.lock().unwrap().push(outcome.ok());
    });
    let outcomes = outcomes.into_inner().unwrap();
    let runs: usize = outcomes.iter().flatten().sum();
    let failures = outcomes.iter().filter(|outcome| outcome.is_none()).count();
    eprintln!("{count} programs, compared on {runs} inputs in all; {failures} failed");
    assert_eq!(failures, 0);
    assert!(runs > 0);
}

#[test]
fn the_engines_agree() {
    compare_many(["cc", "cc"], with_effort(5));
}

#[test]
#[ignore = "needs gcc and clang"]
fn the_engines_agree_under_gcc_and_clang() {
    compare_many(["gcc", "clang"], 160);
}
