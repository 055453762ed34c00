//! Checks NQC's functions in order: one can call itself and those before it. What has an error is `None`.

mod expressions;
mod places;

use index_vec::{IndexSlice, IndexVec};

use super::syntax;
use super::tree::{
    Expr, ExprKind, Function, FunctionId, Program, Statement, Type, Variable, VariableId,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::Reading;
use crate::front::expression;
use crate::front::index::{Extent, Kind, NameIndex, Scope, ScopeId};
use crate::front::scopes::{DECLARED_TWICE, Declared, Scopes};
use crate::front::token::Token;
use crate::limits::MAX_DATA_BYTES;
use crate::machine::WordSize;
use crate::source::Span;

#[derive(Clone, Copy)]
enum Meaning {
    Function(FunctionId),
    Variable(VariableId),
    /// Its declaration has an error.
    Unknown,
}

struct Checker<'a, 'b> {
    word: WordSize,
    diagnostics: &'b mut Diagnostics,
    written: &'b IndexSlice<FunctionId, [syntax::Function<'a>]>,
    /// Functions and variables are named apart.
    scopes: Scopes<'a, 'b, Meaning>,
    functions: ScopeId,
    scope: ScopeId,
    current: FunctionId,
    variables: IndexVec<VariableId, Variable<'a>>,
}

pub fn check<'a>(
    written: &[syntax::Function<'a>],
    reading: Reading<'a>,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<Program<'a>> {
    let written: &IndexSlice<FunctionId, _> = IndexSlice::new(written);
    let may_have_lost_main = diagnostics.has_errors();
    let mut scopes = Scopes::new(reading, index);
    let functions = scopes.open_globals();
    for (id, function) in written.iter_enumerated() {
        diagnostics.take(scopes.declare(
            functions,
            Declared::new(function.name, Kind::Procedure, function.extent),
            Meaning::Function(id),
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
        current: FunctionId::new(0),
        variables: IndexVec::new(),
    };
    let functions = written.indices().map(|id| checker.function(id)).collect();
    checker.scopes.close();
    let main = match written.position(|function| function.name.text == "MAIN") {
        Some(main) => main,
        None if may_have_lost_main => return None,
        None => return diagnostics.fail(no_main(&written.raw)),
    };
    let has_formals = written[main]
        .formals
        .as_ref()
        .is_some_and(|formals| !formals.is_empty());
    if written[main].result != Some(Type::INT) || has_formals {
        let error = Diagnostic::error(written[main].name.span, "`MAIN` has the wrong heading");
        return diagnostics.fail(error.label("expected `INT MAIN()`"));
    }
    Some(Program { functions, main })
}

fn no_main(written: &[syntax::Function<'_>]) -> Diagnostic {
    let like_main = written
        .iter()
        .find(|function| function.name.text.eq_ignore_ascii_case("MAIN"));
    let span = match (like_main, written.last()) {
        (Some(function), _) => function.name.span,
        (None, Some(last)) => last.end,
        (None, None) => Span::default(),
    };
    let error = Diagnostic::error(span, "the program has no `MAIN`");
    error.help("it starts at `INT MAIN()`, in upper case")
}

impl<'a> Checker<'a, '_> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.fail(error)
    }

    fn function(&mut self, id: FunctionId) -> Function<'a> {
        let written = &self.written[id];
        self.current = id;
        self.scope = self.scopes.open(Scope {
            parent: Some(self.functions),
            reach: Some(written.extent.whole),
            ..Scope::default()
        });
        let formals = written.formals.as_deref().unwrap_or_default();
        let result = written.result.map(|ty| syntax::Variable {
            name: written.name,
            ty,
            sizes: Vec::new(),
            span: written.extent.heading,
        });
        let variables = formals
            .iter()
            .map(|it| (it, Kind::Formal { is_var: false }))
            .chain(result.iter().map(|it| (it, Kind::Result)))
            .chain(written.locals.iter().map(|it| (it, Kind::Variable)));
        for (variable, kind) in variables {
            let name = Declared::new(variable.name, kind, Extent::without_body(variable.span));
            let meaning = self
                .variable(variable)
                .map_or(Meaning::Unknown, Meaning::Variable);
            let declared = self
                .scopes
                .declare(self.scope, name, meaning, DECLARED_TWICE);
            self.diagnostics.take(declared);
        }
        let body = self.sequence(&written.body);
        let variables = std::mem::take(&mut self.variables);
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
            ..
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
                return Some(self.variables.push(Variable {
                    name,
                    ty,
                    sizes,
                    is_pointed_to: false,
                    has_rows: false,
                }));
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
                let Some(target) = self.assigned(target) else {
                    self.expression(value);
                    return None;
                };
                let value = self.value_of(
                    value,
                    target.ty,
                    (target.span, &format!("this has the type `{}`", target.ty)),
                )?;
                Statement::Assign(target, value)
            }
            syntax::Statement::Broken(remains) => return self.expression(remains).and(None),
            syntax::Statement::Call(name, arguments, span) => {
                Statement::Call(self.call(*name, arguments, *span)?)
            }
            syntax::Statement::If(condition, then, otherwise) => {
                let condition = self.integer(condition);
                let then = self.sequence(then);
                let otherwise = self.sequence(otherwise);
                Statement::If(condition?, then, otherwise)
            }
            syntax::Statement::Loop {
                condition,
                is_until,
                tests_first,
                body,
            } => {
                let condition = self.integer(condition);
                let body = self.sequence(body);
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
