//! Judges an interpreter, by what it prints for some LVM and by the memory that it needs.

use super::{Complaint, Verdict, output};
use crate::marks::Marks;
use crate::submission::{Ending, Given, NoRun, Ran, Submission};
use crate::test::Trial;
use crate::text;

/// A test of the collector makes more garbage than this, even in words of 32 bits.
const GARBAGE_BYTES: u64 = 20 << 20;

fn interpret(submission: &Submission<'_>, lvm: &str, marks: &Marks) -> Result<Ran, NoRun> {
    let lvm_and_input = format!("{lvm}{}", marks.input);
    submission.run(&match submission.has_placeholder() {
        true => Given {
            file: Some(("program.lvm", lvm)),
            input: &marks.input,
        },
        false => Given {
            file: None,
            input: &lvm_and_input,
        },
    })
}

pub fn interprets(submission: &Submission<'_>, lvm: &str, marks: &Marks) -> Result<Verdict, NoRun> {
    Ok(verdict_on(&interpret(submission, lvm, marks)?, marks))
}

/// The handouts ask for no exit status, so any will do.
fn verdict_on(ran: &Ran, marks: &Marks) -> Verdict {
    let has_spoken = !ran.stderr.is_empty();
    let check = |has_failed| output::check(marks, &ran.stdout, &ran.stderr, has_failed);
    let verdict = match &ran.ending {
        &Ending::Exited(status) => check(status != 0 || has_spoken),
        // That is how C's `assert` reports a fatal error.
        Ending::Crashed(cause) if cause == "SIGABRT" && has_spoken && marks.fault.is_some() => {
            check(true)
        }
        ending => Err(Complaint::of_ending(ending)),
    };
    verdict.map_err(|mut complaint| {
        // An error that the program should not have met is the likeliest cause of its wrong output.
        if has_spoken && marks.fault.is_none() && matches!(ran.ending, Ending::Exited(1..)) {
            let said = String::from_utf8_lossy(&ran.stderr);
            complaint.reason += &format!("; it said {}", text::quoted(said.trim()));
        }
        complaint
            .showing("It printed", &ran.stdout)
            .showing_stderr(ran)
    })
}

/// No one limit on memory suits both C and Java, and no one amount of garbage suits both a fast and a slow interpreter.
/// So the garbage is raised from trial to trial, until it is more than all the memory that the interpreter has used.
pub fn collects(
    submission: &Submission<'_>,
    trials: &[Trial],
    marks: &Marks,
) -> Result<Verdict, NoRun> {
    let mut earlier_peak: Option<u64> = None;
    for trial in trials {
        let ran = interpret(submission, &trial.lvm, marks)?;
        let Err(mut complaint) = verdict_on(&ran, marks) else {
            if ran.peak_memory < GARBAGE_BYTES * trial.times {
                break;
            }
            earlier_peak = Some(ran.peak_memory);
            continue;
        };
        if let Some(earlier_peak) = earlier_peak {
            // The larger trials are too much for a slow interpreter. It passes, unless its memory was still growing.
            let has_grown = ran.peak_memory > earlier_peak + earlier_peak / 2;
            if complaint.is_out_of_time && !has_grown {
                break;
            }
            complaint.reason = format!(
                "garbage is not freed: with {} times as much of it, {}",
                trial.times, complaint.reason
            );
        }
        return Ok(Err(complaint));
    }
    Ok(Ok(()))
}
