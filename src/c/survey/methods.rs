//! Calls of methods. Each goes through a small function or macro that finds the method for the object's class.
//!
//! The whole program is known, so if few classes are possible it tests for each. The C compiler can then inline the
//! methods. Otherwise it looks in the class's table.

use std::collections::BTreeMap;

use super::unit::Unit;
use crate::c::code::{Code, Gap, call, code};
use crate::c::listing::Listing;
use crate::lvm::types::{MethodSlot, ProcedureId, TypeId};
use crate::options::Level;

/// With more, a jump through the table is faster.
const MOST_TESTS: usize = 5;

/// The calls through one slot, of one call target.
pub struct Dispatch {
    pub leader: ProcedureId,
    pub slot: MethodSlot,
    /// The classes that are made, each with its method. Those with the commonest method come last.
    pub targets: Vec<(TypeId, ProcedureId)>,
    pub uses_table: bool,
}

impl Unit<'_> {
    pub fn dispatches(&self) -> Vec<Dispatch> {
        let mut targets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &class in &self.inventory.allocated {
            for (slot, &method) in self.program.types.methods(class).iter_enumerated() {
                let key = (self.calls.leader_of(method), slot);
                if self.calls.is_dispatched(class, slot) && self.inventory.dispatched.contains(&key)
                {
                    targets.entry(key).or_default().push((class, method));
                }
            }
        }
        let stays_literal =
            self.request.options.level == Level::O0 || self.request.is_for_debugger();
        let mut dispatches = Vec::new();
        for ((leader, slot), mut targets) in targets {
            let mut counts: BTreeMap<_, usize> = BTreeMap::new();
            for (_, method) in &targets {
                *counts.entry(*method).or_default() += 1;
            }
            targets.sort_by_key(|(_, method)| (counts[method], *method));
            let untested = counts.into_values().max().unwrap_or(0);
            let uses_table = stays_literal || targets.len() - untested > MOST_TESTS;
            dispatches.push(Dispatch {
                leader,
                slot,
                targets,
                uses_table,
            });
        }
        dispatches
    }

    pub fn dispatcher_name(&self, leader: ProcedureId, slot: MethodSlot) -> &str {
        &self.names.dispatchers[&(leader, slot)]
    }

    pub fn define_dispatcher(&self, dispatch: &Dispatch, listing: &mut Listing) {
        let name = self.dispatcher_name(dispatch.leader, dispatch.slot);
        if dispatch.uses_table {
            let slot = dispatch.slot.index();
            let like = &self.names.procedures[dispatch.leader];
            listing.plain(format!("#define {name}(self, ...) \\"));
            listing.plain(format!(
                "    METHOD(self, {slot}, {like})(self, ##__VA_ARGS__)"
            ));
            return;
        }
        let leader = &self.program.procedures[dispatch.leader];
        let mut formals = vec![Code::from("void *self")];
        let mut arguments = vec![Code::from("self")];
        for formal in leader.formals().skip(1) {
            let name = format!("argument{}", formal.index());
            formals.push(self.declare(leader.variables[formal].ty, &name));
            arguments.push(name.into());
        }
        if self.calls.procedure_may_collect(dispatch.leader) {
            formals.push(self.callers_formal());
            arguments.push("callers".into());
        }
        let declarator = Code::from(name).called_with(formals);
        let (heading, gives) = match leader.result {
            Some(result) => (
                self.declare(leader.variables[result].ty, declarator),
                "return ",
            ),
            None => (code!["void ", declarator], ""),
        };
        let enter = |method: ProcedureId| {
            let function = Code::from(&self.names.procedures[method]);
            code![gives, function.called_with(arguments.clone()), ";"]
        };

        let mut rows = Vec::new();
        let mut start = "";
        let commonest = dispatch.targets[dispatch.targets.len() - 1].1;
        for &(class, method) in &dispatch.targets {
            if method != commonest {
                let test = call("is_exactly", ["self".into(), self.class_info(class)]);
                rows.push(code![
                    start,
                    "if ",
                    test.in_parentheses(),
                    Gap::Space,
                    enter(method)
                ]);
                start = "else ";
            }
        }
        rows.push(code![start, enter(commonest)]);
        listing.block(code!["static inline ", heading, " {"], rows, "}");
    }
}
