//! Puts off the zeroing of a large local until the calls that never use it have gone their own way.
//!
//! It goes to the latest point that dominates every mention of the variable and is in no loop. There it runs once,
//! before any use. If the first thing done there is to set the whole variable, it is not needed at all. Of a variable
//! that can be `kept` between calls, only what the last call stored in is zeroed.
//!
//! ```text
//! var moves: List                       var unset moves: List
//! b0: if depth = 0 goto b2 else b1  =>  b0: if depth = 0 goto b2 else b1
//! b1: call Generate(&moves)             b1: clear moves
//!                                           call Generate(&moves)
//! ```

mod kept;

use std::collections::BTreeMap;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::dominators::Dominators;
use crate::ir::analysis::heat::Heat;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Place, Root};
use crate::ir::model::{BlockId, BlockMap, Position, Procedure, Program, Start, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::layout::Layout;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// A variable of no more bytes than this is zeroed in a few instructions.
const LARGEST_ZEROED_AT_ONCE: u64 = 64;
/// A variable of fewer bytes than this is soon zeroed whole.
const SMALLEST_ZEROED_IN_PART: u64 = 2 << 10;
/// The most bytes that all the kept variables may have, since they hold their memory between calls.
const MOST_KEPT: u64 = 16 << 20;
/// The most variables of one procedure that are looked at. Each takes a search of its block.
const MOST_VARIABLES: usize = 16;

struct Plan {
    procedure: ProcedureId,
    local: LocalId,
    block: BlockId,
    is_kept: bool,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    for plan in plans(program, analyses) {
        carry_out(&mut program.procedures[plan.procedure], plan);
    }
}

fn plans(program: &Program, analyses: &Analyses) -> Vec<Plan> {
    let aliases = analyses.aliases(program);
    let heat = Heat::new(program, aliases.calls());
    let layout = Layout::new(&program.types, program.word);
    let is_eager = program.thresholds.is_eager;
    let smallest_kept = if is_eager { 0 } else { SMALLEST_ZEROED_IN_PART };
    let mut room = MOST_KEPT;
    let mut plans = Vec::new();
    for (id, procedure) in program.running() {
        let aliases = aliases.within(id);
        for (local, block) in large_locals(procedure, program, &layout) {
            let at = first_mention(procedure, block, local);
            let ty = procedure.variables[local].ty;
            let size = layout.value(&program.types, ty).size;
            let is_kept = heat.is_called_often(id)
                && (smallest_kept..=room).contains(&size)
                && kept::is_sound(procedure, id, local, at, aliases)
                && (is_eager || kept::is_worthwhile(procedure, local));
            if is_kept {
                room -= size;
            }
            plans.push(Plan {
                procedure: id,
                local,
                block,
                is_kept,
            });
        }
    }
    plans
}

/// The locals whose zeroing may be put off, each with the block to do it in.
fn large_locals(
    procedure: &Procedure,
    program: &Program,
    layout: &Layout,
) -> Vec<(LocalId, BlockId)> {
    // The collector may look at a variable that holds references before its first use.
    let is_large = |local: LocalId| {
        let extent = layout.value(&program.types, procedure.variables[local].ty);
        extent.size > LARGEST_ZEROED_AT_ONCE && !extent.has_references()
    };
    let mentions = blocks_that_mention(procedure, is_large);
    // A procedure that will be split keeps its variables in a frame, which is zeroed whole.
    if mentions.is_empty() || procedure.weight() > program.thresholds.largest_whole {
        return Vec::new();
    }
    let dominators = Dominators::new(&procedure.blocks);
    let levels = Loops::new(&procedure.blocks).levels();
    let mut found = Vec::new();
    for (local, blocks) in mentions.into_iter().take(MOST_VARIABLES) {
        if let Some(block) = latest_before(&blocks, &dominators, &levels) {
            found.push((local, block));
        }
    }
    found
}

fn blocks_that_mention(
    procedure: &Procedure,
    is_wanted: impl Fn(LocalId) -> bool,
) -> BTreeMap<LocalId, Vec<BlockId>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, block) in procedure.blocks.with_ids() {
        block.visit_locals(|local| {
            if is_wanted(local) {
                found.entry(local).or_default().push(id);
            }
        });
    }
    found
}

fn latest_before(
    blocks: &[BlockId],
    dominators: &Dominators,
    levels: &BlockMap<usize>,
) -> Option<BlockId> {
    let mut blocks = blocks.iter().copied();
    let first = blocks.next()?;
    let common = blocks.try_fold(first, |first, second| dominators.common(first, second))?;
    dominators.of(common).find(|&block| levels[block] == 0)
}

/// The end of the block, if none of its statements mentions the variable.
fn first_mention(procedure: &Procedure, block: BlockId, local: LocalId) -> Position {
    let statements = procedure.blocks[block].statements.iter();
    let before = statements
        .take_while(|statement| !statement.any_place(|place, _| place.root == Root::Local(local)));
    Position {
        block,
        index: before.count(),
    }
}

fn carry_out(procedure: &mut Procedure, plan: Plan) {
    let at = first_mention(procedure, plan.block, plan.local);
    let whole = procedure.local(plan.local);
    let is_at_entry = at.block == procedure.blocks.entry();
    let block = &mut procedure.blocks[at.block];
    let next = block.statements.get(at.index);
    let origin = next.map_or(block.exit_origin, |next| next.origin);
    let is_used = |place: &Place, access| place.root == whole.root && access != Access::Write;
    let is_set_whole =
        next.is_some_and(|next| next.target() == Some(&whole) && !next.any_place(is_used));

    let start = match plan.is_kept {
        _ if is_set_whole => Start::Unset,
        true => Start::Kept,
        false if is_at_entry => return,
        false => Start::Unset,
    };
    if !is_set_whole {
        block
            .statements
            .insert(at.index, Statement::clear(whole, origin));
    }
    procedure.variables[plan.local].start = start;
}
