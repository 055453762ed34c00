//! Where a variable lives on the EWVM, and how it is read, written and pointed to.
//!
//! Most variables are in their function's frame, and `check` tests an array's index. But the machine tests no address
//! on its stack. So a variable lives in a block, which `alloc` makes, if a pointer may outlive it or may be indexed out
//! of it. The machine keeps such a pointer within its block, and never frees the block.
//!
//! A pointer may stand just past an array's end, as long as it is not used. So a block has a spare cell at its start,
//! and in a program with blocks every pointer stands one cell before its value, which `load 1` and `store 1` reach.

use super::{Lister, zero};
use crate::front::nqc::tree::{Expr, ExprKind, Function, Place, PlaceKind, Variable, VariableId};
use crate::machine::Constant;

/// A block has to be cleared cell by cell, and the machine runs few instructions. So a variable with more cells than
/// this gets a block only if it must, and is then cleared by a loop.
const MOST_IN_A_SMALL_BLOCK: i64 = 200;

/// The offsets are from the frame pointer.
#[derive(Clone, Copy)]
pub enum Home {
    /// The pointers to the rows of a matrix follow its elements.
    Frame { offset: i64 },
    /// The frame has the block's address. For a matrix with pointers to its rows, that of a second block follows.
    Block { offset: i64 },
}

/// NQC has no globals. So a pointer can leave a call only as its result, or through a pointer to a pointer.
fn lets_pointers_out(function: &Function<'_>) -> bool {
    let formals = &function.variables.raw[..function.formal_count];
    let returns_a_pointer = function.result().is_some_and(|ty| ty.refs > 0);
    returns_a_pointer || formals.iter().any(|formal| formal.ty.refs > 1)
}

/// The first argument is just below the frame pointer, and the result is below the last.
fn offset_of_passed(variable: VariableId) -> i64 {
    -1 - variable.index() as i64
}

fn count_of_row_pointers(variable: &Variable<'_>) -> i64 {
    if variable.has_rows {
        variable.sizes[0]
    } else {
        0
    }
}

impl Lister<'_> {
    /// Gives each variable of the function its home and its first value. Says how many cells that adds to the frame.
    pub(super) fn house_variables(&mut self) -> i64 {
        let function = self.function;
        let passed_count = function.formal_count + usize::from(function.has_result);
        let may_outlive = lets_pointers_out(function);
        let mut size = 0;
        self.homes.clear();
        for (id, variable) in function.variables.iter_enumerated() {
            let passed_at = (id.index() < passed_count).then(|| offset_of_passed(id));
            let is_worth_checking =
                self.needs.indexes_pointers && variable.count() <= MOST_IN_A_SMALL_BLOCK;
            if variable.is_pointed_to && (may_outlive || is_worth_checking) {
                self.homes.push(Home::Block { offset: size });
                size += self.house_in_block(variable, size, passed_at);
            } else if let Some(offset) = passed_at {
                self.homes.push(Home::Frame { offset });
            } else {
                self.homes.push(Home::Frame { offset: size });
                size += self.house_in_frame(variable, size);
            }
        }
        size
    }

    fn house_in_frame(&mut self, variable: &Variable<'_>, offset: i64) -> i64 {
        if variable.sizes.is_empty() {
            self.emit(&[zero(variable.ty)]);
        } else {
            self.with("pushn", variable.count());
        }
        let row_count = count_of_row_pointers(variable);
        for row in 0..row_count {
            self.point_into_frame(offset + row * variable.sizes[1]);
        }
        variable.count() + row_count
    }

    fn house_in_block(
        &mut self,
        variable: &Variable<'_>,
        offset: i64,
        passed_at: Option<i64>,
    ) -> i64 {
        self.found.has_blocks = true;
        let count = variable.count();
        self.with("alloc", count.saturating_add(1));
        if count > MOST_IN_A_SMALL_BLOCK {
            self.clear_by_a_loop(offset, count);
        } else {
            let copy = passed_at.map(|offset| format!("pushl {offset}"));
            let first_value = copy.as_deref().unwrap_or(zero(variable.ty));
            for cell in 1..=count {
                self.emit(&["dup 1", first_value]);
                self.with("store", cell);
            }
        }
        let row_count = count_of_row_pointers(variable);
        if row_count == 0 {
            return 1;
        }
        self.with("alloc", row_count + 1);
        for row in 0..row_count {
            self.emit(&["dup 1"]);
            self.with("pushl", offset);
            self.with("pushi", row * variable.sizes[1]);
            self.emit(&["padd"]);
            self.with("store", row + 1);
        }
        2
    }

    /// The block's address is on top of the stack, at `offset`. A counter above it runs down to zero.
    fn clear_by_a_loop(&mut self, offset: i64, count: i64) {
        let again = self.new_label();
        self.with("pushi", count);
        self.place(&again);
        self.with("pushl", offset);
        self.with("pushl", offset + 1);
        self.emit(&["pushi 0", "storen", "pushi 1", "sub", "dup 1", "not"]);
        self.with("jz", again);
        self.pop(1);
    }

    /// The caller looks for the result in the frame.
    pub(super) fn hand_result_back(&mut self) {
        let result = self.function.result_variable();
        if self.function.has_result
            && let Home::Block { offset } = self.homes[result]
        {
            self.with("pushl", offset);
            self.with("load", self.gap());
            self.with("storel", offset_of_passed(result));
        }
    }

    /// How many cells a pointer stands before its value.
    fn gap(&self) -> i64 {
        self.needs.has_blocks.into()
    }

    fn point_into_frame(&mut self, offset: i64) {
        self.emit(&["pushfp"]);
        self.with("pushi", offset - self.gap());
        self.emit(&["padd"]);
    }

    /// The offset of a place that is in the frame, and needs no address.
    fn plain_offset(&self, place: &Place) -> Option<i64> {
        match &place.kind {
            PlaceKind::Variable(variable, indices)
                if let (Home::Frame { offset }, []) = (self.homes[*variable], &indices[..]) =>
            {
                Some(offset)
            }
            _ => None,
        }
    }

    pub(super) fn load(&mut self, place: &Place) {
        if let Some(offset) = self.plain_offset(place) {
            return self.with("pushl", offset);
        }
        self.point_at(place, true);
        self.with("load", self.gap());
    }

    pub(super) fn assign(&mut self, target: &Place, value: &Expr) {
        if let Some(offset) = self.plain_offset(target) {
            self.value(value);
            return self.with("storel", offset);
        }
        // `storen` would be shorter, but cannot store an address.
        self.point_at(target, true);
        self.value(value);
        self.with("store", self.gap());
    }

    pub(super) fn address(&mut self, place: &Place) {
        self.point_at(place, false);
    }

    pub(super) fn address_of_rows(&mut self, matrix: VariableId) {
        match self.homes[matrix] {
            Home::Frame { offset } => {
                self.point_into_frame(offset + self.function.variables[matrix].count())
            }
            Home::Block { offset } => self.with("pushl", offset + 1),
        }
    }

    fn point_at(&mut self, place: &Place, is_used: bool) {
        match &place.kind {
            PlaceKind::Variable(variable, indices) => {
                self.point_at_element(*variable, indices, is_used)
            }
            PlaceKind::Target(pointer, index) => {
                self.value(pointer);
                if let Some(index) = index {
                    self.found.indexes_pointers = true;
                    self.value(index);
                    self.emit(&["padd"]);
                }
            }
        }
    }

    fn point_at_element(&mut self, variable: VariableId, indices: &[Expr], is_used: bool) {
        match self.homes[variable] {
            Home::Frame { offset } => self.point_into_frame(offset),
            Home::Block { offset } => self.with("pushl", offset),
        }
        let function = self.function;
        match (indices, &function.variables[variable].sizes[..]) {
            ([row, column], &[rows, columns]) => {
                self.checked_index(row, rows - 1);
                self.with("pushi", columns);
                self.emit(&["mul", "padd"]);
                self.checked_index(column, columns - 1);
            }
            ([index], &[count, ..]) if is_used => self.checked_index(index, count - 1),
            // `&v[i]` is checked only when it is used, and by then it is a pointer like any other.
            ([index], _) => {
                self.found.indexes_pointers |=
                    !is_constant_up_to(index, function.variables[variable].count() - 1);
                self.value(index);
            }
            _ => return,
        }
        self.emit(&["padd"]);
    }

    fn checked_index(&mut self, index: &Expr, last: i64) {
        self.value(index);
        if !is_constant_up_to(index, last) {
            self.with("check", format_args!("0, {last}"));
        }
    }
}

fn is_constant_up_to(index: &Expr, last: i64) -> bool {
    matches!(index.kind, ExprKind::Constant(Constant::Integer(value)) if (0..=last).contains(&value))
}
