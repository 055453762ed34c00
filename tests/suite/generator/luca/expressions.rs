//! Places and values of a wanted type.

use super::{CLASSES, Generator, Type};

/// The selectors that lead on from a type, with the type that each gives. An index has its count.
fn selectors(ty: Type) -> Vec<(&'static str, Type)> {
    let base = [("@n", "INTEGER"), ("@next", "Base"), ("@r", "Rec")];
    match ty {
        "Vec" => vec![("6", "INTEGER")],
        "Reals" => vec![("6", "REAL")],
        "Flags" => vec![("5", "BOOLEAN")],
        "Grid" => vec![("3", "Rec")],
        "Ptrs" => vec![("70", "Ptr")],
        "Ptr" => vec![("^", "Rec")],
        "VecPtr" => vec![("^", "Vec")],
        "Table" => vec![("^", "Ptrs")],
        "Rec" => {
            vec![
                (".c", "CHAR"),
                (".n", "INTEGER"),
                (".b", "BOOLEAN"),
                (".x", "REAL"),
                (".v", "Vec"),
                (".p", "Ptr"),
            ]
        }
        "Base" => base.into(),
        "Left" => [&base[..], &[("@x", "REAL")]].concat(),
        "Right" => [&base[..], &[("@c", "CHAR"), ("@p", "Ptr")]].concat(),
        "Leaf" => [&base[..], &[("@x", "REAL"), ("@f", "Flags")]].concat(),
        _ => Vec::new(),
    }
}

pub fn parent(class: Type) -> Option<Type> {
    CLASSES
        .iter()
        .find(|(name, ..)| *name == class)
        .map(|&(_, parent, _)| parent)
}

impl Generator {
    /// Walks at random from a variable until it meets the type.
    pub(super) fn place(&mut self, wanted: Type, depth: u32) -> Option<String> {
        for _ in 0..200 {
            let recent = if self.random.bool() {
                self.variables.len().saturating_sub(8)
            } else {
                0
            };
            let variable = self.variables[self.random.usize(recent..self.variables.len())].clone();
            let mut path = vec![("", variable.ty)];
            while let [.., (_, ty)] = path[..]
                && path.len() < 5
                && (ty != wanted || self.one_in(4))
                && !selectors(ty).is_empty()
            {
                path.push(self.pick(&selectors(ty)));
            }
            if path[path.len() - 1].1 == wanted {
                return Some(path.windows(2).fold(variable.name, |text, pair| {
                    self.select(text, pair[0].1, pair[1].0, depth)
                }));
            }
        }
        None
    }

    fn select(&mut self, text: String, ty: Type, selector: &str, depth: u32) -> String {
        if let Ok(count) = selector.parse() {
            return format!("{text}[{}]", self.index(count, depth));
        }
        if !selector.starts_with('.') {
            self.guard(&text, ty);
        }
        text + selector
    }

    pub(super) fn guard(&mut self, reference: &str, ty: Type) {
        if !self.takes_risk() {
            let null = if parent(ty).is_some() { "NIL" } else { "NULL" };
            let made = self.subclass(ty);
            self.guards +=
                &format!("IF {reference} = {null} THEN {reference} := NEW {made}; ENDIF;\n");
        }
    }

    /// The type itself, or for a class perhaps a descendant.
    fn subclass(&mut self, ty: Type) -> Type {
        let children: Vec<_> = CLASSES[..self.classes]
            .iter()
            .filter(|class| class.1 == ty)
            .map(|class| class.0)
            .collect();
        if children.is_empty() || self.one_in(3) {
            return ty;
        }
        let child = self.pick(&children);
        self.subclass(child)
    }

    fn index(&mut self, count: u32, depth: u32) -> String {
        match self.counters.last().cloned() {
            Some((counter, is_small))
                if count >= 5 && (is_small || self.takes_risk()) && !self.one_in(4) =>
            {
                match count {
                    5 => counter,
                    _ => self
                        .pick(&["#", "#", "# + 1", "5 - #"])
                        .replace('#', &counter),
                }
            }
            _ if depth == 0 || self.random.bool() => self.random.u32(..count).to_string(),
            _ if self.takes_risk() => self.value("INTEGER", depth - 1),
            _ => format!(
                "({} % {count} + {count}) % {count}",
                self.value("INTEGER", depth - 1)
            ),
        }
    }

    fn literal(&mut self, ty: Type) -> String {
        let largest = i64::MAX >> (64 - self.bits);
        match ty {
            "INTEGER" if self.one_in(6) => self
                .pick(&[
                    largest,
                    -largest - 1,
                    largest - 1,
                    -largest,
                    65536,
                    -1,
                    2147483647,
                    -2147483648,
                ])
                .to_string(),
            "INTEGER" => self.random.i32(-3..20).to_string(),
            "REAL" => self
                .pick(&[
                    "0.0",
                    "1.0",
                    "0.1",
                    "2.5",
                    "-0.75",
                    "1.0E30",
                    "3.0E-30",
                    "16777217.0",
                    "123456.789",
                    "-7.",
                ])
                .to_owned(),
            "CHAR" => format!("'{}'", self.pick(&['a', 'Z', '0', ' ', '\\', '"', '~'])),
            "BOOLEAN" => self.pick(&["TRUE", "FALSE"]).to_owned(),
            _ if self.one_in(8) => (if parent(ty).is_some() { "NIL" } else { "NULL" }).to_owned(),
            _ => format!("NEW {}", self.subclass(ty)),
        }
    }

    pub(super) fn value(&mut self, ty: Type, depth: u32) -> String {
        if depth == 0 || self.one_in(4) || !["INTEGER", "REAL", "BOOLEAN"].contains(&ty) {
            return self.leaf(ty, depth);
        }
        let left = self.value(ty, depth - 1);
        let text = match (ty, self.random.u8(..10)) {
            ("BOOLEAN", 0) => format!("NOT {left}"),
            ("BOOLEAN", 1..4) => {
                format!(
                    "{left} {} {}",
                    self.pick(&["AND", "OR", "AND", "OR", "=", "#"]),
                    self.value(ty, depth - 1)
                )
            }
            ("BOOLEAN", _) => self.test(depth - 1),
            (_, 0) => format!("- {left}"),
            ("REAL", 1) => format!("FLOAT {}", self.value("INTEGER", depth - 1)),
            ("INTEGER", 1) if self.takes_risk() => {
                format!("TRUNC {}", self.value("REAL", depth - 1))
            }
            ("INTEGER", 1) => format!("TRUNC (FLOAT ({left} % 1000) / 8.0)"),
            ("INTEGER", 2 | 3) => format!(
                "{left} {} {}",
                self.pick(&["/", "%"]),
                self.divisor(ty, depth - 1)
            ),
            (_, 2) => format!("{left} / {}", self.divisor(ty, depth - 1)),
            _ => format!(
                "{left} {} {}",
                self.pick(&["+", "-", "*"]),
                self.value(ty, depth - 1)
            ),
        };
        format!("({text})")
    }

    fn leaf(&mut self, ty: Type, depth: u32) -> String {
        match self.counters.last().cloned() {
            Some((counter, _)) if ty == "INTEGER" && self.one_in(5) => counter,
            _ if self.one_in(3) => self.literal(ty),
            // A superclass here is narrowed, which may fault.
            _ if let Some(parent) =
                parent(ty).filter(|&it| it != "OBJECT" && self.takes_risk()) =>
            {
                self.place(parent, depth).unwrap_or("NIL".to_owned())
            }
            _ => {
                let source = self.subclass(ty);
                self.place(source, depth)
                    .unwrap_or_else(|| self.literal(ty))
            }
        }
    }

    fn divisor(&mut self, ty: Type, depth: u32) -> String {
        match ty {
            _ if self.takes_risk() => self.value(ty, depth),
            "REAL" => self.pick(&["3.0", "-0.1", "1.0E20"]).to_owned(),
            _ if self.random.bool() => self
                .pick(&["1", "2", "8", "7", "-1", "-4", "1000"])
                .to_owned(),
            _ => format!("({} * 2 + 1)", self.value(ty, depth)),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let ty = self.pick(
            &[
                "INTEGER", "INTEGER", "INTEGER", "REAL", "CHAR", "Ptr", "Base",
            ][..6 + self.classes.min(1)],
        );
        let left = self.value(ty, depth);
        let right = self.value(ty, depth);
        match ty {
            "Base" if self.random.bool() => {
                format!("{left} ISA {}", self.pick(&CLASSES[..self.classes]).0)
            }
            "Base" | "Ptr" => format!("{left} {} {right}", self.pick(&["=", "#"])),
            _ => format!(
                "{left} {} {right}",
                self.pick(&["=", "#", "<", "<=", ">", ">="])
            ),
        }
    }
}
