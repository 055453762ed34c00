//! NQC programs with pointers into arrays, matrices and scalars, which functions pass on and return.

use super::dice::Dice;

const LOCALS: &str =
    "INT i; INT j; INT k; INT v[8]; INT m[3, 4]; REF INT q; REF REF INT rows; STR s;\nq := v;\n";

struct Writer<'a> {
    dice: &'a mut Dice,
    bits: u32,
    /// The even ones give an INT, and the odd ones a pointer.
    functions: usize,
    counters: Vec<&'static str>,
}

pub fn program(dice: &mut Dice, bits: u32) -> String {
    let mut writer = Writer {
        dice,
        bits,
        functions: 0,
        counters: Vec::new(),
    };
    let mut text = String::new();
    for number in 0..writer.dice.below(4) {
        let body = writer.sequence(2);
        let (ty, result) = if number % 2 == 0 {
            ("INT", writer.value(1))
        } else {
            ("REF INT", writer.pointer(0))
        };
        text += &format!(
            "{ty} F{number}(INT n, REF INT p)\nBEGIN\n{LOCALS}{body}F{number} := {result};\nEND\n"
        );
        writer.functions += 1;
    }
    let body = writer.sequence(3) + &writer.sequence(2);
    text + &format!(
        "INT MAIN()\nBEGIN\nINT n; REF INT p; {LOCALS}p := m; n := ATOI(READ());\n{body}MAIN := v[1] % 3;\nEND\n"
    )
}

impl Writer<'_> {
    fn index(&mut self, count: i64) -> String {
        match self.counters.last() {
            Some(&counter) if count >= 4 && !self.dice.one_in(4) => self
                .dice
                .pick(&["#", "#", "#", "# + k", "3 - #"])
                .replace('#', counter),
            _ if self.dice.one_in(12) => self.value(0),
            _ => self.dice.between(0, count - 1).to_string(),
        }
    }

    fn place(&mut self) -> String {
        match self.dice.below(9) {
            0..4 => self.dice.pick(&["i", "j", "k", "n", "n"]).to_owned(),
            4 => format!("DEREF {}", self.dice.pick(&["p", "q"])),
            5 => format!("v[{}]", self.index(8)),
            6 => format!("m[{}, {}]", self.index(3), self.index(4)),
            _ if self.counters.is_empty() => format!("{}[0]", self.dice.pick(&["p", "q"])),
            _ => format!("{}[{}]", self.dice.pick(&["p", "q"]), self.index(4)),
        }
    }

    fn call(&mut self, number: usize, depth: u32) -> String {
        format!("F{number}({}, {})", self.value(depth), self.pointer(depth))
    }

    fn pointer(&mut self, depth: u32) -> String {
        match self.dice.below(12) {
            0 if depth > 0 && self.functions > 1 => self.call(1, depth - 1),
            1 if self.dice.one_in(12) => "NIL".to_owned(),
            2 if self.dice.one_in(2) => format!("&{}", self.dice.pick(&["j", "n"])),
            3 => format!("&v[{}]", self.index(4)),
            4 => format!("&m[1, {}]", self.index(4)),
            _ => self.dice.pick(&["p", "q", "v", "m"]).to_owned(),
        }
    }

    fn value(&mut self, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 3 } else { 9 }) {
            0 => format!("({})", self.dice.integer(self.bits)),
            1 | 2 => self.dice.pick(&["i", "j", "k", "n"]).to_owned(),
            3 if self.functions > 0 => {
                let number = 2 * self.dice.below(self.functions.div_ceil(2));
                self.call(number, depth - 1)
            }
            3 | 4 => self.place(),
            5 => self.condition(depth - 1),
            6 => format!(
                "({} {} {})",
                self.value(depth - 1),
                self.dice.pick(&["/", "%"]),
                self.dice.pick(&["3", "(-1)", "(n + 3)"])
            ),
            _ => format!(
                "({} {} {})",
                self.value(depth - 1),
                self.dice.pick(&["+", "-", "*"]),
                self.value(depth - 1)
            ),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        if self.dice.one_in(4) {
            return format!(
                "({} {} {})",
                self.pointer(depth),
                self.dice.pick(&["=", "!="]),
                self.pointer(depth)
            );
        }
        let operator = self.dice.pick(&["<", "<=", ">", "=", "!=", "&&", "||"]);
        format!("({} {operator} {})", self.value(depth), self.value(depth))
    }

    fn sequence(&mut self, depth: u32) -> String {
        (0..self.dice.between(1, 4))
            .map(|_| self.statement(depth) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 9 } else { 13 }) {
            0..3 => format!("WRITEI({}); WRITES(\" \");", self.value(2)),
            3..6 => format!("{} := {};", self.place(), self.value(2)),
            6 | 7 => format!("{} := {};", self.dice.pick(&["p", "q"]), self.pointer(1)),
            8 => self
                .dice
                .pick(&[
                    "rows := m; q := rows[1];",
                    "rows := &q; DEREF rows := v;",
                    "s := READ();",
                    "WRITES(s);",
                ])
                .to_owned(),
            9 | 10 => format!(
                "IF {} BEGIN\n{}END ELSE BEGIN\n{}END",
                self.condition(1),
                self.sequence(depth - 1),
                self.sequence(0)
            ),
            _ => {
                let counter = ["i", "j", "k"][self.counters.len() % 3];
                let limit = self.dice.pick(&["3", "4", "n", "n"]);
                self.counters.push(counter);
                let body = format!(
                    "BEGIN\n{}{counter} := {counter} + 1;\nEND",
                    self.sequence(depth - 1)
                );
                self.counters.pop();
                match self.dice.below(4) {
                    0 => format!("{counter} := 0; DO {body} UNTIL ({counter} >= {limit})"),
                    _ => format!("{counter} := 0; WHILE ({counter} < {limit}) {body}"),
                }
            }
        }
    }
}
