//! Builds one program and its twins in every way, and times them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::measure::{LUCA2C, LUCAX, Result, build, fastest};
use crate::programs::Program;

/// Times are in seconds.
pub struct Row {
    pub program: &'static Program,
    pub gcc_o2: f64,
    /// The faster of `-O2` and `-O3`.
    pub best_gcc: f64,
    /// The fastest of gcc and clang at either.
    pub best_c: f64,
    /// `gcc -O3 -march=native`, which may use all of this CPU's vectors.
    pub native_gcc: f64,
    pub default: f64,
    pub direct: f64,
    pub tuned: f64,
    pub lucax: f64,
    pub luajit: Option<f64>,
    pub peak_bytes: u64,
}

fn write_input(name: &str, sizes: &str, path: &Path) -> Result<()> {
    let mut text = format!("{sizes}\n");
    if name == "read.luc" {
        text.extend(
            (0..sizes.parse()?)
                .map(|i: i64| format!("{} {:.4}\n", i * 7919 - 1_000_000, i as f64 / 7.0)),
        );
    }
    Ok(fs::write(path, text)?)
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("-v").output().is_ok()
}

pub fn measure(program: &'static Program, folder: &Path) -> Result<Row> {
    let source = program.path();
    write_input(program.name, program.timed_input, &folder.join("input"))?;
    write_input(
        program.name,
        program.training_input,
        &folder.join("training"),
    )?;
    let translate = |name: &str, options: &[&str]| -> Result<PathBuf> {
        build(
            Command::new(LUCA2C)
                .current_dir(folder)
                .arg(&source)
                .args(options)
                .args(["-o", name])
                .stderr(Stdio::null()),
        )?;
        Ok(folder.join(name))
    };
    let twin = |compiler: &str, flags: &[&str]| -> Result<PathBuf> {
        let executable = folder.join(format!("{compiler}{}", flags.concat()));
        build(
            Command::new(compiler)
                .args(flags)
                .arg(source.with_extension("c"))
                .arg("-o")
                .arg(&executable),
        )?;
        Ok(executable)
    };
    let executables = [
        twin("gcc", &["-O2"])?,
        twin("gcc", &["-O3"])?,
        twin("clang", &["-O2"])?,
        twin("clang", &["-O3"])?,
        // A fused multiply-add would change what is printed.
        twin("gcc", &["-O3", "-march=native", "-ffp-contract=off"])?,
        translate("default", &[])?,
        translate("direct", &["--backend", "direct"])?,
        translate("tuned", &["--tune", "training"])?,
    ];
    let mut commands = Vec::from(executables.map(Command::new));
    let mut lucax = Command::new(LUCAX);
    lucax.arg(translate("program.lvm", &[])?);
    commands.push(lucax);
    if source.with_extension("lua").exists() && is_installed("luajit") {
        let mut luajit = Command::new("luajit");
        luajit.arg("-joff").arg(source.with_extension("lua"));
        commands.push(luajit);
    }

    let runs = fastest(&mut commands, &folder.join("input"), folder)?;
    let [
        gcc_o2,
        gcc_o3,
        clang_o2,
        clang_o3,
        native_gcc,
        default,
        direct,
        tuned,
        lucax,
        luajit @ ..,
    ] = &runs[..]
    else {
        return Err("a run is missing".into());
    };
    let best_gcc = gcc_o2.seconds.min(gcc_o3.seconds);
    Ok(Row {
        program,
        gcc_o2: gcc_o2.seconds,
        best_gcc,
        best_c: best_gcc.min(clang_o2.seconds).min(clang_o3.seconds),
        native_gcc: native_gcc.seconds,
        default: default.seconds,
        direct: direct.seconds,
        tuned: tuned.seconds,
        lucax: lucax.seconds,
        luajit: luajit.first().map(|run| run.seconds),
        peak_bytes: default.peak_bytes,
    })
}
