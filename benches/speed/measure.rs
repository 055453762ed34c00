//! Runs commands for their time and memory.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use wait4::Wait4;

pub const LUCA2C: &str = env!("CARGO_BIN_EXE_luca2c");
pub const LUCAX: &str = env!("CARGO_BIN_EXE_lucax");
const ROUNDS: usize = 5;
/// A command is not run again once it has had this many seconds.
const PATIENCE: f64 = 1.5;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
pub struct Run {
    /// Of CPU time, with that of any children.
    pub seconds: f64,
    pub peak_bytes: u64,
}

pub fn build(command: &mut Command) -> Result<Run> {
    let ended = command.spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(Run {
        seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        peak_bytes: ended.rusage.maxrss,
    })
}

/// Runs the commands in turn, several times over, and gives the best run of each. All must print the same.
pub fn fastest(commands: &mut [Command], input: &Path, folder: &Path) -> Result<Vec<Run>> {
    let mut best = vec![
        Run {
            seconds: f64::INFINITY,
            peak_bytes: 0
        };
        commands.len()
    ];
    for round in 0..ROUNDS {
        for (index, command) in commands.iter_mut().enumerate() {
            if round > 0 && best[index].seconds * round as f64 > PATIENCE {
                continue;
            }
            let output = folder.join(format!("output{index}"));
            let run = build(
                command
                    .stdin(File::open(input)?)
                    .stdout(File::create(&output)?),
            )?;
            build(Command::new("cmp").arg(folder.join("output0")).arg(output))?;
            best[index] = Run {
                seconds: run.seconds.min(best[index].seconds),
                peak_bytes: run.peak_bytes.max(best[index].peak_bytes),
            };
        }
    }
    Ok(best)
}
