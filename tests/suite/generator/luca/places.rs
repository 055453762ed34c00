//! Places of a wanted type, found by a random walk from a variable.

use super::types::{self, CLASSES, Shape, Type};
use super::{Generator, Variable};

#[derive(Clone, Copy)]
enum Selector {
    Index(i64),
    Field(&'static str),
    ObjectField(&'static str),
    Follow,
}

/// The ways on from a type, each with the type that it leads to.
fn selectors(ty: Type) -> Vec<(Selector, Type)> {
    if let Some(class) = types::as_class(ty) {
        let own = class
            .fields
            .iter()
            .map(|&(name, ty)| (Selector::ObjectField(name), ty));
        return own.chain(selectors(class.parent)).collect();
    }
    match types::shape(ty) {
        Some(Shape::Array(count, element)) => vec![(Selector::Index(count), element)],
        Some(Shape::Record(fields)) => fields
            .iter()
            .map(|&(name, ty)| (Selector::Field(name), ty))
            .collect(),
        Some(Shape::Pointer(target)) => vec![(Selector::Follow, target)],
        None => Vec::new(),
    }
}

impl Generator<'_> {
    /// `depth` limits how far its indices nest.
    pub fn place(&mut self, wanted: Type, depth: u32) -> Option<String> {
        self.place_with_path(wanted, 0, depth)
    }

    /// A place inside an array, a record or an object, if there is one.
    pub fn element(&mut self, wanted: Type, depth: u32) -> Option<String> {
        self.place_with_path(wanted, 1, depth)
            .or_else(|| self.place(wanted, depth))
    }

    fn place_with_path(&mut self, wanted: Type, shortest: usize, depth: u32) -> Option<String> {
        let count = self.scope.variables.len();
        for _ in 0..30 {
            // The nearest variables are used most.
            let first = if self.dice.one_in(2) {
                count.saturating_sub(5)
            } else {
                0
            };
            let variable = self.dice.pick(&self.scope.variables[first..]);
            let mut path = Vec::new();
            let mut ty = variable.ty;
            while path.len() < 4
                && (ty != wanted || self.dice.one_in(4))
                && !selectors(ty).is_empty()
            {
                let (selector, next) = self.dice.pick(&selectors(ty));
                path.push((ty, selector));
                ty = next;
            }
            if ty == wanted && path.len() >= shortest {
                let select = |text, (ty, selector)| self.select(text, ty, selector, depth);
                let name = path.into_iter().fold(variable.name, select);
                self.named.push(Variable {
                    name: name.clone(),
                    ty,
                    is_var: false,
                });
                return Some(name);
            }
        }
        None
    }

    fn select(&mut self, text: String, ty: Type, selector: Selector, depth: u32) -> String {
        match selector {
            Selector::Index(count) => {
                format!("{text}[{}]", self.integer_within(0, count - 1, depth))
            }
            Selector::Field(name) => format!("{text}.{name}"),
            Selector::ObjectField(name) => format!("{}@{name}", self.not_null(text, ty)),
            Selector::Follow => self.not_null(text, ty) + "^",
        }
    }

    /// Sees to it, unless it takes a risk, that a reference leads somewhere. A global has done so from the start.
    pub fn not_null(&mut self, reference: String, ty: Type) -> String {
        let null = types::null(ty);
        let is_global = self.scope.variables[..self.types.len().min(self.scope.variables.len())]
            .iter()
            .any(|variable| variable.name == reference);
        if self.takes_risk() || (is_global && self.scope.rounds > 0 && !self.dice.one_in(4)) {
            return reference;
        }
        if self.scope.only_computes || !self.conditions.is_empty() || self.dice.one_in(3) {
            self.conditions.push(format!("{reference} # {null}"));
        } else {
            let made = self.subclass(ty);
            self.preparation +=
                &format!("IF {reference} = {null} THEN {reference} := NEW {made}; ENDIF;\n");
        }
        reference
    }

    /// The type itself, or for a class perhaps a descendant.
    pub fn subclass(&mut self, ty: Type) -> Type {
        let children = Vec::from_iter(
            CLASSES[..self.classes]
                .iter()
                .filter(|class| class.parent == ty),
        );
        let is_abstract = self.has_abstract_base && ty == CLASSES[0].name;
        if children.is_empty() || (!is_abstract && self.dice.one_in(3)) {
            return ty;
        }
        let child = self.dice.pick(&children).name;
        self.subclass(child)
    }

    /// An INTEGER that depends on the variables in scope.
    pub fn summary(&mut self) -> Option<String> {
        let parts = ["INTEGER", "INTEGER", "Size"].map(|ty| self.place(ty, 0));
        let mut parts = Vec::from_iter(parts.into_iter().flatten());
        parts.dedup();
        (!parts.is_empty()).then(|| parts.join(" - 7 * "))
    }
}
