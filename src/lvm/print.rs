//! A verified [`Module`] as LVM 8.6 text. The size and offset columns count words.

use std::collections::HashMap;

use super::instruction::{Format, Naming, Op, Operand};
use super::symbol::{Symbol, SymbolId, SymbolKind, TypeDef};
use super::{Body, Instruction, Module};
use crate::machine::Constant;

pub struct Printer<'a> {
    module: &'a Module,
    /// The words in a value of each type. For a class, those in an object.
    sizes: HashMap<SymbolId, u64>,
    offsets: HashMap<SymbolId, u64>,
    frames: HashMap<SymbolId, (usize, u64)>,
    class_of_procedure: HashMap<SymbolId, SymbolId>,
}

fn list(ids: &[SymbolId]) -> String {
    format!(
        "({})",
        ids.iter()
            .map(SymbolId::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    )
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

pub fn name(symbol: &Symbol) -> String {
    let is_plain = |character: char| {
        character.is_alphanumeric() && character < 'ˆ' || "$_.".contains(character)
    };
    let name = &symbol.name;
    if !name.is_empty() && name != "..." && name.chars().all(is_plain) {
        name.clone()
    } else {
        string(name)
    }
}

pub fn constant(value: &Constant) -> String {
    match value {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(value) => format!("{value:?}").to_lowercase(),
        Constant::Char(code) => code.to_string(),
        Constant::String(text) => string(text),
        Constant::Null => "0".to_owned(),
    }
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module) -> Self {
        let mut printer = Self {
            module,
            sizes: HashMap::new(),
            offsets: HashMap::new(),
            frames: HashMap::new(),
            class_of_procedure: HashMap::new(),
        };
        for (&id, symbol) in &module.symbols {
            match symbol.kind {
                SymbolKind::Type(_) => printer.measure(id),
                SymbolKind::Method {
                    procedure, parent, ..
                } => _ = printer.class_of_procedure.insert(procedure, parent),
                _ => {}
            }
        }
        for (procedure, variables) in module.variables_by_procedure() {
            printer.place(printer.kind(procedure).formals_and_locals().0, 0);
            let size = printer.place(&variables, 0);
            printer.frames.insert(procedure, (variables.len(), size));
        }
        printer
    }

    fn kind(&self, id: SymbolId) -> &'a SymbolKind {
        &self.module.symbols[&id].kind
    }

    /// The verifier has bounded the depth of this recursion.
    fn measure(&mut self, id: SymbolId) {
        let (SymbolKind::Type(definition), None) = (self.kind(id), self.sizes.get(&id)) else {
            return;
        };
        let size = match definition {
            TypeDef::Array { count, element } => {
                self.measure_part(*element);
                count * self.size(*element)
            }
            TypeDef::Record { fields } => self.place(fields, 0),
            TypeDef::Class { members, parent } if id != SymbolId::OBJECT => {
                self.measure(*parent);
                self.place(
                    members,
                    self.sizes.get(parent).map_or(1, |&size| size.max(1)),
                )
            }
            _ => u64::from(id != SymbolId::STRING && id != SymbolId::NO_TYPE),
        };
        self.sizes.insert(id, size);
    }

    fn is_class(&self, id: SymbolId) -> bool {
        matches!(self.kind(id), SymbolKind::Type(TypeDef::Class { .. }))
    }

    fn measure_part(&mut self, ty: SymbolId) {
        if !self.is_class(ty) {
            self.measure(ty);
        }
    }

    /// Gives the symbols consecutive offsets, and returns the next free one.
    fn place(&mut self, ids: &[SymbolId], mut offset: u64) -> u64 {
        for &id in ids {
            self.kind(id)
                .value_type()
                .inspect(|&ty| self.measure_part(ty));
            self.offsets.insert(id, offset);
            offset += self.size(id);
        }
        offset
    }

    /// The words that a symbol, or a value of a type, takes.
    fn size(&self, id: SymbolId) -> u64 {
        match *self.kind(id) {
            SymbolKind::Variable {
                ty: SymbolId::STRING,
            }
            | SymbolKind::Formal { .. } => 1,
            SymbolKind::Type(TypeDef::Class { .. }) => 1,
            SymbolKind::Type(_) => self.sizes[&id],
            ref kind => kind.value_type().map_or(0, |ty| self.size(ty)),
        }
    }

    fn slot_count(&self, class: SymbolId) -> u64 {
        let SymbolKind::Type(TypeDef::Class { members, parent }) = self.kind(class) else {
            return 0;
        };
        let slots = members
            .iter()
            .filter_map(|&member| match *self.kind(member) {
                SymbolKind::Method { slot, .. } => Some(u64::from(slot) + 1),
                _ => None,
            });
        slots.fold(self.slot_count(*parent), u64::max)
    }

    /// The number of a procedure's locals, and the words that they take.
    fn frame(&self, procedure: SymbolId) -> (usize, u64) {
        self.frames.get(&procedure).copied().unwrap_or_default()
    }

    fn symbol(&self, id: SymbolId, symbol: &Symbol) -> String {
        let size = self.size(id);
        let offset = self.offsets.get(&id).copied().unwrap_or(0);
        let columns = match &symbol.kind {
            SymbolKind::Variable { ty } | SymbolKind::Temp { ty } => {
                format!("{ty} {size} {offset}")
            }
            SymbolKind::Const {
                ty: SymbolId::BOOLEAN,
                value,
            } => {
                format!(
                    "5 1 {}",
                    if *value == Constant::Integer(0) {
                        "FALSE"
                    } else {
                        "TRUE"
                    }
                )
            }
            SymbolKind::Const { ty, value } => format!("{ty} {size} {}", constant(value)),
            SymbolKind::Enum { ty, value } => format!("{ty} 0 {value}"),
            SymbolKind::Formal {
                ty,
                copy,
                number,
                is_var,
            } => {
                format!(
                    "{ty} 1 {copy} {offset} {number} {}",
                    if *is_var { "VAR" } else { "VAL" }
                )
            }
            SymbolKind::Field { ty, parent } => format!("{ty} {size} {offset} {parent}"),
            SymbolKind::Procedure { formals, locals } => {
                format!(
                    "{} {} {} {}",
                    list(formals),
                    list(locals),
                    self.frame(id).1,
                    formals.len()
                )
            }
            SymbolKind::Method {
                slot,
                procedure,
                parent,
            } => format!("{slot} {procedure} {parent}"),
            SymbolKind::Type(definition) => format!(
                "{} {}",
                symbol.kind.form(),
                self.type_columns(id, definition)
            ),
        };
        format!(
            "({id} {} {} {} {} {columns})",
            symbol.kind.keyword(),
            name(symbol),
            symbol.origin.line,
            symbol.level
        )
    }

    fn type_columns(&self, id: SymbolId, definition: &TypeDef) -> String {
        let size = self.sizes[&id];
        match definition {
            TypeDef::Basic => size.to_string(),
            TypeDef::Enum { values: ids } | TypeDef::Record { fields: ids } => {
                format!("{} {size}", list(ids))
            }
            TypeDef::Array { count, element } => format!("{count} {element} {size}"),
            TypeDef::Ref { target: inner } | TypeDef::Vector { element: inner } => {
                format!("{inner} 1")
            }
            TypeDef::Class { members, parent } => {
                format!(
                    "{} {parent} 1 {size} {}",
                    list(members),
                    self.slot_count(id)
                )
            }
        }
    }

    fn instruction(&self, Instruction { op, origin }: &Instruction) -> String {
        let operands = match *op {
            Op::Push(Constant::Null) => String::new(),
            Op::Push(ref value) => format!(" {}", constant(value)),
            Op::Named(Naming::Copy, ty) => format!(" {ty} {}", self.size(ty)),
            Op::Named(naming, id) if naming.shows_name() => {
                format!(" {id} {}", name(&self.module.symbols[&id]))
            }
            Op::Named(_, id) | Op::Duplicate(Some(id)) => format!(" {id}"),
            Op::Write(Format::Padded { width }) => format!(" {width}"),
            Op::Write(Format::Scientific { width, decimals }) => format!(" {width} {decimals}"),
            Op::Read(Operand::Integer) => format!(" {}", SymbolId::INTEGER),
            Op::Read(Operand::Real) => format!(" {}", SymbolId::REAL),
            Op::Read(_) => format!(" {}", SymbolId::CHAR),
            Op::Collect => format!(" {}", SymbolId::NO_SYMBOL),
            Op::Branch(_, offset) => format!(" {offset}"),
            Op::CheckRange { low, high } => format!(" {low} {high}"),
            _ => String::new(),
        };
        format!("({} {}{operands})", op.mnemonic(), origin.line)
    }

    /// The rows of a body after its `begin`.
    pub fn rows(&self, body: &'a Body) -> impl Iterator<Item = String> {
        let end = format!(
            "(end {} {} {})",
            body.end.line,
            body.procedure,
            name(&self.module.symbols[&body.procedure])
        );
        body.code
            .iter()
            .map(|instruction| self.instruction(instruction))
            .chain([end])
    }

    fn begin(
        &self,
        Body {
            procedure, begin, ..
        }: &Body,
    ) -> String {
        let (formals, _) = self.kind(*procedure).formals_and_locals();
        let class = self
            .class_of_procedure
            .get(procedure)
            .unwrap_or(&SymbolId::NO_SYMBOL);
        let formals = formals.len();
        let (count, size) = self.frame(*procedure);
        let name = name(&self.module.symbols[procedure]);
        format!(
            "(begin {} {procedure} {formals} {count} {class} {formals} {size} {name})",
            begin.line
        )
    }

    pub fn module(&self) -> String {
        let Module {
            symbols,
            bodies,
            main,
            ..
        } = self.module;
        let count = 1 + bodies.iter().map(|body| body.code.len() + 2).sum::<usize>();
        let line = symbols[main].origin.line;
        let (_, globals) = self.frame(*main);
        let last = symbols.keys().next_back().unwrap_or(main);
        let info = format!("(info {line} 8 6 {count} {globals} {main} {last})");

        let indented = |row: String| format!("      {row}\n");
        let table: String = symbols
            .iter()
            .map(|(&id, symbol)| indented(self.symbol(id, symbol)))
            .collect();
        let code = bodies
            .iter()
            .flat_map(|body| std::iter::once(self.begin(body)).chain(self.rows(body)));
        let code: String = std::iter::once(info).chain(code).map(indented).collect();
        format!("(\n   (\n{table}   )\n   (\n{code}   )\n)\n")
    }
}
