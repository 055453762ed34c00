//! NQC's typed tree as LVM. A function's result goes back through VAR formals, after the others.

mod memory;
mod values;

use std::collections::HashMap;

use index_vec::IndexVec;

use super::tree::{Call, Callee, Function, FunctionId, Program, Statement, Type, VariableId};
use crate::front::builder::Builder;
use crate::lvm::Module;
use crate::lvm::instruction::{Format, Naming, Op, Operand, When};
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::machine::{Comparison, Constant};
use crate::source::{Source, Span};
use memory::{Home, Parts};

struct Generator<'a> {
    code: Builder<'a>,
    function: &'a Function<'a>,
    procedure: SymbolId,
    procedures: IndexVec<FunctionId, SymbolId>,
    /// For each variable of the current function.
    homes: IndexVec<VariableId, Home>,
    /// The vector type that holds values of each type.
    vectors: HashMap<Type, SymbolId>,
    /// The fields of the record that holds a pointer of each type in a vector.
    pointer_fields: HashMap<Type, Parts>,
    /// The temporaries of each type, and how many the current statement is using.
    temporaries: HashMap<Type, (Vec<Parts>, usize)>,
}

pub fn generate(source: &Source, program: &Program<'_>) -> Module {
    let main = &program.functions[program.main];
    let mut generator = Generator {
        code: Builder::new(source, main.end),
        function: main,
        procedure: SymbolId::MAIN,
        procedures: IndexVec::new(),
        homes: IndexVec::new(),
        vectors: HashMap::new(),
        pointer_fields: HashMap::new(),
        temporaries: HashMap::new(),
    };
    for function in &program.functions {
        generator.function(function);
    }
    generator.start(Call {
        callee: Callee::Function(program.main),
        arguments: Vec::new(),
        result: Some(Type::INT),
        span: main.name.span,
    });
    generator.code.finish()
}

impl<'a> Generator<'a> {
    fn function(&mut self, function: &'a Function<'a>) {
        let name = function.name;
        let count = function.formal_count;
        self.function = function;
        self.procedure = self
            .code
            .add_global(name.text, name.span, SymbolKind::empty_procedure());
        self.procedures.push(self.procedure);
        self.temporaries.clear();
        let formals: Vec<_> = function.variables.raw[..count]
            .iter()
            .map(|it| self.declare(it.name.text, it.name.span, it.ty, Some(false)))
            .collect();
        let result = function
            .result()
            .map(|ty| self.declare("$result", name.span, ty, Some(true)));
        self.homes = function
            .variables
            .iter()
            .enumerate()
            .map(|(id, variable)| self.house(variable, formals.get(id)))
            .collect();

        self.code.end_prologue(self.procedure);
        self.sequence(&function.body);
        self.code.start_statement(function.end);
        if let Some(result) = result {
            self.assign_parts(&result, &self.result_value(), function.end);
        }
        self.code.end_body(self.procedure, name.span, function.end);
    }

    /// `$MAIN` calls MAIN, and reports a result that is not 0.
    fn start(&mut self, main: Call) {
        self.procedure = SymbolId::MAIN;
        self.temporaries = HashMap::new();
        let [done] = self.code.labels();
        let span = main.span;
        let status = self.call_function(&main);
        let text = [
            Op::Push(Constant::String("Exited with code ".to_owned())),
            Op::Write(Format::Plain(Operand::String)),
        ];
        self.load_parts(&status, span);
        self.code.integer(0, span);
        self.code.branch(
            When::Compare(Operand::Integer, Comparison::Equal),
            done,
            span,
        );
        self.code.emit_all(text, span);
        self.load_parts(&status, span);
        self.code.emit_all(
            [
                Op::Duplicate(None),
                Op::Write(Format::Plain(Operand::Integer)),
                Op::WriteLine,
                Op::Exit,
            ],
            span,
        );
        self.code.place(done);
        self.code.end_body(SymbolId::MAIN, span, span);
    }

    fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        for (_, in_use) in self.temporaries.values_mut() {
            *in_use = 0;
        }
        let [test, inside, otherwise, end] = self.code.labels();
        self.code.start_statement(statement.span());
        match statement {
            Statement::Assign(target, value) => self.assign(target, value),
            Statement::Call(
                call @ Call {
                    callee: Callee::Function(_),
                    ..
                },
            ) => {
                self.call_function(call);
            }
            Statement::Call(call) => {
                self.call_value(call);
                if call.result.is_some() {
                    self.code.emit(Op::Pop, call.span);
                }
            }
            Statement::If(condition, then, alternative) => {
                self.condition(condition, [inside, otherwise]);
                self.code.place(inside);
                self.sequence(then);
                self.code.jump(end, condition.span);
                self.code.place(otherwise);
                self.sequence(alternative);
            }
            Statement::Loop {
                condition,
                tests_first: true,
                body,
            } => {
                self.code.place(test);
                self.condition(condition, [inside, end]);
                self.code.place(inside);
                self.sequence(body);
                self.code.jump(test, condition.span);
            }
            Statement::Loop {
                condition,
                tests_first: false,
                body,
            } => {
                self.code.place(inside);
                self.sequence(body);
                self.code.start_statement(condition.span);
                self.condition(condition, [inside, end]);
            }
        }
        self.code.place(end);
    }

    /// Gives the temporary that holds the result; for a VOID function, no parts.
    fn call_function(&mut self, call: &Call) -> Parts {
        let result = call
            .result
            .map(|ty| self.temporary(ty, call.span))
            .unwrap_or_default();
        for &part in result.iter().rev() {
            self.code.address(part, call.span);
        }
        for argument in call.arguments.iter().rev() {
            if argument.ty.refs == 0 {
                self.value(argument);
            } else {
                let pointer = self.pointer(argument);
                for part in [1, 0] {
                    self.push_part(pointer, part, argument.span);
                }
            }
        }
        if let Callee::Function(id) = call.callee {
            self.code
                .named(Naming::Call, self.procedures[id], call.span);
        }
        result
    }

    /// Leaves the result, if there is one, on the stack.
    fn call_value(&mut self, call: &Call) {
        let op = match call.callee {
            Callee::Function(_) => {
                let result = self.call_function(call);
                return self.load_parts(&result, call.span);
            }
            Callee::Read => Op::ReadLine,
            Callee::Atoi => Op::ParseInteger,
            Callee::WriteInteger => Op::Write(Format::Plain(Operand::Integer)),
            Callee::WriteString => Op::Write(Format::Plain(Operand::String)),
        };
        for argument in &call.arguments {
            self.value(argument);
        }
        self.code.emit(op, call.span);
    }

    fn temporary(&mut self, ty: Type, span: Span) -> Parts {
        let (mut all, in_use) = self.temporaries.remove(&ty).unwrap_or_default();
        if in_use == all.len() {
            all.push(self.declare("$temp", span, ty, None));
        }
        self.temporaries.entry(ty).or_insert((all, in_use + 1)).0[in_use].clone()
    }
}
