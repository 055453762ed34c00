//! Optimisation remarks: what has become of each check, and why, in words for the page.
//!
//! The lifter notes every check, and `prune` then says what it does with each that it meets.

mod evidence;
mod reasons;

use std::collections::{BTreeMap, HashMap};

use super::analysis::ranges::Facts;
use super::expr::Check;
use super::lift::Indexed;
use super::model::{
    BlockId, BlockMap, Blocks, Operation, Position, Program, Statement, StatementKind,
};
use super::print::{Printer, global_names};
use crate::lvm::types::ProcedureId;
use evidence::Evidence;
use reasons::{
    AFTER_A_FAULT, MOVED, MOVED_TO_CALLER, NEVER_RUNS, NOT_OPTIMISED, OF_A_REAL, why_it_passes,
    why_it_stays, within,
};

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

/// Tells a check from all others, but not from its copy in a copied loop.
type Key = (ProcedureId, u32, String);

#[derive(Default)]
pub struct Remarks {
    /// For each instruction that checks an index, the array that it is for.
    arrays: HashMap<(ProcedureId, u32), String>,
    checks: BTreeMap<Key, Remark>,
    /// The checks that a copy of a loop does without, each with the reason to give if its original stays.
    gone_from_copies: HashMap<Key, &'static str>,
    /// Those of each procedure's blocks, worked out once for all its checks.
    predecessors: HashMap<ProcedureId, BlockMap<Vec<BlockId>>>,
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
                true => (Fate::Kept, NOT_OPTIMISED),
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
        blocks: &'a Blocks,
        at: Position,
        facts: &Facts<'a>,
        printer: &Printer<'_>,
    ) {
        let is_in_copy = blocks[at.block].copy.is_some();
        let statement = &blocks[at.block].statements[at.index];
        let predecessors = self
            .predecessors
            .entry(id)
            .or_insert_with(|| blocks.predecessors());
        let (fate, reason) = match statement.as_check() {
            _ if !facts.is_possible() => (Fate::Kept, AFTER_A_FAULT.to_owned()),
            None => (Fate::Kept, OF_A_REAL.to_owned()),
            Some(check) => {
                let evidence = Evidence::find(check, at, blocks, predecessors);
                if facts.passes(check) {
                    (
                        Fate::Removed,
                        why_it_passes(check, facts, &evidence, printer),
                    )
                } else {
                    (Fate::Kept, why_it_stays(check, facts, &evidence, printer))
                }
            }
        };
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
