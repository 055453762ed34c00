//! What one student is told: each failure, the first thing to work on, and the score.

use crate::arguments::Options;
use crate::grade::Grade;
use crate::judge::Complaint;
use crate::shared::progress::Progress;
use crate::shared::{self, Outcome};
use crate::test::Test;
use crate::{table, text};

pub fn grade_and_report(tests: &[Test], options: &Options) -> Outcome<Grade> {
    let progress = Progress::new();
    let show_progress =
        |done: usize| progress.show(format!("{done} of {} programs run", tests.len()));
    let mut done = 0;
    show_progress(done);
    let grade = Grade::of(None, tests, options, |test, verdict| {
        done += 1;
        show_progress(done);
        let Err(complaint) = verdict else {
            return Ok(());
        };
        let line = format!("FAIL  {}: {}\n", test.program.name, complaint.reason);
        progress.pause(|| shared::print(line.as_bytes()))
    })?;
    drop(progress);

    let mut paragraphs = Vec::new();
    if let Some(cut_short) = &grade.cut_short {
        paragraphs.push(format!("FAIL  {}\n", cut_short.reason()));
    }
    if let Some((test, complaint)) = grade.first_failure(tests) {
        paragraphs.push(format!("\n{}", next_to_work_on(test, complaint)));
    }
    let separator = if paragraphs.is_empty() { "" } else { "\n" };
    let report = paragraphs.concat() + separator + &scores(&grade, tests);
    shared::print(report.as_bytes())?;
    Ok(grade)
}

fn next_to_work_on(test: &Test, complaint: &Complaint) -> String {
    let Test { program, marks, .. } = test;
    let listing = text::indented(&program.text);
    let mut report = format!("Next is {}:\n\n{listing}\n", program.name);
    if !marks.input.is_empty() {
        report += &format!("Its input is:\n{}", text::excerpt(&marks.input));
    }
    if let Some(index) = marks.refused_line {
        report += &format!("It must be refused, for its line {}.\n", index + 1);
    } else if !marks.output.is_empty() {
        report += &format!("Expected:\n{}", text::excerpt(&marks.output));
    }
    if let Some(fault) = &marks.fault {
        let words = if fault.is_word_for_word {
            "these words"
        } else {
            "any words, such as"
        };
        let message = text::indented(&fault.message);
        report += &format!("It must then stop with an error, in {words}:\n{message}");
    }
    report + &complaint.evidence + &format!("So it fails: {}\n", complaint.reason)
}

/// A student who has done only the first assignment sees that this set is whole.
fn scores(grade: &Grade, tests: &[Test]) -> String {
    let shares = grade.by_set(tests);
    let mut rows = Vec::new();
    if shares.len() > 1 {
        for share in shares {
            rows.push(vec![
                share.set.to_owned(),
                format!("{} of {}", share.score, share.most),
            ]);
        }
    }
    table::aligned(&rows) + &format!("Score: {} of {}\n", grade.score(), tests.len())
}
