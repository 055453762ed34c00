//! MiniLAX's typed tree as ICode, listed as its own interpreter lists it.

use index_vec::{IndexVec, index_vec};

use super::tree::{
    Expr, ExprKind, Operator, Place, ProcedureId, Program, Statement, Type, VariableId,
};
use crate::machine::Constant;

/// A frame starts with the static link, the dynamic link and the return address.
const FRAME_HEADER: i64 = 3;

enum Row {
    Plain(&'static str, Vec<i64>),
    Real(f64),
    Call { formals: i64, callee: ProcedureId },
}

struct Lister<'a> {
    program: &'a Program<'a>,
    offsets: IndexVec<VariableId, i64>,
    rows: Vec<Row>,
    level: usize,
}

pub fn listing(program: &Program<'_>) -> String {
    let mut lister = Lister {
        program,
        offsets: index_vec![0; program.variables.len()],
        rows: Vec::new(),
        level: 0,
    };
    let mut entries: IndexVec<ProcedureId, i64> = IndexVec::new();
    for procedure in &program.procedures {
        let first_local = lister.place_variables(&procedure.formals, FRAME_HEADER);
        let frame_size = lister.place_variables(&procedure.locals, first_local);
        entries.push(lister.here());
        lister.level = procedure.level;
        lister.emit("ENT", &[frame_size - first_local]);
        lister.sequence(&procedure.body);
        lister.emit("RET", &[]);
    }
    let rows = lister.rows.iter().enumerate().map(|(address, row)| {
        let text = match row {
            Row::Plain(name, operands) => {
                operands.iter().fold((*name).to_owned(), |text, operand| {
                    format!("{text}{operand:>5}")
                })
            }
            Row::Real(value) => {
                format!("LDC{:>5}{:>15}", type_code(Type::Real), scientific(*value))
            }
            Row::Call { formals, callee } => format!("JSR{formals:>5}{:>5}", entries[*callee]),
        };
        format!("{address:>5}:   {text}\n")
    });
    format!(
        "\nCode: (Codelength ={:>4})\n{}\n",
        lister.rows.len(),
        rows.collect::<String>()
    )
}

/// As C's `%.5E`, whose exponent has a sign and two digits.
fn scientific(value: f64) -> String {
    let text = format!("{value:.5E}");
    let (mantissa, exponent) = text.split_once('E').unwrap_or((&text, "0"));
    format!("{mantissa}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

fn type_code(ty: Type) -> i64 {
    match ty {
        Type::Real => 2,
        Type::Boolean => 3,
        Type::Integer | Type::Array(_) => 1,
    }
}

impl Lister<'_> {
    fn size(&self, ty: Type) -> i64 {
        let Type::Array(number) = ty else { return 1 };
        let array = self.program.arrays[number];
        array.count() as i64 * self.size(array.element)
    }

    /// Gives the variables consecutive offsets, and returns the next free one.
    fn place_variables(&mut self, variables: &[VariableId], first: i64) -> i64 {
        let mut offset = first;
        for &id in variables {
            let variable = &self.program.variables[id];
            self.offsets[id] = offset;
            offset += if variable.is_var {
                1
            } else {
                self.size(variable.ty)
            };
        }
        offset
    }

    fn here(&self) -> i64 {
        self.rows.len() as i64
    }

    fn emit(&mut self, name: &'static str, operands: &[i64]) {
        self.rows.push(Row::Plain(name, operands.to_vec()));
    }

    /// Emits a jump whose target `land` will set.
    fn jump_ahead(&mut self, name: &'static str) -> usize {
        self.emit(name, &[]);
        self.rows.len() - 1
    }

    fn land(&mut self, jump: usize) {
        let here = self.here();
        if let Row::Plain(_, operands) = &mut self.rows[jump] {
            operands.push(here);
        }
    }

    fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(target, value) => {
                self.address(target);
                self.value(value);
                self.emit("STI", &[]);
            }
            Statement::Call(callee, actuals, _) => {
                self.emit(
                    "MST",
                    &[(self.level + 1 - self.program.procedures[*callee].level) as i64],
                );
                for actual in actuals {
                    self.value(actual);
                }
                self.rows.push(Row::Call {
                    formals: actuals.len() as i64,
                    callee: *callee,
                });
            }
            Statement::If(condition, then, otherwise) => {
                self.value(condition);
                let to_otherwise = self.jump_ahead("FJP");
                self.sequence(then);
                let to_end = self.jump_ahead("JMP");
                self.land(to_otherwise);
                self.sequence(otherwise);
                self.land(to_end);
            }
            Statement::While(condition, body) => {
                let to_test = self.jump_ahead("JMP");
                let top = self.here();
                self.sequence(body);
                self.land(to_test);
                self.value(condition);
                self.emit("INV", &[]);
                self.emit("FJP", &[top]);
            }
            Statement::Read(target) => {
                self.address(target);
                self.emit("REA", &[type_code(target.ty)]);
                self.emit("STI", &[]);
            }
            Statement::Write(value) => {
                self.value(value);
                self.emit("WRI", &[type_code(value.ty)]);
            }
        }
    }

    fn address(&mut self, place: &Place) {
        let variable = &self.program.variables[place.variable];
        self.emit(
            "LDA",
            &[
                (self.level - self.program.procedures[variable.owner].level) as i64,
                self.offsets[place.variable],
            ],
        );
        if variable.is_var {
            self.emit("LDI", &[]);
        }
        for (number, index) in &place.indices {
            let array = self.program.arrays[*number];
            self.value(index);
            self.emit("CHK", &[array.low, array.high]);
            self.emit("LDC", &[type_code(Type::Integer), array.low]);
            self.emit("SUB", &[]);
            self.emit("IXA", &[self.size(array.element)]);
        }
    }

    fn value(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::Integer(value)) => {
                self.emit("LDC", &[type_code(expr.ty), *value])
            }
            ExprKind::Constant(Constant::Real(value)) => self.rows.push(Row::Real(*value)),
            ExprKind::Constant(_) => {}
            ExprKind::Address(place) => self.address(place),
            ExprKind::Load(place) => {
                self.address(place);
                self.emit("LDI", &[]);
            }
            ExprKind::Not(operand) | ExprKind::Float(operand) => {
                self.value(operand);
                self.emit(if expr.ty == Type::Real { "FLT" } else { "INV" }, &[]);
            }
            ExprKind::Chain(first, links) => {
                self.value(first);
                for (operator, right) in links {
                    self.value(right);
                    let name = match operator {
                        Operator::Plus => "ADD",
                        Operator::Times => "MUL",
                        Operator::Less => "LES",
                    };
                    self.emit(name, &[type_code(right.ty)]);
                }
            }
        }
    }
}
