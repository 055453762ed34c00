//! What dispatch costs: the same programs with a `switch`, with threaded bytecode, and with ever larger handlers.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{LUCA2C, Result, build, fastest};
use crate::programs::PROGRAMS;

const SAMPLE: [&str; 3] = ["queens.luc", "quicksort.luc", "sieve.luc"];

/// A heading, the C compiler's flags, and luca2c's.
const WAYS: [(&str, &str, &str); 4] = [
    ("switch", "-DLUCA_SWITCH", "--backend=bytecode"),
    ("threaded bytecode", "", "--backend=bytecode"),
    ("`-O0`", "", "-O0"),
    ("`-O2`", "", "-O2"),
];

pub fn report(folder: &Path) -> Result<()> {
    println!(
        "\n| program | {} |",
        WAYS.map(|(heading, ..)| heading).join(" | ")
    );
    println!("|{}", " --- |".repeat(1 + WAYS.len()));
    for program in PROGRAMS
        .iter()
        .filter(|program| SAMPLE.contains(&program.name))
    {
        let mut commands = Vec::new();
        for (number, (_, flags, option)) in WAYS.into_iter().enumerate() {
            let executable = folder.join(format!("dispatch{number}"));
            let mut command = Command::new(LUCA2C);
            command
                .env("CFLAGS", flags)
                .arg(program.path())
                .args([option, "-o"]);
            build(command.arg(&executable))?;
            commands.push(Command::new(executable));
        }
        fs::write(folder.join("input"), format!("{}\n", program.timed_input))?;
        let runs = fastest(&mut commands, &folder.join("input"), folder)?;
        let cells = Vec::from_iter(runs.iter().map(|run| format!("{:.2} s", run.seconds)));
        println!("| {} | {} |", program.name, cells.join(" | "));
    }
    Ok(())
}
