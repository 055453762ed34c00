//! The context checks, with the wording of the MiniLAX specification. A name is visible in its whole block, so
//! all declarations are entered before any body is checked. Whatever has an error in it is `None`.

mod bodies;

use std::collections::HashMap;

use index_vec::IndexVec;

use super::syntax::{self, Declaration};
use super::tree::{Array, ArrayId, Procedure, ProcedureId, Program, Type, Variable, VariableId};
use crate::diagnostic::{Diagnostic, Diagnostics, types_too_deep};
use crate::front::cursor::Reading;
use crate::front::expression;
use crate::front::index::{Extent, Kind, NameIndex, Scope, ScopeId};
use crate::front::scopes::{Declared, Scopes};
use crate::front::terminal::Terminal;
use crate::front::token::Token;
use crate::limits::MAX_TYPE_DEPTH;
use crate::machine::WordSize;

#[derive(Clone, Copy)]
enum Meaning {
    Variable(VariableId),
    Procedure(ProcedureId),
    /// Its declaration has an error.
    Unknown,
}

/// What is kept of a procedure until its body is checked.
struct Block<'a, 'b> {
    scope: ScopeId,
    body: &'b [syntax::Statement<'a>],
    has_all_formals: bool,
}

struct Checker<'a, 'b> {
    word: WordSize,
    diagnostics: &'b mut Diagnostics,
    program: Program<'a>,
    scopes: Scopes<'a, 'b, Meaning>,
    array_numbers: HashMap<Array, ArrayId>,
    blocks: IndexVec<ProcedureId, Block<'a, 'b>>,
    current: ProcedureId,
}

pub fn check<'a>(
    syntax: &syntax::Procedure<'a>,
    reading: Reading<'a>,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Program<'a> {
    let mut checker = Checker {
        word,
        diagnostics,
        program: Program::default(),
        scopes: Scopes::new(reading, index),
        array_numbers: HashMap::new(),
        blocks: IndexVec::new(),
        current: ProcedureId::PROGRAM,
    };
    checker.declare_procedure(syntax, None, ProcedureId::PROGRAM, 0);
    for id in checker.blocks.indices() {
        checker.current = id;
        checker.program.procedures[id].body = checker.sequence(checker.blocks[id].body);
    }
    checker.scopes.close();
    checker.program
}

impl<'a, 'b> Checker<'a, 'b> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.fail(error)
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

    fn bind(&mut self, scope: ScopeId, name: Declared<'a>, meaning: Meaning) {
        if name.text.contains('_') {
            self.diagnostics.push(Diagnostic::error(
                name.span,
                "an identifier holds only letters and digits",
            ));
        }
        let declared = self
            .scopes
            .declare(scope, name, meaning, "identifier already declared");
        self.diagnostics.take(declared);
    }

    fn declare_procedure(
        &mut self,
        syntax: &'b syntax::Procedure<'a>,
        outer: Option<ScopeId>,
        parent: ProcedureId,
        level: usize,
    ) {
        let id = self.blocks.next_idx();
        let scope = self.scopes.open(Scope {
            parent: outer,
            reach: Some(syntax.extent.whole),
            ..Scope::default()
        });
        let written = syntax.formals.as_deref().unwrap_or_default();
        let formals: Vec<_> = written
            .iter()
            .filter_map(|formal| {
                self.declare_variable(
                    formal,
                    id,
                    scope,
                    Kind::Formal {
                        is_var: formal.is_var,
                    },
                )
            })
            .collect();
        self.blocks.push(Block {
            scope,
            body: &syntax.body,
            has_all_formals: syntax.formals.is_some() && formals.len() == written.len(),
        });
        self.program.procedures.push(Procedure {
            name: syntax.name,
            level,
            parent,
            formals,
            locals: Vec::new(),
            body: Vec::new(),
            end: syntax.end,
            uses: Vec::new(),
            calls: Vec::new(),
        });
        for declaration in &syntax.declarations {
            match declaration {
                Declaration::Variable(variable) => {
                    let local = self.declare_variable(variable, id, scope, Kind::Variable);
                    self.program.procedures[id].locals.extend(local);
                }
                Declaration::Procedure(inner) => {
                    self.bind(
                        scope,
                        Declared::new(inner.name, Kind::Procedure, inner.extent),
                        Meaning::Procedure(self.blocks.next_idx()),
                    );
                    self.declare_procedure(inner, Some(scope), id, level + 1);
                }
            }
        }
    }

    fn declare_variable(
        &mut self,
        syntax: &syntax::Variable<'a>,
        owner: ProcedureId,
        scope: ScopeId,
        kind: Kind,
    ) -> Option<VariableId> {
        let ty = syntax
            .ty
            .as_ref()
            .and_then(|written| match self.resolve(written)? {
                Type::Array(_) if kind == (Kind::Formal { is_var: false }) => self.fail(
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
            })
        });
        self.bind(
            scope,
            Declared::new(syntax.name, kind, Extent::without_body(syntax.span)),
            id.map_or(Meaning::Unknown, Meaning::Variable),
        );
        id
    }

    fn resolve(&mut self, written: &syntax::Type<'a>) -> Option<Type> {
        if written.bounds.len() > MAX_TYPE_DEPTH {
            return self.fail(types_too_deep(written.simple.span));
        }
        let simple = match written.simple.terminal()? {
            Terminal::Integer => Type::Integer,
            Terminal::Real => Type::Real,
            _ => Type::Boolean,
        };
        let mut ty = simple;
        for bounds in written.bounds.iter().rev() {
            ty = Type::Array(self.array_of(ty, bounds)?);
        }
        Some(ty)
    }

    fn array_of(&mut self, element: Type, bounds: &[Token<'a>; 2]) -> Option<ArrayId> {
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
        let known = self.array_numbers.entry(array);
        Some(*known.or_insert_with(|| self.program.arrays.push(array)))
    }
}
