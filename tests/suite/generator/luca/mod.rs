//! The general generator: Luca programs that nest every kind of statement in every other.
//!
//! It knows of no pass. It only tries to write programs that run for a while, and that stay just inside their arrays
//! or go just outside. For that it keeps a guess at the bounds of the integers that it uses as sizes and indices.
//! Each program has a taste of its own for the kinds of statements and types, so that some have much of a few.

mod calls;
mod integers;
mod loops;
mod places;
mod statements;
mod types;
mod values;

use super::dice::Dice;
use calls::Routine;
use integers::Ranged;
use types::{CLASSES, COUNTERS, DATA, SCALARS, SMALL, Shape, Type};

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    is_var: bool,
}

/// What holds where the next statement goes. A nested statement gets a copy to change.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// Counters, and integers that a test has bounded. The innermost is last.
    known: Vec<Ranged>,
    /// How many loops are around it, and about how often it runs in one call.
    loops: usize,
    rounds: i64,
    can_exit: bool,
    is_at_top: bool,
    /// There is to be no input, output or allocation.
    only_computes: bool,
    /// The procedure that it is in, unless that is the main program or a method.
    routine: Option<Routine>,
}

struct Generator<'a> {
    dice: &'a mut Dice,
    bits: u32,
    /// A fault is risked once in this many chances.
    caution: usize,
    /// How much this program likes each of `statements::KINDS`, and the types that it uses besides INTEGER.
    taste: Vec<usize>,
    types: Vec<Type>,
    scope: Scope,
    /// How many of the classes are declared so far.
    classes: usize,
    /// The first class only declares the methods. The others override them all.
    has_abstract_base: bool,
    procedures: Vec<Routine>,
    methods: Vec<Routine>,
    /// About how many statements one call of the current procedure runs.
    cost: i64,
    /// What must run, and what must hold, before the statement that is being made.
    preparation: String,
    conditions: Vec<String>,
    /// The places that it names. The statements after it are likely to name them again.
    named: Vec<Variable>,
    names: usize,
}

pub fn program(dice: &mut Dice, bits: u32) -> String {
    let taste = statements::KINDS.map(|(_, weight)| weight * dice.pick(&[0, 1, 1, 1, 2, 4]));
    let mut types = vec![dice.pick(&["Row", "Line"])];
    types.extend((0..dice.below(4)).map(|_| dice.pick(&[&DATA[..], &SCALARS].concat())));
    let generator = Generator {
        caution: dice.pick(&[40, 200, 1000, 100_000]),
        has_abstract_base: dice.one_in(3),
        dice,
        bits,
        taste: taste.into(),
        types,
        scope: Scope::default(),
        classes: 0,
        procedures: Vec::new(),
        methods: Vec::new(),
        cost: 0,
        preparation: String::new(),
        conditions: Vec::new(),
        named: Vec::new(),
        names: 0,
    };
    generator.program()
}

/// A program reads numbers in pairs: one that it takes for a size, and one that may be anything.
pub fn input(dice: &mut Dice, bits: u32) -> String {
    let odd_size = dice.pick(&[4, 30, 1000, 1000]);
    let mut pair = |_| {
        let size = if dice.one_in(odd_size) {
            dice.integer(bits)
        } else {
            dice.between(0, SMALL)
        };
        let other = if dice.one_in(2) {
            dice.edge(bits)
        } else {
            dice.integer(bits)
        };
        format!("{size}\n{other}\n")
    };
    (0..100).map(&mut pair).collect()
}

impl Generator<'_> {
    fn takes_risk(&mut self) -> bool {
        self.dice.one_in(self.caution)
    }

    fn any_type(&mut self) -> Type {
        match self.dice.below(10) {
            0..3 => "INTEGER",
            3..5 => "Size",
            9 if self.classes > 0 => self.dice.pick(&CLASSES[..self.classes]).name,
            _ => self.dice.pick(&self.types),
        }
    }

    fn new_variable(&mut self, ty: Type, is_var: bool) -> Variable {
        self.names += 1;
        Variable {
            name: format!("{}{}", ty.to_lowercase(), self.names),
            ty,
            is_var,
        }
    }

    /// Brings variables of these types into scope. Gives their declarations, and statements that give some a value.
    fn declare(&mut self, types: &[Type]) -> (String, String) {
        let mut declarations = String::new();
        let mut setup = String::new();
        for &ty in types {
            let variable = self.new_variable(ty, false);
            declarations += &format!("VAR {} : {};\n", variable.name, types::spelling(ty));
            let is_global = self.scope.is_at_top;
            if is_global || types::is_reference(ty) {
                setup += &self.filling(&variable.name, ty, if is_global { 0 } else { 2 });
            }
            self.scope.variables.push(variable);
        }
        (declarations, setup)
    }

    /// Statements that give a place a first value. Most of a large one is left at zero.
    fn filling(&mut self, place: &str, ty: Type, depth: usize) -> String {
        let counter = COUNTERS[depth.min(3)];
        match (ty, types::shape(ty)) {
            ("INTEGER", _) if depth == 0 && !self.dice.one_in(4) => {
                format!("READ unused; READ {place};\n")
            }
            ("Size", _) if depth == 0 => format!("READ {place}; READ unused;\n"),
            ("INTEGER", _) => format!(
                "{place} := {} + i;\n",
                integers::literal(self.dice.integer(self.bits))
            ),
            ("Size", _) => format!("{place} := (i + {}) % 6;\n", self.dice.below(6)),
            ("REAL", _) => format!("{place} := FLOAT i / 3.0;\n"),
            _ if depth > 2 || self.scope.only_computes => String::new(),
            (_, Some(Shape::Array(count @ ..50, element))) if depth < 2 && !self.dice.one_in(3) => {
                let each = self.filling(&format!("{place}[{counter}]"), element, depth + 1);
                format!(
                    "FOR {counter} := 0 TO {} DO\n{each}ENDFOR;\n",
                    count.min(12) - 1
                )
            }
            (_, Some(Shape::Record(fields))) => {
                let field = |(name, ty): &(&str, Type)| {
                    self.filling(&format!("{place}.{name}"), ty, depth + 1)
                };
                fields.iter().map(field).collect()
            }
            (_, Some(Shape::Pointer(target))) => {
                format!("{place} := NEW {ty};\n")
                    + &self.filling(&format!("{place}^"), target, depth + 1)
            }
            _ if types::is_reference(ty) => format!("{place} := NEW {};\n", self.subclass(ty)),
            _ => String::new(),
        }
    }

    /// Makes something in a scope of its own.
    fn nested<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }

    fn program(mut self) -> String {
        self.scope.rounds = 1;
        self.scope.is_at_top = true;
        let shared = [&["INTEGER", "Size"], &self.types[..]].concat();
        let (mut text, mut body) = self.declare(&shared);
        if self.dice.one_in(5) {
            let (classes, setup) = self.classes();
            text += &classes;
            body += &setup;
        }
        for _ in 0..self.dice.between(1, 4) {
            text += &self.procedure();
        }
        // These belong to the main program alone, which lets the compiler do more with them.
        let own = ["INTEGER", "Size", self.any_type(), self.any_type()];
        let (declarations, setup) = self.declare(&own);
        body += &setup;

        self.cost = 0;
        let reads = self.prepared(Self::read).unwrap_or_default();
        let is_repeated = !self.dice.one_in(4);
        self.scope.rounds = if is_repeated { 3 } else { 1 };
        let mut work = reads + &self.sequence(3);
        for procedure in self.procedures.clone() {
            work.extend(self.prepared(|it| it.call_of(&procedure, None)));
        }
        work += &self.sequence(2);
        if is_repeated {
            work = format!("FOR turn := 1 TO 3 DO\n{work}ENDFOR;\n");
        }
        let results = self.results(0, |value| format!("WRITE {value}; WRITE ' ';\n"));
        let text = format!(
            "VAR fuel : INTEGER; VAR total : INTEGER;\n{text}{declarations}VAR turn : INTEGER; VAR unused : INTEGER;\n{}BEGIN\n\
             fuel := 30;\n{body}{work}{results}WRITE total; WRITELN;\nEND.\n",
            counters()
        );
        format!("PROGRAM Random;\n{}{text}", types::declarations_for(&text))
    }

    /// Statements that use something of each variable from the one numbered `first` on, so that a wrong value shows.
    fn results(&mut self, first: usize, show: fn(&str) -> String) -> String {
        let mut text = String::new();
        for variable in self.scope.variables.split_off(first) {
            let only = Scope {
                variables: vec![variable],
                only_computes: true,
                ..Scope::default()
            };
            let outer = std::mem::replace(&mut self.scope, only);
            text.extend(self.prepared(|it| Some(show(&it.summary()?))));
            self.scope = outer;
        }
        text
    }
}

fn counters() -> String {
    COUNTERS
        .map(|name| format!("VAR {name} : INTEGER; "))
        .concat()
        + "\n"
}
