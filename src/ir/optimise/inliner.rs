//! Writes the body of a small procedure in place of a call of it. The passes `inline` and `hoist` choose the calls.
//!
//! A statement that has been inlined is quoted with the call, but its fault still names its own procedure and line.
//!
//! ```text
//! call Set(&row, a[i])       =>      at := a[i]
//!                                    check at in 0..9
//!                                    row[at] := 0
//! ```

use std::collections::BTreeMap;

use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Expr, Place, Root};
use crate::ir::model::{Block, Callee, Exit, Position, Procedure, Program, Statement, Variable};
use crate::ir::walk::{Access, Walk, WalkMut};
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, TypeId, Types};

/// The weight of the largest procedure that is inlined, in statements and blocks.
const LARGEST_CALLEE: usize = 80;
const MOST_VARIABLES: usize = 32;
/// The largest argument that is written out wherever its formal stood.
const LARGEST_REPEATED: usize = 3;

/// Works on a copy, or a region, of the procedure `caller`.
pub struct Inliner<'a> {
    pub program: &'a Program,
    pub aliases: &'a Aliases,
    pub caller: ProcedureId,
}

/// One call, while it is being replaced.
struct Site<'a> {
    inliner: &'a Inliner<'a>,
    statement: &'a Statement,
    callee: &'a Procedure,
    /// The callee's variables come after this many of the caller's.
    offset: usize,
    /// The caller's variables that a callee might reach by an address.
    addressed: Locals,
    /// What takes the place of a formal that is only read, and of what an address leads to.
    values: BTreeMap<LocalId, Expr>,
    places: BTreeMap<LocalId, Place>,
    before: Vec<Statement>,
    after: Vec<Statement>,
}

impl Inliner<'_> {
    /// The first call that is not of a method, or a part of the caller's own recursion.
    pub fn next_call(&self, code: &Procedure) -> Option<(Position, ProcedureId)> {
        code.positioned().find_map(|(position, statement)| {
            let callee = statement.as_call()?.callee;
            let recurses = self.aliases.calls().may_recurse(self.caller, callee);
            match callee {
                Callee::Procedure(id) if !recurses => Some((position, id)),
                _ => None,
            }
        })
    }

    /// One with a long loop can have a guard of its own. An array among its variables would enlarge the caller's frame.
    pub fn can_inline(&self, id: ProcedureId) -> bool {
        let callee = &self.program.procedures[id];
        let is_aggregate =
            |local: LocalId| self.program.types.is_aggregate(callee.variables[local].ty);
        callee.variables.len() <= MOST_VARIABLES
            && callee.blocks.count() <= LARGEST_CALLEE
            && callee.weight() <= LARGEST_CALLEE
            && Loops::new(&callee.blocks).long().height() == 0
            && !self.aliases.calls().is_recursive(self.program, id)
            && !callee.any_place(|place, _| place.local_root().is_some_and(is_aggregate))
    }

    /// Replaces the call of `id` at a position.
    pub fn inline(&self, code: &mut Procedure, at: Position, id: ProcedureId) {
        let callee = &self.program.procedures[id];
        let statement = code.blocks[at.block].statements[at.index].clone();
        let mut site = Site {
            inliner: self,
            statement: &statement,
            callee,
            offset: code.variables.len(),
            addressed: locals_with(code, |access| access == Access::Address),
            values: BTreeMap::new(),
            places: BTreeMap::new(),
            before: Vec::new(),
            after: Vec::new(),
        };
        code.variables.extend(
            callee
                .variables
                .iter()
                .map(|variable| renamed(variable, callee, &self.program.types)),
        );
        let all = callee.variables.indices().collect();
        let liveness = Liveness::new(callee, self.aliases.within(id), all);
        site.bind_variables(code, &(liveness.at_start() | &liveness.beyond_budget));

        let blocks = &mut code.blocks;
        let calling = &mut blocks[at.block];
        let mut after = std::mem::take(&mut site.after);
        after.extend(calling.statements.split_off(at.index + 1));
        calling
            .statements
            .splice(at.index.., std::mem::take(&mut site.before));
        let rest = Block::new(
            after,
            std::mem::take(&mut calling.exit),
            calling.exit_origin,
        );
        let rest = blocks.push(rest);

        let body = callee.blocks.with_ids();
        let body = body.map(|(own, block)| (own, site.translate(block, id)));
        let mut added = blocks.push_copies(body, |_| rest);
        for &block in &added {
            if blocks[block].exit == Exit::Return {
                blocks[block].exit = Exit::Jump(rest);
            }
        }
        blocks[at.block].exit = Exit::Jump(added[0]);
        added.push(rest);
        blocks.move_after(&added, at.block);
    }
}

/// The name says whose variable it was.
fn renamed(variable: &Variable, callee: &Procedure, types: &Types) -> Variable {
    // The callee never uses it, or it would not be inlined. It must take no room in the caller.
    if types.is_aggregate(variable.ty) {
        return Variable::new("", TypeId::INTEGER);
    }
    if variable.is_temporary() {
        return variable.clone();
    }
    Variable::new(
        format!("{}_{}", callee.name, variable.name.trim_start_matches('$')),
        variable.ty,
    )
}

/// The variables that are themselves accessed in some way, and not just gone through.
fn locals_with(procedure: &Procedure, is_wanted: impl Fn(Access) -> bool) -> Locals {
    let mut found = Locals::new();
    procedure.visit_places(|place, access| {
        if let Root::Local(local) = place.root
            && is_wanted(access)
        {
            found.insert(local);
        }
    });
    found
}

impl Site<'_> {
    /// `needed` are the callee's variables that may be read before they are set.
    fn bind_variables(&mut self, code: &mut Procedure, needed: &Locals) {
        let Some(call) = self.statement.as_call() else {
            return;
        };
        let origin = self.statement.origin;
        let changed = locals_with(self.callee, |access| access != Access::Read);
        for (local, Variable { ty, .. }) in self.callee.variables.iter_enumerated() {
            let own = code.local(local + self.offset);
            let result = call
                .result
                .as_ref()
                .filter(|_| self.callee.result == Some(local));
            match (call.arguments.get(local.index()), result) {
                (Some(Expr::AddressOf(place)), _) => {
                    let place = self.fixed_place(code, place);
                    self.places.insert(local + self.offset, place);
                }
                (Some(argument), Some(result)) if self.can_work_in(result, argument, local) => {
                    self.places.insert(local + self.offset, result.clone());
                }
                (Some(argument), None)
                    if !changed.contains(&local) && self.can_repeat(argument, *ty) =>
                {
                    self.values.insert(local + self.offset, argument.clone());
                }
                (argument, result) => {
                    if needed.contains(&local) {
                        self.before.push(match argument {
                            Some(argument) => {
                                Statement::assign(own.clone(), argument.clone(), origin)
                            }
                            None => Statement::clear(own.clone(), origin),
                        });
                    }
                    let store =
                        |result: &Place| Statement::assign(result.clone(), own.load(), origin);
                    self.after.extend(result.map(store));
                }
            }
        }
    }

    /// Whether only its name reaches a variable of the caller. The alias analysis has not seen the region.
    fn is_private(&self, local: LocalId) -> bool {
        let Inliner {
            aliases, caller, ..
        } = *self.inliner;
        aliases.within(caller).is_private(local) && !self.addressed.contains(&local)
    }

    /// Whether the callee can keep its result, all along, in the place that it is for.
    fn can_work_in(&self, result: &Place, argument: &Expr, formal: LocalId) -> bool {
        let takes_address =
            |place: &Place, access| access == Access::Address && place.as_local() == Some(formal);
        argument.loaded() == Some(result)
            && result
                .as_local()
                .is_some_and(|local| self.is_private(local))
            && !self.callee.any_place(takes_address)
    }

    /// Whether a value can be worked out again at any point of the call, where one of the type `wanted` is needed.
    fn can_repeat(&self, value: &Expr, wanted: TypeId) -> bool {
        let Inliner {
            program,
            aliases,
            caller,
        } = *self.inliner;
        let is_plain_variable = |place: &Place| match place.root {
            Root::Local(local) => place.path.is_empty() && self.is_private(local),
            Root::Global(_) => place.path.is_empty(),
            Root::Target(_) | Root::Object { .. } => false,
        };
        let fits = |ty| ty == wanted || program.types.extends(ty, wanted);
        value.ty().is_some_and(fits)
            && value.size() <= LARGEST_REPEATED
            && !value.any_place(|place, _| !is_plain_variable(place))
            && !aliases.within(caller).may_affect(self.statement, value)
    }

    /// The place that an argument names as the call starts, in words that go on naming it.
    fn fixed_place(&mut self, code: &mut Procedure, place: &Place) -> Place {
        let types = &self.inliner.program.types;
        let mut place = place.clone();
        let reference_type = match place.root {
            Root::Object { ty, .. } => Some(ty),
            _ => None,
        };
        for operand in place.operands_mut() {
            let ty = operand.ty().or(reference_type).unwrap_or(TypeId::INTEGER);
            if !self.can_repeat(operand, ty) {
                self.before
                    .push(code.save(operand, ty, types, self.statement.origin));
            }
        }
        place
    }

    /// A block of the callee, in the caller's terms.
    fn translate(&self, block: &Block, id: ProcedureId) -> Block {
        let mut block = block.clone();
        // A dispatch goes by the numbers of the caller's own instructions.
        block.number = None;
        let call = self.statement.origin;
        block.exit_origin = block.exit_origin.inlined(id, call);
        for statement in &mut block.statements {
            statement.origin = statement.origin.inlined(id, call);
        }
        block.visit_places_mut(|place, _| {
            let (Root::Local(local) | Root::Target(local)) = &mut place.root else {
                return;
            };
            *local += self.offset;
            if let Some(passed) = self.places.get(local) {
                place.root = passed.root.clone();
                place.path.splice(..0, passed.path.iter().cloned());
            }
        });
        block.visit_exprs_mut(|expr| {
            if let Some(value) = expr.as_local().and_then(|local| self.values.get(&local)) {
                *expr = value.clone();
            }
        });
        block
    }
}
