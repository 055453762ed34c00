//! The checks on statements and expressions.

use super::{Checker, Meaning};
use crate::diagnostic::Diagnostic;
use crate::front::expression;
use crate::front::index::{self, Role};
use crate::front::minilax::syntax::{self, Operand};
use crate::front::minilax::tree::{Expr, ExprKind, Operator, Place, Statement, Type, VariableId};
use crate::front::suspects::index_out_of_range;
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Token};
use crate::machine::Constant;
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    pub(super) fn sequence(&mut self, statements: &[syntax::Statement<'a>]) -> Vec<Statement> {
        statements
            .iter()
            .filter_map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &syntax::Statement<'a>) -> Option<Statement> {
        const CONDITION: &str = "boolean expression required";
        Some(match statement {
            syntax::Statement::Assign(target, value) => {
                let target = self.assigned(target);
                let value = self.expression(value);
                self.assignment(target?, value?)?
            }
            syntax::Statement::Call(name, actuals, span) => self.call(*name, actuals, *span)?,
            syntax::Statement::If(condition, then, otherwise) => {
                let condition = self.value_of(condition, Type::Boolean, CONDITION);
                let then = self.sequence(then);
                let otherwise = self.sequence(otherwise);
                Statement::If(condition?, then, otherwise)
            }
            syntax::Statement::While(condition, body) => {
                let condition = self.value_of(condition, Type::Boolean, CONDITION);
                let body = self.sequence(body);
                Statement::While(condition?, body)
            }
            syntax::Statement::Read(target) => {
                let target = self.assigned(target)?;
                self.require_simple(target.ty, target.span)?;
                Statement::Read(target)
            }
            syntax::Statement::Write(value) => {
                let value = self.expression(value)?;
                self.require_simple(value.ty, value.span)?;
                Statement::Write(value)
            }
            syntax::Statement::Broken(remains) => return self.expression(remains).and(None),
        })
    }

    fn assigned(&mut self, target: &syntax::Address<'a>) -> Option<Place> {
        let place = self.place(target)?;
        self.scopes.note_role(target.name, Role::Assignment);
        Some(place)
    }

    fn require_simple(&mut self, ty: Type, span: Span) -> Option<()> {
        if !matches!(ty, Type::Array(_)) {
            return Some(());
        }
        let error = Diagnostic::error(span, "simple type operand required");
        self.fail(error.label(format!("found {}", self.shown(ty))))
    }

    fn mismatch(&self, message: &str, found: &Expr, wanted: Type) -> Diagnostic {
        let help = match (found.ty, wanted) {
            (Type::Integer, Type::Boolean) => Some(
                "a number is not a condition: write `0 < n`. `NOT` binds tightest, so write `NOT (a < b)`",
            ),
            (Type::Real, Type::Integer) => Some("nothing makes a REAL an INTEGER"),
            _ => None,
        };
        Diagnostic::error(found.span, message)
            .label(format!(
                "expected {}, found {}",
                self.shown(wanted),
                self.shown(found.ty)
            ))
            .help_if(help)
    }

    fn assignment(&mut self, target: Place, value: Expr) -> Option<Statement> {
        const MESSAGE: &str = "types not assignment compatible";
        match (target.ty, value.ty) {
            (Type::Array(_), _) => self.fail(
                Diagnostic::error(target.span, MESSAGE)
                    .label("an array cannot be assigned as a whole")
                    .help("assign its elements one by one, in a `WHILE`"),
            ),
            (Type::Real, Type::Integer) => Some(Statement::Assign(
                target,
                Expr {
                    ty: Type::Real,
                    span: value.span,
                    kind: ExprKind::Float(Box::new(value)),
                },
            )),
            (wanted, found) if wanted == found => Some(Statement::Assign(target, value)),
            (wanted, _) => self.fail(self.mismatch(MESSAGE, &value, wanted).also(
                target.span,
                format!("this has the type {}", self.shown(wanted)),
            )),
        }
    }

    fn lookup(
        &mut self,
        name: Token<'a>,
        is_wanted: fn(index::Kind) -> bool,
    ) -> Option<(Meaning, Span)> {
        let scope = self.blocks[self.current].scope;
        let found = self.scopes.look_up(scope, name);
        if found.is_none() {
            let error = Diagnostic::error(name.span, "identifier not declared")
                .label(format!("no `{}` is visible here", name.text))
                .help("every variable and procedure is declared between `DECLARE` and `BEGIN`");
            self.scopes
                .report_missing(scope, name, is_wanted, error, self.diagnostics);
        }
        found
    }

    fn call(
        &mut self,
        name: Token<'a>,
        actuals: &[syntax::Expr<'a>],
        span: Span,
    ) -> Option<Statement> {
        let actuals: Vec<_> = actuals
            .iter()
            .map(|actual| self.expression(actual))
            .collect();
        let (callee, declared_at) = match self.lookup(name, index::Kind::is_callable)? {
            (Meaning::Procedure(callee), declared_at) if self.blocks[callee].has_all_formals => {
                (callee, declared_at)
            }
            (Meaning::Variable(_), declared_at) => {
                return self.fail(
                    Diagnostic::error(name.span, "only procedures can be called")
                        .also(declared_at, "it is a variable"),
                );
            }
            _ => return None,
        };
        let formals = self.program.procedures[callee].formals.clone();
        if actuals.len() != formals.len() {
            let error = Diagnostic::error(
                span,
                format!(
                    "too {} actual parameters",
                    if actuals.len() < formals.len() {
                        "few"
                    } else {
                        "many"
                    }
                ),
            );
            return self.fail(
                error
                    .label(format!(
                        "expected {}, found {}",
                        formals.len(),
                        actuals.len()
                    ))
                    .also(declared_at, "declared here"),
            );
        }
        self.program.procedures[self.current].calls.push(callee);
        let actuals: Vec<_> = actuals
            .into_iter()
            .zip(formals)
            .map(|(actual, formal)| self.actual(actual?, formal))
            .collect();
        Some(Statement::Call(
            callee,
            actuals.into_iter().collect::<Option<_>>()?,
            span,
        ))
    }

    fn actual(&mut self, actual: Expr, formal: VariableId) -> Option<Expr> {
        let formal = &self.program.variables[formal];
        match actual.kind {
            _ if actual.ty != formal.ty => self.fail(
                self.mismatch("parameter type incompatible", &actual, formal.ty)
                    .also(formal.name.span, "for this parameter"),
            ),
            _ if !formal.is_var => Some(actual),
            ExprKind::Load(place) => Some(Expr {
                kind: ExprKind::Address(place),
                ..actual
            }),
            _ => self.fail(
                Diagnostic::error(actual.span, "variable required")
                    .also(formal.name.span, "for this VAR parameter"),
            ),
        }
    }

    fn place(&mut self, syntax::Address { name, indices }: &syntax::Address<'a>) -> Option<Place> {
        let indices: Vec<_> = indices
            .iter()
            .map(|(index, span)| {
                (
                    self.value_of(index, Type::Integer, "integer expression required"),
                    *span,
                )
            })
            .collect();
        let variable = match self.lookup(*name, index::Kind::is_value)? {
            (Meaning::Variable(variable), _) => variable,
            (Meaning::Procedure(_), declared_at) => {
                return self.fail(
                    Diagnostic::error(name.span, "variable required")
                        .also(declared_at, "it is a procedure")
                        .help(
                            "a procedure has no result; it passes one back through a VAR parameter",
                        ),
                );
            }
            (Meaning::Unknown, _) => return None,
        };
        self.program.procedures[self.current].uses.push(variable);
        let mut place = Place {
            variable,
            indices: Vec::new(),
            ty: self.program.variables[variable].ty,
            span: name.span,
        };
        for (index, span) in indices {
            let Type::Array(array) = place.ty else {
                return self.fail(
                    Diagnostic::error(place.span, "only arrays can be indexed")
                        .label(format!("this has the type {}", self.shown(place.ty))),
                );
            };
            let index = index?;
            if let ExprKind::Constant(Constant::Integer(value)) = index.kind {
                let bounds = self.program.arrays[array];
                self.diagnostics.push_if(index_out_of_range(
                    value,
                    index.span,
                    bounds.low,
                    bounds.high,
                ));
            }
            place.indices.push((array, index));
            place.ty = self.program.arrays[array].element;
            place.span = span;
        }
        Some(place)
    }

    fn value_of(&mut self, expr: &syntax::Expr<'a>, wanted: Type, message: &str) -> Option<Expr> {
        let expr = self.expression(expr)?;
        if expr.ty == wanted {
            Some(expr)
        } else {
            self.fail(self.mismatch(message, &expr, wanted))
        }
    }

    fn expression(&mut self, expr: &syntax::Expr<'a>) -> Option<Expr> {
        let (kind, ty) = match &expr.kind {
            syntax::ExprKind::Literal(literal) => self
                .literal(*literal)
                .map(|(value, ty)| (ExprKind::Constant(value), ty))?,
            syntax::ExprKind::Operand(Operand::Truth(truth)) => (
                ExprKind::Constant(Constant::Integer((*truth).into())),
                Type::Boolean,
            ),
            syntax::ExprKind::Operand(Operand::Address(address)) => {
                let place = self.place(address)?;
                let ty = place.ty;
                (ExprKind::Load(place), ty)
            }
            syntax::ExprKind::Group(inner) => return self.expression(inner),

            syntax::ExprKind::Prefix(_, operand) => (
                ExprKind::Not(Box::new(self.value_of(
                    operand,
                    Type::Boolean,
                    "operand types incompatible",
                )?)),
                Type::Boolean,
            ),
            syntax::ExprKind::Chain(first, links) => self.chain(first, links)?,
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
            ty,
            span: expr.span,
        })
    }

    fn literal(&mut self, literal: Token<'a>) -> Option<(Constant, Type)> {
        self.diagnostics.take(match literal.kind {
            Kind::Integer => expression::integer(literal, false, self.word)
                .map(|value| (Constant::Integer(value), Type::Integer)),
            Kind::Real if literal.text.contains('.') => expression::real(literal, self.word)
                .map(|value| (Constant::Real(value), Type::Real)),
            Kind::Real => Err(
                Diagnostic::error(literal.span, "a real constant needs a point")
                    .help("write it as in `1.0E6`"),
            ),
            _ => Err(Diagnostic::error(
                literal.span,
                "MiniLAX has no strings or characters",
            )),
        })
    }

    fn chain(
        &mut self,
        first: &syntax::Expr<'a>,
        links: &[(Token<'a>, syntax::Expr<'a>)],
    ) -> Option<(ExprKind, Type)> {
        let first = self.expression(first);
        let rights: Vec<_> = links
            .iter()
            .map(|(_, right)| self.expression(right))
            .collect();
        let first = first?;
        let mut checked = Vec::new();
        let mut ty = first.ty;
        let mut span = first.span;
        for (&(token, _), right) in links.iter().zip(rights) {
            let right = right?;
            let (operator, result) = match (token.terminal()?, ty) {
                (Terminal::Plus, Type::Integer | Type::Real) if ty == right.ty => {
                    (Operator::Plus, ty)
                }
                (Terminal::Star, Type::Integer | Type::Real) if ty == right.ty => {
                    (Operator::Times, ty)
                }
                (Terminal::Less, Type::Integer | Type::Real | Type::Boolean) if ty == right.ty => {
                    (Operator::Less, Type::Boolean)
                }
                _ => {
                    let is_mixed = matches!(
                        (ty, right.ty),
                        (Type::Integer, Type::Real) | (Type::Real, Type::Integer)
                    );
                    let mut error = Diagnostic::error(token.span, "operand types incompatible")
                        .also(span, self.shown(ty))
                        .also(right.span, self.shown(right.ty));
                    let whole = if ty == Type::Integer && checked.is_empty() {
                        &first
                    } else {
                        &right
                    };
                    if is_mixed && let ExprKind::Constant(Constant::Integer(value)) = whole.kind {
                        error = error.fix(whole.span, format!("{value}.0"));
                    }
                    return self.fail(error.help_if(is_mixed.then_some(
                        "an INTEGER becomes a REAL only when it is assigned to a REAL variable",
                    )));
                }
            };
            ty = result;
            span = span.to(right.span);
            checked.push((operator, right));
        }
        Some((ExprKind::Chain(Box::new(first), checked), ty))
    }
}
