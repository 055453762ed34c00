//! `lucax --trace`: each LVM instruction, with the operand stack that it finds.

use std::collections::HashMap;

use index_vec::IndexVec;

use crate::lvm::Module;
use crate::lvm::instruction::{Naming, Op};
use crate::lvm::listing::rows_as_written;
use crate::lvm::print::Printer;
use crate::lvm::typed::{Program, Value};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::source::Source;

const MOST_SHOWN: usize = 8;

/// A place where the trace prints a line.
pub struct Stop {
    procedure: ProcedureId,
    instruction: usize,
    /// The kinds of the values at the top of the stack.
    shown: Vec<Value>,
    has_more: bool,
}

impl Stop {
    pub fn new(procedure: ProcedureId, instruction: usize, stack: &[Value]) -> Self {
        let hidden = stack.len().saturating_sub(MOST_SHOWN);
        Self {
            procedure,
            instruction,
            shown: stack[hidden..].to_vec(),
            has_more: hidden > 0,
        }
    }
}

struct Listing {
    name: String,
    rows: Vec<Row>,
}

struct Row {
    text: String,
    line: u32,
    /// What it does to an address, and the name of its symbol.
    naming: Option<(Naming, String)>,
}

pub struct Tracer {
    source: Option<Source>,
    stops: Vec<Stop>,
    listings: IndexVec<ProcedureId, Listing>,
    /// Whatever has no name is numbered as it appears, so that two runs give one trace.
    numbers: HashMap<u64, usize>,
    /// The words that last led to each address. An array and its first element differ only in type.
    places: HashMap<(u64, TypeId), String>,
    /// The words for the address that the last instruction has pushed.
    pushed_place: Option<String>,
    last_line: u32,
}

impl Tracer {
    pub fn new(
        text: &Source,
        is_lvm: bool,
        module: &Module,
        program: &Program,
        stops: Vec<Stop>,
    ) -> Self {
        let printer = Printer::new(module);
        let mut listings = IndexVec::new();
        for (procedure, body) in program.procedures.iter().zip(&module.bodies) {
            let row = |(number, text)| Row {
                text,
                line: body.origin(number).line,
                naming: match body.op(number) {
                    Some(Op::Named(naming, symbol)) => {
                        Some((*naming, module.symbols[symbol].name.clone()))
                    }
                    _ => None,
                },
            };
            let rows: Vec<_> = if is_lvm {
                rows_as_written(text, body).collect()
            } else {
                printer.rows(body).collect()
            };
            listings.push(Listing {
                name: procedure.full_name(&program.types),
                rows: (1..).zip(rows).map(row).collect(),
            });
        }
        Self {
            source: (!is_lvm).then(|| text.clone()),
            stops,
            listings,
            numbers: HashMap::new(),
            places: HashMap::new(),
            pushed_place: None,
            last_line: 0,
        }
    }

    /// How many values from the top of the stack a stop shows.
    pub fn depth(&self, stop: usize) -> usize {
        self.stops[stop].shown.len()
    }

    /// The instruction's line of the trace, after its source line if that is a new one.
    pub fn lines(
        &mut self,
        stop: usize,
        stack: &[u64],
        string_at: impl Fn(u64) -> String,
    ) -> String {
        let values = self.values(stop, stack, string_at);
        let stop = &self.stops[stop];
        let Listing { name, rows } = &self.listings[stop.procedure];
        let row = &rows[stop.instruction];
        self.pushed_place = row.pushed_place(&values);

        let mut lines = String::new();
        if let Some(source) = &self.source
            && row.line != self.last_line
        {
            self.last_line = row.line;
            lines += &format!(
                "; {}: {}\n",
                row.line,
                source.slice(source.line_span(row.line)).trim()
            );
        }
        let number = stop.instruction + 1;
        let more = if stop.has_more { "..., " } else { "" };
        lines
            + &format!(
                "{name:<12} {number:>4}  {:<28} [{more}{}]\n",
                row.text,
                values.join(", ")
            )
    }

    fn values(
        &mut self,
        stop: usize,
        stack: &[u64],
        string_at: impl Fn(u64) -> String,
    ) -> Vec<String> {
        let kinds = &self.stops[stop].shown;
        if let Some(place) = self.pushed_place.take()
            && let Some(&(Value::Address(ty) | Value::Formal(ty))) = kinds.last()
            && let Some(&address) = stack.last()
        {
            self.places.insert((address, ty), place);
        }
        let mut number_of = |bits| {
            let next = self.numbers.len() + 1;
            *self.numbers.entry(bits).or_insert(next)
        };
        let mut values = Vec::new();
        for (kind, &bits) in kinds.iter().zip(stack) {
            values.push(match *kind {
                Value::Integer | Value::Truth => (bits as i64).to_string(),
                Value::Real => format!("{:?}", f64::from_bits(bits)),
                Value::Char => format!("'{}'", (bits as u8).escape_ascii()),
                Value::String => format!("{:?}", string_at(bits)),
                Value::Template(_) => "template".to_owned(),
                _ if bits == 0 => "null".to_owned(),
                Value::Reference(_) => format!("ref{}", number_of(bits)),
                Value::Address(ty) | Value::Formal(ty)
                    if let Some(place) = self.places.get(&(bits, ty)) =>
                {
                    format!("&{place}")
                }
                _ => format!("addr{}", number_of(bits)),
            });
        }
        values
    }
}

impl Row {
    /// How the source would name the address that this pushes, given the stack that it finds.
    fn pushed_place(&self, stack: &[String]) -> Option<String> {
        let (naming, name) = self.naming.as_ref()?;
        let from_top = |depth| Some(stack.iter().nth_back(depth)?.trim_start_matches('&'));
        Some(match naming {
            Naming::PushAddress => name.clone(),
            Naming::Index | Naming::VectorIndex => format!("{}[{}]", from_top(1)?, from_top(0)?),
            Naming::Field => format!("{}.{name}", from_top(0)?),
            Naming::ObjectField => format!("{}@{name}", from_top(0)?),
            Naming::Follow => format!("{}^", from_top(0)?),
            _ => return None,
        })
    }
}
