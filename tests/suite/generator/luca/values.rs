//! Values of any scalar type, and conditions.

use super::Generator;
use super::integers::literal;
use super::types::{self, CLASSES, SMALL, Type};

const COMPARISONS: [&str; 8] = ["<", "<=", ">", ">=", "=", "#", "<", "<="];
const REALS: [&str; 9] = [
    "0.0",
    "1.0",
    "0.1",
    "2.5",
    "(-0.75)",
    "1.0E30",
    "3.0E-30",
    "16777217.0",
    "(-7.)",
];

impl Generator<'_> {
    pub fn value(&mut self, ty: Type, depth: u32) -> String {
        match ty {
            "Size" if self.takes_risk() => self.value("INTEGER", depth),
            "Size" => self.integer_within(0, SMALL, depth),
            "INTEGER" if depth > 0 && !self.dice.one_in(4) => self.integer(depth - 1),
            "REAL" if depth > 0 && !self.dice.one_in(3) => self.real(depth - 1),
            "BOOLEAN" if depth > 0 => format!("({})", self.condition(depth - 1)),
            _ => self.leaf(ty, depth),
        }
    }

    fn leaf(&mut self, ty: Type, depth: u32) -> String {
        let source = match types::as_class(ty) {
            // A superclass here is narrowed, which may fault.
            Some(class) if class.parent != "OBJECT" && self.takes_risk() => class.parent,
            _ => self.subclass(ty),
        };
        let place = match self.dice.below(8) {
            0 => None,
            1 | 2 if ty == "INTEGER" => Some(self.bounded(depth).text),
            1 | 2 => None,
            3..5 => self.element(source, depth.max(1)),
            _ => self.place(source, depth),
        };
        place.unwrap_or_else(|| self.literal(ty))
    }

    fn literal(&mut self, ty: Type) -> String {
        match ty {
            "INTEGER" if self.dice.one_in(4) => literal(self.dice.edge(self.bits)),
            "INTEGER" => literal(self.dice.between(-3, 20)),
            // These are infinity and NaN.
            "REAL" if self.dice.one_in(4) => {
                let huge = if self.bits == 32 { "1.0E30" } else { "1.0E300" };
                format!(
                    "({huge} * {huge} * {})",
                    self.dice.pick(&["1.0", "0.0", "0.0"])
                )
            }
            "REAL" => self.dice.pick(&REALS).to_owned(),
            "CHAR" => format!(
                "'{}'",
                self.dice.pick(&['a', 'Z', '0', ' ', '\\', '"', '~'])
            ),
            "BOOLEAN" => self.dice.pick(&["TRUE", "FALSE"]).to_owned(),
            _ if self.takes_risk() => types::null(ty).to_owned(),
            _ if self.scope.only_computes => {
                self.place(ty, 0).unwrap_or(types::null(ty).to_owned())
            }
            _ => format!("NEW {}", self.subclass(ty)),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        if self.dice.one_in(4) {
            return self.formula(2).text;
        }
        let left = self.value("INTEGER", depth);
        match self.dice.below(20) {
            0 => format!("(- {left})"),
            1 if self.takes_risk() => format!("(TRUNC {})", self.not_constant("REAL", depth)),
            1 if self.types.contains(&"REAL") => format!("(TRUNC (FLOAT ({left} % 1000) / 8.0))"),
            2..5 => format!(
                "({left} {} {})",
                self.dice.pick(&["/", "%", "%"]),
                self.divisor(depth)
            ),
            5..8 => format!(
                "({left} {} {})",
                self.dice.pick(&["+", "-"]),
                self.dice.between(1, 3)
            ),
            _ => format!(
                "({left} {} {})",
                self.dice.pick(&["+", "+", "-", "*"]),
                self.value("INTEGER", depth)
            ),
        }
    }

    /// A fault in a constant expression would have the program refused.
    fn not_constant(&mut self, ty: Type, depth: u32) -> String {
        let zero = if ty == "REAL" {
            "FLOAT (fuel * 0)"
        } else {
            "fuel * 0"
        };
        format!("({zero} + {})", self.value(ty, depth))
    }

    fn divisor(&mut self, depth: u32) -> String {
        match self.dice.below(6) {
            _ if self.takes_risk() => self.not_constant("INTEGER", depth),
            0 => format!("({} * 2 + 1)", self.value("INTEGER", depth)),
            1 => self.positive().text,
            2 if let Some(divisor) = self.place("INTEGER", 0) => {
                self.conditions.push(format!("{divisor} # 0"));
                divisor
            }
            _ => literal(
                self.dice
                    .pick(&[1, 2, 8, 7, 10, -1, -4, 128, 256, 1000, 32768, 65537]),
            ),
        }
    }

    fn real(&mut self, depth: u32) -> String {
        let left = self.value("REAL", depth);
        match self.dice.below(10) {
            0 => format!("(- {left})"),
            1 | 2 => format!("(FLOAT {})", self.value("INTEGER", depth)),
            3 if self.takes_risk() => format!("({left} / {})", self.not_constant("REAL", depth)),
            3 => format!("({left} / FLOAT {})", self.positive().text),
            _ => format!(
                "({left} {} {})",
                self.dice.pick(&["+", "-", "*"]),
                self.value("REAL", depth)
            ),
        }
    }

    pub fn condition(&mut self, depth: u32) -> String {
        match self.dice.below(if depth == 0 { 7 } else { 11 }) {
            0..7 => self.test(),
            7 => format!("NOT ({})", self.condition(depth - 1)),
            _ => {
                let operator = self.dice.pick(&["AND", "OR", "AND", "OR", "AND", "=", "#"]);
                format!(
                    "({}) {operator} ({})",
                    self.condition(depth - 1),
                    self.condition(depth - 1)
                )
            }
        }
    }

    fn test(&mut self) -> String {
        let comparison = self.dice.pick(&COMPARISONS);
        match if self.dice.one_in(12) {
            "Reals"
        } else {
            self.any_type()
        } {
            "Size" => format!(
                "{} {comparison} {}",
                self.formula(2).text,
                self.formula(1).text
            ),
            "BOOLEAN" | "Flags" => self.leaf("BOOLEAN", 1),
            "Reals" => format!(
                "{} {comparison} {}",
                self.value("REAL", 1),
                self.value("REAL", 0)
            ),
            ty @ ("REAL" | "CHAR") => {
                format!("{} {comparison} {}", self.value(ty, 1), self.value(ty, 0))
            }
            ty if types::is_reference(ty)
                && let Some(place) = self.place(ty, 1) =>
            {
                match self.dice.below(3) {
                    0 if types::as_class(ty).is_some() => {
                        format!("{place} ISA {}", self.subclass(ty))
                    }
                    1 => format!("{place} = {}", self.place(ty, 0).unwrap_or(place.clone())),
                    _ => format!(
                        "{place} {} {}",
                        self.dice.pick(&["=", "#"]),
                        types::null(ty)
                    ),
                }
            }
            _ => format!(
                "{} {comparison} {}",
                self.value("INTEGER", 1),
                self.value("INTEGER", 0)
            ),
        }
    }

    /// A subclass of the first class, if there are any.
    pub fn later_class(&mut self) -> Option<Type> {
        let later = CLASSES
            .get(1..self.classes)
            .filter(|later| !later.is_empty())?;
        Some(self.dice.pick(later).name)
    }
}
