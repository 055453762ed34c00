//! Checks NQC's functions in order: one can call itself and those before it. What has an error is `None`.

mod expressions;
mod places;

use super::syntax;
use super::tree::{
    Expr, ExprKind, Function, FunctionId, Program, Statement, Type, Variable, VariableId,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::SkippedNames;
use crate::front::expression;
use crate::front::lexer::Token;
use crate::front::scopes::{DECLARED_TWICE, ScopeId, Scopes};
use crate::limits::MAX_DATA_BYTES;
use crate::machine::WordSize;
use crate::source::Span;

struct Checker<'a, 'b> {
    word: WordSize,
    diagnostics: &'b mut Diagnostics,
    written: &'b [syntax::Function<'a>],
    /// Functions and variables are named apart. A variable whose declaration has an error is `None`.
    scopes: Scopes<'a, Option<usize>>,
    functions: ScopeId,
    scope: ScopeId,
    current: FunctionId,
    variables: Vec<Variable<'a>>,
}

pub fn check<'a>(
    written: &[syntax::Function<'a>],
    skipped: SkippedNames<'a>,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Option<Program<'a>> {
    let may_have_main = diagnostics.has_errors();
    let mut scopes = Scopes::new(skipped);
    let functions = scopes.open(None);
    for (id, function) in written.iter().enumerate() {
        diagnostics.take(scopes.declare(
            functions,
            function.name.text,
            function.name.span,
            Some(id),
            DECLARED_TWICE,
        ));
    }
    let mut checker = Checker {
        word,
        diagnostics,
        written,
        scopes,
        functions,
        scope: functions,
        current: 0,
        variables: Vec::new(),
    };
    let functions = (0..written.len()).map(|id| checker.function(id)).collect();
    match written
        .iter()
        .position(|function| function.name.text == "MAIN")
    {
        None if may_have_main => None,
        None => {
            let like_main = written
                .iter()
                .find(|function| function.name.text.eq_ignore_ascii_case("MAIN"));
            let span = like_main
                .map(|it| it.name.span)
                .or(written.last().map(|it| it.end))
                .unwrap_or_default();
            checker.fail(
                Diagnostic::error(span, "the program has no `MAIN`")
                    .help("it starts at `INT MAIN()`"),
            )
        }
        Some(main)
            if written[main].result != Some(Type::INT)
                || written[main]
                    .formals
                    .as_ref()
                    .is_some_and(|it| !it.is_empty()) =>
        {
            checker.fail(
                Diagnostic::error(written[main].name.span, "`MAIN` has the wrong heading")
                    .label("expected `INT MAIN()`"),
            )
        }
        Some(main) => Some(Program { functions, main }),
    }
}

impl<'a> Checker<'a, '_> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    fn function(&mut self, id: FunctionId) -> Function<'a> {
        let written = &self.written[id];
        (self.current, self.scope) = (id, self.scopes.open(None));
        let formals = written.formals.as_deref().unwrap_or_default();
        let result = written.result.map(|ty| syntax::Variable {
            name: written.name,
            ty,
            sizes: Vec::new(),
        });
        for variable in formals.iter().chain(&result).chain(&written.locals) {
            let (name, meaning) = (variable.name, self.variable(variable));
            let declared =
                self.scopes
                    .declare(self.scope, name.text, name.span, meaning, DECLARED_TWICE);
            self.diagnostics.take(declared);
        }
        let (body, variables) = (
            self.sequence(&written.body),
            std::mem::take(&mut self.variables),
        );
        Function {
            name: written.name,
            variables,
            formal_count: formals.len(),
            has_result: result.is_some(),
            body,
            end: written.end,
        }
    }

    fn variable(
        &mut self,
        &syntax::Variable {
            name,
            ty,
            ref sizes,
        }: &syntax::Variable<'a>,
    ) -> Option<VariableId> {
        let sizes: Vec<_> = sizes
            .iter()
            .map(|&size| self.size(size))
            .collect::<Option<_>>()?;
        let count = sizes
            .iter()
            .fold(1, |count: u64, &size| count.saturating_mul(size as u64));
        let error = match name.text {
            "NIL" => Diagnostic::error(name.span, DECLARED_TWICE).label("`NIL` is predeclared"),
            _ if !sizes.is_empty() && ty != Type::INT => {
                Diagnostic::error(name.span, "an array holds only `INT`")
                    .label(format!("found `{ty}`"))
            }
            _ if count > MAX_DATA_BYTES / 8 => {
                Diagnostic::error(name.span, "this array is too large")
                    .label(format!("the limit is {} GiB", MAX_DATA_BYTES >> 30))
            }
            _ => {
                self.variables.push(Variable {
                    name,
                    ty,
                    sizes,
                    is_pointed_to: false,
                    has_rows: false,
                });
                return Some(self.variables.len() - 1);
            }
        };
        self.fail(error)
    }

    fn size(&mut self, literal: Token<'a>) -> Option<i64> {
        match self
            .diagnostics
            .take(expression::integer(literal, false, self.word))?
        {
            0 => self.fail(Diagnostic::error(
                literal.span,
                "an array needs at least one element",
            )),
            size => Some(size),
        }
    }

    fn sequence(&mut self, statements: &[syntax::Statement<'a>]) -> Vec<Statement> {
        statements
            .iter()
            .filter_map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &syntax::Statement<'a>) -> Option<Statement> {
        Some(match statement {
            syntax::Statement::Assign(target, value) => {
                let Some(target) = self.assignable(target) else {
                    return self.expression(value).and(None);
                };
                let value = self.value_of(
                    value,
                    target.ty,
                    (target.span, &format!("this has the type `{}`", target.ty)),
                )?;
                Statement::Assign(target, value)
            }
            syntax::Statement::Call(name, arguments, span) => {
                Statement::Call(self.call(*name, arguments, *span)?)
            }
            syntax::Statement::If(condition, then, otherwise) => {
                let (condition, then, otherwise) = (
                    self.integer(condition),
                    self.sequence(then),
                    self.sequence(otherwise),
                );
                Statement::If(condition?, then, otherwise)
            }
            syntax::Statement::Loop {
                condition,
                is_until,
                tests_first,
                body,
            } => {
                let (condition, body) = (self.integer(condition), self.sequence(body));
                let negate = |it: Expr| {
                    if *is_until {
                        Expr {
                            ty: it.ty,
                            span: it.span,
                            kind: ExprKind::Not(Box::new(it)),
                        }
                    } else {
                        it
                    }
                };
                Statement::Loop {
                    condition: negate(condition?),
                    tests_first: *tests_first,
                    body,
                }
            }
        })
    }

    fn integer(&mut self, expr: &syntax::Expr<'a>) -> Option<Expr> {
        self.value_of(expr, Type::INT, (Span::default(), ""))
    }
}
