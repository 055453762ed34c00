//! Statements of every kind.

use super::expressions::parent;
use super::{CLASSES, DEEPEST, Generator, SCALARS, Variable};

impl Generator {
    pub(super) fn sequence(&mut self, longest: usize) -> String {
        (0..self.random.usize(longest / 3..=longest))
            .map(|_| self.guarded(|it| it.statement(longest / 2)))
            .collect()
    }

    /// A statement after the guards that it needs.
    pub(super) fn guarded(&mut self, make: impl FnOnce(&mut Self) -> Option<String>) -> String {
        let outer = std::mem::take(&mut self.guards);
        let statement = make(self).map(|text| text + ";\n").unwrap_or_default();
        std::mem::replace(&mut self.guards, outer) + &statement
    }

    pub(super) fn write(&mut self) -> Option<String> {
        let ty = self.pick(&["INTEGER", "INTEGER", "REAL", "CHAR"]);
        Some(format!(
            "WRITE {}; {}",
            self.value(ty, 2),
            self.pick(&["WRITELN", "WRITE \" \""])
        ))
    }

    fn statement(&mut self, room: usize) -> Option<String> {
        match self.random.u8(..20) {
            0..3 => self.write(),
            3..7 => self.call(),
            7..10 if room > 0 => {
                let condition = self.value("BOOLEAN", 2);
                let then = self.sequence(room);
                Some(format!(
                    "IF {condition} THEN\n{then}{}ENDIF",
                    if self.random.bool() {
                        format!("ELSE\n{}", self.sequence(room))
                    } else {
                        String::new()
                    }
                ))
            }
            10..13 if room > 0 && self.counters.len() < DEEPEST => Some(self.repetition(room)),
            13 if self.can_exit => {
                Some(format!("IF {} THEN EXIT; ENDIF", self.value("BOOLEAN", 1)))
            }
            13 if self.one_in(3) => Some("GC".to_owned()),
            14 if self.one_in(4) => {
                let ty = self.pick(&SCALARS[..2]);
                Some(format!("READ {}", self.place(ty, 1)?))
            }
            14 if self.classes > 1 => {
                let object = self.place("Base", 0)?;
                let class = self.pick(&CLASSES[1..self.classes]).0;
                self.guard(&object, "Base");
                Some(format!(
                    "IF {object} ISA {class} THEN {object}`{class}@n := {object}'Base@n + 1; ENDIF"
                ))
            }
            _ => {
                let ty = Some(self.any_type())
                    .filter(|ty| ["Ptr", "VecPtr", "Table"].contains(ty) || parent(ty).is_some());
                let ty = ty.unwrap_or_else(|| {
                    self.pick(&[
                        "INTEGER", "INTEGER", "INTEGER", "REAL", "REAL", "CHAR", "BOOLEAN",
                    ])
                });
                Some(format!("{} := {}", self.place(ty, 2)?, self.value(ty, 3)))
            }
        }
    }

    fn repetition(&mut self, room: usize) -> String {
        let counter = format!("i{}", self.counters.len());
        let kind = self.random.u8(..8);
        let is_small = !self.one_in(5);
        let largest = i64::MAX >> (64 - self.bits);
        let [low, high] = match self.random.u8(..3) {
            _ if is_small && self.random.bool() => ["0".to_owned(), "4".to_owned()],
            _ if is_small => [0, 1].map(|_| format!("({} % 3 + 2)", self.value("INTEGER", 1))),
            0 if kind < 4 => [largest - 3, largest].map(|it| it.to_string()),
            1 if kind < 4 => [-largest - 1, -largest + 2].map(|it| format!("({it} + fuel * 0)")),
            _ => [-2, 7].map(|it| format!("({it} + fuel % 3)")),
        };
        self.counters.push((counter.clone(), is_small));
        let could_exit = self.can_exit;
        self.can_exit |= kind == 7;
        let body = self.sequence(room);
        self.can_exit = could_exit;
        self.counters.pop();
        let step = format!("{counter} := {counter} + 1;");
        match kind {
            0 | 1 => format!("FOR {counter} := {low} TO {high} DO\n{body}ENDFOR"),
            2 => format!("FOR {counter} := {low} TO {high} BY 2 DO\n{body}ENDFOR"),
            3 => format!("FOR {counter} := {high} TO {low} BY -1 DO\n{body}ENDFOR"),
            4 | 5 => format!(
                "{counter} := {low};\nWHILE {counter} {} {high} DO\n{body}{step}\nENDDO",
                self.pick(&["<", "<="])
            ),
            6 => format!("{counter} := {low};\nREPEAT\n{body}{step}\nUNTIL {counter} >= {high}"),
            _ => format!(
                "{counter} := {low};\nLOOP\n{body}IF {counter} >= {high} THEN EXIT; ENDIF;\n{step}\nENDLOOP"
            ),
        }
    }

    fn call(&mut self) -> Option<String> {
        let (name, formals) = if self.procedures.is_empty() || self.one_in(3) {
            let (method, formals) = self.pick(&self.methods.clone());
            let class = self.pick(&CLASSES[..self.classes]).0;
            let object = self.place(class, 1)?;
            self.guard(&object, class);
            (format!("{object}@{method}"), formals)
        } else {
            self.pick(&self.procedures.clone())
        };
        let mut actuals: Vec<String> = Vec::new();
        for Variable { ty, is_var, .. } in &formals {
            let is_place = *is_var || ["Vec", "Reals", "Flags", "Rec", "Grid"].contains(ty);
            let alias = formals
                .iter()
                .zip(&actuals)
                .find(|(earlier, _)| earlier.ty == *ty && earlier.is_var)
                .map(|(_, it)| it.clone());
            actuals.push(match alias {
                Some(alias) if self.random.bool() => alias,
                _ if is_place => self.place(ty, 1)?,
                _ => self.value(ty, 2),
            });
        }
        Some(format!("{name}({})", actuals.join(", ")))
    }
}
