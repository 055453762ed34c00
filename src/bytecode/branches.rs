//! The instructions that end a block.

use super::opcode::{BareOp, BranchImmediateOp, BranchOp, Operation, Target};
use super::operands::Translator;
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{BlockId, Exit, Test};
use crate::machine::Comparison;

impl Translator<'_> {
    /// `next` is the block that is written after this one.
    pub(super) fn exit(&mut self, exit: Exit, next: Option<BlockId>, is_loop_end: bool) {
        match exit {
            Exit::Return => self.emit(Operation::Bare { op: BareOp::Return }),
            Exit::Jump(target) => self.jump(target, next),
            Exit::Branch {
                test,
                then,
                otherwise,
            } => {
                let is_inverted = Some(then) == next;
                let (taken, not_taken) = if is_inverted {
                    (otherwise, then)
                } else {
                    (then, otherwise)
                };
                let branch = self.branch(test, taken.into(), is_inverted, is_loop_end);
                self.flush();
                self.emit(branch);
                self.jump(not_taken, next);
            }
        }
    }

    fn jump(&mut self, target: BlockId, next: Option<BlockId>) {
        self.flush();
        if Some(target) == next {
            return;
        }
        let blocks = &self.context.program.procedures[self.id].blocks;
        if matches!(blocks[target].exit, Exit::Return) && self.may_pass_over(target) {
            self.emit(Operation::Bare { op: BareOp::Return });
        } else {
            self.emit(Operation::Jump {
                target: target.into(),
            });
        }
    }

    fn branch(
        &mut self,
        test: Test,
        target: Target,
        is_inverted: bool,
        is_loop_end: bool,
    ) -> Operation {
        match test {
            Test::Isa(class) => Operation::BranchImmediate {
                op: if is_inverted {
                    BranchImmediateOp::UnlessIsa
                } else {
                    BranchImmediateOp::IfIsa
                },
                target,
                left: self.pop_slot(),
                right: self.image.class_numbers[&class],
            },
            Test::Compare(Operand::Real, comparison) => {
                self.compare_reals(comparison, target, is_inverted)
            }
            Test::Compare(_, comparison) if is_inverted => {
                self.compare_words(comparison.opposite(), target, is_loop_end)
            }
            Test::Compare(_, comparison) => self.compare_words(comparison, target, is_loop_end),
        }
    }

    fn compare_words(
        &mut self,
        comparison: Comparison,
        target: Target,
        is_loop_end: bool,
    ) -> Operation {
        // At the end of a loop a constant goes in a slot, so that the test can fuse with the step before it.
        let needs_slot = is_loop_end && comparison.is_ordering();
        if !needs_slot && let Some(right) = self.pop_constant(|_| true) {
            let op = match comparison {
                Comparison::Equal => BranchImmediateOp::IfEqConstant,
                Comparison::NotEqual => BranchImmediateOp::IfNeConstant,
                Comparison::Less => BranchImmediateOp::IfLtConstant,
                Comparison::GreaterOrEqual => BranchImmediateOp::IfGeConstant,
                Comparison::Greater => BranchImmediateOp::IfGtConstant,
                Comparison::LessOrEqual => BranchImmediateOp::IfLeConstant,
            };
            return Operation::BranchImmediate {
                op,
                target,
                left: self.pop_slot(),
                right,
            };
        }
        let op = match comparison {
            Comparison::Equal => BranchOp::IfEq,
            Comparison::NotEqual => BranchOp::IfNe,
            Comparison::Less | Comparison::Greater => BranchOp::IfLt,
            Comparison::LessOrEqual | Comparison::GreaterOrEqual => BranchOp::IfLe,
        };
        self.compare_slots(op, comparison, target)
    }

    /// An ordering of reals has no opposite, because NaN fails both. So each has an `Unless` form.
    fn compare_reals(
        &mut self,
        comparison: Comparison,
        target: Target,
        is_inverted: bool,
    ) -> Operation {
        let (when_holds, when_fails) = match comparison {
            Comparison::Equal => (BranchOp::IfRealEq, BranchOp::UnlessRealEq),
            Comparison::NotEqual => (BranchOp::UnlessRealEq, BranchOp::IfRealEq),
            Comparison::Less | Comparison::Greater => (BranchOp::IfRealLt, BranchOp::UnlessRealLt),
            Comparison::LessOrEqual | Comparison::GreaterOrEqual => {
                (BranchOp::IfRealLe, BranchOp::UnlessRealLe)
            }
        };
        self.compare_slots(
            if is_inverted { when_fails } else { when_holds },
            comparison,
            target,
        )
    }

    /// No opcode tests for greater: its operands change places.
    fn compare_slots(&mut self, op: BranchOp, comparison: Comparison, target: Target) -> Operation {
        let mut right = self.pop_slot();
        let mut left = self.pop_slot();
        if matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual) {
            std::mem::swap(&mut left, &mut right);
        }
        Operation::Branch {
            op,
            target,
            left,
            right,
        }
    }
}
