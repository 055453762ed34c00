//! Finds an object that is stored or passed as a subclass, though no `narrow` has checked it.
//!
//! The verifier adds that check by itself, but other interpreters do not. It also adds one after the handouts' cast,
//! which narrows a copy of the object, pops that, and loads the object again. Such a cast excuses the next use.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Diagnostic;
use crate::lvm::instruction::{Naming, Op};
use crate::lvm::symbol::SymbolId;
use crate::lvm::typed::{Action, Procedure, Program};
use crate::lvm::types::TypeId;
use crate::lvm::{Body, Module};

/// A check that the verifier has added: the index of its instruction, and the depth of the object on the stack.
type Site = (usize, usize);

pub fn missing_checks(module: &Module, program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (body, procedure) in module.bodies.iter().zip(&program.procedures) {
        let mut added = added_checks(body, procedure);
        for (index, class) in casts(body) {
            if let Some(&class) = program.type_ids.get(&class) {
                excuse_one(&mut added, program, index, class);
            }
        }
        for (class, sites) in added {
            let name = &program.types[class].name;
            warnings.extend(sites.iter().filter_map(|site| warning(body, site.0, name)));
        }
    }
    warnings
}

/// They are grouped by the class that they check for.
fn added_checks(body: &Body, procedure: &Procedure) -> BTreeMap<TypeId, BTreeSet<Site>> {
    let mut added: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for step in procedure.blocks.iter().flat_map(|block| &block.steps) {
        if let Action::Narrow { class, depth } = step.action
            && !matches!(body.code[step.instruction].op, Op::Narrow)
        {
            let sites = added.entry(class).or_default();
            sites.insert((step.instruction, depth));
        }
    }
    added
}

/// The index and the class of each `tpush`, `narrow` and `pop` in a row.
fn casts(body: &Body) -> impl Iterator<Item = (usize, SymbolId)> {
    let rows = body.code.windows(3).enumerate();
    rows.filter_map(|(index, row)| match (&row[0].op, &row[1].op, &row[2].op) {
        (&Op::Named(Naming::PushTemplate, class), Op::Narrow, Op::Pop) => Some((index, class)),
        _ => None,
    })
}

/// Drops the next check for `class` or for one of its superclasses. A jump may lead back to it, if none follows.
fn excuse_one(
    added: &mut BTreeMap<TypeId, BTreeSet<Site>>,
    program: &Program,
    cast_index: usize,
    class: TypeId,
) {
    let family = std::iter::successors(Some(class), |&class| program.types.parent(class));
    let candidates = family.filter_map(|class| {
        let sites = added.get(&class)?;
        let site = sites.range((cast_index, 0)..).next().or(sites.first())?;
        Some((*site, class))
    });
    let nearest = candidates.min_by_key(|&(site, _)| (site.0 < cast_index, site));
    if let Some((site, class)) = nearest {
        added.entry(class).or_default().remove(&site);
    }
}

/// There is none for a field. A compiler may give SELF the type of a superclass, and its fields are then still right.
fn warning(body: &Body, index: usize, class: &str) -> Option<Diagnostic> {
    let instruction = &body.code[index];
    let verb = match instruction.op {
        Op::Named(Naming::ObjectField, _) => return None,
        Op::Named(Naming::Call | Naming::CallMethod, _) => "passed",
        _ => "stored",
    };
    let message = format!("an object is {verb} as the subclass `{class}`, with no `narrow`");
    let warning = Diagnostic::warning(instruction.origin.span, message)
        .label(format!(
            "expected a `tpush` of `{class}` and a `narrow` before this"
        ))
        .help("another interpreter would not check the object's class here");
    Some(warning)
}
