//! Statements of every kind. Each stands on lines of its own, so that a program can be shrunk line by line.

use super::Generator;
use super::integers::Ranged;
use super::types::{self, Type};

#[derive(Clone, Copy)]
pub enum Kind {
    Store,
    Assign,
    Update,
    Name,
    Exchange,
    Select,
    Tally,
    Protected,
    Write,
    Read,
    Collect,
    Build,
    Cast,
    Call,
    Recursion,
    Exit,
    If,
    IfInRange,
    Loop,
}

/// Each with how much it is usually liked.
pub const KINDS: [(Kind, usize); 19] = [
    (Kind::Store, 10),
    (Kind::Assign, 8),
    (Kind::Update, 5),
    (Kind::Name, 5),
    (Kind::Exchange, 1),
    (Kind::Select, 2),
    (Kind::Tally, 3),
    (Kind::Protected, 2),
    (Kind::Write, 3),
    (Kind::Read, 1),
    (Kind::Collect, 1),
    (Kind::Build, 4),
    (Kind::Cast, 2),
    (Kind::Call, 12),
    (Kind::Recursion, 2),
    (Kind::Exit, 4),
    (Kind::If, 7),
    (Kind::IfInRange, 5),
    (Kind::Loop, 14),
];

impl Generator<'_> {
    /// Statements that nest at most `depth` deep.
    pub fn sequence(&mut self, depth: u32) -> String {
        let count = self.dice.between(1, 3);
        let text = self.nested(|it| (0..count).map(|_| it.statement(depth)).collect());
        self.named.clear();
        text
    }

    fn statement(&mut self, depth: u32) -> String {
        self.cost += self.scope.rounds;
        for _ in 0..20 {
            let (kind, _) = KINDS[self.dice.by_weight(&self.taste)];
            let make = |it: &mut Self| {
                it.named.clear();
                let text = it.of_kind(kind, depth)?;
                let mut named = std::mem::take(&mut it.named);
                named.retain(|place| {
                    it.conditions.is_empty() && place.name.len() < 30 && !it.dice.one_in(3)
                });
                it.scope.variables.extend(named);
                Some(text)
            };
            if let Some(text) = self.prepared(make) {
                return text;
            }
        }
        "total := total + 1;\n".to_owned()
    }

    /// A statement after what must run before it, and inside the tests that must hold for it.
    pub fn prepared(&mut self, make: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        let outer_preparation = std::mem::take(&mut self.preparation);
        let outer_conditions = std::mem::take(&mut self.conditions);
        let text = make(self);
        let preparation = std::mem::replace(&mut self.preparation, outer_preparation);
        let conditions = std::mem::replace(&mut self.conditions, outer_conditions);
        Some(match conditions.is_empty() {
            true => preparation + &text?,
            false => format!(
                "{preparation}IF {} THEN\n{}ENDIF;\n",
                conditions.join(" AND "),
                text?
            ),
        })
    }

    fn of_kind(&mut self, kind: Kind, depth: u32) -> Option<String> {
        match kind {
            Kind::Write | Kind::Read | Kind::Collect | Kind::Build if self.scope.only_computes => {
                None
            }
            Kind::If | Kind::IfInRange | Kind::Loop if depth == 0 => None,
            Kind::Store => {
                let ty = self.scalar_type();
                Some(format!(
                    "{} := {};\n",
                    self.element(ty, 2)?,
                    self.value(ty, 1)
                ))
            }
            Kind::Assign => {
                let ty = self.scalar_type();
                Some(format!(
                    "{} := {};\n",
                    self.place(ty, 1)?,
                    self.value(ty, 2)
                ))
            }
            Kind::Update => self.update(),
            Kind::Name => Some(self.name_an_integer()),
            Kind::Exchange => {
                let ty = self.scalar_type();
                let [first, second, spare] = [
                    self.element(ty, 1)?,
                    self.element(ty, 1)?,
                    self.place(ty, 0)?,
                ];
                Some(format!(
                    "{spare} := {first};\n{first} := {second};\n{second} := {spare};\n"
                ))
            }
            Kind::Select => {
                let ty = self.dice.pick(&["INTEGER", "INTEGER", "Size"]);
                let [best, other] = [self.place(ty, 1)?, self.value(ty, 1)];
                Some(format!(
                    "IF {other} {} {best} THEN\n{best} := {other};\nENDIF;\n",
                    self.dice.pick(&["<", ">"])
                ))
            }
            Kind::Tally => self.tally(),
            Kind::Protected => self.protected(),
            Kind::Write => {
                let ty = Some(self.any_type()).filter(|ty| ["REAL", "CHAR"].contains(ty));
                Some(format!(
                    "WRITE {}; WRITE ' ';\n",
                    self.value(ty.unwrap_or("INTEGER"), 2)
                ))
            }
            Kind::Read => self.read().filter(|_| self.scope.rounds < 20),
            Kind::Collect => Some("GC;\n".to_owned()),
            Kind::Build => self.build(),
            Kind::Cast => self.cast(),
            Kind::Call => self.call(),
            Kind::Recursion => self.recursion(),
            Kind::Exit if self.scope.can_exit => {
                let last_words = if self.dice.one_in(3) {
                    self.sequence(0)
                } else {
                    String::new()
                };
                Some(format!(
                    "IF {} THEN\n{last_words}EXIT;\nENDIF;\n",
                    self.condition(1)
                ))
            }
            Kind::Exit => None,
            Kind::If => {
                let condition = self.condition(1);
                Some(self.choice(&condition, Vec::new(), depth))
            }
            Kind::IfInRange => self.if_in_range(depth),
            Kind::Loop => self.repetition(depth),
        }
    }

    /// One that the program's variables have, or hold somewhere inside.
    fn scalar_type(&mut self) -> Type {
        match self.any_type() {
            "Reals" => "REAL",
            "Flags" => "BOOLEAN",
            "Sizes" => "Size",
            "Node" | "Links" => "Link",
            ty if types::is_aggregate(ty) => "INTEGER",
            ty => ty,
        }
    }

    fn update(&mut self) -> Option<String> {
        let place = if self.dice.one_in(5) {
            "total".to_owned()
        } else {
            self.place("INTEGER", 1)?
        };
        let change = match self.dice.below(5) {
            0 => self
                .dice
                .pick(&["+ 1", "- 1", "+ 2", "/ 2", "* 2"])
                .to_owned(),
            1 => format!("* 3 - {}", self.value("INTEGER", 1)),
            _ => format!("+ {}", self.element("INTEGER", 2)?),
        };
        Some(format!("{place} := {place} {change};\n"))
    }

    /// An IF that tests an element, and whose arms only give some integers new values.
    fn tally(&mut self) -> Option<String> {
        let tested = self.element("INTEGER", 1)?;
        let [own, other] = [self.place("INTEGER", 0)?, self.value("INTEGER", 0)];
        let mut arm = |least| {
            let count = self.dice.between(least, 2);
            String::from_iter((0..count).map(|_| {
                let target = self.dice.pick(&[&own, &own, &tested, "total", "at"]);
                let left = self.dice.pick(&[target, target, &tested, &other]);
                let operator = self.dice.pick(&["+", "+", "-", "*"]);
                let right = self.dice.pick(&["1", "1", &tested, &own]);
                format!("{target} := {left} {operator} {right};\n")
            }))
        };
        let [then, otherwise] = [arm(1), arm(0)];
        self.scope.known.retain(|known| known.text != "at");
        let comparison = self.dice.pick(&["<", ">", "=", "#"]);
        Some(format!(
            "IF {tested} {comparison} {other} THEN\n{then}ELSE\n{otherwise}ENDIF;\n"
        ))
    }

    /// One assignment, which might fault or wrap but for the one test before it.
    fn protected(&mut self) -> Option<String> {
        let [tested, target] = [self.place("INTEGER", 0)?, self.place("INTEGER", 0)?];
        let limit = self.dice.between(0, 3);
        let (comparison, value) = match self.dice.below(4) {
            0 => (">", format!("{target} / {tested}")),
            1 => (">", format!("{tested} - 1000")),
            2 => ("<", format!("{tested} + 1000")),
            _ => {
                let element = self.nested(|it| {
                    it.scope.known.push(Ranged::new(&tested, limit, limit));
                    it.element("INTEGER", 0)
                });
                // That element need not exist after the IF.
                self.named.clear();
                ("=", element?)
            }
        };
        Some(format!(
            "IF {tested} {comparison} {limit} THEN\n{target} := {value};\nENDIF;\n"
        ))
    }

    /// The statements that follow may use the name as an index.
    fn name_an_integer(&mut self) -> String {
        let value = self.formula(2);
        self.scope.known.retain(|known| known.text != "at");
        if self.conditions.is_empty() {
            self.scope
                .known
                .push(Ranged::new("at", value.low, value.high));
        }
        format!("at := {};\n", value.text)
    }

    pub fn read(&mut self) -> Option<String> {
        Some(format!(
            "READ {}; READ {};\n",
            self.place("Size", 0)?,
            self.place("INTEGER", 0)?
        ))
    }

    /// Makes an object, and a little later links it to another.
    fn build(&mut self) -> Option<String> {
        let (ty, link, linked) = self.dice.pick(&[
            ("Link", "^.next", "Link"),
            ("Boxed", "^[2]", "Link"),
            ("Base", "@other", "Base"),
        ]);
        let object = self.place(ty, 1).filter(|object| object != "SELF")?;
        let [made, other] = [
            self.subclass(ty).to_owned(),
            self.place(linked, 0).unwrap_or(format!("NEW {linked}")),
        ];
        Some(format!(
            "{object} := NEW {made};\n{}{object}{link} := {other};\n",
            self.sequence(0)
        ))
    }

    fn cast(&mut self) -> Option<String> {
        let class = self.later_class()?;
        let object = self.place("Base", 0)?;
        let object = self.not_null(object, "Base");
        if !self.takes_risk() {
            self.conditions.push(format!("{object} ISA {class}"));
        }
        Some(format!(
            "{object}`{class}@n := {object}'Base@n + {};\n",
            self.value("INTEGER", 1)
        ))
    }

    /// `known` is what the condition says where it holds.
    fn choice(&mut self, condition: &str, known: Vec<Ranged>, depth: u32) -> String {
        let then = self.nested(|it| {
            // A program tests its integers because it is about to compute with them.
            let computes = !known.is_empty() && it.dice.one_in(2);
            it.scope.known.extend(known);
            let name = |it: &mut Self| computes.then(|| it.name_an_integer());
            it.prepared(name).unwrap_or_default() + &it.sequence(depth - 1)
        });
        let otherwise = match self.dice.one_in(2) {
            true => format!("ELSE\n{}", self.sequence(depth - 1)),
            false => String::new(),
        };
        format!("IF {condition} THEN\n{then}{otherwise}ENDIF;\n")
    }

    /// Tests that some integers are within bounds, and goes on to rely on that.
    fn if_in_range(&mut self, depth: u32) -> Option<String> {
        let mut tests = Vec::new();
        let mut known = Vec::new();
        for _ in 0..self.dice.between(1, 2) {
            let ty = self.dice.pick(&["INTEGER", "INTEGER", "Size"]);
            let place = self.place(ty, 0)?;
            let low = self.dice.pick(&[0, 0, 0, 1, -3, -3]);
            let high = self.dice.pick(&[3, 5, 7, 7, 11, 39, 1000, 2_000_000_000]);
            tests.push(self.range_test(&place, low, high));
            known.push(Ranged::new(place, low, high));
        }
        Some(self.choice(&tests.join(" AND "), known, depth))
    }
}
