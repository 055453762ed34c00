//! The stack that each instruction finds, as far as the verifier gets. It is for listing a program that is refused.

use super::flow::{self, Findings};
use super::table::Table;
use crate::lvm::Module;
use crate::lvm::typed::Value;
use crate::lvm::types::Types;
use crate::machine::WordSize;

const MOST_SHOWN: usize = 8;

/// For each body and each of its instructions, with `end`, the types on the stack. The top is last.
pub fn known_stacks(module: &Module, word: WordSize) -> Vec<Vec<Option<String>>> {
    let unknown = module
        .bodies
        .iter()
        .map(|body| vec![None; body.code.len() + 1]);
    let mut stacks: Vec<_> = unknown.collect();
    let Ok(table) = Table::new(module, word) else {
        return stacks;
    };
    let mut findings = Findings::default();
    for (id, known) in table.procedures.indices().zip(&mut stacks) {
        let mut note =
            |index: usize, values: &[Value]| known[index] = Some(show(&table.types, values));
        _ = flow::follow(&table, id, &mut findings, &mut note);
    }
    stacks
}

fn show(types: &Types, values: &[Value]) -> String {
    let hidden = values.len().saturating_sub(MOST_SHOWN);
    let more = if hidden > 0 { "..., " } else { "" };
    let names: Vec<_> = values[hidden..]
        .iter()
        .map(|&value| name(types, value))
        .collect();
    format!("[{more}{}]", names.join(", "))
}

fn name(types: &Types, value: Value) -> String {
    match value {
        Value::Integer | Value::Truth => "INTEGER".to_owned(),
        Value::Real => "REAL".to_owned(),
        Value::Char => "CHAR".to_owned(),
        Value::String => "STRING".to_owned(),
        Value::Null => "null".to_owned(),
        Value::Reference(ty) => types[ty].name.clone(),
        Value::Address(ty) => format!("&{}", types[ty].name),
        Value::Formal(ty) => format!("&&{}", types[ty].name),
        Value::Template(_) => "template".to_owned(),
    }
}
