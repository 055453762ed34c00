//! Declares the types, each after those that it contains.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic, types_too_deep};
use crate::limits::MAX_TYPE_DEPTH;
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind, TypeDef};
use crate::lvm::types::{Class, Field, FieldId, Shape, TypeId};
use crate::source::Span;

/// How deep each declared type is; `None` while its parts are being declared.
type Depths = HashMap<SymbolId, Option<usize>>;

impl Table<'_> {
    pub(super) fn declare_types(&mut self) -> Checked<()> {
        use SymbolId as S;
        let basic = [
            S::INTEGER,
            S::REAL,
            S::CHAR,
            S::STRING,
            S::BOOLEAN,
            S::OBJECT,
        ];
        self.type_ids
            .extend(basic.into_iter().zip(self.types.ids()));
        let mut depths: Depths = basic.into_iter().map(|id| (id, Some(0))).collect();
        let module = self.module;
        for &id in module.symbols.keys() {
            self.declare(id, &mut depths, 0)?;
        }
        // A reference may lead to any type, so the targets are filled in once all have their numbers.
        for (&id, symbol) in &module.symbols {
            if let (SymbolKind::Type(definition), Some(&ty)) =
                (&symbol.kind, self.type_ids.get(&id))
                && !basic.contains(&id)
            {
                self.types[ty].shape = self.shape(ty, id, definition, symbol.origin.span)?;
                let first_index = module.debug.first_indices.get(&id);
                self.types[ty].first_index = first_index.copied().unwrap_or(0);
            }
        }
        Ok(())
    }

    /// The types whose layout this one's depends on. A field of a class type is only a reference.
    fn parts(&self, definition: &TypeDef) -> Vec<SymbolId> {
        let kind = |id: &SymbolId| self.module.symbols.get(id).map(|symbol| &symbol.kind);
        let types_of = |members: &[SymbolId]| {
            members
                .iter()
                .filter_map(|id| kind(id)?.value_type())
                .collect()
        };
        let (mut parts, parent): (Vec<_>, _) = match definition {
            TypeDef::Array { element, .. } => (vec![*element], None),
            TypeDef::Record { fields } => (types_of(fields), None),
            TypeDef::Class { members, parent } => (types_of(members), Some(*parent)),
            _ => (Vec::new(), None),
        };
        parts.retain(|part| !matches!(kind(part), Some(SymbolKind::Type(TypeDef::Class { .. }))));
        parts.extend(parent);
        parts
    }

    /// Gives a type its number, after its parts, and returns its depth.
    fn declare(&mut self, id: SymbolId, depths: &mut Depths, nesting: usize) -> Checked<usize> {
        let Some(Symbol {
            name,
            origin,
            kind: SymbolKind::Type(definition),
            ..
        }) = self.module.symbols.get(&id)
        else {
            return Ok(0);
        };
        let too_deep = || types_too_deep(origin.span);
        match (depths.get(&id), definition) {
            (Some(&Some(depth)), _) => return Ok(depth),
            (Some(None), TypeDef::Class { .. }) => {
                return Err(Diagnostic::error(
                    origin.span,
                    format!("the class `{name}` extends itself"),
                ));
            }
            (Some(None), _) => {
                return Err(Diagnostic::error(
                    origin.span,
                    format!("the type `{name}` contains itself"),
                )
                .help("a type can refer to itself only through a RefType or a class"));
            }
            (None, TypeDef::Basic | TypeDef::Enum { .. }) => return Ok(0),
            (None, _) if nesting > MAX_TYPE_DEPTH => return Err(too_deep()),
            (None, _) => {}
        }
        depths.insert(id, None);
        let mut depth = 1;
        for part in self.parts(definition) {
            depth = depth.max(1 + self.declare(part, depths, nesting + 1)?);
        }
        if depth > MAX_TYPE_DEPTH {
            return Err(too_deep());
        }
        depths.insert(id, Some(depth));
        self.type_ids
            .insert(id, self.types.add(name, Shape::Record(IndexVec::new())));
        Ok(depth)
    }

    fn shape(
        &mut self,
        ty: TypeId,
        id: SymbolId,
        definition: &TypeDef,
        span: Span,
    ) -> Checked<Shape> {
        Ok(match *definition {
            TypeDef::Array { count: 0, .. } => {
                return Err(
                    Diagnostic::error(span, "an array needs at least one element")
                        .label("found a count of 0"),
                );
            }
            TypeDef::Array { count, element } => Shape::Array {
                count,
                element: self.value_type(element, span)?,
            },
            TypeDef::Ref { target } => Shape::Pointer(self.value_type(target, span)?),
            TypeDef::Vector { element } => Shape::Vector(self.value_type(element, span)?),
            TypeDef::Record { ref fields } => {
                Shape::Record(self.members(ty, id, fields, span, &["FieldSy"])?)
            }
            TypeDef::Class {
                ref members,
                parent,
            } => {
                let is_root = [SymbolId::NO_TYPE, SymbolId::NO_SYMBOL].contains(&parent);
                let parent = if is_root {
                    TypeId::OBJECT
                } else {
                    self.type_of_form(parent, span, &["ClassType"])?
                };
                let fields = self.members(ty, id, members, span, &["FieldSy", "MethodSy"])?;
                Shape::Class(Class {
                    parent: Some(parent),
                    fields,
                    ..Class::default()
                })
            }
            TypeDef::Basic | TypeDef::Enum { .. } => Shape::Integer,
        })
    }

    /// Checks the members of a record or class, and returns the fields among them.
    fn members(
        &mut self,
        ty: TypeId,
        owner: SymbolId,
        ids: &[SymbolId],
        span: Span,
        forms: &[&str],
    ) -> Checked<IndexVec<FieldId, Field>> {
        let mut fields = IndexVec::new();
        for &id in ids {
            let Symbol {
                name, origin, kind, ..
            } = self.of_form(id, span, forms)?;
            if let SymbolKind::Field { parent, .. } | SymbolKind::Method { parent, .. } = *kind
                && parent != owner
            {
                return Err(Diagnostic::error(
                    origin.span,
                    format!("`{name}` names the wrong parent"),
                )
                .label(format!("expected {owner}, found {parent}"))
                .also(span, "it is listed here"));
            }
            if let Some(field_type) = kind.value_type() {
                if self.fields.insert(id, (ty, fields.next_idx())).is_some() {
                    return Err(Diagnostic::error(
                        span,
                        format!("the field `{name}` is listed twice"),
                    ));
                }
                fields.push(Field {
                    name: name.clone(),
                    ty: self.value_type(field_type, origin.span)?,
                });
            }
        }
        Ok(fields)
    }
}
