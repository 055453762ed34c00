//! Warnings for expressions that NQC's grammar groups otherwise than C's would.

use super::syntax::{Expr, ExprKind};
use crate::diagnostic::Diagnostic;
use crate::front::terminal::Terminal;
use crate::front::token::Token;

/// These share one level in NQC.
pub const LOGIC: &[Terminal] = &[
    Terminal::Equal,
    Terminal::BangEqual,
    Terminal::Less,
    Terminal::LessEqual,
    Terminal::Greater,
    Terminal::GreaterEqual,
    Terminal::DoubleAmpersand,
    Terminal::DoubleBar,
];

fn tightness_in_c(operator: &Token<'_>) -> u8 {
    match operator.terminal() {
        Some(Terminal::DoubleBar) => 0,
        Some(Terminal::DoubleAmpersand) => 1,
        Some(Terminal::Equal | Terminal::BangEqual) => 2,
        _ => 3,
    }
}

/// The operators at the top of the operand of a prefix operator.
fn swallowed<'e, 'a>(expr: &'e Expr<'a>) -> Option<(&'e Token<'a>, &'e [(Token<'a>, Expr<'a>)])> {
    match &expr.kind {
        ExprKind::Prefix(prefix, operand) if let ExprKind::Chain(_, links) = &operand.kind => {
            Some((prefix, links))
        }
        _ => None,
    }
}

fn wide_prefix(prefix: &Token<'_>, whole: &Expr<'_>) -> Diagnostic {
    Diagnostic::warning(
        whole.span,
        format!("this `{}` applies to everything after it", prefix.text),
    )
    .label("C would apply it to the first operand only")
    .help("add parentheses to say which you mean")
}

/// Looks only at the top of the expression.
pub fn find(expr: &Expr<'_>) -> Option<Diagnostic> {
    let is_sum =
        |links: &[(Token<'_>, Expr<'_>)]| links[0].0.is_any(&[Terminal::Plus, Terminal::Minus]);
    if let Some((prefix, links)) = swallowed(expr) {
        // `-a * b` has the same value either way.
        return (prefix.is(Terminal::Bang) || is_sum(links)).then(|| wide_prefix(prefix, expr));
    }
    let ExprKind::Chain(_, links) = &expr.kind else {
        return None;
    };
    if links[0].0.is_any(LOGIC) {
        let pair = links
            .windows(2)
            .find(|pair| tightness_in_c(&pair[0].0) < tightness_in_c(&pair[1].0))?;
        let first = pair[0].0;
        let second = pair[1].0;
        let warning = Diagnostic::warning(
            second.span,
            format!(
                "`{}` is applied after the `{}` before it",
                second.text, first.text
            ),
        );
        return Some(
            warning
                .label("C would apply this one first")
                .help("in NQC these go left to right; add parentheses to say which you mean"),
        );
    }
    // But `x / -a * b` does not.
    let (operator, last) = links.last()?;
    let (prefix, inner) = swallowed(last)?;
    if is_sum(links) || !prefix.is(Terminal::Minus) || is_sum(inner) {
        return None;
    }
    let mut operators = inner.iter().map(|(operator, _)| operator).chain([operator]);
    if operators.all(|operator| operator.is(Terminal::Star)) {
        return None;
    }
    Some(wide_prefix(prefix, last))
}
