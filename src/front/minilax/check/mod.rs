//! The context checks, with the wording of the MiniLAX specification. A name is visible in its whole block, so
//! all declarations are entered before any body is checked. Whatever has an error in it is `None`.

mod bodies;

use std::collections::HashMap;

use super::syntax::{self, Declaration};
use super::tree::{Array, Procedure, ProcedureId, Program, Type, Variable, VariableId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::SkippedNames;
use crate::front::expression;
use crate::front::lexer::Token;
use crate::front::scopes::{ScopeId, Scopes};
use crate::limits::MAX_TYPE_DEPTH;
use crate::machine::WordSize;
use crate::wording::types_too_deep;

#[derive(Clone, Copy)]
enum Meaning {
    Variable(VariableId),
    Procedure(ProcedureId),
    /// Its declaration has an error.
    Unknown,
}

struct Checker<'a, 'b> {
    word: WordSize,
    diagnostics: &'b mut Diagnostics,
    program: Program<'a>,
    scopes: Scopes<'a, Meaning>,
    array_numbers: HashMap<Array, usize>,
    /// For each procedure: its scope, its body, and whether all its formals are known.
    blocks: Vec<(ScopeId, &'b [syntax::Statement<'a>], bool)>,
    current: ProcedureId,
}

pub fn check<'a>(
    syntax: &syntax::Procedure<'a>,
    skipped: SkippedNames<'a>,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Program<'a> {
    let (program, array_numbers, blocks) = Default::default();
    let mut checker = Checker {
        word,
        diagnostics,
        program,
        scopes: Scopes::new(skipped),
        array_numbers,
        blocks,
        current: 0,
    };
    checker.declare_procedure(syntax, None, 0);
    for id in 0..checker.blocks.len() {
        checker.current = id;
        checker.program.procedures[id].body = checker.sequence(checker.blocks[id].1);
    }
    checker.program
}

impl<'a, 'b> Checker<'a, 'b> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    fn shown(&self, mut ty: Type) -> String {
        let mut text = String::from("`");
        while let Type::Array(number) = ty {
            let Array { low, high, element } = self.program.arrays[number];
            text += &format!("ARRAY [{low}..{high}] OF ");
            ty = element;
        }
        text + match ty {
            Type::Integer => "INTEGER`",
            Type::Real => "REAL`",
            _ => "BOOLEAN`",
        }
    }

    fn bind(&mut self, scope: ScopeId, name: Token<'a>, meaning: Meaning) {
        if name.text.contains('_') {
            self.diagnostics.push(Diagnostic::error(
                name.span,
                "an identifier holds only letters and digits",
            ));
        }
        let declared = self.scopes.declare(
            scope,
            name.text,
            name.span,
            meaning,
            "identifier already declared",
        );
        self.diagnostics.take(declared);
    }

    fn declare_procedure(
        &mut self,
        syntax: &'b syntax::Procedure<'a>,
        outer: Option<ScopeId>,
        level: usize,
    ) {
        let (id, scope) = (self.blocks.len(), self.scopes.open(outer));
        let written = syntax.formals.as_deref().unwrap_or_default();
        let formals: Vec<_> = written
            .iter()
            .filter_map(|formal| self.declare_variable(formal, id, scope, !formal.is_var))
            .collect();
        self.blocks.push((
            scope,
            &syntax.body,
            syntax.formals.is_some() && formals.len() == written.len(),
        ));
        let (locals, body, uses, calls) = Default::default();
        self.program.procedures.push(Procedure {
            name: syntax.name,
            level,
            formals,
            locals,
            body,
            end: syntax.end,
            uses,
            calls,
        });
        for declaration in &syntax.declarations {
            match declaration {
                Declaration::Variable(variable) => {
                    let local = self.declare_variable(variable, id, scope, false);
                    self.program.procedures[id].locals.extend(local);
                }
                Declaration::Procedure(inner) => {
                    self.bind(scope, inner.name, Meaning::Procedure(self.blocks.len()));
                    self.declare_procedure(inner, Some(scope), level + 1);
                }
            }
        }
    }

    fn declare_variable(
        &mut self,
        syntax: &syntax::Variable<'a>,
        owner: ProcedureId,
        scope: ScopeId,
        must_be_simple: bool,
    ) -> Option<VariableId> {
        let ty = syntax
            .ty
            .as_ref()
            .and_then(|written| match self.resolve(written)? {
                Type::Array(_) if must_be_simple => self.fail(
                    Diagnostic::error(written.span, "value parameter must have simple type")
                        .help("pass an array as a VAR parameter"),
                ),
                ty => Some(ty),
            });
        let id = ty.map(|ty| {
            self.program.variables.push(Variable {
                name: syntax.name,
                ty,
                owner,
                is_var: syntax.is_var,
            });
            self.program.variables.len() - 1
        });
        self.bind(
            scope,
            syntax.name,
            id.map_or(Meaning::Unknown, Meaning::Variable),
        );
        id
    }

    fn resolve(&mut self, written: &syntax::Type<'a>) -> Option<Type> {
        if written.bounds.len() > MAX_TYPE_DEPTH {
            return self.fail(types_too_deep(written.simple.span));
        }
        let simple = match written.simple.text {
            "INTEGER" => Type::Integer,
            "REAL" => Type::Real,
            _ => Type::Boolean,
        };
        written.bounds.iter().try_rfold(simple, |element, bounds| {
            let [low, high] = bounds.map(|bound| {
                self.diagnostics
                    .take(expression::integer(bound, false, self.word))
            });
            let array = Array {
                low: low?,
                high: high?,
                element,
            };
            if array.low > array.high {
                return self.fail(Diagnostic::error(
                    bounds[0].span.to(bounds[1].span),
                    "lower bound exceeds upper bound",
                ));
            }
            Some(Type::Array(
                *self.array_numbers.entry(array).or_insert_with(|| {
                    self.program.arrays.push(array);
                    self.program.arrays.len() - 1
                }),
            ))
        })
    }
}
