//! Judges a compiler. Its LVM is verified and then run, so any numbering, layout or choice of instructions will do.

use std::time::{Duration, Instant};

use luca2c::{Diagnostics, Language, Program, Settings, Source, Status, WordSize};

use super::{Complaint, Verdict, output};
use crate::marks::Marks;
use crate::submission::{Ending, Given, MOST_OUTPUT, NoRun, Ran, Submission};
use crate::text;

/// The LVM runs inside the grader, so its heap and its stack may each take only this much.
const MOST_BYTES: usize = 256 << 20;
/// The limits are looked at after so many instructions. It is few, since one `copy` or `new` may take long.
const SLICE: u64 = 32;

fn compile(submission: &Submission<'_>, source: &str) -> Result<Ran, NoRun> {
    submission.run(&Given {
        file: Some(("program.luc", source)),
        input: "",
    })
}

/// The handouts do not say how a compiler reports an error. It may exit with a failure, or just write no code.
fn has_refused(ran: &Ran) -> Result<bool, Complaint> {
    match ran.ending {
        Ending::Exited(0) => Ok(!String::from_utf8_lossy(&ran.stdout).contains("$MAIN")),
        Ending::Exited(_) => Ok(true),
        ref ending => Err(Complaint::of_ending(ending)),
    }
}

/// `reason` is for a compiler that has refused the program.
fn accepts(ran: &Ran, reason: &str) -> Verdict {
    let complaint = match has_refused(ran) {
        Ok(false) => return Ok(()),
        Ok(true) if ran.ending == Ending::Exited(0) => {
            Complaint::new(format!("{reason}, and wrote no `$MAIN`"))
        }
        Ok(true) => Complaint::new(format!("{reason}, and {}", ran.ending)),
        Err(complaint) => complaint,
    };
    Err(complaint
        .showing("It wrote", &ran.stdout)
        .showing_stderr(ran))
}

pub fn compiles(
    submission: &Submission<'_>,
    source: &str,
    marks: &Marks,
) -> Result<Verdict, NoRun> {
    let ran = compile(submission, source)?;
    let verdict = accepts(&ran, "it refused a correct program");
    Ok(verdict.and_then(|()| lvm(&ran.stdout, marks, submission.seconds)))
}

pub fn refuses(
    submission: &Submission<'_>,
    source: &str,
    mended: Option<&str>,
) -> Result<Verdict, NoRun> {
    let ran = compile(submission, source)?;
    Ok(match (has_refused(&ran), mended) {
        (Err(complaint), _) => Err(complaint.showing_stderr(&ran)),
        (Ok(false), _) => Err(Complaint::new("it accepted a wrong program").showing_stderr(&ran)),
        (Ok(true), None) => Ok(()),
        (Ok(true), Some(mended)) => accepts(
            &compile(submission, mended)?,
            "it refused the program without its wrong line too",
        ),
    })
}

/// Verifies some LVM, and runs it. A warning is a fault here, since it says that another interpreter would go wrong.
pub fn lvm(bytes: &[u8], marks: &Marks, seconds: Duration) -> Verdict {
    let source = Source::new("program.lvm", bytes)
        .map_err(|error| Complaint::new(format!("its LVM cannot be read: {error}")))?;
    let complaint_of = |what: &str, diagnostics: &Diagnostics| {
        let first = text::first_line(&diagnostics.render_short(&source));
        let shown = diagnostics.render(&source, false);
        Complaint::new(format!("{what}: {first}")).showing("The verifier says", shown.as_bytes())
    };
    let program = luca2c::compile(&source, Language::Lvm, WordSize::default())
        .map_err(|errors| complaint_of("its LVM is refused", &errors.without_warnings()))?;
    if !program.warnings().is_empty() {
        let what = "its LVM would mislead an interpreter";
        return Err(complaint_of(what, program.warnings()));
    }

    let mut printed = Vec::new();
    let verdict = match run(&program, &marks.input, seconds, &mut printed) {
        Err(limit) => Err(Complaint::new(format!("its LVM {limit}"))),
        Ok(Some(error)) if marks.fault.is_none() => Err(Complaint::new(format!(
            "its LVM ended with {}",
            text::first_line(&error)
        ))),
        Ok(Some(error)) => output::check(marks, &printed, error.as_bytes(), true),
        // Only a real fault counts, and not a message that the LVM has printed by itself.
        Ok(None) => output::check(marks, &printed, b"", false).and_then(|()| match marks.fault {
            Some(_) => Err(Complaint::new("its LVM ended with no fault")),
            None => Ok(()),
        }),
    };
    verdict.map_err(|complaint| complaint.showing("Its LVM printed", &printed))
}

/// Gives the report of the fault that has ended the program, if any; or the limit that it has passed.
fn run(
    program: &Program<'_>,
    input: &str,
    seconds: Duration,
    printed: &mut Vec<u8>,
) -> Result<Option<String>, Ending> {
    let started = Instant::now();
    let mut settings = Settings::default();
    settings.heap_limit = MOST_BYTES;
    settings.stack_limit = MOST_BYTES;
    let mut stepper = program.start(settings);
    stepper.give_input(input.as_bytes());
    stepper.end_input();
    loop {
        let status = stepper.run(SLICE);
        printed.extend(stepper.take_output());
        match status {
            Status::Done(_) => return Ok(None),
            Status::Fault(fault) => return Ok(Some(fault.to_string())),
            _ if printed.len() as u64 > MOST_OUTPUT => return Err(Ending::TooMuchOutput),
            _ if started.elapsed() > seconds => return Err(Ending::OutOfTime(seconds)),
            _ => {}
        }
    }
}
