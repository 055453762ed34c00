//! A branch that is off by one goes wrong only where it lands. These errors also show the branch.

use crate::diagnostic::Diagnostic;
use crate::lvm::{Body, Origin};
use crate::wording::count;

/// One way into a block.
#[derive(Clone, Copy)]
pub struct Arrival {
    /// The instruction before it on this way.
    pub from: Origin,
    /// If not, it runs on into the block.
    pub is_jump: bool,
    pub depth: usize,
}

impl Arrival {
    fn stack(self) -> String {
        match self.depth {
            0 => "an empty stack".to_owned(),
            depth => format!("{} on the stack", count(depth, "value")),
        }
    }

    /// For an error in the block that starts at the index `start`. A branch from one statement to the start of
    /// another has nothing to do with it.
    pub fn blame(self, error: Diagnostic, body: &Body, start: usize) -> Diagnostic {
        let before = start.checked_sub(1).map(|index| &body.code[index].op);
        let is_midway = before.is_some_and(|op| !op.ends_statement());
        if !self.is_jump || (!is_midway && self.depth == 0) {
            return error;
        }
        let label = format!(
            "this branch leads to instruction {}, with {}",
            start + 1,
            self.stack()
        );
        let advice = "an offset counts instructions from the branch itself; `lc -L stack` shows where each leads";
        error.also(self.from.span, label).help(advice)
    }
}

/// `differences` says what each of the two ways brings.
pub fn differing_stacks(mut ways: [(Arrival, String); 2], join: Origin) -> Diagnostic {
    // Of a branch and the instruction before its target, the branch is the likelier to be wrong.
    ways.sort_by_key(|(way, _)| !way.is_jump);
    let [(first, brings), (second, other_brings)] = ways;
    let mut error = Diagnostic::error(first.from.span, "the stack differs where paths join")
        .label(format!("this path brings {brings}, another {other_brings}"));
    if second.is_jump && second.from.span != first.from.span {
        error = error.also(second.from.span, "the other comes from this branch");
    }
    if first.from.span != join.span {
        error = error.also(join.span, "they join here");
    }
    error
}
