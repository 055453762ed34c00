//! Setting breakpoints and watchpoints, from the words that a user gives.

use super::condition::{Call, Condition};
use super::debugger::Debugger;
use super::evaluate::check_names;
use super::looking::Item;
use super::points::{Breakpoint, Kind, Lifetime, Point, Watch};
use crate::lvm::types::ProcedureId;
use crate::wording::suggestion;

impl Debugger<'_> {
    /// The line itself, or else the next one that has code.
    pub fn line_with_code(&self, line: u32) -> Result<u32, String> {
        let file = self.subject.file_name();
        let lines = self.statements.all().map(|(_, statement)| statement.line);
        lines
            .filter(|&other| other >= line)
            .min()
            .ok_or_else(|| format!("{file} has no code at line {line} or after it"))
    }

    /// Stops each time that the line is entered, or the next line that has code.
    pub fn break_at_line(
        &mut self,
        line: u32,
        condition: Option<&str>,
        lifetime: Lifetime,
    ) -> Result<&Point, String> {
        let line = self.line_with_code(line)?;
        let statements = self.statements.all();
        let entries = statements.filter(|(_, it)| it.line == line && it.enters_line());
        let breakpoint = Breakpoint {
            rows: entries.map(|(row, _)| row).collect(),
            is_at_entry: false,
            lifetime,
        };
        self.add_breakpoint(breakpoint, condition)
    }

    /// A method's name alone stands for it in every class.
    pub fn break_at_procedure(
        &mut self,
        name: &str,
        condition: Option<&str>,
        lifetime: Lifetime,
    ) -> Result<&Point, String> {
        let code = self.view().code;
        let procedures = self.procedures_named(name)?.into_iter();
        let rows = procedures
            .filter_map(|id| self.statements.first_of(code, id))
            .collect();
        let breakpoint = Breakpoint {
            rows,
            is_at_entry: true,
            lifetime,
        };
        self.add_breakpoint(breakpoint, condition)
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
        breakpoint: Breakpoint,
        condition: Option<&str>,
    ) -> Result<&Point, String> {
        let rows = &breakpoint.rows;
        let first = *rows.first().ok_or("there is no statement there")?;
        let line = self.line_of(first);
        let mut what = format!("at {}:{line}", self.subject.file_name());
        if breakpoint.is_at_entry && rows.len() > 1 {
            what += &format!(" and {} more", rows.len() - 1);
        }
        let procedure = self.view().code.rows[first].procedure;
        let condition = self.read_condition(condition, procedure, None)?;
        let code = &self.timeline.stepper.code;
        let kind = Kind::Break(breakpoint);
        Ok(self.points.add(code, kind, condition, &what, Some(line)))
    }

    fn read_condition(
        &self,
        text: Option<&str>,
        procedure: ProcedureId,
        written_in: Option<Call>,
    ) -> Result<Option<Condition>, String> {
        let Some(text) = text else {
            return Ok(None);
        };
        let query = self.parse(text)?;
        check_names(&query, &self.names, procedure)?;
        Ok(Some(Condition {
            text: text.to_owned(),
            query,
            written_in,
        }))
    }

    /// `frame` is the one in which the item was found.
    pub fn watchable(&self, item: &Item, frame: usize) -> Result<Watch, String> {
        let name = &item.name;
        let location = item
            .location
            .ok_or_else(|| format!("`{name}` is a value, not a place that could be stored in"))?;
        let call = Call::at(self.depth_of(frame), self.view().state);
        Ok(Watch::new(name.clone(), location, self.view(), call))
    }

    /// Stops at each store into the place after which the condition holds.
    pub fn watch(&mut self, watch: Watch, condition: Option<&str>) -> Result<&Point, String> {
        let what = format!("on {}", watch.name);
        let call = watch.named_in;
        let condition = self.read_condition(condition, call.procedure, Some(call))?;
        let code = &self.timeline.stepper.code;
        let kind = Kind::Watch(watch);
        Ok(self.points.add(code, kind, condition, &what, None))
    }

    /// Says whether there was a point with that number.
    pub fn delete(&mut self, number: u32) -> bool {
        self.points.delete(&self.timeline.stepper.code, number)
    }

    pub fn points(&self) -> &[Point] {
        &self.points.all
    }
}
