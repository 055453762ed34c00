//! LVM that no front end writes. Values, addresses, nulls and templates stay on the stack across statements, calls,
//! joins and loops; a branch may choose an address; and a loop may be entered in its middle.

use super::dice::Dice;

/// Each procedure has the formals and locals of the first, with numbers 100 higher than the one before.
const SYMBOLS: &str = "
(15 TypeSy Row 0 0 ArrayType 6 1 0) (16 TypeSy Rec 0 0 RecordType (17 18 19) 0)
(17 FieldSy n 0 0 1 0 0 16) (18 FieldSy row 0 0 15 0 0 16) (19 FieldSy next 0 0 20 0 0 16)
(20 TypeSy Link 0 0 RefType 16 0) (21 TypeSy Numbers 0 0 VectorType 1 0) (22 TypeSy Links 0 0 VectorType 20 0)
(23 TypeSy Base 0 0 ClassType (24 25) 11 0 0 0) (24 FieldSy size 0 0 1 0 0 23) (25 MethodSy act 0 0 0 40 23)
(26 TypeSy Leaf 0 0 ClassType (27 28) 23 0 0 0) (27 FieldSy link 0 0 20 0 0 26) (28 MethodSy act 0 0 0 43 26)
(30 VariableSy g 0 0 1 0 0) (31 VariableSy h 0 0 1 0 0) (32 VariableSy rec 0 0 16 0 0) (33 VariableSy link 0 0 20 0 0)
(34 VariableSy numbers 0 0 21 0 0) (35 VariableSy links 0 0 22 0 0) (36 VariableSy object 0 0 23 0 0)
(37 VariableSy flag 0 0 5 0 0) (38 VariableSy fuel 0 0 1 0 0) (39 VariableSy x 0 0 2 0 0)
(40 ProcedureSy act 0 0 (41 42) () 0 0) (41 FormalSy SELF 0 1 23 0 9 0 1 VAL) (42 FormalSy v 0 1 1 0 9 0 2 VAR)
(43 ProcedureSy act 0 0 (44 45) () 0 0) (44 FormalSy SELF 0 1 26 0 9 0 1 VAL) (45 FormalSy v 0 1 1 0 9 0 2 VAR)
(50 VariableSy i 0 0 1 0 0) (51 VariableSy mine 0 0 16 0 0) (52 VariableSy own 0 0 20 0 0)
";

const METHODS: &str = "
(begin 1 40 0 0 9 0 0) (apush 1 42) (iload 1) (apush 1 41) (aload 1 23) (ofieldof 1 24) (iload 1) (istore 1) (end 1 40)
(begin 2 43 0 0 9 0 0) (apush 2 44) (aload 2 26) (ofieldof 2 27) (new 2 20) (astore 2 20)
(apush 2 45) (iload 2) (ipush 2 2) (istore 2) (apush 2 30) (ipush 2 1) (istore 2) (end 2 43)
";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integer,
    Real,
    Link,
    Numbers,
    Links,
    Object,
    Template,
    IntegerAddress,
    RowAddress,
    RecordAddress,
    LinkAddress,
}

const KINDS: [Kind; 11] = [
    Kind::Integer,
    Kind::Real,
    Kind::Link,
    Kind::Numbers,
    Kind::Links,
    Kind::Object,
    Kind::Template,
    Kind::IntegerAddress,
    Kind::RowAddress,
    Kind::RecordAddress,
    Kind::LinkAddress,
];

#[derive(Clone, Copy)]
struct Label(usize);

struct Writer<'a> {
    dice: &'a mut Dice,
    bits: u32,
    /// A fault is risked once in this many chances.
    caution: usize,
    /// The number of the first symbol of the current procedure, or `None` in `$MAIN`.
    procedure: Option<usize>,
    callable: usize,
    code: Vec<(String, Option<Label>)>,
    labels: Vec<usize>,
}

pub fn program(dice: &mut Dice, bits: u32) -> String {
    let caution = dice.pick(&[30, 200, 2000]);
    let mut writer = Writer {
        dice,
        bits,
        caution,
        procedure: None,
        callable: 0,
        code: Vec::new(),
        labels: Vec::new(),
    };
    let mut symbols = SYMBOLS.to_owned();
    let mut code = METHODS.to_owned();
    for first in (1..=writer.dice.below(3)).map(|number| 100 * number) {
        let [count, record, link, n, i, mine, own] =
            [1, 2, 3, 4, 5, 6, 7].map(|offset| first + offset);
        symbols += &format!(
            "({first} ProcedureSy P{first} 0 0 ({count} {record} {link} {n}) ({i} {mine} {own}) 0 0)
({count} FormalSy count 0 1 1 0 9 0 1 VAR) ({record} FormalSy record 0 1 16 0 9 0 2 VAR)
({link} FormalSy list 0 1 20 0 9 0 3 VAR) ({n} FormalSy n 0 1 1 0 9 0 4 VAL)
({i} VariableSy i 0 1 1 0 0) ({mine} VariableSy mine 0 1 16 0 0) ({own} VariableSy own 0 1 20 0 0)\n"
        );
        writer.procedure = Some(first);
        writer.callable += usize::from(writer.dice.one_in(3));
        code += &writer.body(first);
        writer.callable = first / 100;
    }
    writer.procedure = None;
    writer.ops("apush 38, ipush 25, istore, apush 30, iread, apush 33, new 20, astore 20, apush 32, fieldof 19, new 20, astore 20");
    writer.ops("apush 34, ipush 6, vnew 21, astore 21, apush 35, ipush 6, vnew 22, astore 22, apush 36, new 23, astore 23");
    code += &writer.body(14);
    format!("(({symbols}) ((info 1 8 6 0 0 14 0){code}))\n")
}

impl Writer<'_> {
    fn ops(&mut self, text: &str) {
        self.code
            .extend(text.split(", ").map(|op| (op.to_owned(), None)));
    }

    fn one_of(&mut self, choices: &[&str]) {
        let choice = self.dice.pick(choices);
        self.ops(choice);
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.labels[label.0] = self.code.len();
    }

    fn branch(&mut self, mnemonic: &str, target: Label) {
        self.code.push((mnemonic.to_owned(), Some(target)));
    }

    fn takes_risk(&mut self) -> bool {
        self.dice.one_in(self.caution)
    }

    /// The symbols of `i`, `mine` and `own`.
    fn locals(&self) -> [usize; 3] {
        self.procedure
            .map_or([50, 51, 52], |first| [first + 5, first + 6, first + 7])
    }

    fn body(&mut self, symbol: usize) -> String {
        let [i, _, own] = self.locals();
        let end = self.label();
        self.spend_fuel(end);
        self.ops(&format!("apush {own}, new 20, astore 20"));
        for _ in 0..self.dice.between(2, 6) {
            self.statement(3);
        }
        self.ops(&format!(
            "apush 30, iload, iwrite, apush {i}, iload, iwrite, apush 32, fieldof 17, iload, iwrite"
        ));
        self.place(end);
        let mut text = format!("(begin 1 {symbol} 0 0 9 0 0)\n");
        for (index, (op, target)) in std::mem::take(&mut self.code).into_iter().enumerate() {
            let (mnemonic, operands) = op.split_once(' ').unwrap_or((&op, ""));
            let offset =
                target.map(|label| (self.labels[label.0] as i64 - index as i64).to_string());
            text += &format!(
                "({mnemonic} {} {operands}{})\n",
                index + 1,
                offset.unwrap_or_default()
            );
        }
        text + &format!("(end 1 {symbol})\n")
    }

    fn spend_fuel(&mut self, when_out: Label) {
        self.ops("apush 38, adup, iload, ipush 1, isub, istore, apush 38, iload, ipush 0");
        self.branch("ilt", when_out);
    }

    /// Leaves the stack as it was, and may go to `target`.
    fn test(&mut self, target: Label, depth: u32) {
        let kind = self.dice.pick(&[
            Kind::Integer,
            Kind::Integer,
            Kind::Integer,
            Kind::Real,
            Kind::Link,
            Kind::Object,
            Kind::IntegerAddress,
        ]);
        self.push(kind, depth);
        if kind == Kind::Object {
            self.ops("tpush 26");
            return self.branch("isa", target);
        }
        if kind == Kind::Link && self.dice.one_in(2) {
            self.ops("pushnull");
        } else {
            self.push(kind, depth);
        }
        let mnemonic = match kind {
            Kind::Integer => self.dice.pick(&["ilt", "ile", "igt", "ige", "ieq", "ine"]),
            Kind::Real => self.dice.pick(&["rlt", "rge", "rne"]),
            _ => self.dice.pick(&["aeq", "ane"]),
        };
        self.branch(mnemonic, target);
    }

    fn either(&mut self, depth: u32, mut arm: impl FnMut(&mut Self)) {
        let otherwise = self.label();
        let join = self.label();
        self.test(otherwise, depth);
        arm(self);
        self.branch("jmp", join);
        self.place(otherwise);
        arm(self);
        self.place(join);
    }

    /// Each round leaves the stack with the kinds that it found.
    fn repeat(&mut self, depth: u32, mut round: impl FnMut(&mut Self)) {
        let [i, ..] = self.locals();
        let [top, middle, end] = [(); 3].map(|()| self.label());
        let counts = self.dice.one_in(2);
        if counts {
            self.ops(&format!("apush {i}, ipush 0, istore"));
        }
        if self.dice.one_in(4) {
            self.test(middle, 0);
        }
        self.place(top);
        if counts {
            self.ops(&format!("apush {i}, iload"));
            self.one_of(&["ipush 5", "ipush 6", "apush 30, iload", "apush 31, iload"]);
            self.branch("ige", end);
            self.one_of(&["apush 32, fieldof 18", "apush 33, refof 20, fieldof 18"]);
            self.ops(&format!("apush {i}, iload, indexof 15, iload, iwrite"));
        } else {
            self.test(end, depth);
        }
        round(self);
        self.place(middle);
        self.spend_fuel(end);
        self.ops(&format!(
            "apush {i}, apush {i}, iload, ipush 1, iadd, istore"
        ));
        self.branch("jmp", top);
        self.place(end);
    }

    fn statement(&mut self, depth: u32) {
        let below = depth.saturating_sub(1);
        match self.dice.below(if depth == 0 { 11 } else { 15 }) {
            0 | 1 => self.pushes_then(&[Kind::Integer], below, "iwrite, cpush 32, cwrite"),
            2..5 => self.pushes_then(&[Kind::IntegerAddress, Kind::Integer], below, "istore"),
            5 => self.pushes_then(&[Kind::LinkAddress, Kind::Link], below, "astore 20"),
            6 => self.pushes_then(&[Kind::RowAddress, Kind::RowAddress], below, "copy 15 0"),
            7 => self.pushes_then(&[Kind::IntegerAddress, Kind::Object], below, "icall 25"),
            8 | 9 if self.callable > 0 => {
                let callee = 100 * (1 + self.dice.below(self.callable));
                let actuals = [
                    Kind::Integer,
                    Kind::LinkAddress,
                    Kind::RecordAddress,
                    Kind::IntegerAddress,
                ];
                self.pushes_then(&actuals, below, &format!("call {callee}"));
            }
            8..11 => self.rare_statement(below),
            11 | 12 => self.either(below, |writer| writer.statement(below)),
            _ => self.repeat(below, |writer| writer.statement(below)),
        }
    }

    fn rare_statement(&mut self, depth: u32) {
        let (start, kind, end) = self.dice.pick(&[
            ("apush 36", Kind::Object, "astore 23"),
            ("apush 34", Kind::Numbers, "astore 21"),
            ("apush 37", Kind::Integer, "istore"),
            ("apush 39", Kind::Real, "rstore"),
            ("gc", Kind::Real, "rwrite"),
            ("gc", Kind::IntegerAddress, "iread"),
            ("apush 30", Kind::IntegerAddress, "copy 1 0"),
            ("apush 32", Kind::RecordAddress, "copy 16 0"),
        ]);
        self.ops(start);
        self.pushes_then(&[kind], depth, end);
    }

    fn pushes_then(&mut self, kinds: &[Kind], depth: u32, ops: &str) {
        for &kind in kinds {
            self.push(kind, depth);
        }
        self.ops(ops);
    }

    fn push(&mut self, kind: Kind, depth: u32) {
        if depth == 0 {
            return self.push_plainly(kind);
        }
        let below = depth - 1;
        match self.dice.below(12) {
            0 | 1 => self.either(below, |writer| writer.push(kind, below)),
            2 | 3 => {
                self.push(kind, below);
                self.statement(depth);
            }
            4 => {
                self.push(kind, below);
                self.repeat(0, |writer| writer.replace_top(kind, below));
            }
            5 => {
                let other = self.dice.pick(&KINDS);
                self.pushes_then(&[kind, other], below, "pop");
            }
            6 => self.push_plainly(kind),
            _ => self.push_derived(kind, below),
        }
    }

    fn replace_top(&mut self, kind: Kind, depth: u32) {
        match kind {
            Kind::Integer => self.pushes_then(&[kind], depth, "iadd"),
            Kind::IntegerAddress if self.dice.one_in(2) => {
                self.ops("adup");
                self.pushes_then(&[Kind::Integer], depth, "istore");
            }
            _ => {
                self.ops("pop");
                self.push(kind, depth);
            }
        }
    }

    fn push_index(&mut self, depth: u32) {
        self.push(Kind::Integer, depth);
        if !self.takes_risk() {
            self.ops("ipush 6, imod, ipush 6, iadd, ipush 6, imod");
        }
    }

    fn push_derived(&mut self, kind: Kind, depth: u32) {
        let choice = self.dice.below(6);
        match (kind, choice) {
            (Kind::Integer, 0..3) => self.pushes_then(&[Kind::IntegerAddress], depth, "iload"),
            (Kind::Integer, 3) if self.takes_risk() => {
                self.pushes_then(&[kind, kind], depth, "idiv, check -1 9")
            }
            (Kind::Integer, 3) => self.pushes_then(&[kind], depth, "adup, imul, iuminus"),
            (Kind::Integer, _) => {
                let op = self.dice.pick(&["iadd", "isub", "imul"]);
                self.pushes_then(&[kind, kind], depth, op);
            }
            (Kind::Real, 0..3) => self.pushes_then(&[Kind::Integer], depth, "float"),
            (Kind::Real, _) => self.pushes_then(&[kind, kind], depth, "rsub"),
            (Kind::Link, _) => {
                // A link that was never set gives way to a new one, so that most programs go on.
                let is_set = self.label();
                self.pushes_then(&[Kind::LinkAddress], depth, "aload 20, adup, pushnull");
                self.branch("ane", is_set);
                self.ops("pop, tpush 20, new 20");
                self.place(is_set);
            }
            (Kind::Object, _) => self.pushes_then(&[Kind::Template], depth, "new 26"),
            (Kind::IntegerAddress, 0) => self.pushes_then(&[Kind::Object], depth, "ofieldof 24"),
            (Kind::IntegerAddress, 1) => {
                self.pushes_then(&[Kind::RecordAddress], depth, "fieldof 17")
            }
            (Kind::IntegerAddress, 2 | 3) => self.push_element(Kind::Numbers, depth, "vindex 21"),
            (Kind::IntegerAddress, _) => self.push_element(Kind::RowAddress, depth, "indexof 15"),
            (Kind::RowAddress, _) => self.pushes_then(&[Kind::RecordAddress], depth, "fieldof 18"),
            (Kind::RecordAddress, _) if self.takes_risk() => {
                self.pushes_then(&[Kind::LinkAddress], depth, "refof 20")
            }
            (Kind::RecordAddress, _) => {
                self.ops(&format!("apush {}, adup", self.locals()[2]));
                self.pushes_then(&[Kind::Link], depth, "astore 20, refof 20");
            }
            (Kind::LinkAddress, 0) if self.takes_risk() => {
                self.pushes_then(&[Kind::Object], depth, "ofieldof 27")
            }
            (Kind::LinkAddress, 0..3) => self.push_element(Kind::Links, depth, "vindex 22"),
            (Kind::LinkAddress, _) => self.pushes_then(&[Kind::RecordAddress], depth, "fieldof 19"),
            (Kind::Numbers | Kind::Links | Kind::Template, _) => self.push_plainly(kind),
        }
    }

    fn push_element(&mut self, whole: Kind, depth: u32, op: &str) {
        self.push(whole, depth);
        self.push_index(depth);
        self.ops(op);
    }

    fn push_plainly(&mut self, kind: Kind) {
        let [i, mine, own] = self.locals();
        let formal = |offset: usize, otherwise: usize| match self.procedure {
            Some(first) => format!("apush {}, iload", first + offset),
            None => format!("apush {otherwise}"),
        };
        let [count, record, list] = [formal(1, 31), formal(2, 32), formal(3, 33)];
        let n = self.procedure.map_or(37, |first| first + 4);
        match kind {
            Kind::Link | Kind::Numbers | Kind::Links | Kind::Object if self.takes_risk() => {
                self.ops("pushnull")
            }
            Kind::Integer => {
                let constant = format!("ipush {}", self.dice.integer(self.bits));
                self.one_of(&[
                    &constant,
                    &constant,
                    "apush 30, iload",
                    &format!("apush {i}, iload"),
                    &format!("apush {n}, iload"),
                    &format!("{count}, iload"),
                ]);
            }
            Kind::Real => self.one_of(&["rpush 1.5", "apush 39, rload"]),
            Kind::Link => self.one_of(&[
                "tpush 20, new 20",
                "apush 33, aload 20",
                &format!("apush {own}, aload 20"),
            ]),
            Kind::Numbers => self.one_of(&[
                "apush 34, aload 21",
                "apush 34, aload 21",
                "ipush 6, vnew 21",
            ]),
            Kind::Links => self.one_of(&[
                "apush 35, aload 22",
                "apush 35, aload 22",
                "ipush 7, vnew 22",
            ]),
            Kind::Object => {
                self.one_of(&["apush 36, aload 23", "tpush 23, new 23", "tpush 26, new 26"])
            }
            Kind::Template => self.ops("tpush 26"),
            Kind::IntegerAddress => self.one_of(&[
                "apush 30",
                "apush 31",
                &format!("apush {i}"),
                &count,
                &format!("{record}, fieldof 17"),
            ]),
            Kind::RowAddress => self.one_of(&[
                "apush 32, fieldof 18",
                &format!("apush {mine}, fieldof 18"),
                &format!("{record}, fieldof 18"),
            ]),
            Kind::RecordAddress => self.one_of(&[
                "apush 32",
                &format!("apush {mine}"),
                &record,
                "apush 33, refof 20",
            ]),
            Kind::LinkAddress => self.one_of(&["apush 33", &format!("apush {own}"), &list]),
        }
    }
}
