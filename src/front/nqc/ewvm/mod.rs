//! NQC's typed tree as code for the EWVM stack machine.
//!
//! A caller pushes room for the result, then the arguments last to first, and pops the arguments afterwards. So
//! argument n is at -n from the frame pointer, and the result just below them. A function pops its own locals.
//! `memory` says where a variable lives, and how it is reached.

mod memory;

use std::collections::HashSet;

use index_vec::IndexVec;

use super::tree::{
    Call, Callee, Expr, ExprKind, Function, FunctionId, Logic, Program, Statement, Type, VariableId,
};
use crate::machine::{Comparison, Constant};
use memory::Home;

struct Lister<'a> {
    text: String,
    function: &'a Function<'a>,
    function_labels: IndexVec<FunctionId, String>,
    label_count: usize,
    homes: IndexVec<VariableId, Home>,
    /// What the program is taken to need. The code is written accordingly.
    needs: Needs,
    /// What the code so far has turned out to need.
    found: Needs,
    /// The long strings that are used as values.
    long_strings: Vec<String>,
}

/// Each of these makes the code longer, so only a program that needs it gets it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Needs {
    passes_long_strings: bool,
    indexes_pointers: bool,
    has_blocks: bool,
}

const WRITE_ANY: &str = "writeAny";

pub fn listing(program: &Program<'_>) -> String {
    // Listing a program shows what it needs. A need may bring another with it, but none ever goes away.
    let mut lister = list(program, Needs::default());
    while lister.found != lister.needs {
        lister = list(program, lister.found);
    }
    if lister.needs.passes_long_strings {
        lister.routine_for_long_strings();
    }
    lister.text
}

fn list<'a>(program: &'a Program<'a>, needs: Needs) -> Lister<'a> {
    let function = &program.functions[program.main];
    let function_labels = function_labels(program);
    let mut lister = Lister {
        text: String::new(),
        function,
        function_labels,
        label_count: 0,
        homes: IndexVec::new(),
        needs,
        found: needs,
        long_strings: Vec::new(),
    };
    let call = format!("pusha {}", lister.function_labels[program.main]);
    let failed = lister.new_label();
    lister.emit(&[
        "start",
        "pushi 0",
        &call,
        "call",
        "dup 1",
        "not",
        &format!("jz {failed}"),
        "pop 1",
        "stop",
    ]);
    lister.place(&failed);
    lister.emit(&[
        "pushs \"Exited with code \"",
        "writes",
        "writei",
        "pushs \"\\n\"",
        "writes",
        "stop",
    ]);
    for (id, function) in program.functions.iter_enumerated() {
        lister.function(id, function);
    }
    lister
}

/// The machine's labels are letters and digits, of which it ignores the case. The prefix keeps one from being
/// a mnemonic or another label.
fn function_labels(program: &Program<'_>) -> IndexVec<FunctionId, String> {
    let mut taken = HashSet::new();
    let label = |(id, function): (usize, &Function<'_>)| {
        let name = function.name.text.replace('_', "");
        if taken.insert(name.to_lowercase()) {
            format!("fn{name}")
        } else {
            format!("f{id}n{name}")
        }
    };
    program.functions.iter().enumerate().map(label).collect()
}

/// NIL is the integer 0, which the machine refuses to use as an address.
fn zero(ty: Type) -> &'static str {
    if ty == Type::STR {
        "pushs \"\""
    } else {
        "pushi 0"
    }
}

impl<'a> Lister<'a> {
    fn emit(&mut self, instructions: &[&str]) {
        self.text.extend(
            instructions
                .iter()
                .flat_map(|instruction| ["\t", instruction, "\n"]),
        );
    }

    fn with(&mut self, mnemonic: &str, operand: impl std::fmt::Display) {
        self.emit(&[&format!("{mnemonic} {operand}")]);
    }

    fn pop(&mut self, count: i64) {
        if count > 0 {
            self.with("pop", count);
        }
    }

    fn new_label(&mut self) -> String {
        self.label_count += 1;
        format!("L{}", self.label_count - 1)
    }

    fn place(&mut self, label: &str) {
        self.text.extend([label, ":\n"]);
    }

    fn function(&mut self, id: FunctionId, function: &'a Function<'a>) {
        self.place(&self.function_labels[id].clone());
        self.function = function;
        let size = self.house_variables();
        self.sequence(&function.body);
        self.hand_result_back();
        self.pop(size);
        self.emit(&["return"]);
    }

    fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(target, value) => self.assign(target, value),
            Statement::Call(call) => {
                self.call(call);
                self.pop(call.result.is_some().into());
            }
            Statement::If(condition, then, otherwise) => {
                let second = self.new_label();
                let end = self.new_label();
                self.jump_unless(condition, &second);
                self.sequence(then);
                self.with("jump", &end);
                self.place(&second);
                self.sequence(otherwise);
                self.place(&end);
            }
            Statement::Loop {
                condition,
                tests_first,
                body,
            } => {
                let top = self.new_label();
                let end = self.new_label();
                let (before, after) = body.split_at(if *tests_first { 0 } else { body.len() });
                self.place(&top);
                self.sequence(before);
                self.jump_unless(condition, &end);
                self.sequence(after);
                self.with("jump", top);
                self.place(&end);
            }
        }
    }

    fn jump_unless(&mut self, condition: &Expr, label: &str) {
        self.value(condition);
        self.with("jz", label);
    }

    fn call(&mut self, call: &Call) {
        if let (Callee::WriteString, [only]) = (call.callee, &call.arguments[..])
            && let ExprKind::Constant(Constant::String(text)) = &only.kind
        {
            return self.write_pieces(text);
        }
        if let (Callee::Function(_), Some(result)) = (call.callee, call.result) {
            self.emit(&[zero(result)]);
        }
        for argument in call.arguments.iter().rev() {
            self.value(argument);
        }
        match call.callee {
            Callee::Function(id) => {
                self.emit(&[&format!("pusha {}", self.function_labels[id]), "call"]);
                self.pop(call.arguments.len() as i64);
            }
            Callee::Read => self.emit(&["read"]),
            Callee::Atoi => self.emit(&["atoi"]),
            Callee::WriteInteger => self.emit(&["writei"]),
            Callee::WriteString if self.needs.passes_long_strings => {
                self.emit(&[&format!("pusha {WRITE_ANY}"), "call", "pop 1"])
            }
            Callee::WriteString => self.emit(&["writes"]),
        }
    }

    fn push_string(&mut self, text: &str) {
        self.with("pushs", format_args!("\"{}\"", text.replace('\n', "\\n")));
    }

    /// The machine cannot hold a long string, not even by `concat`, so a number stands for it until it is written.
    fn string(&mut self, text: &str) {
        if pieces(text).len() == 1 {
            return self.push_string(text);
        }
        self.found.passes_long_strings = true;
        self.long_strings.push(text.to_owned());
        self.with("pushi", self.long_strings.len());
    }

    fn write_pieces(&mut self, text: &str) {
        for piece in pieces(text) {
            self.push_string(piece);
            self.emit(&["writes"]);
        }
    }

    /// Writes its argument, which is a string or the number of a long one.
    fn routine_for_long_strings(&mut self) {
        self.place(WRITE_ANY);
        for (number, text) in (1..).zip(self.long_strings.clone()) {
            let next = self.new_label();
            self.emit(&[
                "pushl -1",
                &format!("pushi {number}"),
                "equal",
                &format!("jz {next}"),
            ]);
            self.write_pieces(&text);
            self.emit(&["return"]);
            self.place(&next);
        }
        self.emit(&["pushl -1", "writes", "return"]);
    }

    fn truth(&mut self, expr: &Expr) {
        self.value(expr);
        self.emit(if expr.is_truth() {
            &[]
        } else {
            &["not", "not"]
        });
    }

    fn value(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::Integer(value)) => self.with("pushi", value),
            ExprKind::Constant(Constant::String(text)) => self.string(text),
            ExprKind::Constant(_) => self.emit(&[zero(expr.ty)]),
            ExprKind::Load(place) => self.load(place),
            ExprKind::Address(place) => self.address(place),
            ExprKind::Rows(matrix) => self.address_of_rows(*matrix),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Negate(operand) => {
                self.emit(&["pushi 0"]);
                self.value(operand);
                self.emit(&["sub"]);
            }
            ExprKind::Not(operand) => {
                self.value(operand);
                self.emit(&["not"]);
            }
            ExprKind::Arithmetic(first, links) => {
                self.value(first);
                for (op, _, right) in links {
                    self.value(right);
                    self.emit(&[op.mnemonic()]);
                }
            }
            ExprKind::Logic(first, links) => self.logic(first, links),
        }
    }

    fn logic(&mut self, first: &Expr, links: &[(Logic, Expr)]) {
        let operand = |lister: &mut Self, logic, expr| {
            if matches!(logic, Logic::Compare(_)) {
                lister.value(expr)
            } else {
                lister.truth(expr)
            }
        };
        operand(self, links[0].0, first);
        for (logic, right) in links {
            operand(self, *logic, right);
            self.emit(match logic {
                Logic::And => &["mul"],
                Logic::Or => &["add", "not", "not"],
                Logic::Compare(Comparison::Equal) => &["equal"],
                Logic::Compare(Comparison::NotEqual) => &["equal", "not"],
                Logic::Compare(Comparison::Less) => &["inf"],
                Logic::Compare(Comparison::LessOrEqual) => &["infeq"],
                Logic::Compare(Comparison::Greater) => &["sup"],
                Logic::Compare(Comparison::GreaterOrEqual) => &["supeq"],
            });
        }
    }
}

/// The machine cuts a string that is longer, as JavaScript counts it and with a newline as two.
const LONGEST_STRING: usize = 100;

fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut length = 0;
    for (offset, character) in text.char_indices() {
        let width = if character == '\n' {
            2
        } else {
            character.len_utf16()
        };
        if length + width > LONGEST_STRING {
            pieces.push(&text[start..offset]);
            start = offset;
            length = 0;
        }
        length += width;
    }
    pieces.push(&text[start..]);
    pieces
}
