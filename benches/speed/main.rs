//! `cargo bench`: times each program beside its twins in C and Lua, and then the compiler itself. It needs gcc and clang.
//!
//! Names after `--` choose some programs, or the parts `programs`, `layouts`, `dispatch`, `build`, `looking` and
//! `editing`. A run of all the programs also draws docs/performance.svg.

mod building;
mod chart;
#[path = "../../tests/support/client.rs"]
mod client;
mod dispatch;
mod editing;
mod layouts;
mod looking;
mod measure;
mod programs;
#[allow(dead_code, reason = "only the tests shrink a program")]
#[path = "../../tests/support/layouts/mod.rs"]
mod rewriting;
mod row;
#[path = "../../tests/support/shapes.rs"]
mod shapes;

use std::fs;
use std::path::Path;

use measure::Result;
use programs::{Kind, PROGRAMS, Program};
use row::Row;

struct Column {
    heading: &'static str,
    ratio: fn(&Row) -> Option<f64>,
}

const COLUMNS: [Column; 7] = [
    Column {
        heading: "default / best gcc",
        ratio: |row| Some(row.default / row.best_gcc),
    },
    Column {
        heading: "default / native gcc",
        ratio: |row| Some(row.default / row.native_gcc),
    },
    Column {
        heading: "default / direct",
        ratio: |row| Some(row.default / row.direct),
    },
    Column {
        heading: "default / best C",
        ratio: |row| Some(row.default / row.best_c),
    },
    Column {
        heading: "tuned / best C",
        ratio: |row| Some(row.tuned / row.best_c),
    },
    Column {
        heading: "lucax / gcc -O2",
        ratio: |row| Some(row.lucax / row.gcc_o2),
    },
    Column {
        heading: "lucax / luajit -joff",
        ratio: |row| Some(row.lucax / row.luajit?),
    },
];

fn print_row(name: &str, time: &str, cell: impl Fn(&Column) -> Option<f64>) {
    let cells = COLUMNS.iter().map(|column| {
        cell(column)
            .map(|ratio| format!("{ratio:.2}"))
            .unwrap_or_default()
    });
    println!(
        "| {name} | {time} | {} |",
        cells.collect::<Vec<_>>().join(" | ")
    );
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    let sum: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (sum / values.len() as f64).exp())
}

/// The mean and the worst of each column.
fn summarise(rows: &[Row], kind: Kind, title: &str) {
    let ratios = |column: &Column| {
        let chosen = rows.iter().filter(|row| row.program.kind == kind);
        let mut ratios = Vec::from_iter(chosen.filter_map(column.ratio));
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    print_row(&format!("**{title}: geometric mean**"), "", |column| {
        geometric_mean(&ratios(column))
    });
    print_row(&format!("**{title}: worst**"), "", |column| {
        ratios(column).pop()
    });
}

fn report_run_time(programs: &[&'static Program], folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    if programs.is_empty() {
        return Ok(rows);
    }
    let headings = COLUMNS.map(|column| column.heading).join(" | ");
    println!("| program | best gcc | {headings} |");
    println!("|{}", " --- |".repeat(2 + COLUMNS.len()));
    for program in programs {
        let row =
            row::measure(program, folder).map_err(|error| format!("{}: {error}", program.name))?;
        print_row(program.name, &format!("{:.2} s", row.best_gcc), |column| {
            (column.ratio)(&row)
        });
        rows.push(row);
    }
    summarise(&rows, Kind::Compute, "developed on");
    summarise(&rows, Kind::SetAside, "set aside");
    Ok(rows)
}

fn report_memory(rows: &[Row]) {
    let allocates = |row: &Row| matches!(row.program.kind, Kind::Allocation(_));
    if !rows.iter().any(allocates) {
        return;
    }
    println!("\n| program | live data | peak memory |\n| --- | --- | --- |");
    for row in rows {
        if let Kind::Allocation(live) = row.program.kind {
            println!(
                "| {} | {} MB | {} MB |",
                row.program.name,
                live >> 20,
                row.peak_bytes >> 20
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
    let programs = Vec::from_iter(
        PROGRAMS
            .iter()
            .filter(|program| is_chosen("programs") || is_chosen(program.name)),
    );
    let rows = report_run_time(&programs, folder.path())?;
    report_memory(&rows);
    if is_chosen("layouts") {
        layouts::report(folder.path())?;
    }
    if is_chosen("dispatch") {
        dispatch::report(folder.path())?;
    }
    if is_chosen("build") {
        building::report(folder.path())?;
    }
    if is_chosen("looking") {
        looking::report(folder.path())?;
    }
    if is_chosen("editing") {
        editing::report();
    }
    if rows.len() == PROGRAMS.len() {
        fs::write(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/performance.svg"),
            chart::draw(&rows),
        )?;
    }
    Ok(())
}
