//! `luca-grade`: runs a student's interpreter or compiler on small programs, and gives it a score.
//!
//! A *test* is a program whose comments say what it must do. `sets` finds the tests, and `marks` reads those comments.
//! `submission` runs the student's command within limits, and `judge` decides whether it has passed one test. `report`
//! shows one student what to work on, and `class` and `table` give a grader everybody's scores.

mod arguments;
mod class;
mod family;
mod grade;
mod judge;
mod marks;
mod report;
mod sets;
#[path = "../shared/mod.rs"]
mod shared;
mod submission;
mod table;
mod test;
mod text;

use std::process::ExitCode;

use arguments::{Action, Arguments, Options};
use shared::{Outcome, Reporting, owner};
use table::{Row, Spreadsheet};
use test::Role;

fn main() -> ExitCode {
    owner::be_janitor_if_asked();
    shared::run(|arguments: Arguments, reporting| {
        let is_well = match arguments.action() {
            Action::Interpreter(options) => grade(Role::Interpreter, &options, reporting)?,
            Action::Compiler(options) => grade(Role::Compiler, &options, reporting)?,
            Action::List => list().map(|()| true)?,
            Action::Show { name } => show(&name).map(|()| true)?,
        };
        Ok(ExitCode::from(u8::from(!is_well)))
    })
}

/// Gives true for full marks, or for a class of which all could be graded.
fn grade(role: Role, options: &Options, reporting: &Reporting) -> Outcome<bool> {
    options.check_usage(role, reporting);
    let spreadsheet = options.csv.as_deref().map(Spreadsheet::new).transpose()?;
    let tests = match &options.tests {
        Some(folder) => sets::from_folder(folder, role, options.seconds, reporting)?,
        None => sets::built_in(&options.set, role, reporting)?,
    };
    owner::adopt_orphans();

    let (rows, is_well) = match &options.class {
        Some(folder) => {
            let rows = class::grade_all(folder, &tests, options)?;
            shared::print(table::for_a_terminal(&rows, &tests).as_bytes())?;
            let are_all_graded = rows.iter().all(|row| row.grade.could_be_run());
            (rows, are_all_graded)
        }
        None => {
            let grade = report::grade_and_report(&tests, options)?;
            let has_full_marks = grade.score() == tests.len();
            let name = options.command_as_text();
            (vec![Row { name, grade }], has_full_marks)
        }
    };
    if let Some(spreadsheet) = spreadsheet {
        spreadsheet.write(&rows, &tests)?;
    }
    Ok(is_well)
}

fn list() -> Outcome {
    let names = sets::all_programs().map(|program| program.name + "\n");
    shared::print(String::from_iter(names).as_bytes())
}

/// The name of the set may be left out, if only one set has such a program.
fn show(name: &str) -> Outcome {
    let is_meant = |full: &str| full == name || full.ends_with(&format!("/{name}"));
    let found: Vec<_> = sets::all_programs()
        .filter(|program| is_meant(&program.name))
        .collect();
    match &found[..] {
        [program] => shared::print(program.text.as_bytes()),
        [] => arguments::wrong_usage(format_args!(
            "there is no program `{}`; `luca-grade list` names them all",
            text::harmless(name)
        )),
        several => {
            let names = Vec::from_iter(several.iter().map(|program| &*program.name));
            arguments::wrong_usage(format_args!("that may be {}", names.join(" or ")))
        }
    }
}
