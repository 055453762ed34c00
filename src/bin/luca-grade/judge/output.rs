//! Compares what a run has printed with what its marks expect.

use super::{Complaint, Verdict};
use crate::marks::Marks;
use crate::text::quoted;

/// What a test prints if it goes on past its fault.
const PAST_THE_FAULT: &str = "999999";
/// A REAL of 32 bits has about this precision, and so has one that is printed with six decimals.
const TOLERANCE: f64 = 1e-6;

/// `has_failed` says whether the run has reported an error in any way other than on stdout.
pub fn check(marks: &Marks, stdout: &[u8], stderr: &[u8], has_failed: bool) -> Verdict {
    // On Windows, a program in C ends its lines like this.
    let printed = String::from_utf8_lossy(stdout).replace("\r\n", "\n");
    let rest = after_the_expected(&marks.output, &printed)?;
    let reason = match &marks.fault {
        None if rest.is_empty() => return Ok(()),
        None => format!("after the expected output it printed {}", quoted(rest)),
        Some(_) if rest.contains(PAST_THE_FAULT) => "it went on past the fault".to_owned(),
        // The handouts do not say which stream a message goes to.
        Some(_) if rest.trim().is_empty() && !has_failed => "it reported no error".to_owned(),
        Some(fault) => {
            let said = format!("{rest}{}", String::from_utf8_lossy(stderr));
            if !fault.is_word_for_word || said.contains(&fault.message) {
                return Ok(());
            }
            let (expected, said) = (quoted(&fault.message), quoted(said.trim()));
            format!("the message should be {expected}, but is {said}")
        }
    };
    Err(Complaint::new(reason))
}

/// Gives what is printed after the expected lines, if those are right.
fn after_the_expected<'a>(expected: &str, printed: &'a str) -> Result<&'a str, Complaint> {
    let mut rest = printed;
    for (index, wanted) in expected.lines().enumerate() {
        let found = match rest.split_once('\n') {
            Some((line, after)) if is_same_line(wanted, line) => {
                rest = after;
                continue;
            }
            Some((line, _)) => quoted(line),
            None if rest.is_empty() => "missing".to_owned(),
            None => format!("{} with no line end", quoted(rest)),
        };
        let (number, wanted) = (index + 1, quoted(wanted));
        let reason = format!("line {number} should be {wanted}, but is {found}");
        return Err(Complaint::new(reason));
    }
    Ok(rest)
}

/// The handouts do not say how a REAL is written. So one that is alone on its line is compared by its value.
fn is_same_line(expected: &str, printed: &str) -> bool {
    let is_real = expected
        .split_once('.')
        .is_some_and(|(_, decimals)| decimals.len() == 6);
    match (expected.parse::<f64>(), printed.parse::<f64>()) {
        (Ok(expected), Ok(printed)) if is_real => {
            (expected - printed).abs() <= TOLERANCE * expected.abs().max(1.0)
        }
        _ => expected == printed,
    }
}
