//! The IR as text, for `--emit ir`. docs/ir.md explains the notation.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use index_vec::IndexVec;

use super::analysis::aliases::Cell;
use super::expr::{Check, Condition, Expr, Mode, Place, Root, Selector};
use super::model::{
    BlockId, Call, Callee, Exit, Live, Operation, Procedure, ProcedureKind, Program, Start,
    Statement, StatementKind,
};
use super::walk::Walk;
use crate::lvm::instruction::Format;
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{ProcedureId, Shape, TypeId};
use crate::machine::{Arithmetic, Constant};

/// Where an annotation stands in a procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    Heading,
    Block(BlockId),
    Statement(BlockId, usize),
}

pub type Annotations = HashMap<Anchor, String>;

pub fn print(program: &Program) -> String {
    print_with(program, |_, _| Annotations::new())
}

/// Prints each procedure with what `annotate` has to say of it.
pub fn print_with(
    program: &Program,
    annotate: impl Fn(ProcedureId, &Printer<'_>) -> Annotations,
) -> String {
    let globals = global_names(program);
    let mut used_globals = BTreeSet::new();
    let mut sections = Vec::new();
    for (id, procedure) in program.running() {
        let printer = Printer::new(program, procedure, &globals);
        procedure.visit_places(|place, _| {
            if let Root::Global(global) = place.root {
                used_globals.insert(global);
            }
        });
        sections.push(printer.procedure(&annotate(id, &printer)));
    }
    let declare = |global: GlobalId| {
        format!(
            "global {}: {}\n",
            globals[global],
            type_name(program, program.globals[global].ty)
        )
    };
    if !used_globals.is_empty() {
        sections.insert(0, used_globals.into_iter().map(declare).collect());
    }
    if !program.narrowed.is_empty() {
        sections.insert(0, narrow_cells(program));
    }
    sections.join("\n")
}

fn narrow_cells(program: &Program) -> String {
    let types = &program.types;
    let mut lines = String::new();
    for (&cell, held) in &program.narrowed {
        let name = match cell {
            Cell::Field(owner, field) => {
                format!("{}.{}", types[owner].name, types.fields(owner)[field].name)
            }
            Cell::Element(owner) => format!("{}[]", types[owner].name),
            Cell::Global(_) | Cell::Pointee(_) => continue,
        };
        lines += &format!("{name} holds {}..{}\n", held.low, held.high);
    }
    lines
}

pub fn global_names(program: &Program) -> IndexVec<GlobalId, String> {
    let mut names = Names::default();
    program
        .globals
        .iter()
        .map(|global| names.claim(&global.name))
        .collect()
}

/// A name that is used again gains a prime.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn claim(&mut self, name: &str) -> String {
        let earlier = self.0.entry(name.to_owned()).or_default();
        *earlier += 1;
        match *earlier {
            1 => name.to_owned(),
            2 => format!("{name}'"),
            count => format!("{name}'{}", count - 1),
        }
    }
}

fn type_name(program: &Program, ty: TypeId) -> String {
    match program.types[ty].shape {
        Shape::Address(target) => format!("&{}", program.types[target].name),
        _ => program.types[ty].name.clone(),
    }
}

fn procedure_name(procedure: &Procedure) -> String {
    match procedure.kind {
        ProcedureKind::Part(number) => format!("{}.part{number}", procedure.name),
        ProcedureKind::Loop(line) => format!("{}.loop{line}", procedure.name),
        _ => procedure.name.clone(),
    }
}

/// The words whose conditions hold.
fn marks<const COUNT: usize>(all: [(bool, &str); COUNT]) -> String {
    let shown = all.into_iter().filter(|&(holds, _)| holds);
    shown.map(|(_, word)| word).collect()
}

pub struct Printer<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
    globals: &'a IndexVec<GlobalId, String>,
    /// The formals, and the other variables that are mentioned.
    locals: BTreeMap<LocalId, String>,
    is_like_source: bool,
}

impl<'a> Printer<'a> {
    pub fn new(
        program: &'a Program,
        procedure: &'a Procedure,
        globals: &'a IndexVec<GlobalId, String>,
    ) -> Self {
        let mut names = Names::default();
        let mut mentioned: BTreeSet<_> = procedure.formals().collect();
        procedure.visit_places(|place, _| {
            mentioned.extend(place.local_root());
            if let Root::Global(global) = place.root {
                names.0.entry(globals[global].clone()).or_insert(1);
            }
        });
        let mut temporaries = 0;
        let mut locals = BTreeMap::new();
        for local in mentioned {
            let variable = &procedure.variables[local];
            if variable.is_temporary() {
                temporaries += 1;
                locals.insert(local, names.claim(&format!("t{temporaries}")));
            } else {
                locals.insert(local, names.claim(&variable.name));
            }
        }
        Self {
            program,
            procedure,
            globals,
            locals,
            is_like_source: false,
        }
    }

    /// For a reader who does not know the IR: with no mark on arithmetic that may wrap, or on a VAR formal.
    pub fn like_source(self) -> Self {
        Self {
            is_like_source: true,
            ..self
        }
    }

    pub fn local(&self, local: LocalId) -> &str {
        // An array may be indexed and then never used.
        self.locals
            .get(&local)
            .unwrap_or(&self.procedure.variables[local].name)
    }

    fn declaration(&self, local: LocalId) -> String {
        let variable = &self.procedure.variables[local];
        let marks = marks([
            (variable.is_exclusive, "exclusive "),
            (variable.is_pinned, "pinned "),
            (variable.start == Start::Unset, "unset "),
            (variable.start == Start::Kept, "kept "),
        ]);
        format!(
            "{marks}{}: {}",
            self.local(local),
            type_name(self.program, variable.ty)
        )
    }

    fn procedure(&self, annotations: &Annotations) -> String {
        let procedure = self.procedure;
        let line = |anchor, text: String| match annotations.get(&anchor) {
            Some(note) => format!("{text:<47} ; {note}\n"),
            None => text + "\n",
        };
        let formals: Vec<_> = procedure
            .formals()
            .map(|formal| self.declaration(formal))
            .collect();
        let result = procedure
            .result
            .map(|result| format!(" -> {}", self.local(result)))
            .unwrap_or_default();
        let marks = marks([
            (procedure.recursion_ends, " ends"),
            (procedure.is_cloned, " cloned"),
        ]);
        let mut text = line(
            Anchor::Heading,
            format!(
                "procedure {}({}){result}{marks}",
                procedure_name(procedure),
                formals.join(", ")
            ),
        );
        for &local in self
            .locals
            .keys()
            .filter(|&&local| !procedure.is_formal(local))
        {
            text += &format!("    var {}\n", self.declaration(local));
        }
        for (id, block) in procedure.blocks.with_ids() {
            text += &line(Anchor::Block(id), self.label(id) + ":");
            for (position, statement) in block.statements.iter().enumerate() {
                text += &line(
                    Anchor::Statement(id, position),
                    format!("    {}{}", self.statement(statement), self.roots(statement)),
                );
            }
            text += &format!("    {}\n", self.exit(&block.exit));
        }
        text
    }

    /// Blocks are numbered as they are written.
    pub fn label(&self, block: BlockId) -> String {
        format!("b{}", self.procedure.blocks.rank(block).index())
    }

    pub fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(target) => format!("goto {}", self.label(*target)),
            Exit::Branch {
                condition,
                then,
                otherwise,
            } => format!(
                "if {} goto {} else {}",
                self.condition(condition),
                self.label(*then),
                self.label(*otherwise)
            ),
            Exit::Return => "return".to_owned(),
        }
    }

    fn roots(&self, statement: &Statement) -> String {
        let Some(live) = &statement.live else {
            return String::new();
        };
        let show = |entry: &Live| match *entry {
            Live::Value(local) => self.local(local).to_owned(),
            Live::Inside(local) => format!("inside {}", self.local(local)),
        };
        format!(
            "  live({})",
            live.iter().map(show).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn statement(&self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                format!("{} := {}", self.place(target), self.expr(value))
            }
            StatementKind::Copy { target, source } => {
                format!("copy {} := {}", self.place(target), self.place(source))
            }
            StatementKind::Clear { target } => format!("clear {}", self.place(target)),
            StatementKind::Compute { target, operation } => {
                format!("{} := {}", self.place(target), self.operation(operation))
            }
            StatementKind::Call(call) => self.call(call),
            StatementKind::Check(check) => format!("check {}", self.check(check)),
            StatementKind::Write { format, value } => match format {
                Format::Plain(_) => format!("write {}", self.expr(value)),
                Format::Padded { width } => format!("write {} : {width}", self.expr(value)),
                Format::Scientific { width, decimals } => {
                    format!("write {} : {width} : {decimals}", self.expr(value))
                }
            },
            StatementKind::WriteLine => "write line".to_owned(),
            StatementKind::Collect => "collect".to_owned(),
            StatementKind::Exit { status } => format!("exit {}", self.expr(status)),
            StatementKind::Remember(place) => format!("remember {}", self.place(place)),
            StatementKind::MayLoopForever => "may loop forever".to_owned(),
        }
    }

    fn operation(&self, operation: &Operation) -> String {
        match operation {
            Operation::Read(_) => "read".to_owned(),
            Operation::AtEnd => "at end".to_owned(),
            Operation::ReadLine => "read line".to_owned(),
            Operation::ParseInteger(text) => format!("parse {}", self.expr(text)),
            Operation::Floor(value) => format!("floor {}", self.operand(value)),
            Operation::Truncate(value) => format!("truncate {}", self.operand(value)),
            Operation::New(ty) => format!("new {}", type_name(self.program, *ty)),
            Operation::NewVector { ty, length } => format!(
                "new {}[{}]",
                type_name(self.program, *ty),
                self.expr(length)
            ),
        }
    }

    fn call(&self, call: &Call) -> String {
        let result = call
            .result
            .as_ref()
            .map(|result| format!("{} := ", self.place(result)))
            .unwrap_or_default();
        let callee = match call.callee {
            Callee::Procedure(id) => procedure_name(&self.program.procedures[id]),
            Callee::Method { class, slot } => {
                format!("{}.[{}]", type_name(self.program, class), slot.index())
            }
        };
        let arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|argument| self.expr(argument))
            .collect();
        let mark = marks([(call.is_counted, " counted")]);
        format!("{result}call {callee}({}){mark}", arguments.join(", "))
    }

    fn check(&self, check: &Check) -> String {
        match check {
            Check::Range {
                value, low, high, ..
            } => format!("{} in {low}..{high}", self.expr(value)),
            Check::Element { vector, index } => {
                format!("{} in vector {}", self.expr(index), self.expr(vector))
            }
            Check::Divisor(divisor) => format!("{} != 0", self.expr(divisor)),
            Check::NotNull { reference, .. } => format!("{} != null", self.expr(reference)),
            Check::Class { object, class } => self.isa(object, *class),
            Check::Depth(count) => format!("depth {}", self.expr(count)),
        }
    }

    pub fn isa(&self, object: &Expr, class: TypeId) -> String {
        format!(
            "{} isa {}",
            self.expr(object),
            type_name(self.program, class)
        )
    }

    fn condition(&self, condition: &Condition) -> String {
        let part = |part: &Condition| match (condition, part) {
            (Condition::And(..), Condition::Or(..)) | (Condition::Or(..), Condition::And(..)) => {
                format!("({})", self.condition(part))
            }
            _ => self.condition(part),
        };
        match condition {
            Condition::Compare {
                comparison,
                left,
                right,
                ..
            } => format!(
                "{} {} {}",
                self.expr(left),
                comparison.symbol(),
                self.expr(right)
            ),
            Condition::Isa { object, class } => self.isa(object, *class),
            Condition::AtEnd(_) => "at end".to_owned(),
            Condition::Not(inner) => format!("not ({})", self.condition(inner)),
            Condition::And(first, second) => format!("{} and {}", part(first), part(second)),
            Condition::Or(first, second) => format!("{} or {}", part(first), part(second)),
            Condition::Checked { check, test, .. } => {
                format!("(check {}; {})", self.check(check), self.condition(test))
            }
            Condition::Guard(_, inner) => format!("guard({})", self.condition(inner)),
        }
    }

    pub fn expr(&self, expr: &Expr) -> String {
        let wraps = |mode: &Mode| {
            if *mode == Mode::Wrapping && !self.is_like_source {
                "%"
            } else {
                ""
            }
        };
        match expr {
            Expr::Constant(Constant::Integer(value)) => value.to_string(),
            Expr::Constant(Constant::Real(value)) => format!("{value:?}"),
            Expr::Constant(Constant::Char(code)) => format!("'{}'", code.escape_ascii()),
            Expr::Constant(Constant::String(text)) => format!("{text:?}"),
            Expr::Constant(Constant::Null) => "null".to_owned(),
            Expr::Load(place) => self.place(place),
            Expr::AddressOf(place) => match place.as_target() {
                Some(holder) => self.local(holder).to_owned(),
                None => format!("&{}", self.place(place)),
            },
            Expr::Binary {
                op,
                mode,
                left,
                right,
            } => {
                let symbol = if *op == Arithmetic::Remainder {
                    "mod"
                } else {
                    op.symbol()
                };
                format!(
                    "{} {symbol}{} {}",
                    self.operand(left),
                    wraps(mode),
                    self.operand(right)
                )
            }
            Expr::Negate { mode, operand } => format!("-{}{}", wraps(mode), self.operand(operand)),
            Expr::Truth(condition) => format!("({})", self.condition(condition)),
            Expr::Select { condition, values } => {
                let [first, second] = values.each_ref().map(|value| self.expr(value));
                format!("select({}, {first}, {second})", self.condition(condition))
            }
            Expr::Float(operand) => format!("float({})", self.expr(operand)),
            Expr::Length(vector) => format!("length({})", self.expr(vector)),
        }
    }

    /// There is no precedence to remember: an operation inside another has parentheses.
    pub fn operand(&self, expr: &Expr) -> String {
        match expr {
            Expr::Binary { .. } | Expr::Negate { .. } => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    pub fn place(&self, place: &Place) -> String {
        let mut text = match &place.root {
            Root::Local(local) => self.local(*local).to_owned(),
            Root::Global(global) => self.globals[*global].clone(),
            Root::Target(holder) if self.is_like_source => self.local(*holder).to_owned(),
            Root::Target(holder) => format!("{}^", self.local(*holder)),
            Root::Object { reference, .. } => format!("{}^", self.expr(reference)),
        };
        for selector in &place.path {
            text += &match selector {
                Selector::Index { index, .. } => format!("[{}]", self.expr(index)),
                &Selector::Field { owner, field } => {
                    match self.program.types.fields(owner)[field].name.as_str() {
                        "" => format!(".{}", field.index()),
                        name => format!(".{name}"),
                    }
                }
            };
        }
        text
    }
}
