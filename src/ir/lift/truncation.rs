//! Recognises the LVM for Luca's `TRUNC`. `trunc` rounds down, so `lc` follows it with a correction:
//!
//! ```text
//! push trunc(x); if x >= 0.0 goto done; if float(trunc(x)) = x goto done; add 1; done:
//! ```
//!
//! That comes to one operation that rounds toward zero, and faults on the same values.

use crate::lvm::instruction::Operand;
use crate::lvm::typed::{Action, BlockId, Exit, Procedure, Test};
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison, Constant, Number};

pub struct Truncation {
    /// How many of the block's steps come before its `trunc`.
    pub steps_before: usize,
    /// The LVM instruction that ends the correction.
    pub last_number: u32,
}

/// `None` unless the block ends with a `trunc` and the first test of its correction.
pub fn ending(procedure: &Procedure, first: BlockId) -> Option<Truncation> {
    let (done, second) = real_test(procedure, first, Comparison::GreaterOrEqual)?;
    let (also_done, third) = real_test(procedure, second, Comparison::Equal)?;
    let actions_of = |block: BlockId| -> Vec<Action> {
        let steps = procedure.blocks[block].steps.iter();
        steps.map(|step| step.action.clone()).collect()
    };
    let in_first = actions_of(first);
    // The last step of a block that branches does nothing.
    let [.., variable @ Action::Address(_), _, _, _] = &in_first[..] else {
        return None;
    };
    let fetch = [variable.clone(), Action::Load(TypeId::REAL)];
    let floor = [&fetch[..], &[Action::Floor]].concat();
    let zero = [Action::Push(Constant::Real(0.0)), Action::Nothing];
    let compare = [&[Action::Float], &fetch[..], &[Action::Nothing]].concat();
    let add_one = [
        Action::Push(Constant::Integer(1)),
        Action::Arithmetic(Number::Integer, Arithmetic::Add),
    ];

    let before = in_first.strip_suffix(&[&floor[..], &fetch, &zero].concat()[..])?;
    // LVM from an earlier `lc` has `adup` for the second `trunc`.
    let in_second = actions_of(second);
    let again = in_second.strip_suffix(&compare[..])?;
    let correction = &procedure.blocks[third];
    let is_corrected = also_done == done
        && (again == floor || again == [Action::Duplicate])
        && actions_of(third) == add_one
        && matches!(correction.exit, Exit::Jump(next) if next == done);
    is_corrected.then_some(Truncation {
        steps_before: before.len() + fetch.len(),
        last_number: correction.steps.last()?.instruction as u32 + 1,
    })
}

/// Where a block goes if this comparison of reals holds, and where if it does not.
fn real_test(procedure: &Procedure, id: BlockId, wanted: Comparison) -> Option<(BlockId, BlockId)> {
    match procedure.blocks[id].exit {
        Exit::Branch {
            test,
            then,
            otherwise,
        } if test == Test::Compare(Operand::Real, wanted) => Some((then, otherwise)),
        _ => None,
    }
}
