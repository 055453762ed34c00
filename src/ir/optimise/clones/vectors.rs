//! Guesses whether the C compiler can vectorise a loop. A wrong guess costs only time in building, or in running.

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::induction::{CountedLoop, is_short};
use crate::ir::expr::{Expr, Mode, Place, Selector};
use crate::ir::model::{Block, BlockRange, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::types::TypeId;
use crate::machine::WordSize;

/// The most blocks in a loop that is vectorised. Each IF in it has to become a choice between two vectors.
const LARGEST: usize = 16;

/// `range` is a loop with no other inside it.
pub fn suits_vectors(range: BlockRange<'_>, aliases: AliasesIn<'_>, word: WordSize) -> bool {
    let Some(counted) = CountedLoop::of(range).filter(|_| range.count() <= LARGEST) else {
        return false;
    };
    let body = Body {
        blocks: range,
        aliases,
    };
    matches!(counted.step.sum.amount(), Some(1 | -1))
        && counted.has_one_exit()
        && counted.is_regular(aliases)
        && !is_short(range)
        && body.only_assigns()
        && body.has_vector_operations(word)
        && body.walks_along_rows(counted.counter())
        && !body.carries_a_value()
        && body.computes(counted.counter())
}

struct Body<'a> {
    blocks: BlockRange<'a>,
    aliases: AliasesIn<'a>,
}

impl<'a> Body<'a> {
    fn assignments(&self) -> impl Iterator<Item = (&'a Place, &'a Expr)> + use<'a> {
        self.blocks
            .statements()
            .filter_map(Statement::as_assignment)
    }

    fn changes(&self, expr: &Expr) -> bool {
        self.blocks
            .statements()
            .any(|statement| self.aliases.may_affect(statement, expr))
    }

    /// A check or a call would stand in the way.
    fn only_assigns(&self) -> bool {
        self.assignments().count() == self.blocks.statements().count()
    }

    /// AVX2 cannot divide integers, or convert them to reals in 64 bits.
    fn has_vector_operations(&self, word: WordSize) -> bool {
        let mut all_exist = true;
        let mut look = |expr: &Expr| match expr {
            Expr::Binary {
                op, mode, right, ..
            } if op.divides() && *mode != Mode::Real => {
                let is_shift = right
                    .as_integer()
                    .is_some_and(|divisor| divisor.count_ones() == 1);
                all_exist &= is_shift || !self.changes(expr);
            }
            Expr::Float(_) => all_exist &= word == WordSize::Bits32 || !self.changes(expr),
            _ => {}
        };
        self.blocks
            .iter()
            .for_each(|block| block.visit_exprs(&mut look));
        all_exist
    }

    /// Whether each element that is used lies next to that of the round before, or is the same one.
    fn walks_along_rows(&self, counter: &Place) -> bool {
        let is_element = |place: &Place, _| place.operands().next().is_some();
        let jumps_about = |place: &Place, _: Access| {
            let moving = Vec::from_iter(place.operands().filter(|operand| self.changes(operand)));
            match moving[..] {
                [] => false,
                [index] => Some(index) != last_index(place) || !self.follows(index, counter),
                _ => true,
            }
        };
        self.blocks.iter().any(|block| block.any_place(is_element))
            && !self.blocks.iter().any(|block| block.any_place(jumps_about))
    }

    /// Whether an index is a sum of what is invariant, and of variables that are not read from arrays.
    fn follows(&self, index: &Expr, counter: &Place) -> bool {
        match (index.as_sum(), index.loaded()) {
            _ if !self.changes(index) => true,
            (Some(sum), _) => self.follows(sum.left, counter) && self.follows(sum.right, counter),
            (_, Some(variable)) => variable == counter || variable.path.is_empty(),
            _ => false,
        }
    }

    /// Whether a round needs the one before: a sum of reals must keep its order, and `a[i - 1]` has just been stored.
    fn carries_a_value(&self) -> bool {
        self.assignments().any(|(target, value)| {
            let is_real_total = target.ty == TypeId::REAL
                && !target.operands().any(|operand| self.changes(operand))
                && value.any_place(|place, _| place == target);
            let reads_back =
                |block: &Block| block.any_place(|place, _| is_just_before(place, target));
            is_real_total || self.blocks.iter().any(reads_back)
        })
    }

    /// A loop that only copies or fills becomes a call of the C library, which has its own vectors.
    fn computes(&self, counter: &Place) -> bool {
        let mut work = self.assignments().filter(|&(target, _)| target != counter);
        self.blocks.count() > 2
            || work.any(|(_, value)| value.loaded().is_none() && !value.is_constant())
    }
}

fn last_index(place: &Place) -> Option<&Expr> {
    place.path.iter().rev().find_map(|selector| match selector {
        Selector::Index { index, .. } => Some(index),
        Selector::Field { .. } => None,
    })
}

/// Whether two places are like `a[i - 1]` and `a[i]`.
fn is_just_before(first: &Place, second: &Place) -> bool {
    let (Some((_, row)), Some((_, other_row))) =
        (first.path.split_last(), second.path.split_last())
    else {
        return false;
    };
    let back = last_index(first)
        .and_then(Expr::as_sum)
        .filter(|sum| sum.amount() == Some(-1));
    first.root == second.root
        && row == other_row
        && back.is_some_and(|sum| Some(sum.left) == last_index(second))
}
