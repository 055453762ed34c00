//! Empties the procedures that can never run, and makes a method call direct if it can enter only one.
//!
//! A method can run only if code that can run both calls its slot and makes an object of its class. A call that
//! can enter no method is dropped: its receiver can only be NIL, so the check before it always faults.
//!
//! ```text
//! call Shape.[0](s)     =>     call Circle.draw(s)        if Circle is the only Shape that is made
//! ```

use std::collections::{HashMap, HashSet};

use crate::ir::analysis::Analyses;
use crate::ir::model::{Callee, Program, StatementKind};
use crate::lvm::types::{MethodSlot, ProcedureId, TypeId, Types};

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let search = Search::run(program);
    let callees = method_callees(&program.types, &search.made);
    let reached = search.reached;
    for (id, procedure) in program.procedures.iter_mut_enumerated() {
        if procedure.can_run() && !reached.contains(&id) {
            procedure.blocks.arrange([]);
            analyses.invalidate();
        }
        procedure.rewrite_statements(|_, mut statement, rewritten| {
            if let StatementKind::Call(call) = &mut statement.kind
                && let Callee::Method { class, slot } = call.callee
            {
                analyses.invalidate();
                let Some(&callee) = callees.get(&(class, slot)) else {
                    return;
                };
                call.callee = callee;
            }
            rewritten.push(statement);
        });
    }
}

struct Search<'a> {
    types: &'a Types,
    subclasses: HashMap<TypeId, Vec<TypeId>>,
    reached: HashSet<ProcedureId>,
    made: HashSet<TypeId>,
    /// The slots that are called on each class, or on one that it extends.
    called: HashSet<(TypeId, MethodSlot)>,
    pending: Vec<ProcedureId>,
}

impl<'a> Search<'a> {
    fn run(program: &'a Program) -> Self {
        let mut search = Self {
            types: &program.types,
            subclasses: HashMap::new(),
            reached: HashSet::new(),
            made: HashSet::new(),
            called: HashSet::new(),
            pending: vec![program.main],
        };
        for (id, class) in program.types.classes() {
            if let Some(parent) = class.parent {
                search.subclasses.entry(parent).or_default().push(id);
            }
        }
        while let Some(id) = search.pending.pop() {
            if !search.reached.insert(id) {
                continue;
            }
            for statement in program.procedures[id].statements() {
                if let Some(ty) = statement.allocated_type() {
                    search.make(ty);
                }
                match statement.as_call().map(|call| call.callee) {
                    Some(Callee::Procedure(callee)) => search.pending.push(callee),
                    Some(Callee::Method { class, slot }) => search.call(class, slot),
                    None => {}
                }
            }
        }
        search
    }

    fn make(&mut self, ty: TypeId) {
        if !self.made.insert(ty) {
            return;
        }
        for (slot, &method) in self.types.methods(ty).iter_enumerated() {
            if self.called.contains(&(ty, slot)) {
                self.pending.push(method);
            }
        }
    }

    fn call(&mut self, top: TypeId, slot: MethodSlot) {
        let mut classes = vec![top];
        while let Some(class) = classes.pop() {
            if !self.called.insert((class, slot)) {
                continue;
            }
            if self.made.contains(&class) {
                self.pending.push(self.types.methods(class)[slot]);
            }
            classes.extend(self.subclasses.get(&class).into_iter().flatten());
        }
    }
}

/// What a call through each class and slot becomes, given the classes that are made.
fn method_callees(types: &Types, made: &HashSet<TypeId>) -> HashMap<(TypeId, MethodSlot), Callee> {
    let mut callees = HashMap::new();
    // A class comes after its parent, so this finishes with each before it adds to its parent.
    for class in types.ids().rev() {
        for (slot, &method) in types.methods(class).iter_enumerated() {
            if made.contains(&class) {
                add_callee(&mut callees, class, slot, Callee::Procedure(method));
            }
            if let Some(parent) = types.parent(class)
                && types.methods(parent).get(slot).is_some()
                && let Some(&callee) = callees.get(&(class, slot))
            {
                add_callee(&mut callees, parent, slot, callee);
            }
        }
    }
    callees
}

fn add_callee(
    callees: &mut HashMap<(TypeId, MethodSlot), Callee>,
    class: TypeId,
    slot: MethodSlot,
    callee: Callee,
) {
    let known = callees.entry((class, slot)).or_insert(callee);
    if *known != callee || matches!(callee, Callee::Method { .. }) {
        *known = Callee::Method { class, slot };
    }
}
