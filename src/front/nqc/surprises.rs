//! Warnings for expressions that NQC's grammar groups otherwise than C's would.

use super::syntax::{Expr, ExprKind};
use crate::diagnostic::Diagnostic;
use crate::front::lexer::Token;

/// These share one level in NQC.
pub const LOGIC: &[&str] = &["=", "!=", "<", "<=", ">", ">=", "&&", "||"];

fn tightness_in_c(operator: &Token<'_>) -> u8 {
    match operator.text {
        "||" => 0,
        "&&" => 1,
        "=" | "!=" => 2,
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
    let is_sum = |links: &[(Token<'_>, Expr<'_>)]| links[0].0.is_any(&["+", "-"]);
    if let Some((prefix, links)) = swallowed(expr) {
        // `-a * b` has the same value either way.
        return (prefix.is("!") || is_sum(links)).then(|| wide_prefix(prefix, expr));
    }
    let ExprKind::Chain(_, links) = &expr.kind else {
        return None;
    };
    if links[0].0.is_any(LOGIC) {
        let pair = links
            .windows(2)
            .find(|pair| tightness_in_c(&pair[0].0) < tightness_in_c(&pair[1].0))?;
        let (first, second) = (pair[0].0, pair[1].0);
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
    let (operator, last) = links.last().filter(|_| !is_sum(links))?;
    let (prefix, inner) =
        swallowed(last).filter(|(prefix, inner)| prefix.is("-") && !is_sum(inner))?;
    inner
        .iter()
        .map(|(it, _)| it)
        .chain([operator])
        .any(|it| !it.is("*"))
        .then(|| wide_prefix(prefix, last))
}
