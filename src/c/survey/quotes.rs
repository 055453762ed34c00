//! Shares out a procedure's LVM instructions among its lines of C, so that each is quoted beside what it became.
//!
//! A *phrase* is a run of instructions that ends in an effect or a branch. A *quote* is a phrase that has some C,
//! with those before it that have none, and any plain jumps after it.

use crate::c::listing::Numbers;
use crate::lvm::Body;
use crate::lvm::instruction::{Op, When};

/// The most instructions in one quote. A quote may be written again for each of its statements, so a longer phrase is cut.
const LONGEST_QUOTE: u32 = 200;

#[derive(Default)]
pub struct Quotes {
    /// The first instruction of each.
    starts: Vec<u32>,
    end_number: u32,
}

impl Quotes {
    /// `with_c` has the instructions that some line of C comes from. Those of one range must be quoted together.
    pub fn new(body: &Body, with_c: impl Iterator<Item = Numbers>) -> Self {
        let end_number = body.end_number();
        let mut has_c = vec![false; end_number as usize + 1];
        let mut may_start = phrase_starts(body);
        has_c[end_number as usize] = true;
        for numbers in with_c {
            has_c[*numbers.start() as usize] = true;
            for number in numbers.skip(1) {
                may_start[number as usize] = false;
            }
        }

        let mut starts = vec![1];
        let mut quote_has_c = false;
        for number in 1..=end_number {
            let is_too_long = starts
                .last()
                .is_some_and(|start| number - start >= LONGEST_QUOTE);
            let is_silent_jump = is_jump(body, number) && !has_c[number as usize];
            if quote_has_c && (may_start[number as usize] || is_too_long) && !is_silent_jump {
                starts.push(number);
                quote_has_c = false;
            }
            quote_has_c |= has_c[number as usize];
        }
        Self { starts, end_number }
    }

    /// The quote that holds an instruction. `begin` is in none.
    pub fn around(&self, number: u32) -> Option<Numbers> {
        let next = self.starts.partition_point(|&start| start <= number);
        let first = self.starts[next.checked_sub(1)?];
        let last = self
            .starts
            .get(next)
            .map_or(self.end_number, |start| start - 1);
        Some(first..=last)
    }
}

pub fn is_jump(body: &Body, number: u32) -> bool {
    matches!(body.op(number), Some(Op::Branch(When::Always, _)))
}

/// By instruction number.
fn phrase_starts(body: &Body) -> Vec<bool> {
    let mut starts = vec![false; body.end_number() as usize + 1];
    starts[body.end_number() as usize] = true;
    for (number, instruction) in (1..).zip(&body.code) {
        starts[number as usize + 1] |= instruction.op.ends_statement();
        if let Some(start) = body
            .target(number)
            .and_then(|target| starts.get_mut(target as usize))
        {
            *start = true;
        }
    }
    starts
}
