//! What it costs to look into a run: the stepper and the profile, against plain `lucax`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::geometric_mean;
use crate::measure::{LUCAX, Result, fastest};
use crate::programs::{Kind, PROGRAMS};

/// The stepper is slow, so it gets one program in this many, with the smaller input.
const SAMPLE_STEP: usize = 6;

pub fn report(folder: &Path) -> Result<()> {
    println!(
        "\n| program | lucax | --profile / lucax | --stepper / lucax |\n| --- | --- | --- | --- |"
    );
    let mut ratios = [Vec::new(), Vec::new()];
    let programs = PROGRAMS
        .iter()
        .filter(|program| program.kind != Kind::InputOutput);
    for program in programs.step_by(SAMPLE_STEP) {
        let source = program.path();
        fs::write(
            folder.join("input"),
            format!("{}\n", program.training_input),
        )?;
        let mut commands = [None, Some("--profile"), Some("--stepper")].map(|option| {
            let mut command = Command::new(LUCAX);
            command.arg(&source).args(option).stderr(Stdio::null());
            command
        });
        let runs = fastest(&mut commands, &folder.join("input"), folder)?;
        let [profile, stepper] = [1, 2].map(|index| runs[index].seconds / runs[0].seconds);
        println!(
            "| {} | {:.2} s | {profile:.2} | {stepper:.1} |",
            program.name, runs[0].seconds
        );
        ratios[0].push(profile);
        ratios[1].push(stepper);
    }
    let [profile, stepper] = ratios
        .each_ref()
        .map(|it| geometric_mean(it).unwrap_or_default());
    println!("| **geometric mean** | | {profile:.2} | {stepper:.1} |");
    let [profile, stepper] = ratios.map(|it| it.into_iter().fold(0.0, f64::max));
    println!("| **worst** | | {profile:.2} | {stepper:.1} |");
    Ok(())
}
