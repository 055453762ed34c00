//! `lucax --trace`: each LVM instruction, with the operand stack that it finds.

use std::collections::HashMap;

use index_vec::IndexVec;

use crate::lvm::Module;
use crate::lvm::print::Printer;
use crate::lvm::typed::{Program, Value};
use crate::lvm::types::ProcedureId;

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
    rows: Vec<String>,
}

pub struct Tracer {
    stops: Vec<Stop>,
    listings: IndexVec<ProcedureId, Listing>,
    /// Addresses and references are numbered as they appear, so that two runs give one trace.
    numbers: HashMap<u64, usize>,
}

impl Tracer {
    pub fn new(module: &Module, program: &Program, stops: Vec<Stop>) -> Self {
        let printer = Printer::new(module);
        let mut listings = IndexVec::new();
        for (procedure, body) in program.procedures.iter().zip(&module.bodies) {
            listings.push(Listing {
                name: procedure.full_name(&program.types),
                rows: printer.rows(body).collect(),
            });
        }
        Self {
            stops,
            listings,
            numbers: HashMap::new(),
        }
    }

    /// How many values from the top of the stack a stop shows.
    pub fn depth(&self, stop: usize) -> usize {
        self.stops[stop].shown.len()
    }

    pub fn line(
        &mut self,
        stop: usize,
        stack: &[u64],
        string_at: impl Fn(u64) -> String,
    ) -> String {
        let stop = &self.stops[stop];
        let mut number_of = |bits| {
            let next = self.numbers.len() + 1;
            *self.numbers.entry(bits).or_insert(next)
        };
        let mut values = Vec::new();
        if stop.has_more {
            values.push("...".to_owned());
        }
        for (kind, &bits) in stop.shown.iter().zip(stack) {
            values.push(match kind {
                Value::Integer | Value::Truth => (bits as i64).to_string(),
                Value::Real => format!("{:?}", f64::from_bits(bits)),
                Value::Char => format!("'{}'", (bits as u8).escape_ascii()),
                Value::String => format!("{:?}", string_at(bits)),
                Value::Template(_) => "template".to_owned(),
                _ if bits == 0 => "null".to_owned(),
                Value::Reference(_) => format!("ref{}", number_of(bits)),
                _ => format!("addr{}", number_of(bits)),
            });
        }
        let Listing { name, rows } = &self.listings[stop.procedure];
        let number = stop.instruction + 1;
        let row = &rows[stop.instruction];
        format!(
            "{name:<12} {number:>4}  {row:<28} [{}]\n",
            values.join(", ")
        )
    }
}
