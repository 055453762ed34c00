//! The solver of live variables, within its budget and beyond it.

use luca2c::internals::lvm::liveness::{LONG_LIVED, Mention, Problem, Solution};
use luca2c::internals::lvm::typed::BlockId;

/// Each variable is set in the first of a row of blocks and read in the last, but for one that lives briefly.
fn solve_row(variables: usize, blocks: usize) -> Solution<usize> {
    let earlier = |block: usize| Vec::from_iter(block.checked_sub(1).map(BlockId::new));
    let mut problem = Problem::new();
    for variable in 0..variables {
        problem.note(BlockId::ENTRY, variable, Mention::Set);
        problem.note(BlockId::new(blocks - 1), variable, Mention::Read);
    }
    problem.note(BlockId::new(1), variables, Mention::Set);
    problem.note(BlockId::new(2), variables, Mention::Read);
    problem.solve(&(0..blocks).map(earlier).collect())
}

#[test]
fn a_small_procedure_is_solved_exactly() {
    let solution = solve_row(2, 4);
    let sets: Vec<Vec<_>> = solution.at_entry.into_iter().map(Vec::from_iter).collect();
    assert_eq!(sets, [vec![], vec![0, 1], vec![0, 1, 2], vec![0, 1]]);
    assert!(solution.beyond_budget.is_empty());
}

#[test]
fn only_long_lived_variables_go_beyond_the_budget() {
    let solution = solve_row(1_000, 10_000);
    assert_eq!(solution.beyond_budget, (LONG_LIVED..1_000).collect());
    assert!(solution.at_entry[BlockId::new(2)].contains(&1_000));
}
