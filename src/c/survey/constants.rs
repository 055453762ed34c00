//! The program's named constants. LVM pushes a bare value, and the debug information says which name it had.

use std::collections::BTreeMap;

use super::names::{Namespace, Prefix};
use crate::c::code::{Code, code};
use crate::c::listing::{Declared, Listing, Numbers};
use crate::c::request::Request;
use crate::c::text;
use crate::lvm::Body;
use crate::lvm::instruction::Op;
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::machine::Constant;

/// A quote with more instructions keeps its numbers, which keeps the search short.
const LONGEST_SEARCH: usize = 200;

pub struct Constants<'a> {
    request: &'a Request<'a>,
    /// The name in C, and the value, of each constant that is used.
    used: BTreeMap<SymbolId, (String, &'a Constant)>,
}

impl<'a> Constants<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let mut used = BTreeMap::new();
        let mut namespace = Namespace::default();
        for body in &request.module.bodies {
            for number in 1..body.end_number() {
                if let Some((value, Some(symbol))) = pushed(request, body, number) {
                    let name = &request.module.symbols[&symbol].name;
                    used.entry(symbol)
                        .or_insert_with(|| (namespace.claim(Prefix::Constant, name), value));
                }
            }
        }
        Self { request, used }
    }

    /// The name for a value, if these instructions push it by that name and in no other way.
    pub fn name_of(&self, value: &Constant, body: &Body, numbers: Numbers) -> Option<&str> {
        if self.used.is_empty() || numbers.clone().nth(LONGEST_SEARCH).is_some() {
            return None;
        }
        let pushes = numbers.filter_map(|number| pushed(self.request, body, number));
        let mut symbols =
            pushes.filter_map(|(pushed, symbol)| is_same(pushed, value).then_some(symbol));
        let symbol = symbols.next()??;
        let is_alone = symbols.all(|other| other == Some(symbol));
        is_alone.then(|| self.used[&symbol].0.as_str())
    }

    pub fn define(&self, listing: &mut Listing) {
        let mut definitions = Vec::from_iter(&self.used);
        definitions.sort_by_key(|(_, (name, _))| name);
        for (&symbol, (name, value)) in definitions {
            let mut literal: Code = text::constant(value, self.request.verified.word);
            if text::is_negative(value) {
                literal = code!["(", literal, ")"];
            }
            listing.runtime_names.extend(literal.runtime_names());
            listing.plain(format!("#define {name} {}", literal.text()));
            listing.mark_declaration(listing.lines.len() - 1, Declared::Constant(symbol));
        }
    }
}

/// The number that an instruction pushes, if it pushes one, and the constant that the source names there.
fn pushed<'a>(
    request: &Request<'_>,
    body: &'a Body,
    number: u32,
) -> Option<(&'a Constant, Option<SymbolId>)> {
    let Op::Push(value @ (Constant::Integer(_) | Constant::Real(_))) = body.op(number)? else {
        return None;
    };
    let module = request.module;
    let named = module.debug.constant_uses.get(&body.origin(number).span);
    // The test of a BOOLEAN constant also pushes a 1 there.
    let has_value = |symbol: &SymbolId| matches!(&module.symbols[symbol].kind, SymbolKind::Const { value: own, .. } if is_same(own, value));
    Some((value, named.copied().filter(has_value)))
}

/// Unlike `==`, this tells 0.0 from -0.0.
fn is_same(first: &Constant, second: &Constant) -> bool {
    match (first, second) {
        (Constant::Real(first), Constant::Real(second)) => first.to_bits() == second.to_bits(),
        _ => first == second,
    }
}
