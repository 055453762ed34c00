//! Finds the method calls that can reach only one procedure.

use std::collections::{HashMap, HashSet};

use crate::ir::Callee;
use crate::lvm::typed::{Action, Program};
use crate::lvm::types::{TypeId, Types};

/// For a class and slot, what the objects that the program makes of that class and its descendants call.
pub struct MethodTargets(HashMap<(TypeId, usize), Callee>);

impl MethodTargets {
    pub fn new(program: &Program) -> Self {
        let steps = program
            .procedures
            .iter()
            .flat_map(|procedure| &procedure.blocks)
            .flat_map(|block| &block.steps);
        let made: HashSet<_> = steps
            .filter_map(|step| {
                if let Action::New(ty) = step.action {
                    Some(ty)
                } else {
                    None
                }
            })
            .collect();
        let mut targets = HashMap::new();
        for id in program.types.ids().rev() {
            let Some(class) = program.types.class(id) else {
                continue;
            };
            for (slot, method) in class.methods.iter().enumerate() {
                let add = |targets: &mut HashMap<_, _>, class, callee| {
                    let known = targets.entry((class, slot)).or_insert(callee);
                    if *known != callee {
                        *known = Callee::Method(method.introduced_by, slot);
                    }
                };
                if made.contains(&id) {
                    add(&mut targets, id, Callee::Procedure(method.procedure));
                }
                if let (Some(parent), Some(&callee)) = (class.parent, targets.get(&(id, slot)))
                    && method.introduced_by != id
                {
                    add(&mut targets, parent, callee);
                }
            }
        }
        Self(targets)
    }

    pub fn callee(&self, types: &Types, class: TypeId, slot: usize) -> Callee {
        self.0
            .get(&(class, slot))
            .copied()
            .unwrap_or(Callee::Procedure(types.methods(class)[slot].procedure))
    }
}
