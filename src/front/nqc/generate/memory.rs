//! Where NQC's variables live, and what its pointers are.
//!
//! LVM cannot store the address of a local. So a variable that some pointer leads into lives in a vector on the
//! heap, and a pointer is a vector and an offset. That lets every use be checked, and keeps the variable alive
//! for as long as a pointer to it is.

use super::Generator;
use crate::front::nqc::tree::{Expr, ExprKind, Place, PlaceKind, Type, Variable, VariableId};
use crate::lvm::instruction::{Naming, Op, Operand, When};
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::{Arithmetic, Comparison, Constant, Number};
use crate::source::Span;

const INTEGER: SymbolId = SymbolId::INTEGER;
const ADD: Op = Op::Arithmetic(Number::Integer, Arithmetic::Add);
const MULTIPLY: Op = Op::Arithmetic(Number::Integer, Arithmetic::Multiply);

/// The LVM variables or fields that hold one value: one for an INT or a STR, two for a pointer.
pub type Parts = Vec<SymbolId>;

/// The variables that hold a pointer's vector and offset, until the statement ends. `None` is zero.
pub type Pointer = [Option<SymbolId>; 2];

#[derive(Clone)]
pub enum Home {
    Plain(Parts),
    Array(SymbolId),
    Heap {
        vector: SymbolId,
        rows: Option<SymbolId>,
    },
}

impl Generator<'_> {
    fn type_of(&self, symbol: SymbolId) -> SymbolId {
        self.code.kind(symbol).value_type().unwrap_or(symbol)
    }

    fn part_types(&mut self, ty: Type, span: Span) -> Vec<(&'static str, SymbolId)> {
        match ty.target() {
            Some(target) => vec![("", self.vector_of(target, span)), ("_offset", INTEGER)],
            None => vec![(
                "",
                if ty.is_text {
                    SymbolId::STRING
                } else {
                    INTEGER
                },
            )],
        }
    }

    fn vector_of(&mut self, ty: Type, span: Span) -> SymbolId {
        if let Some(&known) = self.vectors.get(&ty) {
            return known;
        }
        let name = ty.to_string().replace(' ', "_");
        let parts = self.part_types(ty, span);
        let mut element = parts[0].1;
        if ty.refs > 0 {
            element = self
                .code
                .add_global(&name, span, SymbolKind::Type(TypeDef::Basic));
            let field = |(name, (_, ty))| {
                self.code.add_global(
                    name,
                    span,
                    SymbolKind::Field {
                        ty,
                        parent: element,
                    },
                )
            };
            let fields: Parts = ["vector", "offset"]
                .into_iter()
                .zip(parts)
                .map(field)
                .collect();
            self.code.define(
                element,
                SymbolKind::Type(TypeDef::Record {
                    fields: fields.clone(),
                }),
            );
            self.pointer_fields.insert(ty, fields);
            self.code.debug.split_pointers.insert(element);
        }
        let vector = self.code.add_global(
            &format!("{name}_vector"),
            span,
            SymbolKind::Type(TypeDef::Vector { element }),
        );
        *self.vectors.entry(ty).or_insert(vector)
    }

    fn local(&mut self, name: &str, span: Span, ty: SymbolId) -> SymbolId {
        self.code
            .add_symbol(name, span, self.procedure, SymbolKind::Variable { ty })
    }

    /// Declares a local or, given whether it is VAR, a formal.
    pub(super) fn declare(
        &mut self,
        name: &str,
        span: Span,
        ty: Type,
        is_var: Option<bool>,
    ) -> Parts {
        let parts = self
            .part_types(ty, span)
            .into_iter()
            .map(|(suffix, ty)| match is_var {
                Some(is_var) => self.code.add_formal(
                    &format!("{name}{suffix}"),
                    span,
                    self.procedure,
                    ty,
                    is_var,
                ),
                None => self.local(&format!("{name}{suffix}"), span, ty),
            });
        let parts: Parts = parts.collect();
        if let [vector, offset] = parts[..] {
            self.code.debug.split_pointers.insert(vector);
            self.code.debug.unnamed.insert(offset);
        }
        parts
    }

    /// Finds a variable a home, with the code that sets it up.
    pub(super) fn house(&mut self, variable: &Variable<'_>, formal: Option<&Parts>) -> Home {
        let name = variable.name.text;
        let span = variable.name.span;
        let count = variable.count();
        if !variable.is_pointed_to && variable.sizes.is_empty() {
            return Home::Plain(
                formal
                    .cloned()
                    .unwrap_or_else(|| self.declare(name, span, variable.ty, None)),
            );
        }
        if !variable.is_pointed_to {
            let definition = TypeDef::Array {
                count: count as u64,
                element: INTEGER,
            };
            let ty =
                self.code
                    .add_global(&format!("{name}_array"), span, SymbolKind::Type(definition));
            let array = self.local(name, span, ty);
            self.note_dimensions(array, variable);
            return Home::Array(array);
        }
        let vector = self.allocate(name, span, variable.ty, count);
        self.note_dimensions(vector, variable);
        if let Some(formal) = formal {
            self.code.debug.unnamed.extend(formal);
            self.push_element(vector, span, |it| it.code.integer(0, span));
            self.store_at(
                variable.ty,
                [formal.first().copied(), formal.get(1).copied()],
                span,
            );
        }
        Home::Heap {
            vector,
            rows: variable
                .has_rows
                .then(|| self.point_at_rows(variable, vector)),
        }
    }

    fn note_dimensions(&mut self, symbol: SymbolId, variable: &Variable<'_>) {
        let sizes = variable.sizes.clone();
        self.code.debug.dimensions.insert(symbol, sizes);
    }

    fn allocate(&mut self, name: &str, span: Span, element: Type, count: i64) -> SymbolId {
        let ty = self.vector_of(element, span);
        let vector = self.local(name, span, ty);
        self.code.debug.boxed.insert(vector);
        self.set(vector, span, |it| {
            it.code.emit_all(
                [
                    Op::Push(Constant::Integer(count)),
                    Op::Named(Naming::NewVector, ty),
                ],
                span,
            )
        });
        vector
    }

    fn point_at_rows(&mut self, matrix: &Variable<'_>, elements: SymbolId) -> SymbolId {
        let span = matrix.name.span;
        let pointer = Type::INT.pointer();
        let [again] = self.code.labels();
        let rows = self.allocate(
            &format!("{}_rows", matrix.name.text),
            span,
            pointer,
            matrix.sizes[0],
        );
        self.code.debug.unnamed.insert(rows);
        let [row, offset] = ["$row", "$offset"].map(|name| self.local(name, span, INTEGER));
        self.code.place(again);
        self.push_element(rows, span, |it| it.load_parts(&[row], span));
        self.store_at(pointer, [Some(elements), Some(offset)], span);
        for (counter, step) in [(offset, matrix.sizes[1]), (row, 1)] {
            self.set(counter, span, |it| {
                it.load_parts(&[counter], span);
                it.code
                    .emit_all([Op::Push(Constant::Integer(step)), ADD], span);
            });
        }
        self.load_parts(&[row], span);
        self.code.integer(matrix.sizes[0], span);
        self.code.branch(
            When::Compare(Operand::Integer, Comparison::Less),
            again,
            span,
        );
        rows
    }

    fn set(&mut self, variable: SymbolId, span: Span, push_value: impl FnOnce(&mut Self)) {
        self.code.address(variable, span);
        push_value(self);
        self.code.emit(Op::store(self.type_of(variable)), span);
    }

    pub(super) fn load_parts(&mut self, parts: &[SymbolId], span: Span) {
        for &part in parts {
            self.code.address(part, span);
            self.code.emit(Op::load(self.type_of(part)), span);
        }
    }

    pub(super) fn push_part(&mut self, pointer: Pointer, part: usize, span: Span) {
        match pointer[part] {
            Some(variable) => self.load_parts(&[variable], span),
            None => self.code.emit(
                Op::Push(if part == 0 {
                    Constant::Null
                } else {
                    Constant::Integer(0)
                }),
                span,
            ),
        }
    }

    fn push_element(&mut self, vector: SymbolId, span: Span, push_index: impl FnOnce(&mut Self)) {
        self.load_parts(&[vector], span);
        push_index(self);
        self.code
            .named(Naming::VectorIndex, self.type_of(vector), span);
    }

    /// Stores what some variables hold at the address on the stack.
    fn store_at(&mut self, ty: Type, value: Pointer, span: Span) {
        let Some(fields) = self.pointer_fields.get(&ty).cloned() else {
            self.push_part(value, 0, span);
            return self.code.emit(
                Op::store(if ty.is_text {
                    SymbolId::STRING
                } else {
                    INTEGER
                }),
                span,
            );
        };
        self.code.emit(Op::Duplicate(None), span);
        for (part, field) in fields.into_iter().enumerate() {
            self.code.named(Naming::Field, field, span);
            self.push_part(value, part, span);
            self.code.emit(Op::store(self.type_of(field)), span);
        }
    }

    fn plain_parts(&self, place: &Place) -> Option<Parts> {
        match place.kind {
            PlaceKind::Variable(variable, _) if let Home::Plain(parts) = &self.homes[variable] => {
                Some(parts.clone())
            }
            _ => None,
        }
    }

    /// The current function's result, as a value.
    pub(super) fn result_value(&self) -> Expr {
        let id = self.function.result_variable();
        let span = self.function.end;
        let ty = self.function.variables[id].ty;
        Expr {
            kind: ExprKind::Load(Place {
                kind: PlaceKind::Variable(id, Vec::new()),
                ty,
                span,
            }),
            ty,
            span,
        }
    }

    pub(super) fn assign_parts(&mut self, parts: &[SymbolId], value: &Expr, span: Span) {
        if let [only] = *parts {
            return self.set(only, span, |it| it.value(value));
        }
        let pointer = self.pointer(value);
        for (part, &variable) in parts.iter().enumerate() {
            self.set(variable, span, |it| it.push_part(pointer, part, span));
        }
    }

    pub(super) fn assign(&mut self, target: &Place, value: &Expr) {
        if let Some(parts) = self.plain_parts(target) {
            return self.assign_parts(&parts, value, target.span);
        }
        self.address(target);
        if target.ty.refs > 0 {
            let pointer = self.pointer(value);
            return self.store_at(target.ty, pointer, target.span);
        }
        self.value(value);
        self.code.emit(
            Op::store(if target.ty.is_text {
                SymbolId::STRING
            } else {
                INTEGER
            }),
            target.span,
        );
    }

    /// Pushes the offset of an element in its variable. A matrix has each index checked.
    fn push_offset(&mut self, variable: VariableId, indices: &[Expr], span: Span) {
        match (indices, &self.function.variables[variable].sizes[..]) {
            ([row, column], &[rows, columns]) => {
                self.value(row);
                self.code.emit_all(
                    [
                        Op::CheckRange {
                            low: 0,
                            high: rows - 1,
                        },
                        Op::Push(Constant::Integer(columns)),
                        MULTIPLY,
                    ],
                    span,
                );
                self.value(column);
                self.code.emit_all(
                    [
                        Op::CheckRange {
                            low: 0,
                            high: columns - 1,
                        },
                        ADD,
                    ],
                    span,
                );
            }
            ([index], _) => self.value(index),
            _ => self.code.integer(0, span),
        }
    }

    fn push_sum(&mut self, offset: Option<SymbolId>, index: Option<&Expr>, span: Span) {
        match (offset, index) {
            (None, Some(index)) => self.value(index),
            (_, None) => self.push_part([None, offset], 1, span),
            (Some(offset), Some(index)) => {
                self.load_parts(&[offset], span);
                self.value(index);
                self.code.emit(ADD, span);
            }
        }
    }

    pub(super) fn address(&mut self, Place { kind, ty, span }: &Place) {
        match kind {
            PlaceKind::Variable(variable, indices) => match self.homes[*variable] {
                Home::Plain(ref parts) => self.code.address(parts[0], *span),
                Home::Heap { vector, .. } => self.push_element(vector, *span, |it| {
                    it.push_offset(*variable, indices, *span)
                }),
                Home::Array(array) => {
                    self.code.address(array, *span);
                    self.push_offset(*variable, indices, *span);
                    self.code.named(Naming::Index, self.type_of(array), *span);
                }
            },
            PlaceKind::Target(pointer, index) => {
                let pointer = self.pointer(pointer);
                let vector = self.vector_of(*ty, *span);
                self.push_part(pointer, 0, *span);
                self.push_sum(pointer[1], index.as_deref(), *span);
                self.code.named(Naming::VectorIndex, vector, *span);
            }
        }
    }

    /// Evaluates a pointer. No call can change a plain variable, so one of those needs no copy.
    pub(super) fn pointer(&mut self, expr: &Expr) -> Pointer {
        let span = expr.span;
        let parts = match &expr.kind {
            ExprKind::Load(place) => self
                .plain_parts(place)
                .unwrap_or_else(|| self.fetch_pointer(place)),
            ExprKind::Call(call) => self.call_function(call),
            ExprKind::Rows(matrix) if let Home::Heap { rows, .. } = self.homes[*matrix] => {
                return [rows, None];
            }
            ExprKind::Address(Place {
                kind: PlaceKind::Variable(variable, indices),
                ..
            }) if let Home::Heap { vector, .. } = self.homes[*variable] => {
                let offset = (!indices.is_empty())
                    .then(|| self.saved(span, |it| it.push_offset(*variable, indices, span)));
                return [Some(vector), offset];
            }
            ExprKind::Address(Place {
                kind: PlaceKind::Target(pointer, index),
                ..
            }) => {
                let [vector, offset] = self.pointer(pointer);
                return [
                    vector,
                    Some(self.saved(span, |it| it.push_sum(offset, index.as_deref(), span))),
                ];
            }
            _ => return [None, None],
        };
        [Some(parts[0]), Some(parts[1])]
    }

    fn saved(&mut self, span: Span, push_value: impl FnOnce(&mut Self)) -> SymbolId {
        let temporary = self.temporary(Type::INT, span)[0];
        self.set(temporary, span, push_value);
        temporary
    }

    /// Copies a pointer out of a vector, by way of a record, since the place must be worked out only once.
    fn fetch_pointer(&mut self, place: &Place) -> Parts {
        let span = place.span;
        let parts = self.temporary(place.ty, place.span);
        let vector = self.vector_of(place.ty, place.span);
        let SymbolKind::Type(TypeDef::Vector { element: record }) = *self.code.kind(vector) else {
            return parts;
        };
        let copy = self.local("$pointer", span, record);
        self.address(place);
        self.code.emit_all(
            [
                Op::Named(Naming::PushAddress, copy),
                Op::Named(Naming::Copy, record),
            ],
            span,
        );
        for (&part, field) in parts.iter().zip(self.pointer_fields[&place.ty].clone()) {
            let fetch = [
                Op::Named(Naming::PushAddress, copy),
                Op::Named(Naming::Field, field),
                Op::load(self.type_of(field)),
            ];
            self.set(part, span, |it| it.code.emit_all(fetch, span));
        }
        parts
    }
}
