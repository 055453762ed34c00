//! Statements, and the actuals of a call.

use super::constants::evaluate;
use super::{Checker, UNKNOWN, Wanted};
use crate::diagnostic::Diagnostic;
use crate::front::index::Role;
use crate::front::luca::syntax::{self, Designator, Operand, StatementKind as Written};
use crate::front::luca::tree::{Counting, Expr, ExprKind, Place, Statement, StatementKind};
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::source::Span;
use crate::wording::count;

const READABLE: [SymbolId; 3] = [SymbolId::INTEGER, SymbolId::REAL, SymbolId::CHAR];

impl<'a> Checker<'a, '_> {
    pub(super) fn sequence(&mut self, statements: &[syntax::Statement<'a>]) -> Vec<Statement> {
        statements
            .iter()
            .filter_map(|it| {
                Some(Statement {
                    kind: self.statement(it)?,
                    span: it.span,
                })
            })
            .collect()
    }

    /// The parts are checked before any `?`, so that an error in one does not hide those in the next.
    fn statement(&mut self, statement: &syntax::Statement<'a>) -> Option<StatementKind> {
        Some(match &statement.kind {
            Written::Assign(target, value) => self.assignment(target, value)?,
            Written::Call(callee, actuals) => self.call(callee, actuals, statement.span)?,
            Written::Write(value) => StatementKind::Write(self.writable(value)?),
            Written::Read(target) => StatementKind::Read(self.readable(target)?),
            Written::If(condition, then, otherwise) => {
                let condition = self.value_of(condition, SymbolId::BOOLEAN);
                let then = self.sequence(then);
                let otherwise = self.sequence(otherwise);
                StatementKind::If(condition?, then, otherwise)
            }
            Written::While(condition, body) => {
                let condition = self.value_of(condition, SymbolId::BOOLEAN);
                let body = self.sequence(body);
                StatementKind::While(condition?, body)
            }
            Written::Repeat(body, condition) => StatementKind::Repeat(
                self.sequence(body),
                self.value_of(condition, SymbolId::BOOLEAN)?,
            ),
            Written::For(counting, body) => {
                let counting = match counting {
                    Ok(heading) => self.counting(heading),
                    Err(remains) => self.expression(remains).and(None),
                };
                let body = self.sequence(body);
                StatementKind::For(Box::new(counting?), body)
            }
            Written::Loop(body) => {
                self.open_loops += 1;
                let body = self.sequence(body);
                self.open_loops -= 1;
                StatementKind::Loop(body)
            }
            Written::Exit if self.open_loops == 0 => {
                let error = Diagnostic::error(statement.span, "`EXIT` is outside any `LOOP`");
                return self.fail(error.help("`EXIT` does not leave a `WHILE`, `REPEAT` or `FOR`"));
            }
            Written::Exit => StatementKind::Exit,
            Written::WriteLine => StatementKind::WriteLine,
            Written::Collect => StatementKind::Collect,
            Written::Broken(remains) => return self.expression(remains).and(None),
        })
    }

    fn assigned(&mut self, target: &Designator<'a>) -> Option<Place> {
        let place = self.assignable(target)?;
        self.note_role(target, Role::Assignment);
        Some(place)
    }

    fn assignment(
        &mut self,
        target: &Designator<'a>,
        value: &syntax::Expr<'a>,
    ) -> Option<StatementKind> {
        let target = self.assigned(target);
        let value = self.expression(value);
        let target = target?;
        if self.is_aggregate(target.ty) {
            let error = Diagnostic::error(
                target.span,
                "an array or record cannot be assigned as a whole",
            );
            return self.fail(
                error
                    .label(format!("this has the type {}", self.shown(target.ty)))
                    .help("assign its parts one by one"),
            );
        }
        let value = self.convert(
            value?,
            target.ty,
            Some((
                target.span,
                format!("this has the type {}", self.shown(target.ty)),
            )),
        )?;
        Some(StatementKind::Assign(target, value))
    }

    fn writable(&mut self, value: &syntax::Expr<'a>) -> Option<Expr> {
        let value = self.expression(value)?;
        if READABLE.contains(&value.ty) || value.ty == SymbolId::STRING {
            return Some(value);
        }
        let error = Diagnostic::error(
            value.span,
            format!(
                "`WRITE` cannot write a value of type {}",
                self.shown(value.ty)
            ),
        );
        let help = match value.ty {
            SymbolId::BOOLEAN => {
                Some(r#"write `IF b THEN WRITE "TRUE"; ELSE WRITE "FALSE"; ENDIF;`"#)
            }
            ty if self.is_aggregate(ty) => Some("write its parts one by one"),
            _ => None,
        };
        self.fail(
            error
                .label("expected `INTEGER`, `REAL`, `CHAR` or a string")
                .help_if(help),
        )
    }

    fn readable(&mut self, target: &Designator<'a>) -> Option<Place> {
        let target = self.assigned(target)?;
        if READABLE.contains(&target.ty) {
            return Some(target);
        }
        let error = Diagnostic::error(
            target.span,
            format!(
                "`READ` cannot read a value of type {}",
                self.shown(target.ty)
            ),
        );
        self.fail(error.label("expected `INTEGER`, `REAL` or `CHAR`"))
    }

    fn counting(&mut self, heading: &syntax::Counting<'a>) -> Option<Counting> {
        let counter = self.assignable(&heading.counter).and_then(|counter| {
            let error =
                Diagnostic::error(counter.span, "a `FOR` loop counts with an INTEGER variable");
            match counter.ty {
                _ if !heading.counter.selectors.is_empty() => {
                    self.fail(error.label("expected a plain name"))
                }
                SymbolId::INTEGER => Some(counter),
                other => self.fail(error.label(format!("this has the type {}", self.shown(other)))),
            }
        });
        let [first, last] =
            [&heading.first, &heading.last].map(|bound| self.value_of(bound, SymbolId::INTEGER));
        let step =
            heading
                .step
                .as_ref()
                .map_or(Some(1), |step| match self.constant_integer(step)? {
                    0 => self.fail(Diagnostic::error(
                        step.span,
                        "the step of a `FOR` loop cannot be 0",
                    )),
                    step => Some(step),
                });
        let last = last.map(|last| match evaluate(&last, self.word) {
            Ok(known) => Expr {
                kind: ExprKind::Constant(known),
                ..last
            },
            Err(_) => last,
        });
        Some(Counting {
            counter: counter?,
            first: first?,
            last: last?,
            step: step?,
        })
    }

    /// The procedure or method, and for a method its object.
    fn callee(&mut self, callee: &Designator<'a>) -> Option<(SymbolId, Option<Place>)> {
        let (symbol, name, object) = match callee.selectors.split_last() {
            None => (
                self.lookup(callee.name, Wanted::Procedure)?,
                callee.name,
                self.own_object(callee.name.span),
            ),
            Some(((selector, span), rest)) => match (self.place(callee.name, rest)?, selector) {
                (object, &syntax::Selector::Member(name)) if self.is_class(object.ty) => {
                    (self.member(object.ty, name)?, name, Some(object))
                }
                (object, syntax::Selector::Member(_)) => {
                    return self.fail(self.wrong_selector(&object, selector, *span));
                }
                (object, syntax::Selector::Field(_)) if self.is_class(object.ty) => {
                    return self.fail(self.wrong_selector(&object, selector, *span));
                }
                _ => {
                    return self.fail(Diagnostic::error(
                        callee.span(),
                        "only a procedure or a method can be called",
                    ));
                }
            },
        };
        match self.builder.kind(symbol) {
            SymbolKind::Procedure { .. } => Some((symbol, None)),
            SymbolKind::Method { .. } => Some((symbol, object)),
            _ => self.fail(self.not_a("a procedure or method", name, symbol)),
        }
    }

    fn call(
        &mut self,
        callee: &Designator<'a>,
        actuals: &[syntax::Expr<'a>],
        span: Span,
    ) -> Option<StatementKind> {
        let callee = self.callee(callee);
        let formals = callee
            .as_ref()
            .and_then(|(symbol, _)| self.matching_formals(*symbol, actuals.len(), span));
        let Some(((symbol, object), formals)) = callee.zip(formals) else {
            for actual in actuals {
                self.expression(actual);
            }
            return None;
        };
        let actuals: Vec<_> = actuals
            .iter()
            .zip(formals)
            .map(|(actual, formal)| self.actual(actual, formal, symbol))
            .collect();
        Some(StatementKind::Call(
            symbol,
            object
                .map(|object| Some(object.load()))
                .into_iter()
                .chain(actuals)
                .collect::<Option<_>>()?,
        ))
    }

    /// The formals that the written actuals are for, if they are as many.
    fn matching_formals(
        &mut self,
        callee: SymbolId,
        written: usize,
        span: Span,
    ) -> Option<Vec<SymbolId>> {
        let (procedure, hidden) = match *self.builder.kind(callee) {
            SymbolKind::Method { procedure, .. } => (procedure, 1),
            _ => (callee, 0),
        };
        let formals = &self.builder.formals(procedure)[hidden..];
        match formals.len() {
            _ if self.incomplete.contains(&procedure) => None,
            expected if expected == written => Some(formals.to_vec()),
            expected => {
                let error = Diagnostic::error(
                    span,
                    format!(
                        "`{}` takes {}",
                        self.builder.name(callee),
                        count(expected, "argument")
                    ),
                );
                self.fail(
                    error
                        .label(format!("expected {expected}, found {written}"))
                        .also(self.span_of(callee), "declared here"),
                )
            }
        }
    }

    fn actual(
        &mut self,
        actual: &syntax::Expr<'a>,
        formal: SymbolId,
        callee: SymbolId,
    ) -> Option<Expr> {
        let SymbolKind::Formal { ty, is_var, .. } = *self.builder.kind(formal) else {
            return None;
        };
        let declared_at = self.span_of(formal);
        let reason = format!("for this {}formal", if is_var { "VAR " } else { "" });
        let value = match &actual.kind {
            _ if !is_var => self
                .expression(actual)
                .and_then(|value| self.convert(value, ty, Some((declared_at, reason.clone()))))?,
            syntax::ExprKind::Operand(Operand::Designator(variable)) => {
                let place = self.assignable(variable)?;
                // It is not yet known what a procedure does that calls itself, nor what an override of a method does.
                let is_known = callee != self.context.procedure
                    && matches!(self.builder.kind(callee), SymbolKind::Procedure { .. });
                if is_known {
                    self.note_role(variable, Role::PassedAsVar(declared_at.start));
                }
                place.load()
            }
            _ => {
                self.expression(actual)?;
                return self.fail(
                    Diagnostic::error(actual.span, "expected a variable, found an expression")
                        .also(declared_at, reason),
                );
            }
        };
        if is_var && value.ty != ty && ty != UNKNOWN {
            let error = Diagnostic::error(value.span, "mismatched types")
                .label(format!(
                    "expected {}, found {}",
                    self.shown(ty),
                    self.shown(value.ty)
                ))
                .also(declared_at, reason);
            return self.fail(error.help("a VAR actual must have exactly the type of its formal"));
        }
        Some(match value.kind {
            ExprKind::Load(place) if is_var || self.is_aggregate(ty) => Expr {
                kind: ExprKind::Address(place),
                ..value
            },
            _ => value,
        })
    }
}
