//! Outlining, the reverse of inlining: makes a procedure of a loop.
//!
//! A variable that the loop only needs is passed by value. Of those that it leaves a value in, one is the result, and
//! the rest are passed by address. So is any that the loop might reach in another way.

use std::collections::BTreeMap;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::{Liveness, Locals, possible_roots};
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Expr, Root};
use crate::ir::model::{
    Block, BlockId, BlockRange, Blocks, Call, Callee, Exit, Procedure, ProcedureKind, Program,
    Statement, StatementKind, Variable,
};
use crate::ir::optimise::simplify::simplify;
use crate::ir::walk::{Access, Walk, WalkMut};
use crate::lvm::layout::Layout;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, Types};

/// The loop needs one way in and one way out. It must not leave a value in a temporary, or an address in any
/// variable, since neither can be passed back. What it leaves in a formal, it may itself use when it is entered again.
pub fn is_possible(procedure: &Procedure, range: BlockRange<'_>, types: &Types) -> bool {
    let set = range
        .statements()
        .filter_map(|statement| statement.target()?.as_local());
    let (addresses, values): (Locals, Locals) =
        set.partition(|&local| types.is_address(procedure.variables[local].ty));
    let is_set = |local| {
        addresses.contains(&local)
            || (values.contains(&local) && procedure.variables[local].is_temporary())
    };
    range.has_one_entry(&procedure.blocks.predecessors())
        && !addresses.iter().any(|&local| procedure.is_formal(local))
        && range.exits().len() == 1
        && !range.iter().any(|block| block.exit == Exit::Return)
        && !range
            .outside()
            .any(|block| block.any_place(|place, _| place.local_root().is_some_and(is_set)))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Passing {
    Value,
    Address,
    Result,
    /// The loop sets it before any use, and nothing uses it afterward.
    None,
}

/// Gives the new procedure, unless the loop has to stay. The loop's other blocks are left behind, with nothing that
/// leads to them.
pub fn outline(
    program: &mut Program,
    id: ProcedureId,
    head: BlockId,
    aliases: AliasesIn<'_>,
) -> Option<ProcedureId> {
    let new_id = program.procedures.next_idx();
    let layout = Layout::new(&program.types, program.word);
    let whole = &mut program.procedures[id];
    let range = Loops::new(&whole.blocks).starting_at(head)?;
    let after = range.exits()[0];
    let origin = whole.blocks[head].start_origin();
    let mut nest = Procedure {
        name: whole.name.clone(),
        kind: ProcedureKind::Loop(origin.line),
        whole: Some(id),
        begin: whole.begin,
        end: whole.end,
        blocks: blocks_of(whole, range),
        ..Procedure::default()
    };
    let mut call = Call::new(Callee::Procedure(new_id), Vec::new());

    let mut moved = BTreeMap::new();
    let roots = possible_roots(whole, aliases, &program.types, &layout);
    let chosen = choose_passing(whole, &nest, [head, after], aliases, &program.types, &roots)?;
    for (passing, local) in chosen {
        let mut variable = Variable::new(&whole.variables[local].name, whole.variables[local].ty);
        match passing {
            Passing::Value | Passing::Result => {
                call.arguments.push(whole.value_of(local, &program.types))
            }
            Passing::Address => {
                variable.ty = program.types.address_of(variable.ty);
                call.arguments.push(Expr::AddressOf(whole.local(local)));
            }
            Passing::None => {}
        }
        if passing != Passing::None && variable.is_temporary() {
            variable.name = "saved".to_owned();
        }
        let own = nest.variables.push(variable);
        if passing == Passing::Result {
            call.result = Some(whole.local(local));
            nest.result = Some(own);
        }
        moved.insert(local, (passing, own));
    }
    nest.formal_count = call.arguments.len();
    nest.visit_places_mut(|place, _| {
        place.root = match place.root {
            Root::Local(local) if moved[&local].0 != Passing::Address => {
                Root::Local(moved[&local].1)
            }
            Root::Local(local) | Root::Target(local) => Root::Target(moved[&local].1),
            _ => return,
        }
    });

    let head = &mut whole.blocks[head];
    head.statements = vec![Statement::new(StatementKind::Call(call), origin)];
    head.exit = Exit::Jump(after);
    simplify(&mut nest);
    Some(program.procedures.push(nest))
}

/// Those of the loop, and one to return.
fn blocks_of(whole: &Procedure, range: BlockRange<'_>) -> Blocks {
    let mut blocks = Blocks::default();
    let last = blocks.push(Block::new(Vec::new(), Exit::Return, whole.end));
    let copies = blocks.push_copies(range.cloned(), |_| last);
    blocks.move_before(&copies, last);
    for block in blocks.iter_mut() {
        block.number = None;
    }
    blocks
}

/// For each variable that the nest mentions, in the order of the new procedure's.
///
/// Gives nothing if one of the `roots` would be passed though it is dead. The call would count as a use of it, and so
/// keep alive, all the way up to the nest, an object that the program has finished with.
fn choose_passing(
    whole: &Procedure,
    nest: &Procedure,
    [head, after]: [BlockId; 2],
    aliases: AliasesIn<'_>,
    types: &Types,
    roots: &Locals,
) -> Option<Vec<(Passing, LocalId)>> {
    let mut mentioned = Locals::new();
    let mut set = Locals::new();
    nest.visit_places(|place, access| {
        mentioned.extend(place.local_root());
        set.extend(place.as_local().filter(|_| access == Access::Write));
    });
    let liveness = Liveness::new(whole, aliases, mentioned.clone());
    let mut has_result = false;
    let mut chosen = Vec::new();
    for local in mentioned {
        let variable = &whole.variables[local];
        let is_in_memory = !aliases.is_private(local) || types.is_aggregate(variable.ty);
        // `is_possible` has shown that only the nest uses these, though liveness may have given up on them.
        let is_own =
            set.contains(&local) && (variable.is_temporary() || types.is_address(variable.ty));
        let is_output = set.contains(&local) && liveness.is_live_at(local, after);
        let passing = match is_output {
            _ if is_in_memory => Passing::Address,
            _ if is_own => Passing::None,
            true if std::mem::replace(&mut has_result, true) => Passing::Address,
            true => Passing::Result,
            false if liveness.is_live_at(local, head) => Passing::Value,
            false => Passing::None,
        };
        if passing != Passing::None && roots.contains(&local) && !liveness.is_live_at(local, head) {
            return None;
        }
        chosen.push((passing, local));
    }
    chosen.sort();
    Some(chosen)
}
