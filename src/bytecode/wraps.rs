//! A FOR loop asks `i + step < i` before each step, which suits a word of any size. Here the size is known, so that
//! becomes a comparison with a constant, which fuses with the step.

use std::borrow::Cow;

use index_vec::IndexVec;

use crate::lvm::instruction::Operand;
use crate::lvm::typed::{Action, Block, BlockId, Exit, Test};
use crate::machine::{Arithmetic, Comparison, Constant, Number, WordSize};

type Blocks = IndexVec<BlockId, Block>;

/// Each block keeps its number of steps, and its last mention of the counter.
pub fn simplify_tests(blocks: &Blocks, word: WordSize) -> Cow<'_, Blocks> {
    let mut simplified = Cow::Borrowed(blocks);
    for (id, block) in blocks.iter_enumerated() {
        let Some(found) = wrap_test(block, word) else {
            continue;
        };
        let block = &mut simplified.to_mut()[id];
        for step in &mut block.steps[found.sum] {
            step.action = Action::Nothing;
        }
        if let (Some(last), Exit::Branch { test, .. }) = (block.steps.last_mut(), &mut block.exit) {
            last.action = Action::Push(Constant::Integer(found.edge));
            *test = Test::Compare(Operand::Integer, found.comparison);
        }
    }
    simplified
}

struct WrapTest {
    /// The steps that work out `i + step`.
    sum: std::ops::Range<usize>,
    comparison: Comparison,
    edge: i64,
}

fn wrap_test(block: &Block, word: WordSize) -> Option<WrapTest> {
    let Exit::Branch {
        test: Test::Compare(Operand::Integer, comparison),
        ..
    } = block.exit
    else {
        return None;
    };
    // The last step is the branch's own, and does nothing.
    let actions: Vec<_> = block.steps.iter().map(|step| &step.action).collect();
    let (before, fetch) = split_off_fetch(actions.split_last()?.1)?;
    let [
        rest @ ..,
        Action::Push(Constant::Integer(step)),
        Action::Arithmetic(Number::Integer, Arithmetic::Add),
    ] = before
    else {
        return None;
    };
    let start = rest.strip_suffix(fetch)?.len();
    let (comparison, edge) = word.wraps_when(*step, comparison)?;
    Some(WrapTest {
        sum: start..before.len(),
        comparison,
        edge,
    })
}

/// What comes before the last actions, and those, if they push the value of a variable or of a VAR formal.
fn split_off_fetch<'a>(actions: &'a [&'a Action]) -> Option<(&'a [&'a Action], &'a [&'a Action])> {
    let length = match actions {
        [.., Action::Address(_), Action::Load(_)] => 2,
        [.., Action::Address(_), Action::Nothing, Action::Load(_)] => 3,
        _ => return None,
    };
    Some(actions.split_at(actions.len() - length))
}
