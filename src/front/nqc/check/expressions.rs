//! The types of expressions and calls.

use super::{Checker, Meaning};
use crate::diagnostic::Diagnostic;
use crate::front::expression;
use crate::front::nqc::surprises;
use crate::front::nqc::syntax::{self, Operand};
use crate::front::nqc::tree::{Call, Callee, Expr, ExprKind, Logic, Type};
use crate::front::suspects::division_by_zero;
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Token};
use crate::machine::Constant;
use crate::source::Span;
use crate::wording::count;

type Links<'s, 'a> = &'s [(Token<'a>, syntax::Expr<'a>)];

/// What a call needs to know of its callee.
struct Signature {
    callee: Callee,
    formals: Vec<(Type, Span)>,
    result: Option<Type>,
    declared_at: Span,
}

fn is_nil(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Constant(Constant::Null))
}

fn is_string(expr: &syntax::Expr<'_>) -> bool {
    matches!(expr.kind, syntax::ExprKind::Literal(literal) if literal.kind == Kind::String)
}

fn logic_of(operator: &Token<'_>) -> Logic {
    match operator.terminal().and_then(Terminal::comparison) {
        Some(comparison) => Logic::Compare(comparison),
        None if operator.is(Terminal::DoubleAmpersand) => Logic::And,
        None => Logic::Or,
    }
}

fn mismatch(found: &Expr, wanted: Type) -> Diagnostic {
    let help = match found.ty {
        _ if is_nil(found) => None,
        ty if ty.pointer() == wanted => Some("`&` gives a pointer to a variable"),
        ty if ty == wanted.pointer() => Some(
            "`DEREF p` gives what a pointer leads to, and `&p[1]` the next pointer; to test one, compare it with `NIL`",
        ),
        Type::STR if wanted == Type::INT => Some(
            "`ATOI` gives the number in a string, and `WRITES` writes one; strings cannot be joined",
        ),
        Type::INT if wanted == Type::STR => {
            Some("a number does not convert to a string; `WRITEI` writes one")
        }
        _ => None,
    };
    let shown = if is_nil(found) {
        "NIL".to_owned()
    } else {
        found.ty.to_string()
    };
    Diagnostic::error(found.span, "mismatched types")
        .label(format!("expected `{wanted}`, found `{shown}`"))
        .help_if(help)
}

impl<'a> Checker<'a, '_> {
    /// `reason` points at what asks for the type.
    pub(super) fn value_of(
        &mut self,
        expr: &syntax::Expr<'a>,
        wanted: Type,
        reason: (Span, &str),
    ) -> Option<Expr> {
        let expr = self.leaning_to(expr, Some(wanted))?;
        if expr.ty == wanted {
            Some(expr)
        } else {
            self.fail(mismatch(&expr, wanted).also(reason.0, reason.1))
        }
    }

    pub(super) fn expression(&mut self, expr: &syntax::Expr<'a>) -> Option<Expr> {
        self.leaning_to(expr, None)
    }

    /// NIL and a matrix can each have more than one type, and take the one that is `wanted`.
    fn leaning_to(&mut self, expr: &syntax::Expr<'a>, wanted: Option<Type>) -> Option<Expr> {
        if let Some(warning) = surprises::find(expr) {
            self.diagnostics.push(warning);
        }
        let kind = match &expr.kind {
            _ if let Some(literal) = expr.negated_integer() => {
                return self.literal(literal, true, expr.span);
            }
            syntax::ExprKind::Literal(literal) => return self.literal(*literal, false, expr.span),
            syntax::ExprKind::Group(inner) => return self.leaning_to(inner, wanted),
            syntax::ExprKind::Operand(Operand::Place(place)) => {
                return self.place_value(place, wanted);
            }
            syntax::ExprKind::Operand(Operand::AddressOf(place)) => {
                return self
                    .assignable(place)
                    .map(|it| self.address_of(it, expr.span));
            }
            syntax::ExprKind::Operand(Operand::Call(name, arguments)) => {
                let call = self.call(*name, arguments, expr.span)?;
                let Some(ty) = call.result else {
                    return self.fail(Diagnostic::error(
                        expr.span,
                        format!("`{}` has no result", name.text),
                    ));
                };
                return Some(Expr {
                    kind: ExprKind::Call(call),
                    ty,
                    span: expr.span,
                });
            }
            syntax::ExprKind::Prefix(operator, operand) if operator.is(Terminal::Bang) => {
                ExprKind::Not(Box::new(self.integer(operand)?))
            }
            syntax::ExprKind::Prefix(_, operand) => {
                ExprKind::Negate(Box::new(self.integer(operand)?))
            }
            syntax::ExprKind::Chain(first, links) if links[0].0.is_any(surprises::LOGIC) => {
                self.logic(first, links)?
            }
            syntax::ExprKind::Chain(first, links) => {
                // Two strings with a `+` between are one mistake.
                let first = self.integer(first);
                if first.is_none() && links.iter().any(|(_, right)| is_string(right)) {
                    return None;
                }
                let links: Vec<_> = links
                    .iter()
                    .map(|(it, right)| {
                        let (operator, right) =
                            (it.terminal()?.arithmetic()?, self.integer(right)?);
                        if let ExprKind::Constant(value) = &right.kind {
                            self.diagnostics
                                .push_if(division_by_zero(operator, value, right.span));
                        }
                        Some((operator, it.span, right))
                    })
                    .collect();
                ExprKind::Arithmetic(Box::new(first?), links.into_iter().collect::<Option<_>>()?)
            }
            syntax::ExprKind::Broken(pieces) => {
                for piece in pieces {
                    let outer = self.diagnostics.trust_until(Some(piece.trusted_until));
                    self.expression(&piece.operand);
                    self.diagnostics.trust_until(outer);
                }
                return None;
            }
        };
        Some(Expr {
            kind,
            ty: Type::INT,
            span: expr.span,
        })
    }

    fn literal(&mut self, literal: Token<'a>, is_negated: bool, span: Span) -> Option<Expr> {
        let (value, ty) = match literal.kind {
            Kind::Integer => (
                Constant::Integer(
                    self.diagnostics
                        .take(expression::integer(literal, is_negated, self.word))?,
                ),
                Type::INT,
            ),
            Kind::String => (
                Constant::String(literal.contents().replace("\\n", "\n")),
                Type::STR,
            ),
            _ => {
                return self.fail(Diagnostic::error(
                    span,
                    "NQC has no real numbers or characters",
                ));
            }
        };
        Some(Expr {
            kind: ExprKind::Constant(value),
            ty,
            span,
        })
    }

    /// Only the first two operands can be pointers, since every later link has a 1 or a 0 on its left.
    fn logic(&mut self, first: &syntax::Expr<'a>, links: Links<'_, 'a>) -> Option<ExprKind> {
        let (operator, second) = &links[0];
        let mut first = if operator.is_any(&[Terminal::Equal, Terminal::BangEqual]) {
            self.expression(first)
        } else {
            self.integer(first)
        };
        let second = match &mut first {
            Some(left) => self.compared_with(left, second),
            None => self.expression(second),
        };
        let mut operands = vec![second];
        for (_, right) in &links[1..] {
            operands.push(self.integer(right));
        }
        let link = |((operator, _), operand): (&(Token<'_>, _), Option<Expr>)| {
            Some((logic_of(operator), operand?))
        };
        let checked = links
            .iter()
            .zip(operands)
            .map(link)
            .collect::<Option<_>>()?;
        Some(ExprKind::Logic(Box::new(first?), checked))
    }

    /// The right operand of a comparison. NIL or a matrix takes the type of the other operand, on either side.
    fn compared_with(&mut self, left: &mut Expr, right: &syntax::Expr<'a>) -> Option<Expr> {
        if left.ty == Type::STR {
            let error = Diagnostic::error(left.span, "strings cannot be compared")
                .help("compare numbers: `ATOI` gives the number in a string");
            return self.fail(error);
        }
        let right = self.leaning_to(right, Some(left.ty))?;
        match left.kind {
            _ if right.ty == left.ty => {}
            _ if is_nil(left) && right.ty.refs > 0 => {}
            _ if is_nil(left) => return self.fail(mismatch(&right, left.ty)),
            ExprKind::Rows(matrix) if right.ty == Type::INT.pointer() => {
                *left = self.variable_value(matrix, left.span, Some(right.ty))
            }
            _ => {
                let reason = format!("this has the type `{}`", left.ty);
                return self.fail(mismatch(&right, left.ty).also(left.span, reason));
            }
        }
        Some(right)
    }

    fn signature(&mut self, name: Token<'a>) -> Option<Signature> {
        let built_in = |callee, takes: Option<Type>, result| {
            Some(Signature {
                callee,
                formals: takes.into_iter().map(|ty| (ty, Span::default())).collect(),
                result,
                declared_at: Span::default(),
            })
        };
        let error = match (
            name.terminal(),
            self.scopes.look_up_here(self.functions, name),
        ) {
            (Some(Terminal::Read), _) => return built_in(Callee::Read, None, Some(Type::STR)),
            (Some(Terminal::Atoi), _) => {
                return built_in(Callee::Atoi, Some(Type::STR), Some(Type::INT));
            }
            (Some(Terminal::WriteI), _) => {
                return built_in(Callee::WriteInteger, Some(Type::INT), None);
            }
            (Some(Terminal::WriteS), _) => {
                return built_in(Callee::WriteString, Some(Type::STR), None);
            }
            (_, Some((Meaning::Function(id), declared_at))) if id <= self.current => {
                let formals = self.written[id]
                    .formals
                    .as_ref()?
                    .iter()
                    .map(|formal| (formal.ty, formal.name.span))
                    .collect();
                return Some(Signature {
                    callee: Callee::Function(id),
                    formals,
                    result: self.written[id].result,
                    declared_at,
                });
            }
            (_, Some((_, later))) => Diagnostic::error(
                name.span,
                format!("`{}` is used before its declaration", name.text),
            )
            .also(later, "declared here"),
            (_, None) => {
                Diagnostic::error(name.span, format!("there is no function `{}`", name.text))
            }
        };
        self.scopes
            .report_missing(self.functions, name, |_| true, error, self.diagnostics);
        None
    }

    /// The signature, if it has as many formals as the call at `span` has arguments.
    fn with_count(
        &mut self,
        signature: Signature,
        name: Token<'a>,
        found: usize,
        span: Span,
    ) -> Option<Signature> {
        let expected = signature.formals.len();
        if expected == found {
            return Some(signature);
        }
        let error = Diagnostic::error(
            span,
            format!("`{}` takes {}", name.text, count(expected, "argument")),
        )
        .label(format!("expected {expected}, found {found}"))
        .also(signature.declared_at, "declared here");
        self.fail(error)
    }

    pub(super) fn call(
        &mut self,
        name: Token<'a>,
        arguments: &[syntax::Expr<'a>],
        span: Span,
    ) -> Option<Call> {
        let signature = self
            .signature(name)
            .and_then(|signature| self.with_count(signature, name, arguments.len(), span));
        let Some(Signature {
            callee,
            formals,
            result,
            ..
        }) = signature
        else {
            for argument in arguments {
                self.expression(argument);
            }
            return None;
        };
        let arguments: Vec<_> = arguments
            .iter()
            .zip(formals)
            .map(|(it, (ty, span))| self.value_of(it, ty, (span, "for this parameter")))
            .collect();
        Some(Call {
            callee,
            arguments: arguments.into_iter().collect::<Option<_>>()?,
            result,
            span,
        })
    }
}
