//! Luca programs whose hot loops only compute, so that they are versioned, inlined into, cloned and unrolled.
//!
//! Most inputs are from 0 to 5. Each index is shifted so that, for those, one of its extremes is just inside its array
//! or just outside. Now and then a loop changes what seemed invariant, directly or under another name.

use super::dice::Dice;

const LINE: i64 = 64;
/// Long enough to be kept between calls.
const WORK: i64 = 600;
const LARGEST_USUAL: i64 = 5;

const DECLARATIONS: &str = "PROGRAM Nests;
TYPE Line = ARRAY 64 OF INTEGER; TYPE Reals = ARRAY 64 OF REAL; TYPE Work = ARRAY 600 OF INTEGER;
TYPE Row = ARRAY 8 OF INTEGER; TYPE Grid = ARRAY 8 OF Row; TYPE Table = ARRAY 64 OF Line;
TYPE Shape = RECORD [width : INTEGER; height : INTEGER; cells : Line]; TYPE Link = REF Shape;
VAR line : Line; VAR reals : Reals; VAR grid : Grid; VAR shape : Shape; VAR link : Link;
VAR g : INTEGER; VAR total : INTEGER;
PROCEDURE Show(); VAR i : INTEGER; VAR sum : INTEGER; VAR x : REAL;
BEGIN
  FOR i := 0 TO 63 DO
    sum := sum * 3 + line[i] + shape.cells[i] * 5 + link^.cells[i] * 7 + grid[i / 8][i % 8]; x := x + reals[i];
    WRITE ' ';
  ENDFOR;
  WRITE sum; WRITE ' '; WRITE x; WRITE ' '; WRITE total; WRITE ' '; WRITE g; WRITELN;
END;
";
const LOCALS: &str = "VAR i : INTEGER; VAR j : INTEGER; VAR k : INTEGER; VAR at : INTEGER;";

/// An INTEGER expression, with its bounds if the inputs are usual.
struct Ranged {
    text: String,
    low: i64,
    high: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Helper,
    Kernel,
    Main,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    scope: Scope,
    counters: Vec<&'static str>,
    helpers: usize,
    /// An index may leave its array once in this many chances.
    caution: usize,
}

pub fn program(dice: &mut Dice, _bits: u32) -> String {
    let caution = dice.pick(&[3, 10, 100]);
    let mut writer = Writer {
        dice,
        scope: Scope::Helper,
        counters: Vec::new(),
        helpers: 0,
        caution,
    };
    let mut text = DECLARATIONS.to_owned();
    for _ in 0..writer.dice.below(3) {
        text += &writer.helper();
    }
    let kernels = writer.dice.below(3);
    for number in 0..kernels {
        text += &writer.kernel(number);
    }
    writer.scope = Scope::Main;
    let calls = (0..kernels).map(|number| writer.call_of(&format!("Kernel{number}")) + ";\n");
    let mut round: String = calls.collect();
    if round.is_empty() || writer.dice.one_in(2) {
        round += &(writer.nest(2) + ";\n");
    }
    let reads = "READ n; READ m; READ g; READ shape.width; READ shape.height; READ link^.width; READ line[round];";
    text + &format!(
        "VAR n : INTEGER; VAR m : INTEGER; VAR out : INTEGER; VAR round : INTEGER; {LOCALS}
BEGIN
link := NEW Link;
FOR i := 0 TO 63 DO line[i] := i % 5; shape.cells[i] := 9 - i; reals[i] := FLOAT i / 7.0; ENDFOR;
WHILE round * round < 10 DO\nround := round + 1;\n{reads}\n{round}WRITE out; WRITE i; Show();\nENDDO;\nEND.\n"
    )
}

impl Writer<'_> {
    /// Small enough to be inlined.
    fn helper(&mut self) -> String {
        let mut body = self.sequence(1);
        if self.dice.one_in(4) {
            self.counters.push("k");
            body += &format!("FOR k := 0 TO 2 DO\n{}ENDFOR;\n", self.sequence(0));
            self.counters.pop();
        }
        if self.dice.one_in(4) {
            body += self.dice.pick(&[
                "n := n + 1; out := out + n;\n",
                "out := out + at; at := m;\n",
            ]);
        }
        self.helpers += 1;
        procedure(&format!("Helper{}", self.helpers - 1), "", &body)
    }

    fn kernel(&mut self, number: usize) -> String {
        self.scope = Scope::Kernel;
        let name = format!("Kernel{number}");
        let mut body = String::new();
        let mut locals = String::new();
        if self.dice.one_in(3) {
            locals += "VAR work : Work;";
            body += &self.scratch_work();
        }
        if self.dice.one_in(3) {
            locals += "VAR table : Table; VAR sums : Work;";
            body += &self.table_work();
        }
        body += &format!("{};\n", self.nest(2));
        if self.dice.one_in(3) {
            body = format!("IF m > 1 THEN\n{body}ENDIF;\n");
        }
        // A step of 2 may pass 0, so only the second test ends this recursion.
        let again = format!(
            "IF n # 0 AND n * n < 30 THEN {name}(cells, s, n - 2, m, out); out := out + 1; ENDIF;\n"
        );
        body = match self.dice.below(8) {
            0 => again + &body,
            1 => body + &again,
            _ => body,
        };
        procedure(&name, &locals, &body)
    }

    /// Stores in a few elements of a large local, and reads some that an earlier call may have stored in.
    fn scratch_work(&mut self) -> String {
        let last = self.invariant();
        self.counters.push("i");
        let store = format!("work[{}] := {}", self.index(WORK), self.value());
        self.counters.pop();
        format!(
            "FOR i := 0 TO {last} DO {store}; ENDFOR;
FOR i := 0 TO 30 DO out := out * 3 + work[i] - work[{} - i]; ENDFOR;\n",
            WORK - 1
        )
    }

    /// Reads the corner of a large local before storing in it, so that what an earlier call left there would show.
    fn table_work(&mut self) -> String {
        let [rows, columns, other] = [(); 3].map(|()| self.invariant());
        let [down, across] = [(); 2].map(|()| self.dice.between(0, 2));
        let disturbance = match self.dice.below(6) {
            0 => format!("{other} := {other} + 1;"),
            1 => format!("out := out + table[{other}][j];"),
            2 => format!("out := out + sums[{other} + j];"),
            3 => "IF table[j][i] > 0 THEN out := out + 1; ENDIF;".to_owned(),
            _ => String::new(),
        };
        format!(
            "FOR i := 0 TO {rows} DO FOR j := 0 TO {columns} DO
out := out * 3 + table[i + {down}][j + {across}]; sums[j + {down}] := sums[j + {down}] + 1; {disturbance}
table[i + 3][j + 3] := 7; table[i + 3][j] := 8; table[i][j + 3] := 9; table[i][j] := 10; sums[j + 4] := 11;
ENDFOR; ENDFOR;
out := out + sums[{columns}];\n"
        )
    }

    fn call_of(&mut self, name: &str) -> String {
        let [cells, shape] = [self.array(), self.dice.pick(&["shape", "link^"])];
        let [first, second] = [(); 2].map(|()| self.small().text);
        let out = match self.dice.below(8) {
            0 => self.invariant().to_owned(),
            1 => self.element(),
            _ => "out".to_owned(),
        };
        format!("{name}({cells}, {shape}, {first}, {second}, {out})")
    }

    fn invariant(&mut self) -> &'static str {
        match self.dice.below(8) {
            0 if self.scope != Scope::Main => self.dice.pick(&["s.width", "s.height"]),
            0 | 1 => self
                .dice
                .pick(&["shape.width", "shape.height", "link^.width"]),
            2 => "g",
            _ => self.dice.pick(&["n", "m"]),
        }
    }

    fn array(&mut self) -> &'static str {
        match self.scope {
            Scope::Main => self
                .dice
                .pick(&["line", "line", "shape.cells", "link^.cells"]),
            _ => self.dice.pick(&["line", "cells", "cells", "s.cells"]),
        }
    }

    fn small(&mut self) -> Ranged {
        let text = match self.counters.is_empty() || self.dice.one_in(3) {
            true => self.invariant(),
            false => self.dice.pick(&self.counters),
        };
        Ranged {
            text: text.to_owned(),
            low: 0,
            high: LARGEST_USUAL,
        }
    }

    /// Its bounds are less than `length` apart.
    fn formula(&mut self, length: i64) -> Ranged {
        let [a, b, c] = [(); 3].map(|()| self.small().text);
        let stride = self.invariant();
        let (text, low, high) = match self.dice.below(if length < LINE { 3 } else { 13 }) {
            0 | 1 => (a, 0, 5),
            2 => (format!("({a} + {b}) / 2"), 0, 5),
            3 => (format!("{a} + {b}"), 0, 10),
            4 => (format!("{a} - {b}"), -5, 5),
            5 => (format!("{a} + {b} + {c}"), 0, 15),
            6 => (format!("{a} * {stride}"), 0, 25),
            7 | 8 => (format!("{a} * {stride} + {b}"), 0, 30),
            9 => (format!("{b} - {a} * {stride}"), -25, 5),
            10 => (format!("2 * {a} - {b} + {c}"), -5, 15),
            11 => (format!("({a} + {b}) % ({stride} + 1)"), 0, 5),
            _ => (
                self.counters.last().copied().unwrap_or("n").to_owned(),
                0,
                5,
            ),
        };
        Ranged { text, low, high }
    }

    fn index(&mut self, length: i64) -> String {
        let Ranged { text, low, high } = self.formula(length);
        let overshoot = i64::from(self.dice.one_in(self.caution));
        let shift = match self.dice.one_in(2) {
            true => -low - overshoot,
            false => length - 1 - high + overshoot,
        };
        match shift {
            0 => text,
            1.. => format!("{text} + {shift}"),
            _ => format!("{text} - {}", -shift),
        }
    }

    fn element(&mut self) -> String {
        match self.dice.below(8) {
            0 => format!("grid[{}][{}]", self.index(8), self.index(8)),
            _ => format!("{}[{}]", self.array(), self.index(LINE)),
        }
    }

    fn value(&mut self) -> String {
        let element = self.element();
        match self.dice.below(8) {
            0 | 1 => format!("{element} + {}", self.element()),
            2 => format!("{element} * 3 - {}", self.small().text),
            3 => {
                let least = i64::from(!self.dice.one_in(self.caution));
                format!(
                    "{element} {} ({} + {least})",
                    self.dice.pick(&["/", "%"]),
                    self.invariant()
                )
            }
            4 => self.formula(LINE).text,
            _ => format!("{element} + 1"),
        }
    }

    fn sequence(&mut self, depth: u32) -> String {
        (0..self.dice.between(1, 2))
            .map(|_| self.statement(depth) + ";\n")
            .collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 12 } else { 16 }) {
            0..4 => format!("{} := {}", self.element(), self.value()),
            4 => format!("out := out + {}", self.value()),
            5 => format!("total := total * 3 + {}", self.element()),
            6 => format!(
                "reals[{}] := reals[{}] * 0.3 + 1.1",
                self.index(LINE),
                self.index(LINE)
            ),
            7 => format!(
                "at := {}; {}[at] := {}",
                self.index(LINE),
                self.array(),
                self.value()
            ),
            8 if self.dice.one_in(3) => {
                format!("{} := {}", self.invariant(), self.dice.between(0, 6))
            }
            8..12 if self.helpers > 0 => {
                let name = format!("Helper{}", self.dice.below(self.helpers));
                self.call_of(&name)
            }
            8..12 => format!("out := out + {}", self.element()),
            12 => {
                let [least, other] = [(); 2].map(|()| self.element());
                format!("IF {other} < {least} THEN {least} := {other}; ENDIF")
            }
            13 => self.guarded_use(),
            _ => format!(
                "IF {} < {} THEN\n{}ENDIF",
                self.small().text,
                self.value(),
                self.sequence(depth - 1)
            ),
        }
    }

    /// An index that would be out of range but for the test around it, which may be off by one.
    fn guarded_use(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.small().text);
        let slack = i64::from(self.dice.one_in(self.caution));
        format!(
            "IF {a} + {slack} >= {b} THEN out := out + {}[{a} - {b}]; ENDIF",
            self.array()
        )
    }

    /// A loop with up to `depth` levels of loops inside it.
    fn nest(&mut self, depth: usize) -> String {
        let last = self.small().text;
        let first = if self.dice.one_in(4) {
            self.small().text
        } else {
            "0".to_owned()
        };
        let counter = ["i", "j", "k"][self.counters.len()];
        self.counters.push(counter);
        let mut body = String::new();
        let is_innermost = depth == 0 || self.dice.one_in(depth + 1);
        if is_innermost || self.dice.one_in(4) {
            body += &self.sequence(1);
        }
        if !is_innermost {
            body += &format!("{};\n", self.nest(depth - 1));
        }
        self.counters.pop();
        let step = |amount: &str| format!("{counter} := {counter} + {amount};\n");
        match self.dice.below(10) {
            0 => format!("FOR {counter} := {last} TO {first} BY -1 DO\n{body}ENDFOR"),
            1 => format!(
                "{counter} := {first};\nREPEAT\n{body}{}UNTIL {counter} > {last}",
                step("1")
            ),
            2 => format!(
                "{counter} := {first};\nWHILE {counter} <= {last} DO\n{body}{}ENDDO",
                step("g + 1")
            ),
            3 | 4 => format!(
                "{counter} := {first};\nWHILE {counter} < {last} + 1 DO\n{body}{}ENDDO",
                step("1")
            ),
            _ => format!("FOR {counter} := {first} TO {last} DO\n{body}ENDFOR"),
        }
    }
}

fn procedure(name: &str, more_locals: &str, body: &str) -> String {
    format!(
        "PROCEDURE {name}(VAR cells : Line; VAR s : Shape; n : INTEGER; m : INTEGER; VAR out : INTEGER);
{LOCALS} {more_locals}\nBEGIN\n{body}END;\n"
    )
}
