//! The sentences that say why a check was removed, moved or kept. Each gives the outcome, and then its cause.

use super::evidence::{Evidence, checked_value};
use crate::ir::analysis::ranges::{Facts, Interval};
use crate::ir::expr::Check;
use crate::ir::print::Printer;

pub const NOT_OPTIMISED: &str = "The check stays, because nothing is optimised at this level.";
pub const NEVER_RUNS: &str = "No check is needed, because no run of the program gets here.";
pub const AFTER_A_FAULT: &str = "The check stays, because it follows one that always fails.";
pub const OF_A_REAL: &str = "The check stays, because the bounds of a REAL are not worked out.";
pub const MOVED: &str = "The loop needs no check, because one test before it covers every round. \
    If that test fails, a copy of the loop runs with the check.";
pub const MOVED_TO_CALLER: &str = "A loop that calls this procedure needs no check, because one test before it \
    covers every round. If that test fails, or from any other call, the procedure runs with the check.";

/// Hardly an array is this long. Such a bound comes from the size of a word, and says nothing to a reader.
const FAR: i128 = 100_000_000;

pub fn within(low: i128, high: i128) -> String {
    match (low > -FAR, high < FAR) {
        _ if low == high => low.to_string(),
        (true, false) => format!("at least {low}, and not too large"),
        (false, true) => format!("at most {high}, and not too small"),
        _ => format!("in {low}..{high}"),
    }
}

pub fn why_it_passes<'a>(
    check: &'a Check,
    facts: &Facts<'a>,
    evidence: &Evidence,
    printer: &Printer<'_>,
) -> String {
    let value = checked_value(check);
    let name = printer.expr(value);
    let known = match check {
        Check::Range { .. } | Check::Divisor(_) if value.is_constant() => {
            return format!("No check is needed, because {name} is a constant.");
        }
        Check::Range { .. } => {
            let Interval { low, high } = facts.interval(value);
            format!("is {}", within(low, high))
        }
        Check::Element { .. } => "is within the array".to_owned(),
        Check::Divisor(_) => "differs from 0".to_owned(),
        Check::NotNull { .. } => "points to something".to_owned(),
        Check::Class { .. } => "is of that class".to_owned(),
        Check::Depth(_) => "is small enough".to_owned(),
    };
    match evidence.in_words() {
        Some(after) => format!("No check is needed, because {after}, {name} {known}."),
        None => format!(
            "No check is needed, because every value that the program can give {name} {known}."
        ),
    }
}

pub fn why_it_stays<'a>(
    check: &'a Check,
    facts: &Facts<'a>,
    evidence: &Evidence,
    printer: &Printer<'_>,
) -> String {
    let value = checked_value(check);
    let name = printer.expr(value);
    let doubt = match check {
        Check::Range { .. } => {
            let Interval { low, high } = facts.interval(value);
            match (low > -FAR, high < FAR) {
                (true, true) => format!("may be anywhere in {low}..{high}"),
                (true, false) => format!("is at least {low}, but may be far too large"),
                (false, true) => format!("is at most {high}, but may be far too small"),
                (false, false) => "may have any value".to_owned(),
            }
        }
        Check::Element { .. } => "may be outside the array".to_owned(),
        Check::Divisor(_) => "may be 0".to_owned(),
        Check::NotNull { .. } => "may point to nothing".to_owned(),
        Check::Class { .. } => "may be of another class".to_owned(),
        Check::Depth(_) => "may be too large".to_owned(),
    };
    let after = evidence.in_words();
    let grounds = after.as_deref().unwrap_or("for all that is known here");
    format!("The check stays, because {grounds}, {name} {doubt}.")
}
