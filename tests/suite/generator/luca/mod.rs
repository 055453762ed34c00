//! Large Luca programs that use every feature, and end. Some of them end in a fault.
//!
//! Every loop has a counter that nothing else assigns, and every call spends some of a fixed amount of fuel.

mod expressions;
mod statements;

use fastrand::Rng;

use super::dice::Dice;

type Type = &'static str;

const TYPES: &str = "\
TYPE Vec = ARRAY 6 OF INTEGER;
TYPE Reals = ARRAY 6 OF REAL;
TYPE Flags = ARRAY 5 OF BOOLEAN;
TYPE Ptr = REF Rec;
TYPE VecPtr = REF Vec;
TYPE Rec = RECORD [c : CHAR; n : INTEGER; b : BOOLEAN; x : REAL; v : Vec; p : Ptr];
TYPE Grid = ARRAY 3 OF Rec;
TYPE Ptrs = ARRAY 70 OF Ptr;
TYPE Table = REF Ptrs;
";

const SCALARS: [Type; 4] = ["INTEGER", "REAL", "CHAR", "BOOLEAN"];
const DATA: [Type; 9] = [
    "Vec", "Reals", "Flags", "Ptr", "VecPtr", "Rec", "Grid", "Table", "Ptr",
];
/// Each with its parent and its own fields.
const CLASSES: [(Type, Type, &str); 4] = [
    ("Base", "OBJECT", "n : INTEGER; next : Base; r : Rec"),
    ("Left", "Base", "x : REAL"),
    ("Right", "Base", "c : CHAR; p : Ptr"),
    ("Leaf", "Left", "f : Flags"),
];

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    is_var: bool,
}

struct Generator {
    random: Rng,
    bits: u32,
    /// A fault is risked once in this many chances.
    caution: u32,
    variables: Vec<Variable>,
    /// How many of the classes are declared so far.
    classes: usize,
    procedures: Vec<(String, Vec<Variable>)>,
    methods: Vec<(String, Vec<Variable>)>,
    /// The counters of the open loops, and whether each is known to be from 0 to 4.
    counters: Vec<(String, bool)>,
    can_exit: bool,
    /// Statements that must run before the one being made, so that its pointers are not null.
    guards: String,
    names: usize,
}

pub fn program(dice: &mut Dice, bits: u32) -> String {
    let generator = Generator {
        caution: dice.pick(&[60, 600, 60_000]),
        random: dice.fork(),
        bits,
        variables: Vec::new(),
        classes: 0,
        procedures: Vec::new(),
        methods: Vec::new(),
        counters: Vec::new(),
        can_exit: false,
        guards: String::new(),
        names: 0,
    };
    generator.program()
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn takes_risk(&mut self) -> bool {
        self.one_in(self.caution)
    }

    fn any_type(&mut self) -> Type {
        match self.random.u8(..10) {
            0..3 => "INTEGER",
            3..6 => self.pick(&SCALARS),
            9 if self.classes > 0 => self.pick(&CLASSES[..self.classes]).0,
            _ => self.pick(&DATA),
        }
    }

    fn variable(&mut self, ty: Type, is_var: bool) -> Variable {
        self.names += 1;
        Variable {
            name: format!("v{}", self.names),
            ty,
            is_var,
        }
    }

    fn declare(&mut self, types: &[Type], more: usize) -> String {
        let types: Vec<_> = types
            .iter()
            .copied()
            .chain((0..more).map(|_| self.any_type()))
            .collect();
        let declare = |ty| {
            let variable = self.variable(ty, false);
            self.variables.push(variable.clone());
            format!("VAR {} : {ty};\n", variable.name)
        };
        types.into_iter().map(declare).collect()
    }

    fn formals(&mut self) -> Vec<Variable> {
        let formal = |it: &mut Self| {
            let ty = it.any_type();
            let is_var = it.random.bool();
            it.variable(ty, is_var)
        };
        (0..self.random.usize(..5)).map(|_| formal(self)).collect()
    }

    /// From the formals to the `END`.
    fn routine(&mut self, formals: &[Variable], class: Option<Type>) -> String {
        let outer = self.variables.len();
        self.variables
            .extend(formals.iter().cloned().chain(class.map(|ty| Variable {
                name: "SELF".to_owned(),
                ty,
                is_var: false,
            })));
        let heading: Vec<_> = formals
            .iter()
            .map(|it| {
                format!(
                    "{}{} : {}",
                    if it.is_var { "VAR " } else { "" },
                    it.name,
                    it.ty
                )
            })
            .collect();
        let locals = self.declare(&["INTEGER"], 2);
        let body = self.sequence(6);
        self.variables.truncate(outer);
        format!(
            "({});\n{locals}{COUNTERS}BEGIN\nIF fuel > 0 THEN fuel := fuel - 1;\n{body}ENDIF;\nEND",
            heading.join("; ")
        )
    }

    fn class(&mut self, (name, parent, fields): (Type, Type, &str)) -> String {
        self.classes += 1;
        let mut methods = Vec::new();
        for slot in 0..2 {
            if self.methods.len() == slot {
                let formals = self.formals();
                self.methods.push((format!("m{slot}"), formals));
            } else if self.random.bool() {
                continue;
            }
            methods.push(format!(
                "METHOD m{slot}{}",
                self.routine(&self.methods[slot].1.clone(), Some(name))
            ));
        }
        let extra = if name == "Base" {
            "VAR object : Base;\n"
        } else {
            ""
        };
        self.variables.extend((name == "Base").then(|| Variable {
            name: "object".to_owned(),
            ty: name,
            is_var: false,
        }));
        format!(
            "TYPE {name} = CLASS EXTENDS {parent} [{fields}] [\n{}];\n{extra}",
            methods.join(";\n")
        )
    }

    fn program(mut self) -> String {
        let mut text = format!("PROGRAM Random;\n{TYPES}VAR fuel : INTEGER;\n");
        text += &self.declare(&[&SCALARS[..], &DATA].concat(), 0);
        text.extend(CLASSES.map(|class| self.class(class)));
        text += &self.declare(&CLASSES.map(|(name, ..)| name), 0);
        for number in 0..self.random.usize(1..5) {
            let formals = self.formals();
            self.procedures
                .push((format!("P{number}"), formals.clone()));
            text += &format!("PROCEDURE P{number}{};\n", self.routine(&formals, None));
        }
        // These belong to the main program alone, which lets the compiler do more with them.
        text += &self.declare(&["INTEGER", "INTEGER", "Vec", "Reals"], 8);
        let body = self.sequence(12) + &self.sequence(12);
        let last_words: String = (0..12).map(|_| self.guarded(Self::write)).collect();
        format!("{text}{COUNTERS}BEGIN\nfuel := 60;\n{body}{last_words}END.\n")
    }
}

const DEEPEST: usize = 3;
const COUNTERS: &str = "VAR i0 : INTEGER; VAR i1 : INTEGER; VAR i2 : INTEGER;\n";
