//! The expressions that are shown at each stop.

use std::collections::BTreeMap;

use super::operands::numbers_among;
use super::{Console, Reply};

#[derive(Default)]
pub struct Displays {
    expressions: BTreeMap<u32, String>,
    last_number: u32,
}

impl Console<'_> {
    pub(super) fn display(&mut self, expression: &str) -> Reply {
        if expression.is_empty() {
            return Ok(match self.displayed() {
                lines if lines.is_empty() => "There is nothing to display here.".to_owned(),
                lines => lines.join("\n"),
            });
        }
        self.debugger.check_expression(expression, self.frame)?;
        self.displays.last_number += 1;
        let number = self.displays.last_number;
        let expressions = &mut self.displays.expressions;
        expressions.insert(number, expression.to_owned());
        Ok(self.display_line(number, expression))
    }

    pub(super) fn undisplay(&mut self, operands: &str) -> Reply {
        let expressions = &mut self.displays.expressions;
        let all: Vec<_> = expressions.keys().copied().collect();
        let chosen = numbers_among(&all, operands)
            .map_err(|word| format!("there is no display {word}; `info display` lists them"))?;
        expressions.retain(|number, _| !chosen.contains(number));
        let count = all.len() - expressions.len();
        Ok(format!("Deleted {count} of {}.", all.len()))
    }

    /// Each with its number, but without a value.
    pub(super) fn all_displays(&self) -> impl Iterator<Item = String> {
        let expressions = self.displays.expressions.iter();
        expressions.map(|(number, expression)| format!("{number}: {expression}"))
    }

    /// A line for each whose names can be seen from the chosen frame.
    pub(super) fn displayed(&self) -> Vec<String> {
        let expressions = self.displays.expressions.iter();
        expressions
            .filter(|(_, it)| self.debugger.check_expression(it, self.frame).is_ok())
            .map(|(&number, expression)| self.display_line(number, expression))
            .collect()
    }

    fn display_line(&self, number: u32, expression: &str) -> String {
        let value = match self.debugger.evaluate(expression, self.frame) {
            Ok(item) => item.value,
            Err(trouble) => format!("<{trouble}>"),
        };
        format!("{number}: {expression} = {value}")
    }
}
