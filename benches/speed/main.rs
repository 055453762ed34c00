//! `cargo bench`: times each program beside its twins in C and Lua, and then the compiler itself.
//!
//! Names after `--` choose some programs, or `build`. A full run also draws docs/performance.svg.

mod building;
mod chart;
mod measure;

use std::fs;
use std::path::Path;
use std::process::Command;

use measure::{LUCA2C, LUCAX, Result, build, fastest};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Kind {
    Compute,
    /// With the most bytes that are live at once.
    Allocation(u64),
    InputOutput,
    FrontEnd,
}

const PROGRAMS: [(&str, Kind, &str); 15] = [
    ("fibonacci.luc", Kind::Compute, "41"),
    ("sieve.luc", Kind::Compute, "1000000 150"),
    ("quicksort.luc", Kind::Compute, "4000000"),
    ("queens.luc", Kind::Compute, "13"),
    ("matrix.luc", Kind::Compute, "300 12"),
    ("mandelbrot.luc", Kind::Compute, "1500"),
    ("distance.luc", Kind::Compute, "12000"),
    ("heat.luc", Kind::Compute, "200 5000"),
    ("dispatch.luc", Kind::Compute, "100000"),
    ("trees.luc", Kind::Allocation(2 * (16 << 20)), "19"),
    (
        "garbage.luc",
        Kind::Allocation(16 * 2_020_000),
        "2000000 2000000",
    ),
    ("write.luc", Kind::InputOutput, "2000000"),
    ("read.luc", Kind::InputOutput, "2000000"),
    ("selection.mlx", Kind::FrontEnd, "30000"),
    ("heapsort.nqc", Kind::FrontEnd, "2000000"),
];

/// Times are in seconds for C, and as multiples of that for the others.
struct Row {
    name: &'static str,
    kind: Kind,
    c: f64,
    threaded: f64,
    direct: f64,
    lucax: f64,
    lua: Option<f64>,
    peak_bytes: u64,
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

fn compare(name: &'static str, kind: Kind, sizes: &str, folder: &Path) -> Result<Row> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("benches/programs")
        .join(name);
    let [twin, threaded, direct, lvm, input] =
        ["twin", "threaded", "direct", "program.lvm", "input"].map(|file| folder.join(file));
    write_input(name, sizes, &input)?;
    build(
        Command::new("gcc")
            .arg("-O2")
            .arg(source.with_extension("c"))
            .arg("-o")
            .arg(&twin),
    )?;
    for (backend, output) in [
        ("threaded", &threaded),
        ("direct", &direct),
        ("threaded", &lvm),
    ] {
        build(
            Command::new(LUCA2C)
                .arg(&source)
                .args(["--backend", backend, "-o"])
                .arg(output),
        )?;
    }
    let mut commands = Vec::from([twin, threaded, direct, LUCAX.into()].map(Command::new));
    commands[3].arg(lvm);
    if source.with_extension("lua").exists() && Command::new("luajit").arg("-v").output().is_ok() {
        commands.push(Command::new("luajit"));
        commands[4].arg("-joff").arg(source.with_extension("lua"));
    }
    let runs = fastest(&mut commands, &input, folder)?;
    let [_, threaded, direct, lucax] =
        [0, 1, 2, 3].map(|engine| runs[engine].seconds / runs[0].seconds);
    let lua = runs.get(4).map(|lua| lua.seconds / runs[0].seconds);
    Ok(Row {
        name,
        kind,
        c: runs[0].seconds,
        threaded,
        direct,
        lucax,
        lua,
        peak_bytes: runs[1].peak_bytes,
    })
}

fn summarise(rows: &[Row]) {
    let compute: Vec<_> = rows
        .iter()
        .filter(|row| row.kind == Kind::Compute)
        .collect();
    let mean = |ratio: fn(&Row) -> f64| {
        (compute.iter().map(|row| ratio(row).ln()).sum::<f64>() / compute.len() as f64).exp()
    };
    if !compute.is_empty() {
        println!(
            "| compute, geometric mean | | {:.2} | {:.2} | {:.1} | |",
            mean(|row| row.threaded),
            mean(|row| row.direct),
            mean(|row| row.lucax)
        );
    }
    println!(
        "\n| program | live data | peak memory | 3 x live + 16 MB |\n| --- | --- | --- | --- |"
    );
    for row in rows {
        if let Kind::Allocation(live) = row.kind {
            println!(
                "| {} | {} MB | {} MB | {} MB |",
                row.name,
                live >> 20,
                row.peak_bytes >> 20,
                ((3 * live) >> 20) + 16
            );
        }
    }
}

fn main() -> Result<()> {
    let chosen: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|part| name.contains(part));
    let folder = tempfile::tempdir()?;
    let mut rows = Vec::new();
    println!(
        "| program | C | threaded | direct | lucax | luajit -joff |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (name, kind, sizes) in PROGRAMS.into_iter().filter(|(name, ..)| is_chosen(name)) {
        let row = compare(name, kind, sizes, folder.path())
            .map_err(|error| format!("{name}: {error}"))?;
        let lua = row.lua.map(|lua| format!("{lua:.1}")).unwrap_or_default();
        println!(
            "| {name} | {:.2} s | {:.2} | {:.2} | {:.1} | {lua} |",
            row.c, row.threaded, row.direct, row.lucax
        );
        rows.push(row);
    }
    summarise(&rows);
    if is_chosen("build") {
        building::report(folder.path())?;
    }
    if chosen.is_empty() {
        fs::write(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/performance.svg"),
            chart::draw(&rows),
        )?;
    }
    Ok(())
}
