//! How the time to build a program grows with its size.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{LUCA2C, Result, build};
use crate::shapes::SHAPES;

/// The LVM instructions that one of the loops below comes to.
const INSTRUCTIONS_PER_LOOP: usize = 40;

fn small_loop(number: usize) -> String {
    format!(
        "i := 0; WHILE i < n DO a[i] := a[i] + sum * {}; sum := sum + a[i]; i := i + 1; ENDDO;\n",
        number + 2
    )
}

fn program(loops: usize, in_procedures: bool) -> String {
    let head = "PROGRAM Large;\nTYPE Row = ARRAY 100 OF INTEGER;\nVAR a : Row; VAR n : INTEGER; VAR sum : INTEGER;\n";
    let procedure = |number| {
        format!(
            "PROCEDURE P{number}(); VAR i : INTEGER; BEGIN\n{}END;\n",
            small_loop(number)
        )
    };
    let (procedures, body): (String, String) = match in_procedures {
        true => (0..loops)
            .map(|number| (procedure(number), format!("P{number}();\n")))
            .unzip(),
        false => (String::new(), (0..loops).map(small_loop).collect()),
    };
    format!(
        "{head}{procedures}VAR i : INTEGER;\nBEGIN\nREAD n; READ sum;\n{body}WRITE sum;\nEND.\n"
    )
}

pub fn report(folder: &Path) -> Result<()> {
    report_builds(folder)?;
    report_shapes(folder)
}

/// The time at the larger size, and how many times that at the smaller it is.
fn report_shapes(folder: &Path) -> Result<()> {
    const SIZES: [usize; 2] = [1_000, 4_000];
    let steps: [&[&str]; 3] = [
        &["-o", "shape.c"],
        &["-o", "shape.html"],
        &["-o", "shape.c", "--backend", "bytecode"],
    ];
    println!("\n| shape | C | page | bytecode |\n| --- | --- | --- | --- |");
    for shape in SHAPES {
        let mut row = format!("| {} |", shape.name);
        for options in steps {
            let mut seconds = Vec::new();
            for size in SIZES {
                fs::write(folder.join("shape.luc"), (shape.program)(size))?;
                let mut command = Command::new(LUCA2C);
                command
                    .current_dir(folder)
                    .args(["-w", "shape.luc"])
                    .args(options);
                seconds.push(build(&mut command)?.seconds);
            }
            row += &format!(" {:.2} s, {:.1} |", seconds[1], seconds[1] / seconds[0]);
        }
        println!("{row}");
    }
    Ok(())
}

fn report_builds(folder: &Path) -> Result<()> {
    println!(
        "\n| program | instructions | `--emit c` | whole build | growth |\n| --- | --- | --- | --- | --- |"
    );
    for (shape, in_procedures) in [("one procedure", false), ("many procedures", true)] {
        let mut smallest = None;
        for instructions in [10_000, 100_000] {
            fs::write(
                folder.join("large.luc"),
                program(instructions / INSTRUCTIONS_PER_LOOP, in_procedures),
            )?;
            let step = |input, output| {
                build(
                    Command::new(LUCA2C)
                        .current_dir(folder)
                        .args(["-w", input, "-o", output]),
                )
                .map(|run| run.seconds)
            };
            step("large.luc", "large.lvm")?;
            let translation = step("large.lvm", "large.c")?;
            let whole = step("large.lvm", "large")?;
            let rows = fs::read_to_string(folder.join("large.lvm"))?
                .lines()
                .skip_while(|row| !row.contains("(info"))
                .count();
            println!(
                "| {shape} | {rows} | {translation:.3} s | {whole:.1} s | {:.1} |",
                whole / *smallest.get_or_insert(whole)
            );
        }
    }
    Ok(())
}
