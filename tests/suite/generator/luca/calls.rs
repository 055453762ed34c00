//! Procedures, methods, and calls of them, with VAR actuals that are sometimes the same place.

use super::integers::Ranged;
use super::types::{self, CLASSES, Class, SMALL, Type};
use super::{Generator, Variable, counters};

/// About how many statements one call of a procedure may run.
const MOST_COST: i64 = 1000;

#[derive(Clone)]
pub struct Routine {
    name: String,
    formals: Vec<Variable>,
    only_computes: bool,
    /// It gives its VAR formals a value before anything else.
    sets_results: bool,
    cost: i64,
    /// If it recurses: the test before a recursive call, and what that call passes for the first formal, `n`.
    descent: Option<(String, &'static str)>,
}

/// Some of these can be seen to end, and some cannot. `#` stands for a limit.
const DESCENTS: [(&str, &str); 9] = [
    ("n > 0", "n - 1"),
    ("n > 1", "n - 2"),
    ("n > #", "n - 1"),
    ("n < #", "n + 1"),
    ("n <= 4", "n + 2"),
    ("NOT (n = 0)", "n - 1"),
    ("NOT (n = 0)", "n / 2"),
    ("n * n < 12 AND NOT (n = 0)", "n - 2"),
    ("fuel > 0", "5 - n"),
];

impl Generator<'_> {
    fn heading(&mut self, name: String) -> Routine {
        let mut formals = Vec::new();
        for _ in 0..self.dice.below(5) {
            let ty = self.any_type();
            let is_var = !self
                .dice
                .one_in(if types::is_aggregate(ty) { 4 } else { 2 });
            formals.push(self.new_variable(ty, is_var));
        }
        Routine {
            name,
            formals,
            only_computes: false,
            sets_results: self.dice.one_in(4),
            cost: 50,
            descent: None,
        }
    }

    pub fn procedure(&mut self) -> String {
        let mut routine = self.heading(format!("P{}", self.procedures.len()));
        routine.only_computes = !self.dice.one_in(3);
        if self.dice.one_in(4) {
            let (test, next) = self.dice.pick(&DESCENTS);
            let sizes = routine.formals.iter().chain(&self.scope.variables);
            let limit = sizes
                .into_iter()
                .find(|variable| variable.ty == "Size")
                .unwrap();
            routine.descent = Some((test.replace('#', &limit.name), next));
        }
        let text = self.definition(&routine, None);
        routine.cost = self.cost;
        let text = format!("PROCEDURE {}{text};\n", routine.name);
        self.procedures.push(routine);
        text
    }

    /// From the formals to the `END`.
    fn definition(&mut self, routine: &Routine, class: Option<Type>) -> String {
        let spell = |it: &Variable| {
            format!(
                "{}{} : {}",
                if it.is_var { "VAR " } else { "" },
                it.name,
                types::spelling(it.ty)
            )
        };
        let mut formals = Vec::from_iter(routine.formals.iter().map(spell));
        self.cost = 0;
        self.nested(|it| {
            let first = it.scope.variables.len();
            it.scope.is_at_top = false;
            it.scope.only_computes = routine.only_computes;
            it.scope.routine = class.is_none().then(|| routine.clone());
            it.scope.variables.extend(routine.formals.iter().cloned());
            it.scope.variables.extend(class.map(|ty| Variable {
                name: "SELF".to_owned(),
                ty,
                is_var: false,
            }));
            if routine.descent.is_some() {
                formals.insert(0, "n : INTEGER".to_owned());
                it.scope.known.push(Ranged::new("n", 0, SMALL));
                it.scope.rounds = 5;
                let changeable = it.dice.one_in(6).then(|| Variable {
                    name: "n".to_owned(),
                    ty: "Size",
                    is_var: false,
                });
                it.scope.variables.extend(changeable);
            }
            let locals = Vec::from_iter((0..it.dice.below(3)).map(|_| it.any_type()));
            let (locals, setup) = it.declare(&locals);
            let depth = if it.procedures.is_empty() {
                it.dice.pick(&[0, 0, 1, 2])
            } else {
                it.dice.pick(&[0, 1, 2, 3, 3])
            };
            let mut body = setup + &it.sequence(depth);
            body += &it.ending(routine, first);
            // Methods may call one another in a circle.
            if class.is_some() {
                body = format!("IF fuel > 0 THEN fuel := fuel - 1;\n{body}ENDIF;\n");
            }
            let results = routine
                .formals
                .iter()
                .filter(|it| it.is_var && routine.sets_results);
            for result in results.filter(|result| !types::is_aggregate(result.ty)) {
                body.insert_str(0, &it.filling(&result.name, result.ty, 2));
            }
            format!(
                "({});\n{locals}{}BEGIN\n{body}END",
                formals.join("; "),
                counters()
            )
        })
    }

    /// The end of a routine, whose own variables start at `first`: any recursive call, and what shows their values.
    fn ending(&mut self, routine: &Routine, first: usize) -> String {
        let last_call = self.prepared(Self::recursion).unwrap_or_default();
        let afterward = if self.dice.one_in(3) {
            self.sequence(0)
        } else {
            String::new()
        };
        let results = self.results(first, |value| format!("total := total * 3 + {value};\n"));
        match (self.dice.below(4), &routine.descent) {
            (0, Some((test, _))) => {
                let on_the_way_down = self.sequence(2);
                format!(
                    "IF {test} THEN\n{on_the_way_down}{last_call}ELSE\n{afterward}{results}ENDIF;\n"
                )
            }
            (1, _) => last_call + &afterward,
            (2, _) => results + &last_call + &afterward,
            _ => last_call + &afterward + &results,
        }
    }

    /// The declarations of the classes and of a variable of each, and statements that make their objects.
    pub fn classes(&mut self) -> (String, String) {
        let mut text = String::new();
        let mut setup = String::new();
        let count = self.dice.between(2, 4) as usize;
        for Class {
            name,
            parent,
            fields,
        } in CLASSES.into_iter().take(count)
        {
            self.classes += 1;
            if self.methods.is_empty() {
                self.methods = ["first", "second"]
                    .map(|name| self.heading(name.to_owned()))
                    .into();
            }
            let mut methods = Vec::new();
            for method in self.methods.clone() {
                if parent == "OBJECT" || self.has_abstract_base || self.dice.one_in(3) {
                    let definition = self.definition(&method, Some(name));
                    methods.push(format!("METHOD {}{definition}", method.name));
                }
            }
            let fields = types::field_list(fields);
            text += &format!(
                "TYPE {name} = CLASS EXTENDS {parent} [{fields}] [\n{}\n];\n",
                methods.join(";\n")
            );
        }
        for class in &CLASSES[..count] {
            let (declaration, statement) = self.declare(&[class.name]);
            text += &declaration;
            setup += &statement;
        }
        (text, setup)
    }

    pub fn call(&mut self) -> Option<String> {
        if !self.methods.is_empty() && !self.scope.only_computes && self.dice.one_in(2) {
            let mut method = self.dice.pick(&self.methods);
            let class = self.dice.pick(&CLASSES[..self.classes]).name;
            let object = self.place(class, 1)?;
            method.name = format!("{}@{}", self.not_null(object, class), method.name);
            return self.call_of(&method, None);
        }
        let mut suitable = self.procedures.clone();
        suitable.retain(|it| {
            it.cost * self.scope.rounds <= MOST_COST
                && (it.only_computes || !self.scope.only_computes)
        });
        let callee = suitable.get(self.dice.below(suitable.len().max(1)))?;
        self.call_of(callee, None)
    }

    /// A procedure's call of itself, inside the test that should end the recursion.
    pub fn recursion(&mut self) -> Option<String> {
        let routine = self
            .scope
            .routine
            .clone()
            .filter(|_| self.scope.loops == 0)?;
        let (mut test, mut next) = routine.descent.clone()?;
        if self.dice.one_in(6) {
            test += " AND fuel > 0";
            next = self.dice.pick(&["n", "n + 1", "n - 1", "3"]);
        }
        let call = self.call_of(&routine, Some(next))?;
        let spend = if test.contains("fuel") {
            "fuel := fuel - 1;\n"
        } else {
            ""
        };
        Some(format!("IF {test} THEN\n{spend}{call}ENDIF;\n"))
    }

    /// `next` is what a recursive call passes for `n`.
    pub fn call_of(&mut self, callee: &Routine, next: Option<&str>) -> Option<String> {
        self.cost += callee.cost * self.scope.rounds;
        let mut actuals: Vec<String> = Vec::new();
        for formal in &callee.formals {
            let mut earlier = callee.formals.iter().zip(&actuals);
            let alias = earlier.rfind(|(other, _)| other.ty == formal.ty && other.is_var);
            let ty = if formal.ty == "INTEGER" && self.takes_risk() {
                "Size"
            } else {
                formal.ty
            };
            actuals.push(match alias {
                Some((_, alias)) if self.dice.one_in(4) => alias.clone(),
                _ if next.is_some() && !self.dice.one_in(4) => formal.name.clone(),
                _ if formal.is_var || types::is_aggregate(ty) => {
                    self.place(ty, 1).filter(|place| place != "SELF")?
                }
                _ => self.value(ty, 1),
            });
        }
        if callee.descent.is_some() {
            actuals.insert(0, next.map_or_else(|| self.value("Size", 1), str::to_owned));
        }
        Some(format!("{}({});\n", callee.name, actuals.join(", ")))
    }
}
