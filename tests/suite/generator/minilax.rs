//! MiniLAX programs with nested procedures that use the variables around them, and arrays that do not start at 0.

use super::dice::Dice;

const ARRAY: &str = "ARRAY [2..9] OF INTEGER";
const DEEPEST: usize = 2;

#[derive(Clone, Default)]
struct Scope {
    integers: Vec<String>,
    arrays: Vec<String>,
    procedures: Vec<String>,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    names: usize,
    counters: Vec<String>,
}

pub fn program(dice: &mut Dice, _bits: u32) -> String {
    let mut writer = Writer {
        dice,
        names: 0,
        counters: Vec::new(),
    };
    let (declarations, scope) = writer.declarations(Scope::default(), 0);
    let first = &scope.integers[0];
    let body = writer.sequence(&scope, 3);
    let more = writer.sequence(&scope, 2);
    format!(
        "PROGRAM random;\nDECLARE fuel : INTEGER; x : REAL; b : BOOLEAN;\n{declarations}\nBEGIN READ ({first});\n{body};\n{more};\nWRITE ({first})\nEND.\n"
    )
}

impl Writer<'_> {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn declarations(&mut self, mut scope: Scope, depth: usize) -> (String, Scope) {
        let [first, second, array] = ["i", "j", "a"].map(|stem| self.name(stem));
        let mut text = format!("{first} : INTEGER; {second} : INTEGER; {array} : {ARRAY}");
        scope.integers.extend([first, second]);
        scope.arrays.push(array);
        for _ in 0..self.dice.below(if depth < DEEPEST { 3 } else { 1 }) {
            let [name, value, variable, array] = ["p", "n", "v", "r"].map(|stem| self.name(stem));
            let heading = format!(
                "PROCEDURE {name} ({value} : INTEGER; VAR {variable} : INTEGER; VAR {array} : {ARRAY})"
            );
            scope.procedures.push(name);
            let mut inner = scope.clone();
            inner.integers.extend([value, variable]);
            inner.arrays.push(array);
            let (declarations, inner) = self.declarations(inner, depth + 1);
            let body = self.sequence(&inner, 2);
            text += &format!(
                ";\n{heading};\nDECLARE {declarations}\nBEGIN IF fuel < 20 THEN fuel := fuel + 1;\n{body}\nELSE b := TRUE END END"
            );
        }
        (text, scope)
    }

    fn element(&mut self, scope: &Scope) -> String {
        let index = match self.counters.last() {
            Some(counter) if !self.dice.one_in(4) => counter.clone(),
            _ if self.dice.one_in(12) => self.value(scope, 1),
            _ => self.dice.between(2, 9).to_string(),
        };
        format!("{} [{index}]", self.dice.pick(&scope.arrays))
    }

    fn place(&mut self, scope: &Scope) -> String {
        if self.dice.one_in(3) {
            self.element(scope)
        } else {
            self.dice.pick(&scope.integers)
        }
    }

    fn value(&mut self, scope: &Scope, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 3 } else { 5 }) {
            0 => self
                .dice
                .pick(&[0, 1, 2, 3, 9, 10, 2_147_483_647])
                .to_string(),
            1 | 2 => self.place(scope),
            _ => format!(
                "({} {} {})",
                self.value(scope, depth - 1),
                self.dice.pick(&["+", "+", "*"]),
                self.value(scope, depth - 1)
            ),
        }
    }

    fn condition(&mut self, scope: &Scope) -> String {
        let test = format!("({} < {})", self.value(scope, 1), self.value(scope, 1));
        self.dice
            .pick(&["#", "#", "NOT #", "(b < #)", "(x < 4.5)"])
            .replace('#', &test)
    }

    fn sequence(&mut self, scope: &Scope, depth: u32) -> String {
        let statements: Vec<_> = (0..self.dice.between(1, 4))
            .map(|_| self.statement(scope, depth))
            .collect();
        statements.join(";\n")
    }

    fn statement(&mut self, scope: &Scope, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 9 } else { 13 }) {
            0..3 if !scope.procedures.is_empty() => {
                let callee = self.dice.pick(&scope.procedures);
                format!(
                    "{callee} ({}, {}, {})",
                    self.value(scope, 1),
                    self.place(scope),
                    self.dice.pick(&scope.arrays)
                )
            }
            0..4 => format!("WRITE ({})", self.value(scope, 2)),
            4..7 => format!("{} := {}", self.place(scope), self.value(scope, 2)),
            7 => format!("b := {}; WRITE (b)", self.condition(scope)),
            8 => format!("x := {}; WRITE (x * 0.5)", self.value(scope, 1)),
            9 | 10 => format!(
                "IF {} THEN\n{}\nELSE\n{}\nEND",
                self.condition(scope),
                self.sequence(scope, depth - 1),
                self.sequence(scope, 0)
            ),
            _ => {
                let counter = self.dice.pick(&scope.integers);
                let limit = if self.dice.one_in(2) {
                    self.dice.between(5, 10).to_string()
                } else {
                    self.place(scope)
                };
                self.counters.push(counter.clone());
                let body = self.sequence(scope, depth - 1);
                self.counters.pop();
                format!(
                    "{counter} := 2;\nWHILE {counter} < {limit} DO\n{body};\n{counter} := {counter} + 1\nEND"
                )
            }
        }
    }
}
