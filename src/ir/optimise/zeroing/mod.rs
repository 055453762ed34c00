//! Puts off the zeroing of a large local until the calls that never use it have gone their own way.
//!
//! It goes to the latest point that dominates every mention of the variable and is in no loop. There it runs once,
//! before any use. If the first thing done there is to set the whole variable, it is not needed at all. And of a
//! `scratch` array, only what the last call stored in is zeroed.
//!
//! ```text
//! var moves: List                       var unset moves: List
//! b0: if depth = 0 goto b2 else b1  =>  b0: if depth = 0 goto b2 else b1
//! b1: call Generate(&moves)             b1: clear moves
//!                                           call Generate(&moves)
//! ```

mod scratch;

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::dominators::Dominators;
use crate::ir::analysis::heat::Heat;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Place, Root};
use crate::ir::lower::split::LARGEST_WHOLE;
use crate::ir::model::{Position, Procedure, Program, Start, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::layout::Layout;
use crate::lvm::typed::{BlockId, LocalId};
use crate::lvm::types::Shape;

/// In bytes. A smaller variable is zeroed in a few instructions.
const LARGEST_ZEROED_AT_ONCE: u64 = 64;
/// In bytes. A smaller array is soon zeroed whole. And all that are kept hold their memory between calls.
const SMALLEST_KEPT: u64 = 2 << 10;
const MOST_KEPT: u64 = 16 << 20;
/// Each takes a search of its block.
const MOST_VARIABLES: usize = 16;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let heat = Heat::new(program, aliases.calls());
    let layout = Layout::new(&program.types, program.word);
    let mut room = MOST_KEPT;
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        // The collector may look at a variable that holds references before its first use.
        let is_large = |local: LocalId| {
            let extent = layout.value(&program.types, procedure.variables[local].ty);
            extent.size > LARGEST_ZEROED_AT_ONCE && !extent.has_references()
        };
        let mentions = blocks_that_mention(procedure, is_large);
        // A procedure that will be split keeps its variables in a frame, which is zeroed whole.
        if mentions.is_empty() || procedure.weight() > LARGEST_WHOLE {
            continue;
        }
        let dominators = Dominators::new(&procedure.blocks);
        let levels = Loops::new(&procedure.blocks).levels();
        for (local, blocks) in mentions.into_iter().take(MOST_VARIABLES) {
            let Some(block) = latest_before(&blocks, &dominators, &levels) else {
                continue;
            };
            let at = first_mention(procedure, block, local);
            let ty = procedure.variables[local].ty;
            let size = layout.value(&program.types, ty).size;
            let is_scratch = heat.is_called_often(id)
                && matches!(program.types[ty].shape, Shape::Array { .. })
                && (SMALLEST_KEPT..=room).contains(&size)
                && scratch::is_sound(procedure, id, local, at, aliases.within(id))
                && scratch::is_worthwhile(procedure, local);
            if is_scratch {
                room -= size;
            }
            zero_at(
                procedure,
                at,
                local,
                if is_scratch {
                    Start::Kept
                } else {
                    Start::Unset
                },
            );
        }
    }
}

fn blocks_that_mention(
    procedure: &Procedure,
    is_wanted: impl Fn(LocalId) -> bool,
) -> BTreeMap<LocalId, Vec<BlockId>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, block) in procedure.blocks.iter_enumerated() {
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
    levels: &IndexVec<BlockId, usize>,
) -> Option<BlockId> {
    let common = blocks
        .iter()
        .copied()
        .reduce(|first, second| dominators.common(first, second))?;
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

fn zero_at(procedure: &mut Procedure, at: Position, local: LocalId, start: Start) {
    let whole = procedure.local(local);
    let block = &mut procedure.blocks[at.block];
    let next = block.statements.get(at.index);
    let is_used = |place: &Place, access| place.root == whole.root && access != Access::Write;
    let is_set_whole =
        next.is_some_and(|next| next.target() == Some(&whole) && !next.any_place(is_used));
    if !is_set_whole {
        if at.block == BlockId::ENTRY && start == Start::Unset {
            return;
        }
        let origin = next.map_or(block.exit_origin, |next| next.origin);
        block
            .statements
            .insert(at.index, Statement::clear(whole, origin));
    }
    procedure.variables[local].start = start;
}
