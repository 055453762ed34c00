//! Calls of methods. Each goes through a small function or macro that finds the method for the object's class.
//!
//! The whole program is known, so if few classes are possible it tests for each. The C compiler can then inline the
//! methods. Otherwise it looks in the class's table.

use std::collections::BTreeMap;

use super::unit::Unit;
use crate::lvm::types::{MethodSlot, ProcedureId, TypeId};
use crate::options::Level;

/// With more, a jump through the table is faster.
const MOST_TESTS: usize = 5;

/// The calls through one slot, of one group of methods.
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

    pub fn dispatcher(&self, dispatch: &Dispatch) -> String {
        if dispatch.uses_table {
            let name = self.dispatcher_name(dispatch.leader, dispatch.slot);
            let like = &self.names.procedures[dispatch.leader];
            return format!(
                "#define {name}(self, ...) \\\n    METHOD(self, {}, {like})(self, ##__VA_ARGS__)\n",
                dispatch.slot.index()
            );
        }
        let leader = &self.program.procedures[dispatch.leader];
        let mut formals = vec!["void *self".to_owned()];
        let mut arguments = vec!["self".to_owned()];
        for formal in leader.formals().skip(1) {
            let name = format!("argument{}", formal.index());
            formals.push(self.declare(leader.variables[formal].ty, &name));
            arguments.push(name);
        }
        if self.calls.procedure_may_collect(dispatch.leader) {
            formals.push("const luca_roots *callers".to_owned());
            arguments.push("callers".to_owned());
        }
        let declarator = format!(
            "{}({})",
            self.dispatcher_name(dispatch.leader, dispatch.slot),
            formals.join(", ")
        );
        let (heading, gives) = match leader.result {
            Some(result) => (
                self.declare(leader.variables[result].ty, &declarator),
                "return ",
            ),
            None => (format!("void {declarator}"), ""),
        };
        let call = |function: &str| format!("{gives}{function}({});", arguments.join(", "));

        let mut text = format!("static inline {heading} {{\n");
        let mut start = "";
        let commonest = dispatch.targets[dispatch.targets.len() - 1].1;
        for &(class, method) in dispatch
            .targets
            .iter()
            .filter(|(_, method)| *method != commonest)
        {
            text += &format!(
                "    {start}if (is_exactly(self, &{}.info)) {}\n",
                self.names.types[class].class,
                call(&self.names.procedures[method])
            );
            start = "else ";
        }
        text + &format!(
            "    {start}{}\n}}\n",
            call(&self.names.procedures[commonest])
        )
    }
}
