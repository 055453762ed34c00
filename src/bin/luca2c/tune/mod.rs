//! `--tune`: builds a program in several ways, runs each on a sample input, and keeps the fastest.

mod sample;
mod times;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::arguments::Arguments;
use crate::build::Builder;
use crate::compiler::{Compiler, FASTEST, is_installed};
use crate::shared::Outcome;
use sample::Sample;
use times::Times;

/// The builds take turns, so that a busy spell slows them all alike.
const LEAST_ROUNDS: usize = 5;
const MOST_ROUNDS: usize = 20;
const ENOUGH_TIME: Duration = Duration::from_secs(3);
/// A shorter run is mostly the start of a process.
const SHORTEST_TELLING: Duration = Duration::from_millis(10);
/// How much slower a build that records a profile may be.
const SLACK_FOR_PROFILING: u32 = 10;

struct Trial {
    name: String,
    executable: PathBuf,
    times: Times,
}

struct Tuner<'a> {
    builder: &'a Builder<'a>,
    sample: Sample<'a>,
    /// The usual build comes first.
    trials: Vec<Trial>,
    places: usize,
}

/// `flags` are those that a plain build would have. Gives the fastest executable.
pub fn tune(
    builder: &Builder<'_>,
    chosen: &Compiler,
    flags: &[&str],
    sample: &Path,
    arguments: &Arguments,
) -> Outcome<PathBuf> {
    let limit = Duration::from_secs(arguments.tune_limit);
    let mut tuner = Tuner {
        builder,
        sample: Sample::new(sample, limit, builder.workspace)?,
        trials: Vec::new(),
        places: 0,
    };
    // If the usual build fails, that is an error. Any other is only left out.
    let usual = builder.optimised(chosen, flags, "built")?;
    tuner.enter(format!("{} {}", chosen.name(), flags[0]), usual)?;

    for (position, compiler) in compilers(builder, chosen, arguments)?.iter().enumerate() {
        let is_clang = builder.is_clang(compiler)?;
        let mut choices = vec![flags];
        if flags == FASTEST {
            choices.push(&["-O2"]);
        }
        for choice in choices {
            if position > 0 || choice != flags {
                tuner.try_plain(compiler, choice)?;
            }
            tuner.try_with_profile(compiler, choice, is_clang)?;
        }
    }
    tuner.race()?;
    Ok(tuner.winner())
}

/// The chosen compiler, and unless `--cc` or `--target` chose it, the others that are installed.
fn compilers(
    builder: &Builder<'_>,
    chosen: &Compiler,
    arguments: &Arguments,
) -> Outcome<Vec<Compiler>> {
    let mut found = vec![chosen.clone()];
    if arguments.cc.is_some() || arguments.target.is_some() {
        return Ok(found);
    }
    // `cc` is one of the others under another name, and gcc's first word is the name that it was called by.
    let identity = |compiler: &Compiler| -> Outcome<String> {
        let version = builder.ask(compiler, "--version")?;
        Ok(version
            .lines()
            .next()
            .unwrap_or_default()
            .split(' ')
            .skip(1)
            .collect())
    };
    let mut known = vec![identity(chosen)?];
    for name in ["gcc", "clang"]
        .into_iter()
        .filter(|name| is_installed(name))
    {
        let compiler = Compiler::new(name.into(), Vec::new(), arguments)?;
        let version = identity(&compiler)?;
        if !known.contains(&version) {
            known.push(version);
            found.push(compiler);
        }
    }
    Ok(found)
}

impl Tuner<'_> {
    fn new_place(&mut self) -> Outcome<PathBuf> {
        self.places += 1;
        self.builder.new_place(&format!("trial{}", self.places))
    }

    fn enter(&mut self, name: String, executable: PathBuf) -> Outcome {
        self.builder.progress.show(format!("running {name}"));
        let slack = if self.trials.is_empty() {
            1
        } else {
            SLACK_FOR_PROFILING
        };
        let times = Times::new(self.sample.time(&executable, &name, slack)?);
        self.trials.push(Trial {
            name,
            executable,
            times,
        });
        Ok(())
    }

    fn leave_out(&self, name: &str, reason: &str) {
        self.builder
            .progress
            .note(&format!("  left out  {name}: {reason}\n"));
    }

    /// Tells whether it could be built.
    fn build(
        &self,
        name: &str,
        compiler: &Compiler,
        flags: &[&str],
        executable: &Path,
    ) -> Outcome<bool> {
        self.builder.progress.show(format!("building {name}"));
        let report = self.builder.attempt(compiler, flags, executable)?;
        if !report.status.success() {
            self.leave_out(
                name,
                report
                    .text
                    .lines()
                    .next()
                    .unwrap_or("the C compiler failed"),
            );
        }
        Ok(report.status.success())
    }

    fn try_plain(&mut self, compiler: &Compiler, flags: &[&str]) -> Outcome {
        let name = format!("{} {}", compiler.name(), flags[0]);
        let executable = self.new_place()?;
        if self.build(&name, compiler, flags, &executable)? {
            self.enter(name, executable)?;
        }
        Ok(())
    }

    fn try_with_profile(&mut self, compiler: &Compiler, flags: &[&str], is_clang: bool) -> Outcome {
        let name = format!("{} {} with a profile", compiler.name(), flags[0]);
        // gcc finds a profile by the executable's path, so both builds have the same.
        let executable = self.new_place()?;
        let profiles = self
            .builder
            .workspace
            .folder()
            .join(format!("profile{}", self.places));
        let recording = format!("-fprofile-generate={}", profiles.display());
        if !self.build(
            &name,
            compiler,
            &[flags, &[&recording]].concat(),
            &executable,
        )? {
            return Ok(());
        }
        self.builder
            .progress
            .show(format!("recording a profile for {}", compiler.name()));
        self.sample.time(&executable, &name, SLACK_FOR_PROFILING)?;

        let using = format!("-fprofile-use={}", profiles.display());
        let mut flags = [flags, &[&using]].concat();
        if !is_clang {
            // What the sample does not reach is still optimised for speed.
            flags.push("-fprofile-partial-training");
        } else if !self.convert_profile(
            compiler,
            &executable.with_extension("profraw"),
            &profiles,
        )? {
            self.leave_out(&name, "it needs `llvm-profdata`, which comes with LLVM");
            return Ok(());
        }
        if self.build(&name, compiler, &flags, &executable)? {
            self.enter(name, executable)?;
        }
        Ok(())
    }

    /// Tells whether clang's tool for that could be run.
    fn convert_profile(&self, clang: &Compiler, raw: &Path, converted: &Path) -> Outcome<bool> {
        let tool = self.builder.ask(clang, "-print-prog-name=llvm-profdata")?;
        let mut command = Command::new(tool.trim());
        command.arg("merge").arg(raw).arg("-o").arg(converted);
        let has_converted = self
            .builder
            .run(command)
            .is_ok_and(|report| report.status.success());
        _ = fs::remove_file(raw);
        Ok(has_converted)
    }

    /// A build that is far behind after its first runs gets no more.
    fn race(&mut self) -> Outcome {
        let start = Instant::now();
        for round in 1..MOST_ROUNDS {
            if round >= LEAST_ROUNDS && start.elapsed() > ENOUGH_TIME {
                break;
            }
            self.builder
                .progress
                .show(format!("timing the builds, round {}", round + 1));
            let best = self.trials.iter().map(|trial| trial.times.best()).min();
            let reach = if round == 1 { 1.6 } else { 1.25 };
            let within_reach = best.unwrap_or_default().mul_f64(reach);
            for (position, trial) in self.trials.iter_mut().enumerate() {
                // The winner is judged against the usual build, which might only have been unlucky so far.
                if position == 0 || trial.times.best() <= within_reach {
                    let time =
                        self.sample
                            .time(&trial.executable, &trial.name, SLACK_FOR_PROFILING)?;
                    trial.times.add(time);
                }
            }
        }
        Ok(())
    }

    fn winner(self) -> PathBuf {
        let times = Vec::from_iter(self.trials.iter().map(|trial| &trial.times));
        let winner = &self.trials[times::winner(&times)];
        let mut ranked = Vec::from_iter(&self.trials);
        ranked.sort_by_key(|trial| trial.times.best());
        let progress = &self.builder.progress;
        for trial in &ranked {
            let seconds = trial.times.best().as_secs_f64();
            progress.note(&format!("{seconds:8.3} s  {}\n", trial.name));
        }
        progress.note(&format!("kept the fastest: {}\n", winner.name));
        if winner.times.best() < SHORTEST_TELLING {
            progress.note("note: the sample is too short to tell the builds apart; one that takes about a second is best\n");
        } else if ranked[0].times.best() < winner.times.best() {
            progress.note("note: the builds above it in the list won only some of their runs, which may be noise\n");
        }
        winner.executable.clone()
    }
}
