//! Constants that are legal where they stand, and sure to cause a fault.

use crate::diagnostic::Diagnostic;
use crate::machine::{Arithmetic, Constant};
use crate::source::Span;

pub fn index_out_of_range(index: i64, span: Span, low: i64, high: i64) -> Option<Diagnostic> {
    (!(low..=high).contains(&index)).then(|| {
        Diagnostic::warning(span, format!("the index {index} is out of range"))
            .label(format!("this array's indices run from {low} to {high}"))
    })
}

pub fn division_by_zero(
    operator: Arithmetic,
    operand: &Constant,
    span: Span,
) -> Option<Diagnostic> {
    let is_zero = match *operand {
        Constant::Integer(value) => value == 0,
        Constant::Real(value) => value == 0.0,
        _ => false,
    };
    (operator.divides() && is_zero)
        .then(|| Diagnostic::warning(span, "division by zero").label("the program will stop here"))
}
