//! The text of the LVM and C panes, and what each of their rows belongs to. Rows are counted from 0.

use std::collections::{BTreeMap, HashMap};

use index_vec::IndexVec;
use serde::ser::Error;
use serde::{Serialize, Serializer};

use crate::c::{Line, Link, Request};
use crate::lvm::listing::brief;
use crate::lvm::types::ProcedureId;

/// The template gets the links as one text, which the script parses.
fn as_json<S: Serializer>(links: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&serde_json::to_string(links).map_err(S::Error::custom)?)
}

#[derive(Default, Serialize)]
pub struct LvmPane {
    text: String,
    #[serde(serialize_with = "as_json")]
    links: LvmLinks,
    /// The row of each procedure's heading.
    #[serde(skip)]
    headings: IndexVec<ProcedureId, usize>,
}

#[derive(Default, Serialize)]
struct LvmLinks {
    /// For each row, its source line, or 0.
    lines: Vec<u32>,
    /// From the row of a branch to that of its target.
    jumps: BTreeMap<usize, usize>,
}

impl LvmPane {
    pub fn new(request: &Request<'_>) -> Self {
        let mut pane = Self::default();
        for (id, procedure) in request.verified.procedures.iter_enumerated() {
            let body = request.body(id);
            if !pane.headings.is_empty() {
                pane.add("", 0);
            }
            pane.headings.push(pane.links.lines.len());
            pane.add(
                &format!("procedure {}", procedure.full_name(&request.verified.types)),
                request.source.line_of(body.begin.span.start),
            );
            for number in 1..=body.end_number() {
                pane.add(
                    &format!("{number:>4}  {}", brief(request.module, body, number)),
                    body.origin(number).line,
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
        self.headings[procedure] + number as usize
    }

    pub fn source_line(&self, row: usize) -> u32 {
        self.links.lines[row]
    }
}

#[derive(Default, Serialize)]
pub struct CPane {
    text: String,
    #[serde(serialize_with = "as_json")]
    links: CLinks,
}

#[derive(Default, Serialize)]
struct CLinks {
    /// For each row, the first and last rows of its LVM.
    lvm: Vec<Option<[usize; 2]>>,
    jumps: BTreeMap<usize, usize>,
    handlers: Vec<usize>,
}

impl CPane {
    pub fn new(lines: &[Line], lvm: &LvmPane) -> Self {
        let mut pane = Self::default();
        for (row, line) in lines.iter().enumerate() {
            pane.text += &line.text;
            pane.text.push('\n');
            let rows = line.lvm.as_ref().map(|(procedure, numbers)| {
                [*numbers.start(), *numbers.end()].map(|number| lvm.row(*procedure, number))
            });
            pane.links.lvm.push(rows);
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
