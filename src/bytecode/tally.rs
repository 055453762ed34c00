//! From the counters back to how often each LVM instruction has run. `counters` says why that can be done.

use index_vec::{IndexVec, index_vec};

use super::counters::{Blocks, Counters, end_of, junctions, start_of};
use super::image::Image;
use super::opcode::{BareOp, Operation};
use crate::lvm::tally::Tally;
use crate::lvm::typed::{BlockId, Exit, Program};
use crate::lvm::types::ProcedureId;

/// Some frames that were in a procedure as the program ended.
#[derive(Clone)]
struct Unfinished {
    frames: u64,
    block: BlockId,
    /// The index of the first instruction of the block that they did not run.
    not_run: usize,
}

/// `unfinished` has how many frames were at each place in the code. `None` if it is not known where the program
/// ended, as when its output could not be written.
pub fn tally(
    program: &Program,
    image: &Image,
    counters: &[u64],
    unfinished: &[u64],
) -> Option<Tally> {
    unfinished.iter().find(|&&frames| frames > 0)?;
    let mut tally = Tally::zero(program);
    for (id, unfinished) in unfinished_frames(program, image, unfinished).iter_enumerated() {
        let blocks = &program.procedures[id].blocks;
        let runs = block_runs(blocks, &image.counters[id.index()], counters, unfinished);
        let instructions = &mut tally.instructions[id];
        for (block, runs) in blocks.iter().zip(runs) {
            for step in &block.steps {
                instructions[step.instruction] = runs;
            }
            if matches!(block.exit, Exit::Return) {
                tally.calls[id] = runs;
            }
        }
        for &Unfinished {
            frames,
            block,
            not_run,
        } in unfinished
        {
            let last = blocks[block].steps.last()?.instruction;
            for runs in &mut instructions[not_run..last + 1] {
                *runs -= frames;
            }
            // A frame that stopped just before its `end` has been counted with those that returned.
            if !matches!(blocks[block].exit, Exit::Return) {
                tally.calls[id] += frames;
            }
        }
    }
    Some(tally)
}

fn unfinished_frames(
    program: &Program,
    image: &Image,
    unfinished: &[u64],
) -> IndexVec<ProcedureId, Vec<Unfinished>> {
    let mut found: IndexVec<ProcedureId, Vec<Unfinished>> = IndexVec::new();
    for (instruction, &frames) in image.code.iter().zip(unfinished) {
        if matches!(instruction.operation, Operation::Enter { .. }) {
            found.push(Vec::new());
        }
        if frames == 0 || found.is_empty() {
            continue;
        }
        let index = instruction.number as usize - 1;
        let procedure = found.last_idx();
        let blocks = &program.procedures[procedure].blocks.raw;
        let later = blocks.partition_point(|block| block.steps[0].instruction <= index);
        // The limit on steps, or a signal at a counter, ends the program before an instruction. A fault comes inside one.
        let has_run = !matches!(
            instruction.operation,
            Operation::Bare { op: BareOp::Step } | Operation::Count { .. }
        );
        found[procedure].push(Unfinished {
            frames,
            block: BlockId::new(later - 1),
            not_run: index + usize::from(has_run),
        });
    }
    found
}

/// A junction, while its blocks' counts are being found.
#[derive(Clone, Default)]
struct Junction {
    /// The arrivals less the departures, of those that are known. They wrap, and come to 0 in the end.
    balance: u64,
    unknown: Vec<BlockId>,
    unknown_count: usize,
}

/// How often each block was entered. The tree is solved from its leaves.
fn block_runs(
    blocks: &Blocks,
    placed: &Counters,
    counters: &[u64],
    unfinished: &[Unfinished],
) -> IndexVec<BlockId, u64> {
    let labels = junctions(blocks).into_labeling();
    let ends = |block| [labels[start_of(block)], labels[end_of(block)]];
    let mut junctions = vec![Junction::default(); labels.len()];
    let carry = |junctions: &mut [Junction], [from, to]: [usize; 2], runs: u64| {
        junctions[from].balance = junctions[from].balance.wrapping_sub(runs);
        junctions[to].balance = junctions[to].balance.wrapping_add(runs);
    };
    // An unfinished frame is taken to have gone from the end of its block straight back to the entry.
    for it in unfinished {
        let way_back = [labels[end_of(it.block)], labels[start_of(BlockId::ENTRY)]];
        carry(&mut junctions, way_back, it.frames);
    }
    let mut runs = index_vec![None; blocks.len()];
    for block in blocks.indices() {
        runs[block] = placed.of(block).map(|counter| counters[counter]);
        match runs[block] {
            Some(known) => carry(&mut junctions, ends(block), known),
            None => {
                for end in ends(block) {
                    junctions[end].unknown.push(block);
                    junctions[end].unknown_count += 1;
                }
            }
        }
    }

    let mut pending: Vec<_> = (0..junctions.len()).collect();
    while let Some(leaf) = pending.pop() {
        let junction = &junctions[leaf];
        if junction.unknown_count != 1 {
            continue;
        }
        let Some(&block) = junction.unknown.iter().find(|&&it| runs[it].is_none()) else {
            continue;
        };
        let is_leaving = ends(block)[0] == leaf;
        let solved = if is_leaving {
            junction.balance
        } else {
            junction.balance.wrapping_neg()
        };
        runs[block] = Some(solved);
        carry(&mut junctions, ends(block), solved);
        for end in ends(block) {
            junctions[end].unknown_count -= 1;
            pending.push(end);
        }
    }
    runs.into_iter().map(Option::unwrap_or_default).collect()
}
