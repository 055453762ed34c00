//! Splits a huge procedure into parts, because C compilers take superlinear time on one huge function.
//!
//! The variables move into a frame record. A part takes the frame and the number of the block to start at, copies
//! the scalars that it uses into locals, and returns the number of the block to go on with. What is left of the
//! procedure only calls the parts. The frame is a root throughout, so each reference is cleared when it is dead.
//!
//! ```text
//! b1: next := call Huge.part1(&frame, next)
//!     if next <= 40 goto b2 else b3
//! ```

mod cuts;
mod parts;

use super::release::clear_when_dead;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::liveness::possible_roots;
use crate::ir::model::{BlockRange, Procedure, Program};
use crate::lvm::layout::Layout;
use cuts::PartSize;
use parts::Splitter;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let largest_whole = program.thresholds.largest_whole;
    let size = PartSize {
        least: largest_whole.div_ceil(16),
        most: largest_whole.div_ceil(4),
    };
    let huge: Vec<_> = program
        .running()
        .filter(|(_, procedure)| procedure.weight() > largest_whole)
        .map(|(id, _)| id)
        .collect();
    if huge.is_empty() {
        return;
    }
    let aliases = analyses.aliases(program);
    let layout = Layout::new(&program.types, program.word);
    for id in huge {
        let mut whole = std::mem::take(&mut program.procedures[id]);
        cuts::cut_long_blocks(&mut whole.blocks, size);
        // A copy of a loop may be cut, and is then entered from the start of a part too.
        for block in whole.blocks.iter_mut() {
            block.copy = None;
        }
        let parts = cuts::choose_parts(&whole.blocks, size);
        let in_frame = parts::variables_for_frame(&whole, &parts, aliases.within(id));
        let heads = Vec::from_iter(parts.into_iter().map(BlockRange::head));
        if aliases.calls().procedure_may_collect(id) {
            let roots =
                &possible_roots(&whole, aliases.within(id), &program.types, &layout) & &in_frame;
            clear_when_dead(&mut whole, aliases.within(id), roots, &mut program.types);
        }
        let splitter = Splitter::new(
            &whole,
            whole.blocks.cut_before(&heads),
            &in_frame,
            aliases.within(id),
            &mut program.types,
        );
        program.procedures[id] = splitter.caller(program.procedures.next_idx(), &program.types);
        for part in splitter.parts(&program.types) {
            program.procedures.push(Procedure {
                whole: Some(id),
                ..part
            });
        }
    }
    analyses.invalidate();
}
