//! Optimisation remarks: what has become of each check, and why, in words for the page.
//!
//! The lifter notes every check, and `prune` then says what it does with each that it meets.

use std::collections::{BTreeMap, HashMap};

use super::analysis::ranges::{Facts, Interval};
use super::expr::Check;
use super::lift::Indexed;
use super::model::{Operation, Program, Statement, StatementKind};
use super::print::{Printer, global_names};
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    /// Out of its loop.
    Moved,
    Removed,
}

pub struct Remark {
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

#[derive(Default)]
pub struct Remarks {
    /// For each instruction that checks an index, the array that it is for.
    arrays: HashMap<(ProcedureId, u32), String>,
    checks: BTreeMap<Key, Remark>,
    /// The checks that a copy of a loop does without, each with the reason to give if its original stays.
    gone_from_copies: HashMap<Key, &'static str>,
}

impl Remarks {
    /// `indexed` has the arrays of the index checks. A check that `prune` never meets is one that no run gets to.
    pub fn of_lifted(program: &Program, indexed: &Indexed) -> Self {
        let mut remarks = Self::default();
        let globals = global_names(program);
        for (id, procedure) in program.running() {
            let printer = Printer::new(program, procedure, &globals).like_source();
            let named = indexed[id]
                .iter()
                .map(|(number, array)| ((id, *number), printer.place(array)));
            remarks.arrays.extend(named);
            let (fate, reason) = match procedure.is_literal {
                true => (Fate::Kept, "Nothing is optimised here."),
                false => (Fate::Removed, NEVER_RUNS),
            };
            let checks = procedure
                .statements()
                .filter_map(|it| remark(id, it, &printer, fate, reason.to_owned()));
            remarks.checks.extend(checks);
        }
        remarks
    }

    /// Notes whether the facts before a statement let `prune` remove it.
    pub fn note<'a>(
        &mut self,
        id: ProcedureId,
        is_in_copy: bool,
        statement: &'a Statement,
        facts: &Facts<'a>,
        printer: &Printer<'_>,
    ) {
        let (fate, reason) = judge(statement, facts, printer);
        let Some((key, remark)) = remark(id, statement, printer, fate, reason) else {
            return;
        };
        if !is_in_copy {
            self.checks.insert(key, remark);
        } else if fate == Fate::Removed {
            let is_inlined = statement.origin.inlined_from.is_some();
            self.gone_from_copies
                .insert(key, if is_inlined { MOVED_TO_CALLER } else { MOVED });
        }
    }

    /// In the order of the LVM.
    pub fn into_list(self) -> Vec<Remark> {
        let finish = |(key, mut remark): (Key, Remark)| {
            if let Some(reason) = self
                .gone_from_copies
                .get(&key)
                .filter(|_| remark.fate == Fate::Kept)
            {
                remark.fate = Fate::Moved;
                remark.reason = (*reason).to_owned();
            }
            if let Some(array) = self
                .arrays
                .get(&(key.0, key.1))
                .filter(|_| key.2 == "range")
            {
                remark.claim += &format!(", as an index of {array}");
            }
            remark
        };
        self.checks.into_iter().map(finish).collect()
    }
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
fn remark(
    procedure: ProcedureId,
    statement: &Statement,
    printer: &Printer<'_>,
    fate: Fate,
    reason: String,
) -> Option<(Key, Remark)> {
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
        Remark {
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
