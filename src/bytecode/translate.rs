//! Translates a program procedure by procedure, and each procedure block by block.

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};

use super::context::{Context, Counting};
use super::counters::Counters;
use super::frame::Frame;
use super::fuse;
use super::image::{Image, LiveRange};
use super::link::{self, Line};
use super::opcode::{BareOp, CallOp, Instruction, Operation};
use super::operands::{Item, Translator};
use super::roots::Root;
use super::wraps;
use crate::lvm::references::BlockLiveness;
use crate::lvm::typed::{Action, Block, BlockId, Exit, Program, Storage};
use crate::lvm::types::ProcedureId;

/// Each is set on every call, so a procedure gets few. `$MAIN` runs once.
const MOST_CONSTANTS: usize = 12;
const MOST_CONSTANTS_IN_MAIN: usize = 256;
/// A loop's test is repeated at its end if it has at most this many steps.
const LONGEST_REPEATED_TEST: usize = 16;
/// Following only so many jumps to jumps ends a cycle of them.
const MOST_JUMPS_PASSED: usize = 8;

type Blocks = IndexVec<BlockId, Block>;

pub fn translate(program: &Program, counting: Counting) -> Image {
    let context = Context::new(program, counting);
    let mut image = Image::default();
    image.globals_size = context.globals_size as usize;
    image.class_numbers = program.types.classes().map(|(id, _)| id).zip(0..).collect();
    add_global_roots(&mut image, &context);

    let frame = if context.owner_of_globals.is_some() {
        0
    } else {
        context.globals_size
    };
    let call_main = Operation::Call {
        op: CallOp::Call,
        callee: program.main.index() as i32,
        frame,
        point: 0,
    };
    for operation in [call_main, Operation::Bare { op: BareOp::Halt }] {
        image.code.push(Instruction {
            operation,
            line: 0,
            number: 0,
        });
    }
    let mut entries = IndexVec::new();
    for id in program.procedures.indices() {
        entries.push(image.code.len() as i32);
        let lines = procedure(&context, &mut image, id);
        link::append(&mut image.code, fuse::loop_steps(lines));
    }
    link::resolve_calls(&mut image, program, &entries);
    image
}

fn add_global_roots(image: &mut Image, context: &Context<'_>) {
    for (id, global) in context.program.globals.iter_enumerated() {
        let extent = context.extent(global.ty);
        if context.uses_heap && extent.has_references() && !context.private_globals.contains(&id) {
            let layout = image.layout_for(extent.references, context);
            image.roots.push(LiveRange {
                slot: context.global_slots[id],
                first_point: 0,
                end_point: 1,
                layout,
            });
        }
    }
    image.global_root_count = image.roots.len();
}

fn procedure(context: &Context<'_>, image: &mut Image, id: ProcedureId) -> Vec<Line> {
    let written = &context.program.procedures[id].blocks;
    let blocks = &*match context.counting.steps {
        false => wraps::simplify_tests(written, context.program.word),
        true => Cow::Borrowed(written),
    };
    let counters = match context.counting.blocks {
        false => Counters::none(blocks),
        true => Counters::place(blocks, &mut image.counter_count),
    };
    let in_loop = in_loops(blocks);
    let liveness = context.liveness(id);
    let most_constants = if context.owner_of_globals == Some(id) {
        MOST_CONSTANTS_IN_MAIN
    } else {
        MOST_CONSTANTS
    };
    let frame = Frame::new(
        context,
        id,
        constants_in_loops(blocks, &in_loop).min(most_constants),
    );

    let mut translator = Translator::new(context, image, id, frame, counters);
    let exits = direct_exits(blocks, |block| translator.may_pass_over(block));
    let order = reached(&exits);
    for (place, &block) in order.iter().enumerate() {
        let next = order.get(place + 1).copied();
        translator.lines.push(Line::Label(block.into()));
        translator.is_in_loop = in_loop[block];
        translator.start_block(&blocks[block].entry_stack);
        translator.steps(block, &blocks[block], &liveness.blocks[block]);
        match exits[block] {
            // Repeating the test saves a jump in each round.
            Exit::Jump(head) if head <= block && is_short_test(&blocks[head]) => {
                translator.steps(head, &blocks[head], &liveness.blocks[head]);
                translator.exit(exits[head], next, true);
            }
            exit => translator.exit(exit, next, false),
        }
    }
    for &variable in &liveness.always {
        let root = translator.root(variable);
        translator
            .variable_roots
            .add(root, 0..translator.next_point);
    }
    translator.finish()
}

fn is_short_test(block: &Block) -> bool {
    matches!(block.exit, Exit::Branch { .. }) && block.steps.len() <= LONGEST_REPEATED_TEST
}

/// The exit of each block, once the blocks that only jump are passed over.
fn direct_exits(
    blocks: &Blocks,
    may_pass_over: impl Fn(BlockId) -> bool,
) -> IndexVec<BlockId, Exit> {
    let destination = |mut target: BlockId| {
        for _ in 0..MOST_JUMPS_PASSED {
            let block = &blocks[target];
            let is_empty = block
                .steps
                .iter()
                .all(|step| matches!(step.action, Action::Nothing));
            match block.exit {
                Exit::Jump(next) if is_empty && may_pass_over(target) => target = next,
                _ => break,
            }
        }
        target
    };
    let direct = |block: &Block| match block.exit {
        Exit::Jump(target) => Exit::Jump(destination(target)),
        Exit::Branch {
            test,
            then,
            otherwise,
        } => Exit::Branch {
            test,
            then: destination(then),
            otherwise: destination(otherwise),
        },
        Exit::Return => Exit::Return,
    };
    blocks.iter().map(direct).collect()
}

/// For each block, whether a jump leads from it or beyond it back to it or before it.
fn in_loops(blocks: &Blocks) -> IndexVec<BlockId, bool> {
    let mut in_loop = index_vec![false; blocks.len()];
    let mut earliest_target = blocks.next_idx();
    for (id, block) in blocks.iter_enumerated().rev() {
        for target in block.exit.successors() {
            earliest_target = earliest_target.min(target);
        }
        in_loop[id] = earliest_target <= id;
    }
    in_loop
}

fn constants_in_loops(blocks: &Blocks, in_loop: &IndexVec<BlockId, bool>) -> usize {
    let steps = blocks
        .indices()
        .filter(|&id| in_loop[id])
        .flat_map(|id| &blocks[id].steps);
    steps
        .filter(|step| matches!(step.action, Action::Push(_)))
        .count()
}

fn reached(exits: &IndexVec<BlockId, Exit>) -> Vec<BlockId> {
    let mut is_reached: IndexVec<BlockId, bool> = index_vec![false; exits.len()];
    let mut pending = vec![BlockId::ENTRY];
    while let Some(block) = pending.pop() {
        if !is_reached[block] {
            is_reached[block] = true;
            pending.extend(exits[block].successors());
        }
    }
    exits.indices().filter(|&block| is_reached[block]).collect()
}

impl Translator<'_> {
    /// A block in which something is counted must run, even if it does nothing else.
    pub(super) fn may_pass_over(&self, block: BlockId) -> bool {
        !self.context.counting.steps && self.counters.of(block).is_none()
    }

    fn steps(&mut self, id: BlockId, block: &Block, liveness: &BlockLiveness) {
        if let Some(counter) = self.counters.of(id) {
            let counter = counter as i32;
            // A signal stops the program here, before the block's first instruction.
            let written = &self.context.program.procedures[self.id].blocks[id];
            self.number = written.steps[0].instruction as u32 + 1;
            self.emit(Operation::Count { counter });
        }
        let live = liveness
            .at_entry
            .iter()
            .map(|&variable| self.root(variable))
            .collect();
        self.variable_roots.replace(&live, self.next_point);
        self.kinds.clone_from(&block.entry_stack);

        let mut changes = liveness.changes.iter().peekable();
        let mut instruction = None;
        for (number, step) in block.steps.iter().enumerate() {
            self.line = step.origin.line;
            self.number = step.instruction as u32 + 1;
            if self.context.counting.steps && instruction != Some(step.instruction) {
                instruction = Some(step.instruction);
                self.emit(Operation::Bare { op: BareOp::Step });
            }
            self.action(&step.action);
            self.context
                .program
                .effect(self.id, &step.action)
                .apply(&mut self.kinds);
            while let Some(change) = changes.next_if(|change| change.step == number) {
                let root = self.root(change.variable);
                if change.is_set {
                    self.variable_roots.start(root, self.next_point);
                } else {
                    self.variable_roots.end(root, self.next_point);
                }
            }
        }
    }

    fn root(&self, variable: Storage) -> Root {
        let slot = match variable {
            Storage::Local(local) => self.frame.slots[local],
            Storage::Global(global) => self.context.global_slots[global],
        };
        Root {
            slot,
            references: self.context.references_in(self.id, variable),
        }
    }

    /// Puts before the body what only the whole of it decides: the frame's size, the roots and the constants.
    fn finish(mut self) -> Vec<Line> {
        let program = self.context.program;
        let procedure = &program.procedures[self.id];
        let first_root = self.image.roots.len();
        for ranges in [&mut self.variable_roots, &mut self.stack_roots.ranges] {
            for (root, points) in std::mem::take(ranges).finish(self.next_point) {
                let layout = self.image.layout_for(root.references, self.context);
                self.image.roots.push(LiveRange {
                    slot: root.slot,
                    first_point: points.start,
                    end_point: points.end,
                    layout,
                });
            }
        }

        let body = std::mem::take(&mut self.lines);
        let name = self.image.add_string(procedure.full_name(&program.types));
        self.line = procedure.begin.line;
        self.number = 0;
        self.emit(Operation::Enter {
            frame_size: self.frame.stack_slot(self.deepest).0,
            locals_size: self.frame.locals_size,
            name,
            first_root: first_root as i32,
            root_count: (self.image.roots.len() - first_root) as i32,
        });
        for (number, bits) in std::mem::take(&mut self.constants).into_iter().enumerate() {
            self.assign(self.frame.constant_slot(number), Item::Bits(bits));
        }
        self.image.frames.push(self.frame);
        self.image.counters.push(self.counters);
        self.lines.extend(body);
        self.lines
    }
}
