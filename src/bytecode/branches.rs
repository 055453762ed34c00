//! A procedure's blocks and the branches between them.

use super::frame::{Frame, WORD};
use super::link::Line;
use super::operands::{Item, Translator};
use super::trace::Shadow;
use super::{Opcode, Stepping};
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{Action, Block, BlockId, Exit, Test};
use crate::machine::Comparison;

/// Each is set on every call, so a procedure gets few. `$MAIN` runs once.
const MOST_CONSTANTS: usize = 12;
const MOST_CONSTANTS_IN_MAIN: usize = 256;
/// A loop's test is repeated at its end if it has at most this many steps.
const LONGEST_REPEATED_TEST: usize = 16;

/// Where each block leads, once those that only jump are passed over.
fn destinations(blocks: &[Block], keeps_jumps: bool) -> Vec<BlockId> {
    let passes_on = |block: BlockId| match blocks[block].exit {
        Exit::Jump(next)
            if !keeps_jumps
                && blocks[block]
                    .steps
                    .iter()
                    .all(|step| matches!(step.action, Action::Nothing)) =>
        {
            Some(next)
        }
        _ => None,
    };
    // The bound ends a cycle of jumps.
    (0..blocks.len())
        .map(|block| {
            std::iter::successors(Some(block), |&it| passes_on(it))
                .take(8)
                .last()
                .unwrap_or(block)
        })
        .collect()
}

/// For each block, whether a jump leads from it or beyond it back to it or before it.
fn in_loops(blocks: &[Block]) -> Vec<bool> {
    let (mut earliest, mut in_loop) = (usize::MAX, vec![false; blocks.len()]);
    for (id, block) in blocks.iter().enumerate().rev() {
        earliest = block
            .exit
            .successors()
            .into_iter()
            .fold(earliest, usize::min);
        in_loop[id] = earliest <= id;
    }
    in_loop
}

fn reached(blocks: &[Block], destinations: &[BlockId]) -> Vec<BlockId> {
    let (mut is_reached, mut pending) = (vec![false; blocks.len()], vec![0]);
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut is_reached[block], true) {
            pending.extend(
                blocks[block]
                    .exit
                    .successors()
                    .into_iter()
                    .map(|next| destinations[next]),
            );
        }
    }
    (0..blocks.len())
        .filter(|&block| is_reached[block])
        .collect()
}

impl Translator<'_> {
    pub(super) fn procedure(mut self) -> Vec<Line> {
        let (context, program) = (self.context, self.context.program);
        let procedure = &program.procedures[self.id];
        let (blocks, is_stepping) = (&procedure.blocks, context.stepping != Stepping::None);
        let (destinations, in_loop) = (destinations(blocks, is_stepping), in_loops(blocks));
        let steps_in_loops = blocks
            .iter()
            .zip(&in_loop)
            .filter(|(_, in_loop)| **in_loop)
            .flat_map(|(block, _)| &block.steps);
        let most = if context.owner_of_globals == Some(self.id) {
            MOST_CONSTANTS_IN_MAIN
        } else {
            MOST_CONSTANTS
        };
        self.frame = Frame::new(
            context,
            self.id,
            steps_in_loops
                .filter(|step| matches!(step.action, Action::Push(_)))
                .take(most)
                .count(),
        );

        let order = reached(blocks, &destinations);
        for (place, &id) in order.iter().enumerate() {
            self.lines.push(Line::Label(id));
            self.is_in_loop = in_loop[id];
            self.start_block(blocks[id].entry_stack.len());
            self.steps(&blocks[id]);
            let (mut exit, mut is_loop_end) = (blocks[id].exit, false);
            if let Exit::Jump(target) = exit
                && let head @ Block {
                    exit: Exit::Branch { .. },
                    steps,
                    ..
                } = &blocks[destinations[target]]
                && destinations[target] <= id
                && steps.len() <= LONGEST_REPEATED_TEST
            {
                self.steps(head);
                (exit, is_loop_end) = (head.exit, true);
            }
            self.exit(
                exit,
                &destinations,
                order.get(place + 1).copied(),
                is_loop_end,
            );
        }

        let body = std::mem::take(&mut self.lines);
        let name = self.image.add_string(procedure.full_name(&program.types));
        self.line = procedure.begin.line;
        self.emit(
            Opcode::Enter,
            &[self.frame_size(), self.frame.locals_size, name],
        );
        for (index, bits) in (0..).zip(std::mem::take(&mut self.constants)) {
            self.assign(self.frame.first_constant + WORD * index, Item::Bits(bits));
        }
        self.image.frames.push(self.frame);
        self.lines.extend(body);
        self.lines
    }

    fn steps(&mut self, block: &Block) {
        let (mut shadow, mut current) = (Shadow::new(&block.entry_stack), None);
        for step in &block.steps {
            self.line = step.origin.line;
            match self.context.stepping {
                _ if current.replace(step.instruction) == Some(step.instruction) => {}
                Stepping::None => {}
                Stepping::Count => self.emit(Opcode::Step, &[]),
                Stepping::Trace => {
                    self.flush();
                    self.emit(
                        Opcode::Step,
                        &[self.image.stops.len() as i32, 0, self.free_slot()],
                    );
                    self.image
                        .stops
                        .push(shadow.stop(self.id, step.instruction));
                }
            }
            self.action(&step.action);
            shadow.follow(&step.action, self.stack.len(), &self.context.program.types);
        }
    }

    fn exit(
        &mut self,
        exit: Exit,
        destinations: &[BlockId],
        next: Option<BlockId>,
        is_loop_end: bool,
    ) {
        let last = match exit {
            Exit::Return => return self.emit(Opcode::Return, &[]),
            Exit::Jump(target) => destinations[target],
            Exit::Branch {
                test,
                then,
                otherwise,
            } => {
                let (then, otherwise) = (destinations[then], destinations[otherwise]);
                let is_inverted = Some(then) == next;
                let (op, [left, right]) = self.test(test, is_inverted, is_loop_end);
                self.flush();
                self.emit(
                    op,
                    &[
                        if is_inverted { otherwise } else { then } as i32,
                        left,
                        right,
                    ],
                );
                if is_inverted { then } else { otherwise }
            }
        };
        self.flush();
        match self.context.program.procedures[self.id].blocks[last] {
            _ if Some(last) == next => {}
            Block {
                exit: Exit::Return, ..
            } if self.context.stepping == Stepping::None => self.emit(Opcode::Return, &[]),
            _ => self.emit(Opcode::Jump, &[last as i32]),
        }
    }

    /// At the end of a loop a constant goes in a slot, so that the test can fuse with the step before it.
    fn test(&mut self, test: Test, is_inverted: bool, is_loop_end: bool) -> (Opcode, [i32; 2]) {
        use Opcode::*;
        let (is_real, mut comparison) = match test {
            Test::Isa(class) => {
                return (
                    if is_inverted { UnlessIsa } else { IfIsa },
                    [self.pop_slot(), self.image.class_numbers[&class]],
                );
            }
            Test::Compare(operand, comparison) => (operand == Operand::Real, comparison),
        };
        if is_inverted && !is_real {
            comparison = comparison.opposite();
        }
        let needs_slot = is_real || (is_loop_end && comparison.is_ordering());
        if let Some(constant) = self.pop_constant(|_| !needs_slot) {
            let ops = [
                IfEqConstant,
                IfNeConstant,
                IfLtConstant,
                IfGeConstant,
                IfGtConstant,
                IfLeConstant,
            ];
            return (ops[comparison as usize], [self.pop_slot(), constant]);
        }
        let (right, left) = (self.pop_slot(), self.pop_slot());
        let is_mirrored = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
        let [on_integers, on_reals, unless_reals] = match if is_mirrored {
            comparison.mirrored()
        } else {
            comparison
        } {
            Comparison::Equal => [IfEq, IfRealEq, UnlessRealEq],
            Comparison::NotEqual => [IfNe, UnlessRealEq, IfRealEq],
            Comparison::Less => [IfLt, IfRealLt, UnlessRealLt],
            _ => [IfLe, IfRealLe, UnlessRealLe],
        };
        let op = if !is_real {
            on_integers
        } else if is_inverted {
            unless_reals
        } else {
            on_reals
        };
        (
            op,
            if is_mirrored {
                [right, left]
            } else {
                [left, right]
            },
        )
    }
}
