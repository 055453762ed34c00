//! Narrow storage: an INTEGER element or field takes 8, 16 or 32 bits if every value that is stored in it fits.
//!
//! The proof is the range analysis's summary of the cell, which covers every store in the whole program. A cell whose
//! address is taken stays a word, since whoever has the address expects one. Arithmetic is still done in words.
//!
//! ```text
//! check i in 0..999                      Row[] holds 0..999
//! row[i] := i                      =>    check i in 0..999
//!                                        row[i] := i
//! ```
//!
//! A summary is of all the arrays of one type, and one type often serves for unrelated things. So the analysis is run
//! on a trial program, in which each of the `groups` of arrays that never meet has a type of its own.

mod groups;

use std::collections::BTreeMap;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::{Aliases, Cell};
use crate::ir::analysis::ranges::{Interval, Solution};
use crate::ir::expr::Condition;
use crate::ir::model::Program;
use crate::ir::storage::Storage;
use crate::ir::walk::{Access, Walk};
use crate::lvm::types::TypeId;
use groups::Groups;

/// Bounds that fit in 8, 16 and 32 bits. The third leaves room for a sum or a small product.
const THRESHOLDS: &[i128] = &[127, 32_767, 1 << 24, i32::MAX as i128];

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    if integer_cells(program).is_empty() || can_see_layout(program) {
        return;
    }
    let groups = Groups::new(program, analyses.aliases(program).calls());
    let mut trial = program.clone();
    let trial_rows = groups.retype(&mut trial, |group| Some(group.to_string()));
    let mut values = proven_values(&trial);

    // Groups that need the same storage share a type again. Those that need the most keep the program's own.
    let of_group = |row: &TypeId| values.remove(&Cell::Element(*row));
    let of_groups = Vec::from_iter(trial_rows.iter().map(of_group));
    let storages = Vec::from_iter(of_groups.iter().map(|&it| storage_for(it, program)));
    let mut widest = BTreeMap::new();
    for (&row, &storage) in groups.rows.iter().zip(&storages) {
        let known = widest.entry(row).or_insert(storage);
        *known = storage.max(*known);
    }
    let rows = groups.retype(program, |group| {
        let storage = storages[group];
        (storage != widest[&groups.rows[group]]).then(|| storage.name().to_owned())
    });
    for (row, held) in rows.into_iter().zip(of_groups) {
        let held = held.unwrap_or(Interval::ANY);
        let known = values.entry(Cell::Element(row)).or_insert(held);
        *known = known.hull(held);
    }
    values.retain(|_, &mut held| storage_for(Some(held), program) != Storage::Word);
    program.narrowed = values;
    analyses.invalidate();
}

/// LVM may compare the address of a record with that of its first field, which must then stay the first.
fn can_see_layout(program: &Program) -> bool {
    let mut is_seen = false;
    for procedure in &program.procedures {
        procedure.visit_tests(|test| {
            if let Condition::Compare { left, right, .. } = test {
                is_seen |= left.addressed().is_some() && right.addressed().is_some();
            }
        });
    }
    is_seen
}

fn storage_for(values: Option<Interval>, program: &Program) -> Storage {
    values.map_or(Storage::Word, |it| Storage::for_values(it, program.word))
}

/// The elements and fields of type INTEGER that the program names, each with whether its address is ever taken.
fn integer_cells(program: &Program) -> BTreeMap<Cell, bool> {
    let mut cells = BTreeMap::new();
    for procedure in &program.procedures {
        procedure.visit_places(|place, access| {
            if let Some(cell @ (Cell::Element(_) | Cell::Field(..))) = Cell::of(place)
                && place.ty == TypeId::INTEGER
            {
                *cells.entry(cell).or_default() |= access == Access::Address;
            }
        });
    }
    cells
}

/// All that each of those cells ever holds. A cell whose address is taken has no summary.
fn proven_values(program: &Program) -> BTreeMap<Cell, Interval> {
    let solution = Solution::with_thresholds(program, &Aliases::new(program), THRESHOLDS);
    let values = |(cell, is_addressed)| match is_addressed {
        true => (cell, Interval::ANY),
        false => (cell, solution.of_cell(cell)),
    };
    integer_cells(program).into_iter().map(values).collect()
}
