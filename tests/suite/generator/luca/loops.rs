//! Loops: every statement that repeats, with every way to count.

use super::Generator;
use super::integers::{Ranged, literal};
use super::types::{COUNTERS, SMALL};

/// About how often a statement may run in one call.
const MOST_ROUNDS: i64 = 150;

impl Generator<'_> {
    pub fn repetition(&mut self, depth: u32) -> Option<String> {
        let own_counter = *COUNTERS[..3].get(self.scope.loops)?;
        self.nested(|it| {
            it.scope.loops += 1;
            it.scope.only_computes |= !it.dice.one_in(5);
            match it.dice.below(16) {
                0 => it.walk_along_list(own_counter, depth),
                1 => it.while_something_shrinks(depth),
                2 => it.closing_in(own_counter, depth),
                3 => {
                    let shared_counter = it
                        .place("INTEGER", 0)
                        .filter(|place| place.chars().all(char::is_alphanumeric))?;
                    it.counted(&shared_counter, depth)
                }
                _ => it.counted(own_counter, depth),
            }
        })
    }

    /// `None` if so many more rounds would take too long.
    fn body(&mut self, counter: Option<Ranged>, rounds: i64, depth: u32) -> Option<String> {
        self.scope.rounds = self.scope.rounds.saturating_mul(rounds.max(1));
        if self.scope.rounds > MOST_ROUNDS {
            return None;
        }
        self.scope.known.extend(counter);
        Some(self.sequence(depth - 1))
    }

    fn limits(&mut self) -> [Ranged; 2] {
        let largest = i64::MAX >> (64 - self.bits);
        let zero = Ranged::constant(self.dice.pick(&[0, 0, 0, 1]));
        match self.dice.below(16) {
            0 | 1 => [
                zero,
                Ranged::constant(self.dice.pick(&[2, 3, SMALL, 7, 11, 20])),
            ],
            2 | 3 => [self.formula(1), self.formula(1)],
            4 => [zero, self.formula(2)],
            // A few rounds at an end of the word.
            5 => {
                let base = self.dice.pick(&[largest - SMALL, -largest - 1]);
                let last = format!("{} + {}", literal(base), self.value("Size", 1));
                [
                    Ranged::constant(base),
                    Ranged::new(last, base, base + SMALL),
                ]
            }
            _ => [zero, self.bounded(1)],
        }
    }

    fn counted(&mut self, counter: &str, depth: u32) -> Option<String> {
        let [low, high] = self.limits();
        let is_at_edge = low.low.unsigned_abs() > 1000;
        let kind = self.dice.below(if is_at_edge { 5 } else { 12 });
        self.scope.can_exit |= kind >= 10;
        let values = Ranged::new(counter, low.low, high.high.max(low.high));
        let rounds = values.high.saturating_sub(values.low) / 2 + 2;
        let is_rising = !self.dice.one_in(5);
        let stride = self.dice.pick(&[1, 1, 1, 1, 1, 1, 2, 3]);
        let amount = if self.dice.one_in(10) {
            self.positive().text
        } else {
            stride.to_string()
        };
        let body = self.body(Some(values), rounds, depth)?;

        let ([first, last], [sign, within, past]) = match is_rising {
            true => ([low.text, high.text], ["+", "<=", ">"]),
            false => ([high.text, low.text], ["-", ">=", "<"]),
        };
        let step = match self.dice.below(8) {
            0 if is_rising => format!("{counter} := {amount} + {counter};\n"),
            _ => format!("{counter} := {counter} {sign} {amount};\n"),
        };
        let goes_on = match self.dice.below(8) {
            0 | 1 => format!("{counter} {} {last}", &within[..1]),
            2 => format!("{last} {past}= {counter}"),
            3 => format!("{counter} {within} {last} AND ({})", self.condition(0)),
            _ => format!("{counter} {within} {last}"),
        };
        let start = format!("{counter} := {first};\n");
        Some(match kind {
            0..5 => {
                let by = if is_rising { stride } else { -stride };
                format!("FOR {counter} := {first} TO {last} BY {by} DO\n{body}ENDFOR;\n")
            }
            5..8 => format!("{start}WHILE {goes_on} DO\n{body}{step}ENDDO;\n"),
            8 | 9 => format!("{start}REPEAT\n{body}{step}UNTIL {counter} {past} {last};\n"),
            10 => {
                format!("{start}LOOP\nIF NOT ({goes_on}) THEN EXIT; ENDIF;\n{body}{step}ENDLOOP;\n")
            }
            _ => format!(
                "{start}LOOP\n{body}IF {counter} {past}= {last} THEN EXIT; ENDIF;\n{step}ENDLOOP;\n"
            ),
        })
    }

    /// Two counters that move toward each other, as in a reversal or a binary search.
    fn closing_in(&mut self, counter: &str, depth: u32) -> Option<String> {
        let other = *COUNTERS[..3].get(self.scope.loops)?;
        self.scope.loops += 1;
        let last = self.bounded(1);
        self.scope.known.push(Ranged::new(other, 0, last.high));
        let body = self.body(
            Some(Ranged::new(counter, 0, last.high)),
            last.high / 2,
            depth,
        )?;
        let middle = format!("({counter} + {other}) / 2");
        let steps = match self.dice.one_in(2) {
            true => format!("{counter} := {counter} + 1;\n{other} := {other} - 1;\n"),
            false => format!(
                "IF {} THEN\n{counter} := {middle} + 1;\nELSE\n{other} := {middle};\nENDIF;\n",
                self.condition(0)
            ),
        };
        Some(format!(
            "{counter} := 0; {other} := {};\nWHILE {counter} < {other} DO\n{body}{steps}ENDDO;\n",
            last.text
        ))
    }

    /// A loop with no counter. Its body may keep it from ending.
    fn while_something_shrinks(&mut self, depth: u32) -> Option<String> {
        let place = self.place("INTEGER", 0)?;
        let measure = match self.dice.below(3) {
            0 => format!("{place} + {}", self.formula(1).text),
            _ => place.clone(),
        };
        let limit = self.formula(1).text;
        let body = self.body(None, 6, depth)?;
        let divisor = self.dice.pick(&[10, 1000, 65536]);
        Some(format!(
            "WHILE {measure} > {limit} AND {place} # 0 DO\n{body}{place} := {place} / {divisor};\nENDDO;\n"
        ))
    }

    /// The list may be a circle, so the steps are counted.
    fn walk_along_list(&mut self, counter: &str, depth: u32) -> Option<String> {
        let is_link = |name: &String| name.chars().all(char::is_alphanumeric);
        let link = self.place("Link", 0).filter(is_link)?;
        let body = self.body(Some(Ranged::new(counter, 0, 3)), 3, depth)?;
        Some(format!(
            "{counter} := 0;\nWHILE {link} # NULL AND {link}^.next # NULL AND {counter} < 4 DO\n\
             {link} := {link}^.next;\n{body}{counter} := {counter} + 1;\nENDDO;\n"
        ))
    }
}
