//! What became of each check in a program, and why, in words for the page.

use std::collections::BTreeMap;

use super::analysis::Analyses;
use super::analysis::ranges::{Facts, Interval};
use super::expr::Check;
use super::indexed::indexed_arrays;
use super::model::{Operation, Program, Statement, StatementKind};
use super::pipeline::Pipeline;
use super::print::{Printer, global_names};
use crate::lvm::typed;
use crate::lvm::types::ProcedureId;
use crate::options::{Level, Options};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    /// Out of its loop.
    Moved,
    Removed,
}

pub struct Verdict {
    pub procedure: ProcedureId,
    /// Of the LVM instruction that makes the check.
    pub number: u32,
    /// What is checked.
    pub claim: String,
    pub fate: Fate,
    pub reason: String,
}

const NEVER_RUNS: &str = "No run of the program gets here.";
const AFTER_A_FAULT: &str = "It follows a check that always fails.";
const OF_A_REAL: &str = "The bounds of a REAL are not worked out.";
const MOVED: &str = "One test before the loop shows that it holds in every round. \
    If that test fails, a copy of the loop runs with the check.";
const MOVED_TO_CALLER: &str = "A loop that calls this procedure has its statements written out, behind one test \
    that covers the check. If that test fails, or from any other call, the procedure runs with the check.";

/// Hardly an array is this long. Such a bound comes from the size of a word, and says nothing to a reader.
const FAR: i128 = 100_000_000;

fn within(low: i128, high: i128) -> String {
    match (low > -FAR, high < FAR) {
        (true, false) => format!("at least {low}, and not too large"),
        (false, true) => format!("at most {high}, and not too small"),
        _ => format!("in {low}..{high}"),
    }
}

/// Tells a check from all others, but not from its copy in a copied loop.
type Key = (ProcedureId, u32, String);

/// In the order of the LVM.
pub fn verdicts(verified: &typed::Program, options: &Options) -> Vec<Verdict> {
    let mut found = BTreeMap::new();
    let mut arrays = BTreeMap::new();
    let lifted = Pipeline::start(verified, options)
        .run_up_to(Some("reachable"))
        .program;
    let globals = global_names(&lifted);
    for (id, procedure) in lifted.running() {
        let printer = Printer::new(&lifted, procedure, &globals).like_source();
        for block in procedure.blocks.iter() {
            let named = indexed_arrays(block).into_iter();
            arrays.extend(named.map(|(number, array)| ((id, number), printer.place(&array))));
        }
        for statement in procedure.statements() {
            let (fate, reason) = match options.level {
                Level::O0 => (Fate::Kept, "Nothing is optimised here."),
                _ => (Fate::Removed, NEVER_RUNS),
            };
            found.extend(verdict(id, statement, &printer, fate, reason.to_owned()));
        }
    }
    if options.level != Level::O0 {
        found.extend(judge_all(
            &Pipeline::start(verified, options)
                .run_up_to(Some("prune"))
                .program,
        ));
    }
    for ((procedure, number, kind), verdict) in &mut found {
        if let Some(array) = arrays
            .get(&(*procedure, *number))
            .filter(|_| kind == "range")
        {
            verdict.claim += &format!(", as an index of {array}");
        }
    }
    found.into_values().collect()
}

/// Asks what the `prune` pass is about to ask.
fn judge_all(program: &Program) -> BTreeMap<Key, Verdict> {
    let analyses = Analyses::default();
    let ranges = analyses.ranges(program);
    let globals = global_names(program);
    let mut found: BTreeMap<Key, Verdict> = BTreeMap::new();
    let mut removed_when_inlined = Vec::new();
    for (id, procedure) in program.running() {
        let Some(flow) = ranges.within(id) else {
            continue;
        };
        let printer = Printer::new(program, procedure, &globals).like_source();
        flow.visit(procedure.blocks.ids(), |_, statement, facts| {
            let (fate, reason) = judge(statement, facts, &printer);
            let Some((key, mut verdict)) = verdict(id, statement, &printer, fate, reason) else {
                return;
            };
            if statement.origin.inlined_from.is_some() {
                removed_when_inlined.extend((fate == Fate::Removed).then_some(key));
                return;
            }
            if found.get(&key).is_some_and(|in_copy| in_copy.fate != fate) {
                verdict.fate = Fate::Moved;
                verdict.reason = MOVED.to_owned();
            }
            found.insert(key, verdict);
        });
    }
    for key in removed_when_inlined {
        if let Some(verdict) = found
            .get_mut(&key)
            .filter(|verdict| verdict.fate == Fate::Kept)
        {
            verdict.fate = Fate::Moved;
            verdict.reason = MOVED_TO_CALLER.to_owned();
        }
    }
    found
}

fn judge<'a>(statement: &'a Statement, facts: &Facts<'a>, printer: &Printer<'_>) -> (Fate, String) {
    match statement.as_check() {
        _ if !facts.is_possible() => (Fate::Kept, AFTER_A_FAULT.to_owned()),
        Some(check) if facts.passes(check) => (Fate::Removed, why_it_passes(check, facts, printer)),
        Some(check) => (Fate::Kept, why_it_stays(check, facts, printer)),
        None => (Fate::Kept, OF_A_REAL.to_owned()),
    }
}

/// `None` if the statement checks nothing.
fn verdict(
    procedure: ProcedureId,
    statement: &Statement,
    printer: &Printer<'_>,
    fate: Fate,
    reason: String,
) -> Option<(Key, Verdict)> {
    let (kind, claim) = match &statement.kind {
        StatementKind::Check(Check::Range {
            value, low, high, ..
        }) => (
            "range".to_owned(),
            format!(
                "{} is {}",
                printer.expr(value),
                within((*low).into(), (*high).into())
            ),
        ),
        StatementKind::Check(Check::Element { vector, index }) => (
            "range".to_owned(),
            format!(
                "{} is an index of {}",
                printer.expr(index),
                printer.expr(vector)
            ),
        ),
        StatementKind::Check(Check::Divisor(divisor)) => (
            "divisor".to_owned(),
            format!("the divisor {} is not 0", printer.expr(divisor)),
        ),
        StatementKind::Check(Check::NotNull {
            reference,
            is_object,
        }) => {
            let null = if *is_object { "NIL" } else { "NULL" };
            (
                "null".to_owned(),
                format!("{} is not {null}", printer.expr(reference)),
            )
        }
        // One call may narrow several arguments.
        StatementKind::Check(Check::Class { object, class }) => (
            format!("class {}", class.index()),
            printer.isa(object, *class),
        ),
        StatementKind::Compute {
            operation: Operation::Floor(_) | Operation::Truncate(_),
            ..
        } => ("real".to_owned(), "the REAL fits in an INTEGER".to_owned()),
        _ => return None,
    };
    let own = (procedure, statement.origin.number);
    let (procedure, number) = statement.origin.inlined_from.unwrap_or(own);
    Some((
        (procedure, number, kind),
        Verdict {
            procedure,
            number,
            claim,
            fate,
            reason,
        },
    ))
}

fn why_it_passes<'a>(check: &'a Check, facts: &Facts<'a>, printer: &Printer<'_>) -> String {
    match check {
        Check::Range { value, .. } | Check::Divisor(value) if value.is_constant() => {
            "It is a constant.".to_owned()
        }
        Check::Range { value, .. } => {
            let Interval { low, high } = facts.interval(value);
            format!(
                "Here {} is always {}.",
                printer.expr(value),
                within(low, high)
            )
        }
        Check::NotNull { .. } => {
            "Every way here sets it to something that exists, tests it, or has checked it already."
                .to_owned()
        }
        _ => "The values, tests and checks on every way here show that it holds.".to_owned(),
    }
}

fn why_it_stays<'a>(check: &'a Check, facts: &Facts<'a>, printer: &Printer<'_>) -> String {
    let Check::Range { value, .. } = check else {
        return "Nothing on the way here shows that it holds.".to_owned();
    };
    let name = printer.expr(value);
    let Interval { low, high } = facts.interval(value);
    match (low > -FAR, high < FAR) {
        (true, true) => format!("Here {name} may be anywhere in {low}..{high}."),
        (true, false) => format!("Here {name} is at least {low}, but may be far too large."),
        (false, true) => format!("Here {name} is at most {high}, but may be far too small."),
        (false, false) => format!("Here no useful bound is known for {name}."),
    }
}
