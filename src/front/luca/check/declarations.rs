//! Enters the declarations in the symbol table, numbered in the order of the source.

use super::{Checker, Context, UNKNOWN, Wanted};
use crate::diagnostic::Diagnostic;
use crate::front::index::{Extent, Kind, Scope, ScopeId};
use crate::front::luca::parser::LEXICON;
use crate::front::luca::syntax::{Declaration, Definition, Name, Procedure, Typed};
use crate::front::scopes::{DECLARED_TWICE, Declared};
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef, predeclared};

/// REF types and fields of classes, each with the name of a type that may not be declared yet.
pub type Forward<'a> = Vec<(SymbolId, Name<'a>)>;

impl<'a, 'b> Checker<'a, 'b> {
    pub(super) fn predeclare(&mut self) {
        for (id, symbol) in predeclared() {
            if let Some(name) = LEXICON
                .predeclared
                .iter()
                .find(|&&name| name == symbol.name)
            {
                let is_type = matches!(symbol.kind, SymbolKind::Type(_));
                let kind = if is_type { Kind::Type } else { Kind::Constant };
                self.bind(self.globals, Declared::built_in(name, kind), id);
            }
        }
    }

    pub(super) fn bind(&mut self, scope: ScopeId, name: Declared<'a>, symbol: SymbolId) {
        let declared = self.scopes.declare(scope, name, symbol, DECLARED_TWICE);
        self.diagnostics.take(declared);
    }

    pub(super) fn add(&mut self, name: Name<'a>, kind: SymbolKind) -> SymbolId {
        self.builder
            .add_symbol(name.text, name.span, self.context.procedure, kind)
    }

    pub(super) fn declare(
        &mut self,
        declaration: &Declaration<'a>,
        meaning: Option<SymbolKind>,
    ) -> SymbolId {
        let &Declaration {
            name, kind, extent, ..
        } = declaration;
        let symbol = meaning.map_or(SymbolId::NO_SYMBOL, |meaning| self.add(name, meaning));
        self.bind(
            self.context.scope,
            Declared::new(name, kind, extent),
            symbol,
        );
        symbol
    }

    pub(super) fn declare_block(&mut self, procedure: &'b Procedure<'a>) {
        let mut forward = Forward::new();
        for declaration in &procedure.declarations {
            self.declaration(declaration, &mut forward);
        }
        for (symbol, name) in forward {
            let declared = self
                .scopes
                .look_up_here(self.context.scope, name)
                .map(|(symbol, _)| symbol);
            let found = declared
                .or_else(|| self.lookup(name, Wanted::Type))
                .filter(|&found| found != SymbolId::NO_SYMBOL);
            let ty = found.and_then(|found| self.as_type(name, found));
            let ty = self.storable(name, ty);
            let kind = match *self.builder.kind(symbol) {
                SymbolKind::Field { parent, .. } => SymbolKind::Field { ty, parent },
                _ => SymbolKind::Type(TypeDef::Ref { target: ty }),
            };
            self.builder.define(symbol, kind);
        }
        self.bodies.push((self.context, procedure));
    }

    fn storable(&mut self, name: Name<'a>, ty: Option<SymbolId>) -> SymbolId {
        if ty == Some(SymbolId::STRING) {
            let error = Diagnostic::error(name.span, "only a constant can be a `STRING`");
            self.diagnostics
                .push(error.help("keep text in an `ARRAY n OF CHAR`"));
            return UNKNOWN;
        }
        ty.unwrap_or(UNKNOWN)
    }

    fn variable_type(&mut self, name: Name<'a>) -> SymbolId {
        let ty = self.type_named(name);
        self.storable(name, ty)
    }

    fn declaration(&mut self, declaration: &'b Declaration<'a>, forward: &mut Forward<'a>) {
        let name = declaration.name;
        let is_local = self.context.procedure != SymbolId::MAIN;
        let kind = match &declaration.definition {
            Definition::Variable(ty) => Some(SymbolKind::Variable {
                ty: self.variable_type(*ty),
            }),
            Definition::Constant(ty, value) => {
                let ty = self.type_named(*ty);
                self.constant(value, ty)
                    .zip(ty)
                    .map(|(value, ty)| SymbolKind::Const { ty, value })
            }
            Definition::Array(count, element) => {
                let count = self.element_count(count);
                let element = self.part_type(*element, name);
                Some(SymbolKind::Type(TypeDef::Array {
                    count: count.unwrap_or(1),
                    element,
                }))
            }
            Definition::Ref(target) => {
                let pointer = self.declare(
                    declaration,
                    Some(SymbolKind::Type(TypeDef::Ref { target: UNKNOWN })),
                );
                return forward.push((pointer, *target));
            }
            Definition::Record(fields) => return self.record(declaration, fields),
            Definition::Procedure(_) if is_local => self.fail(nested(name, "a procedure")),
            Definition::Class { methods, .. } if is_local && !methods.is_empty() => {
                self.fail(nested(name, "a class with methods"))
            }
            Definition::Class {
                parent,
                fields,
                methods,
                ..
            } => {
                return self.class(declaration, *parent, fields, methods, forward);
            }
            Definition::Procedure(procedure) => {
                let symbol = self.declare(declaration, Some(SymbolKind::empty_procedure()));
                return self.procedure(symbol, procedure, None);
            }
            Definition::Invalid => None,
        };
        self.declare(declaration, kind);
    }

    /// The type of an element or field of `whole`.
    fn part_type(&mut self, part: Name<'a>, whole: Name<'a>) -> SymbolId {
        let is_shadowing = self.context.scope != self.globals
            && self.scopes.get(self.globals, part.text).is_some();
        if part.text == whole.text && !is_shadowing {
            let error = Diagnostic::error(
                part.span,
                format!("the type `{}` contains itself", whole.text),
            );
            self.diagnostics
                .push(error.help("a type can refer to itself only through a `REF` or a class"));
            return UNKNOWN;
        }
        self.variable_type(part)
    }

    fn record(&mut self, declaration: &Declaration<'a>, fields: &[Typed<'a>]) {
        let types: Vec<_> = fields
            .iter()
            .map(|field| self.part_type(field.ty, declaration.name))
            .collect();
        let parent = self.declare(declaration, Some(SymbolKind::Type(TypeDef::Basic)));
        let scope = self.scopes.open_members(None);
        self.members.insert(parent, scope);
        let fields = fields.iter().zip(types).map(|(field, ty)| {
            let symbol = self.add(field.name, SymbolKind::Field { ty, parent });
            self.bind(scope, field.declared_as(Kind::Field), symbol);
            symbol
        });
        let record = TypeDef::Record {
            fields: fields.collect(),
        };
        self.builder.define(parent, SymbolKind::Type(record));
    }

    pub(super) fn procedure(
        &mut self,
        symbol: SymbolId,
        procedure: &'b Procedure<'a>,
        class: Option<SymbolId>,
    ) {
        let end_line = self.builder.origin(procedure.end).line;
        self.builder
            .symbols
            .entry(symbol)
            .and_modify(|symbol| symbol.origin.line = end_line);
        if !procedure.has_all_formals {
            self.incomplete.insert(symbol);
        }

        // A formal may have the name of its type, so the types are looked up first.
        let types: Vec<_> = procedure
            .formals
            .iter()
            .map(|formal| self.variable_type(formal.ty))
            .collect();
        let scope = self.scopes.open(Scope {
            parent: Some(self.globals),
            members: class.map(|class| self.members[&class]),
            reach: Some(procedure.extent.whole),
            ..Scope::default()
        });
        let outer = std::mem::replace(
            &mut self.context,
            Context {
                procedure: symbol,
                scope,
                class,
            },
        );
        if let Some(class) = class {
            let formal = self
                .builder
                .add_formal("SELF", procedure.name.span, symbol, class, false);
            self.bind(
                scope,
                Declared::built_in("SELF", Kind::Formal { is_var: false }),
                formal,
            );
        }
        for (written, ty) in procedure.formals.iter().zip(types) {
            let &Typed { name, is_var, .. } = written;
            let formal = self
                .builder
                .add_formal(name.text, name.span, symbol, ty, is_var);
            self.bind(scope, written.declared_as(Kind::Formal { is_var }), formal);
        }
        self.declare_block(procedure);
        self.context = outer;
    }
}

impl<'a> Typed<'a> {
    pub(super) fn declared_as(&self, kind: Kind) -> Declared<'a> {
        Declared::new(self.name, kind, Extent::without_body(self.span))
    }
}

fn nested(name: Name<'_>, what: &str) -> Diagnostic {
    Diagnostic::error(
        name.span,
        format!("{what} cannot be declared inside a procedure"),
    )
    .help("move it to the level of the program")
}
