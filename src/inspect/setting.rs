//! Setting breakpoints and watchpoints, from the words that a user gives.

use super::debugger::Debugger;
use super::evaluate::check_names;
use super::looking::Item;
use super::points::{Breakpoint, Kind, Point, Watch};
use crate::lvm::types::ProcedureId;
use crate::stepper::RowId;
use crate::wording::suggestion;

impl Debugger<'_> {
    /// Stops each time that the line is entered, or the next line that has code. A condition is also tested at each
    /// round of a loop within the line.
    pub fn break_at_line(&mut self, line: u32, condition: Option<&str>) -> Result<&Point, String> {
        let file = self.subject.file_name();
        let lines = self.statements.all().map(|(_, statement)| statement.line);
        let line = lines
            .filter(|&other| other >= line)
            .min()
            .ok_or_else(|| format!("{file} has no code at line {line} or after it"))?;
        let entries = self.statements.all().filter(|(_, it)| {
            it.line == line && (it.starts_line || (it.starts_round && condition.is_some()))
        });
        let rows = entries.map(|(row, _)| row).collect();
        self.add_breakpoint(rows, false, condition)
    }

    /// A method's name alone stands for it in every class.
    pub fn break_at_procedure(
        &mut self,
        name: &str,
        condition: Option<&str>,
    ) -> Result<&Point, String> {
        let code = self.view().code;
        let procedures = self.procedures_named(name)?.into_iter();
        let rows = procedures
            .filter_map(|id| self.statements.first_of(code, id))
            .collect();
        self.add_breakpoint(rows, true, condition)
    }

    /// The line of a procedure's first statement.
    pub fn line_of_procedure(&self, name: &str) -> Result<u32, String> {
        let code = self.view().code;
        let first = self.procedures_named(name)?[0];
        Ok(self.line_of(
            self.statements
                .first_of(code, first)
                .unwrap_or(code.entries[first]),
        ))
    }

    fn procedures_named(&self, name: &str) -> Result<Vec<ProcedureId>, String> {
        let procedures = &self.subject.program.procedures;
        let wanted = name.replace('@', ".");
        let is_named =
            |&id: &ProcedureId| procedures[id].name == wanted || self.subject.name_of(id) == wanted;
        let found: Vec<_> = procedures.indices().filter(is_named).collect();
        if found.is_empty() {
            let similar = suggestion(name, procedures.iter().map(|it| &*it.name));
            let advice = similar.map(|it| format!("; {it}")).unwrap_or_default();
            return Err(format!("there is no procedure `{name}`{advice}"));
        }
        Ok(found)
    }

    fn add_breakpoint(
        &mut self,
        rows: Vec<RowId>,
        is_at_entry: bool,
        condition: Option<&str>,
    ) -> Result<&Point, String> {
        let first = *rows.first().ok_or("there is no statement there")?;
        let line = self.line_of(first);
        let mut what = format!("at {}:{line}", self.subject.file_name());
        if is_at_entry && rows.len() > 1 {
            what += &format!(" and {} more", rows.len() - 1);
        }
        what.extend(condition.map(|condition| format!(" if {condition}")));
        let condition = condition.map(|text| self.parse(text)).transpose()?;
        if let Some(query) = &condition {
            let procedure = self.view().code.rows[first].procedure;
            check_names(query, &self.names, procedure)?;
        }
        let kind = Kind::Break(Breakpoint {
            rows,
            is_at_entry,
            condition,
        });
        Ok(self
            .points
            .add(&self.timeline.stepper.code, kind, &what, Some(line)))
    }

    pub fn watchable(&self, item: &Item) -> Result<Watch, String> {
        let name = &item.name;
        let location = item
            .location
            .ok_or_else(|| format!("`{name}` is a value, not a place that could be stored in"))?;
        Ok(Watch::new(name.clone(), location, self.view()))
    }

    pub fn watch(&mut self, watch: Watch) -> &Point {
        let what = format!("on {}", watch.name);
        self.points
            .add(&self.timeline.stepper.code, Kind::Watch(watch), &what, None)
    }

    /// Says whether there was a point with that number.
    pub fn delete(&mut self, number: u32) -> bool {
        self.points.delete(&self.timeline.stepper.code, number)
    }

    pub fn points(&self) -> &[Point] {
        &self.points.all
    }
}
