//! Luca programs that try the analyses: indices near the ends of arrays, counters near the ends of a word, tests
//! that nearly decide one another, and VAR formals that are sometimes the same variable.

use super::dice::Dice;

const DECLARATIONS: &str = "PROGRAM Bounds;
TYPE Row = ARRAY 10 OF INTEGER; TYPE Long = ARRAY 64 OF INTEGER;
TYPE Pair = RECORD [x : INTEGER; y : INTEGER]; TYPE Link = REF Pair;
VAR g : INTEGER; VAR h : INTEGER; VAR row : Row; VAR long : Long; VAR pair : Pair; VAR link : Link; VAR same : Link;
PROCEDURE Advance(VAR index : INTEGER; VAR element : INTEGER); BEGIN index := index + 1; element := 70 + index; END;
";
const LOCALS: &str = "VAR i : INTEGER; VAR j : INTEGER; VAR k : INTEGER; VAR own : Row;\n";
const COMPARISONS: [&str; 8] = ["<", "<=", ">", ">=", "=", "#", "<", "<="];

struct Writer<'a> {
    dice: &'a mut Dice,
    bits: u32,
    /// A few of those in scope, so that the same ones keep meeting.
    integers: Vec<&'static str>,
    rows: Vec<&'static str>,
    counters: Vec<&'static str>,
    procedures: usize,
}

pub fn program(dice: &mut Dice, bits: u32) -> String {
    let mut writer = Writer {
        dice,
        bits,
        integers: Vec::new(),
        rows: Vec::new(),
        counters: Vec::new(),
        procedures: 0,
    };
    let mut text = DECLARATIONS.to_owned();
    for number in 0..writer.dice.below(4) {
        writer.enter(&["n", "a", "b", "n", "a"], &["r", "copy"]);
        let mut body = writer.sequence(2);
        writer.procedures += 1;
        if writer.dice.one_in(3) {
            body += &format!(
                "IF n > 0 AND n < 6 THEN P{number}(n - 1, {}); ENDIF;\n",
                writer.other_actuals()
            );
        }
        text += &format!(
            "PROCEDURE P{number}(n : INTEGER; VAR a : INTEGER; VAR b : INTEGER; VAR r : Row; copy : Row);\n"
        );
        text += &format!("{LOCALS}BEGIN\n{body}END;\n");
    }
    writer.enter(&["n", "m", "n"], &[]);
    let body = writer.sequence(3) + &writer.sequence(3);
    let start = writer.dice.pick(&[
        "READ n; READ m;",
        "READ n; m := 3; READ g;",
        "READ m; n := m % 10; READ h;",
    ]);
    let last_words =
        "WRITE g; WRITE h; WRITE n; WRITE row[1]; WRITE own[2]; WRITE pair.x; WRITE link^.x;";
    text + &format!(
        "VAR n : INTEGER; VAR m : INTEGER; {LOCALS}BEGIN\nlink := NEW Link; same := link; {start}\n{body}{last_words}\nEND.\n"
    )
}

impl Writer<'_> {
    fn enter(&mut self, integers: &[&'static str], rows: &[&'static str]) {
        let others = [
            "g", "h", "g", "pair.x", "pair.y", "link^.x", "same^.x", "row[1]", "own[2]", "i", "j",
            "k",
        ];
        self.integers = (0..4).map(|_| self.dice.pick(&others)).collect();
        self.integers.extend(integers);
        self.rows = [&["row", "own"], rows].concat();
    }

    fn variable(&mut self) -> &'static str {
        if !self.counters.is_empty() && self.dice.one_in(2) {
            return self.dice.pick(&self.counters);
        }
        self.dice.pick(&self.integers)
    }

    fn simple(&mut self) -> String {
        if self.dice.one_in(3) {
            self.dice.integer(self.bits).to_string()
        } else {
            self.variable().to_owned()
        }
    }

    fn value(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.simple();
        }
        let left = self.value(depth - 1);
        match self.dice.below(14) {
            0..3 => left,
            3..6 => format!(
                "({left} {} {})",
                self.dice.pick(&["+", "-"]),
                self.dice.between(1, 3)
            ),
            6..9 => format!(
                "({left} {} {})",
                self.dice.pick(&["+", "-", "+", "*"]),
                self.value(depth - 1)
            ),
            9 => format!(
                "({left} {} {})",
                self.dice.pick(&["/", "%", "*"]),
                self.dice.pick(&[2, 3, 10, -1, -4])
            ),
            10 if self.dice.one_in(3) => {
                format!("({left} {} {})", self.dice.pick(&["/", "%"]), self.simple())
            }
            11 => format!("(- {left})"),
            12 => self.element(),
            _ => format!("({} - {left})", self.dice.between(8, 10)),
        }
    }

    fn element(&mut self) -> String {
        let counter = self
            .counters
            .last()
            .copied()
            .unwrap_or_else(|| self.variable());
        let other = self.variable();
        let row = self.dice.pick(&self.rows);
        match self.dice.below(12) {
            0..3 => format!("{row}[{counter}]"),
            3 => format!(
                "{row}[{}]",
                self.dice
                    .pick(&["# + 1", "# - 1", "9 - #", "# / 2"])
                    .replace('#', counter)
            ),
            4 => format!("long[{other} + {counter}]"),
            5 => format!("long[{other} * 5 + {counter} + 9]"),
            6 => format!("long[{other} - {counter} + 30]"),
            7 => format!("long[{} % 32 + 31]", self.simple()),
            8 => format!("long[{counter} + 20]"),
            _ => format!("{row}[({other} % 10 + 10) % 10]"),
        }
    }

    fn condition(&mut self) -> String {
        let test = format!(
            "{} {} {}",
            self.value(1),
            self.dice.pick(&COMPARISONS),
            self.value(0)
        );
        match self.dice.below(8) {
            0 | 1 => format!("({test} AND {})", self.condition()),
            2 => format!("({test} OR {})", self.condition()),
            3 => format!("NOT ({test})"),
            _ => test,
        }
    }

    fn sequence(&mut self, depth: u32) -> String {
        (0..self.dice.between(1, 4))
            .map(|_| self.statement(depth) + ";\n")
            .collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let target = self.dice.pick(&self.integers);
        match self.dice.below(if depth == 0 { 11 } else { 19 }) {
            0 | 1 => format!("WRITE {}; WRITE ' '", self.value(2)),
            2 => format!("WRITE {}", self.element()),
            3 | 4 => format!("{} := {}", self.element(), self.value(1)),
            5 | 6 => format!("{target} := {}", self.value(2)),
            7 => format!("{target} := {target} + {}", self.dice.pick(&[1, 1, -1, 2])),
            8 | 9 if self.procedures > 0 => format!(
                "P{}({}, {})",
                self.dice.below(self.procedures),
                self.value(1),
                self.other_actuals()
            ),
            10 if self.dice.one_in(3) => self
                .dice
                .pick(&["link := NEW Link", "same := link", "READ g"])
                .to_owned(),
            9 => self.call_that_moves_its_index(),
            8..11 => format!(
                "IF {} THEN WRITE 'y'; ELSE WRITE 'n'; ENDIF",
                self.condition()
            ),
            11 | 12 => format!(
                "IF {} THEN\n{}ELSE\n{}ENDIF",
                self.condition(),
                self.sequence(depth - 1),
                self.sequence(0)
            ),
            13 | 14 => self.guarded_use(depth),
            _ => self.repetition(depth),
        }
    }

    /// The element is chosen before the call, but C may choose the place of a result after it.
    fn call_that_moves_its_index(&mut self) -> String {
        let index = self.dice.pick(&["i", "j", "k"]);
        let row = self.dice.pick(&self.rows);
        let call = format!("Advance({index}, {row}[{index}])");
        format!("IF {index} >= 0 AND {index} < 9 THEN {call}; WRITE {row}[{index}]; ENDIF")
    }

    /// A test that makes an index safe, or nearly, and then something that may undo that.
    fn guarded_use(&mut self, depth: u32) -> String {
        let index = self.variable();
        let low = self.dice.pick(&[">= 0", ">= 0", "> 0", "> -1", ">= -1"]);
        let high = self.dice.pick(&["< 10", "<= 9", "< 9", "<= 10", "< n"]);
        let between = self.statement(depth - 1);
        format!("IF {index} {low} AND {index} {high} THEN\n{between};\nWRITE row[{index}];\nENDIF")
    }

    fn repetition(&mut self, depth: u32) -> String {
        let counter = if self.dice.one_in(4) {
            self.dice.pick(&self.integers)
        } else {
            ["i", "j", "k"][self.counters.len() % 3]
        };
        let first = if self.dice.one_in(3) {
            self.value(1)
        } else {
            self.dice.between(0, 2).to_string()
        };
        let last = if self.dice.one_in(3) {
            self.dice.between(3, 9).to_string()
        } else {
            self.value(0)
        };
        self.counters.push(counter);
        let body = self.sequence(depth - 1);
        self.counters.pop();
        let step = format!(
            "{counter} := {counter} + {};\n",
            self.dice.pick(&["1", "1", "1", "2", "h + 1"])
        );
        let is_plain = counter.len() == 1;
        match self.dice.below(8) {
            0..3 if is_plain => format!("FOR {counter} := {first} TO {last} DO\n{body}ENDFOR"),
            3 if is_plain => format!("FOR {counter} := {last} TO {first} BY -1 DO\n{body}ENDFOR"),
            4 => format!("{counter} := {first};\nREPEAT\n{body}{step}UNTIL {counter} > {last}"),
            5 => format!(
                "{counter} := {last};\nWHILE {counter} > {first} DO\n{counter} := {counter} - 1;\n{body}ENDDO"
            ),
            _ => format!(
                "{counter} := {first};\nWHILE {counter} {} {last} DO\n{body}{step}ENDDO",
                self.dice.pick(&["<", "<="])
            ),
        }
    }

    fn other_actuals(&mut self) -> String {
        let first = if self.dice.one_in(5) {
            self.element()
        } else {
            self.variable().to_owned()
        };
        let second = self.dice.pick(&self.integers);
        format!(
            "{first}, {second}, {}, {}",
            self.dice.pick(&self.rows),
            self.dice.pick(&self.rows)
        )
    }
}
