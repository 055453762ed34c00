//! What it costs if LVM comes from a compiler that lays its code out in another way than `lc` does.

use std::fs;
use std::path::Path;
use std::process::Command;

use luca2c::{Language, Source, WordSize, compile};

use crate::geometric_mean;
use crate::measure::{LUCA2C, Result, build, fastest};
use crate::programs::PROGRAMS;
use crate::rewriting::{Chooser, Layout, rewritten};

/// Each program is built in every layout, so only one in this many is taken.
const SAMPLE_STEP: usize = 6;

pub fn report(folder: &Path) -> Result<()> {
    let mut ratios = Layout::ALL.map(|_| Vec::new());
    let mut names = Vec::new();
    let programs = PROGRAMS
        .iter()
        .filter(|program| program.computes() && program.name.ends_with(".luc"));
    for program in programs.step_by(SAMPLE_STEP) {
        let source = Source::new(program.name, &fs::read_to_string(program.path())?)?;
        let compiled = compile(&source, Language::Luca, WordSize::Bits64)
            .map_err(|errors| errors.render(&source, false))?;
        let mut inputs = vec![program.path()];
        for layout in Layout::ALL {
            let path = folder.join(format!("{layout:?}.lvm"));
            fs::write(
                &path,
                rewritten(&compiled, &[layout], Chooser { seed: 0, one_in: 1 }),
            )?;
            inputs.push(path);
        }
        let mut commands = Vec::new();
        for (number, input) in inputs.iter().enumerate() {
            let executable = folder.join(format!("layout{number}"));
            build(
                Command::new(LUCA2C)
                    .arg(input)
                    .args(["-w", "-o"])
                    .arg(&executable),
            )?;
            commands.push(Command::new(executable));
        }
        fs::write(folder.join("input"), format!("{}\n", program.timed_input))?;
        let runs = fastest(&mut commands, &folder.join("input"), folder)?;
        for (ratios, run) in ratios.iter_mut().zip(&runs[1..]) {
            ratios.push(run.seconds / runs[0].seconds);
        }
        names.push(program.name);
    }
    println!("\nLayouts of {}:", names.join(", "));
    println!("\n| layout | mean | worst |\n| --- | --- | --- |");
    for (layout, ratios) in Layout::ALL.into_iter().zip(ratios) {
        let mean = geometric_mean(&ratios).unwrap_or_default();
        let worst = ratios.into_iter().fold(0.0, f64::max);
        println!("| {layout:?} | {mean:.2} | {worst:.2} |");
    }
    Ok(())
}
