//! The text of the LVM and C panes, and what each of their rows belongs to. Rows are counted from 0.

use std::collections::{BTreeMap, HashMap};

use serde::ser::Error;
use serde::{Serialize, Serializer};

use crate::c::{Declared, Line, Link, Request};
use crate::lvm::Origin;
use crate::lvm::listing::brief;
use crate::lvm::symbol::SymbolId;
use crate::lvm::typed::Storage;
use crate::lvm::types::ProcedureId;

/// The script gets the links as one text, which it parses. The template would be slow to walk them.
fn as_json<S: Serializer>(links: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&serde_json::to_string(links).map_err(S::Error::custom)?)
}

#[derive(Default, Serialize)]
pub struct LvmPane {
    text: String,
    #[serde(serialize_with = "as_json")]
    links: LvmLinks,
    /// The source line of each declaration, which has no instructions.
    #[serde(skip)]
    declarations: HashMap<Declared, u32>,
}

#[derive(Default, Serialize)]
struct LvmLinks {
    /// For each row, its source line, or 0.
    lines: Vec<u32>,
    /// From the row of a branch to that of its target.
    jumps: BTreeMap<usize, usize>,
    /// The row of each procedure's heading.
    headings: Vec<usize>,
}

impl LvmPane {
    /// `line_of` gives the line that a reader is to be led to.
    pub fn new(request: &Request<'_>, line_of: impl Fn(Origin) -> u32) -> Self {
        let mut pane = Self::default();
        for (declared, symbol) in declared_symbols(request) {
            if let Some(symbol) = request.module.symbols.get(&symbol) {
                pane.declarations.insert(declared, line_of(symbol.origin));
            }
        }
        for (id, procedure) in request.verified.procedures.iter_enumerated() {
            let body = request.body(id);
            if !pane.links.headings.is_empty() {
                pane.add("", 0);
            }
            pane.links.headings.push(pane.links.lines.len());
            pane.add(
                &format!("procedure {}", procedure.full_name(&request.verified.types)),
                request.line_shown(body.begin),
            );
            for number in 1..=body.end_number() {
                pane.add(
                    &format!("{number:>4}  {}", brief(request.module, body, number)),
                    line_of(body.origin(number)),
                );
                if let Some(target) = body.target(number) {
                    pane.links
                        .jumps
                        .insert(pane.row(id, number), pane.row(id, target));
                }
            }
        }
        pane
    }

    fn add(&mut self, text: &str, line: u32) {
        self.text += &text.replace('\n', "\\n");
        self.text.push('\n');
        self.links.lines.push(line);
    }

    pub fn row(&self, procedure: ProcedureId, number: u32) -> usize {
        self.links.headings[procedure.index()] + number as usize
    }

    pub fn source_line(&self, row: usize) -> u32 {
        self.links.lines[row]
    }
}

fn declared_symbols(request: &Request<'_>) -> Vec<(Declared, SymbolId)> {
    let program = request.verified;
    let mut found = Vec::new();
    for &symbol in request.module.debug.constant_uses.values() {
        found.push((Declared::Constant(symbol), symbol));
    }
    // Of two names for one type, the first declares it.
    for (&symbol, &ty) in program.type_ids.iter().rev() {
        found.push((Declared::Type(ty), symbol));
    }
    for (&symbol, &home) in &program.variable_ids {
        let declared = match home {
            (_, Storage::Global(global)) => Declared::Global(global),
            (Some(owner), local) => {
                Declared::Local(owner, program.variable(owner, local).name.clone())
            }
            (None, Storage::Local(_)) => continue,
        };
        found.push((declared, symbol));
    }
    found
}

#[derive(Default, Serialize)]
pub struct CPane {
    text: String,
    #[serde(serialize_with = "as_json")]
    links: CLinks,
}

#[derive(Default, Serialize)]
struct CLinks {
    /// For each row, the first and last rows of each stretch of its LVM.
    lvm: Vec<Vec<[usize; 2]>>,
    /// From the row of a declaration to its source line.
    declarations: BTreeMap<usize, u32>,
    jumps: BTreeMap<usize, usize>,
    handlers: Vec<usize>,
}

impl CPane {
    pub fn new(lines: &[Line], lvm: &LvmPane) -> Self {
        let mut pane = Self::default();
        for (row, line) in lines.iter().enumerate() {
            pane.text += &line.text;
            pane.text.push('\n');
            let mut stretches = Vec::new();
            let declaration = line
                .declares
                .as_ref()
                .and_then(|declared| lvm.declarations.get(declared));
            if let Some(&source_line) = declaration {
                pane.links.declarations.insert(row, source_line);
            } else if let Some((procedure, own)) = &line.lvm {
                for numbers in std::iter::once(own).chain(&line.step) {
                    let ends = [*numbers.start(), *numbers.end()];
                    stretches.push(ends.map(|number| lvm.row(*procedure, number)));
                }
            }
            pane.links.lvm.push(stretches);
            if line.starts_handler {
                pane.links.handlers.push(row);
            }
        }
        pane.link_jumps(lines);
        pane
    }

    fn link_jumps(&mut self, lines: &[Line]) {
        let mut labels = HashMap::new();
        let mut jumps = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            match &line.link {
                Some(Link::Label(name)) => _ = labels.insert(name, row),
                Some(Link::Jump(name)) => jumps.push((row, name)),
                None => {}
            }
        }
        self.links
            .jumps
            .extend(jumps.into_iter().map(|(row, name)| (row, labels[name])));
    }
}
