//! The program's named constants. LVM pushes a bare value, so the name is read from the source where it was pushed.
//!
//! A name is written only for the very value that it is defined as, so a wrong guess could not change a result.

use std::collections::{BTreeMap, HashSet};

use super::names::{Namespace, Prefix};
use super::quotes::Numbers;
use super::request::Request;
use super::text;
use crate::lvm::Body;
use crate::lvm::instruction::Op;
use crate::lvm::symbol::SymbolKind;
use crate::machine::Constant;

/// A quote with more instructions keeps its numbers, which keeps the search short.
const LONGEST_SEARCH: usize = 200;

pub struct Constants<'a> {
    request: &'a Request<'a>,
    /// By the name in the source and the literal in C.
    names: BTreeMap<(&'a str, String), String>,
}

impl<'a> Constants<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let mut constants = Self {
            request,
            names: BTreeMap::new(),
        };
        if !request.has_own_lines {
            return constants;
        }
        let symbols = request.module.symbols.values();
        let declared: HashSet<_> = symbols
            .filter(|symbol| matches!(symbol.kind, SymbolKind::Const { .. }))
            .map(|symbol| symbol.name.as_str())
            .collect();
        let mut namespace = Namespace::default();
        for body in &request.module.bodies {
            for number in 1..body.end_number() {
                if let Some((written, literal)) = constants.pushed(body, number)
                    && declared.contains(written)
                {
                    constants
                        .names
                        .entry((written, literal))
                        .or_insert_with(|| namespace.claim(Prefix::Constant, written));
                }
            }
        }
        constants
    }

    /// How the source and C write the number that an instruction pushes, if it pushes one.
    fn pushed(&self, body: &Body, number: u32) -> Option<(&'a str, String)> {
        let Op::Push(value @ (Constant::Integer(_) | Constant::Real(_))) = body.op(number)? else {
            return None;
        };
        let written = self.request.source.slice(body.origin(number).span);
        Some((written, text::constant(value, self.request.verified.word)))
    }

    /// The name for a literal, if these instructions push it by that name and in no other way.
    pub fn name_of(&self, literal: &str, body: &Body, numbers: Numbers) -> Option<&str> {
        if self.names.is_empty() || numbers.clone().nth(LONGEST_SEARCH).is_some() {
            return None;
        }
        let mut pushes = numbers
            .filter_map(|number| self.pushed(body, number))
            .filter(|(_, pushed)| pushed == literal);
        let first = pushes.next()?;
        if pushes.any(|other| other != first) {
            return None;
        }
        self.names.get(&first).map(String::as_str)
    }

    pub fn definitions(&self) -> String {
        let define = |((_, literal), name): (&(_, String), &String)| {
            let is_one_token = !literal.contains(['-', ' ']);
            if is_one_token {
                format!("#define {name} {literal}\n")
            } else {
                format!("#define {name} ({literal})\n")
            }
        };
        self.names.iter().map(define).collect()
    }
}
