//! `lucax --trace`: each LVM instruction, with the operand stack that it finds.

use std::collections::HashMap;

use crate::lvm::Module;
use crate::lvm::instruction::Operand;
use crate::lvm::print::Printer;
use crate::lvm::typed::{Action, Program, Value};
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::Constant;

const MOST_SHOWN: usize = 8;

/// The kinds of the values on the operand stack. The types that an address or a reference leads to are not kept.
pub struct Shadow(Vec<Value>);

/// A place where the trace prints a line.
pub struct Stop {
    procedure: ProcedureId,
    instruction: usize,
    shown: Vec<Value>,
    has_more: bool,
}

impl Shadow {
    pub fn new(entry_stack: &[Value]) -> Self {
        Self(entry_stack.to_vec())
    }

    pub fn stop(&self, procedure: ProcedureId, instruction: usize) -> Stop {
        let hidden = self.0.len().saturating_sub(MOST_SHOWN);
        Stop {
            procedure,
            instruction,
            shown: self.0[hidden..].to_vec(),
            has_more: hidden > 0,
        }
    }

    /// `depth` is that of the stack after the action.
    pub fn follow(&mut self, action: &Action, depth: usize, types: &Types) {
        let result = match *action {
            Action::Push(Constant::Integer(_)) | Action::Floor | Action::ParseInteger => {
                Value::Integer
            }
            Action::Push(Constant::Real(_)) | Action::Float => Value::Real,
            Action::Push(Constant::Char(_)) => Value::Char,
            Action::Push(Constant::String(_)) | Action::ReadLine => Value::String,
            Action::Push(Constant::Null) => Value::Null,
            Action::PushTemplate => Value::Template(TypeId::OBJECT),
            Action::Arithmetic(number, _) => Value::of(Operand::from(number).ty(), types),
            Action::Load(ty) | Action::New(ty) | Action::NewVector(ty) => Value::of(ty, types),
            Action::Duplicate => self.0[depth - 2],
            Action::Address(_)
            | Action::Index(_)
            | Action::VectorIndex(_)
            | Action::ObjectField { .. }
            | Action::Follow(_) => Value::Address(TypeId::OBJECT),
            _ => return self.0.truncate(depth),
        };
        self.0.truncate(depth - 1);
        self.0.push(result);
    }
}

pub struct Tracer {
    stops: Vec<Stop>,
    /// Each procedure's name and rows.
    procedures: Vec<(String, Vec<String>)>,
    /// Addresses and references are numbered as they appear, so that two runs give one trace.
    numbers: HashMap<u64, usize>,
}

impl Tracer {
    pub fn new(module: &Module, program: &Program, stops: Vec<Stop>) -> Self {
        let printer = Printer::new(module);
        let procedures = program.procedures.iter().zip(&module.bodies);
        Self {
            stops,
            procedures: procedures
                .map(|(it, body)| (it.full_name(&program.types), printer.rows(body).collect()))
                .collect(),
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
        let (stop, numbers) = (&self.stops[stop], &mut self.numbers);
        let values = stop
            .shown
            .iter()
            .zip(stack)
            .map(|(kind, &bits)| match kind {
                Value::Integer | Value::Truth => (bits as i64).to_string(),
                Value::Real => format!("{:?}", f64::from_bits(bits)),
                Value::Char => format!("'{}'", (bits as u8).escape_ascii()),
                Value::String => format!("{:?}", string_at(bits)),
                Value::Template(_) => "template".to_owned(),
                _ if bits == 0 => "null".to_owned(),
                _ => {
                    let next = numbers.len() + 1;
                    format!(
                        "{}{}",
                        if matches!(kind, Value::Reference(_)) {
                            "ref"
                        } else {
                            "addr"
                        },
                        numbers.entry(bits).or_insert(next)
                    )
                }
            });
        let values: Vec<_> = stop
            .has_more
            .then(|| "...".to_owned())
            .into_iter()
            .chain(values)
            .collect();
        let (name, rows) = &self.procedures[stop.procedure];
        format!(
            "{name:<12} {:>4}  {:<28} [{}]\n",
            stop.instruction + 1,
            rows[stop.instruction],
            values.join(", ")
        )
    }
}
