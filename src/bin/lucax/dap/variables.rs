//! The requests that look at a stopped program: its frames, its variables and their parts.

use luca2c::tools::inspect::{Group, Item};
use serde_json::{Value, json};

use super::Answer;
use super::session::{Handle, Session};

/// Of a list that the client has not asked for in pages.
const MOST_AT_ONCE: usize = 10_000;
/// A larger page would take gigabytes as JSON.
const LARGEST_PAGE: usize = 200_000;
const MOST_OBJECTS: usize = 200;

fn number(value: &Value) -> Option<usize> {
    value.as_u64().and_then(|it| usize::try_from(it).ok())
}

/// A frame's id is one more than its number, since some clients take 0 for none.
fn frame_in(arguments: &Value) -> usize {
    number(&arguments["frameId"]).unwrap_or(0).saturating_sub(1)
}

/// 0 and nothing both ask for all.
fn page_size(count: &Value) -> usize {
    let asked = number(count).filter(|&it| it > 0);
    asked.unwrap_or(MOST_AT_ONCE).min(LARGEST_PAGE)
}

impl Session {
    pub fn stack_trace(&self, arguments: &Value, [first_line, first_column]: [u32; 2]) -> Value {
        let total = self.debugger.frame_count();
        let start = number(&arguments["startFrame"]).unwrap_or(0);
        let source = json!({ "name": self.debugger.subject.file_name(), "path": self.path.to_string_lossy() });
        let describe = |frame| {
            let position = self.debugger.position(frame);
            let pos = position.pos.map(|pos| format!(" (Pos {pos})"));
            json!({
                "id": frame + 1,
                "name": position.procedure + &pos.unwrap_or_default(),
                "source": source,
                "line": position.line + first_line - 1,
                "column": first_column,
            })
        };
        let frames = (start..total).take(page_size(&arguments["levels"]));
        json!({ "stackFrames": Value::from_iter(frames.map(describe)), "totalFrames": total })
    }

    pub fn scopes(&mut self, arguments: &Value) -> Value {
        let frame = frame_in(arguments);
        let mut scopes = Vec::new();
        for (name, group) in [("Locals", Group::Locals), ("Globals", Group::Globals)] {
            if !self.debugger.variables(frame, group).is_empty() {
                scopes.push((name, Handle::Variables { frame, group }));
            }
        }
        scopes.extend([
            ("Operand stack", Handle::Operands { frame }),
            ("Heap", Handle::Heap),
        ]);
        let scopes = scopes.into_iter().map(|(name, handle)| {
            let is_expensive = matches!(handle, Handle::Heap);
            json!({ "name": name, "variablesReference": self.reference_to(handle), "expensive": is_expensive })
        });
        json!({ "scopes": Value::from_iter(scopes) })
    }

    fn reference_to(&mut self, handle: Handle) -> usize {
        self.handles.push(handle);
        self.handles.len()
    }

    fn handle_in(&self, arguments: &Value) -> Option<Handle> {
        let index = number(&arguments["variablesReference"])?.checked_sub(1)?;
        self.handles.get(index).cloned()
    }

    fn items_in(&self, handle: &Handle, start: usize, count: usize) -> Vec<Item> {
        match handle {
            Handle::Variables { frame, group } => self.debugger.variables(*frame, *group),
            Handle::Parts { whole, .. } => self.debugger.parts(whole, start, count),
            Handle::Operands { .. } => Vec::new(),
            Handle::Heap => {
                let entries = self.debugger.heap(MOST_OBJECTS).1.into_iter();
                let annotated = entries.map(|mut entry| {
                    let keeper = entry
                        .kept_by
                        .map(|keeper| format!("kept alive by {keeper}"));
                    entry.item.value +=
                        &format!(" ({})", keeper.as_deref().unwrap_or("unreachable"));
                    entry.item
                });
                annotated.collect()
            }
        }
    }

    /// How many items there are from `start` on, for the kinds of list that may be cut short.
    fn count_in(&self, handle: &Handle, start: usize) -> Option<usize> {
        match handle {
            Handle::Parts { whole, .. } => Some(whole.part_count.saturating_sub(start)),
            Handle::Heap => Some(self.debugger.heap(0).0.iter().sum()),
            Handle::Variables { .. } | Handle::Operands { .. } => None,
        }
    }

    pub fn variables(&mut self, arguments: &Value) -> Answer {
        let handle = self
            .handle_in(arguments)
            .ok_or("these variables belong to an earlier stop")?;
        let mut variables = Vec::new();
        if let Handle::Operands { frame } = handle {
            for (depth, value) in self.debugger.operands(frame).into_iter().enumerate() {
                variables.push(json!({ "name": format!("[{depth}]"), "value": value, "variablesReference": 0 }));
            }
        }
        // A client that pages an array asks for its elements and its named parts apart.
        let is_indexed = matches!(&handle, Handle::Parts { whole, .. } if whole.is_array);
        let unwanted_filter = if is_indexed { "named" } else { "indexed" };
        if arguments["filter"] != unwanted_filter {
            let start = number(&arguments["start"]).unwrap_or(0);
            let items = self.items_in(&handle, start, page_size(&arguments["count"]));
            let asked = number(&arguments["count"]).filter(|&count| count > 0);
            let available = self.count_in(&handle, start).unwrap_or(items.len());
            let left_out = available
                .min(asked.unwrap_or(usize::MAX))
                .saturating_sub(items.len());
            for item in items {
                let expression = match handle {
                    Handle::Parts { .. } => self.debugger.path_of(&item),
                    _ => item.name.split(' ').next().map(str::to_owned),
                };
                let mut variable = self.describe(&item, handle.frame(), "value");
                variable["name"] = item.name.into();
                if let Some(expression) = expression {
                    variable["evaluateName"] = expression.into();
                }
                variables.push(variable);
            }
            if left_out > 0 {
                let remark = format!("{left_out} more are not shown; evaluate one to see it");
                variables.push(json!({ "name": "...", "value": remark, "variablesReference": 0 }));
            }
        }
        Ok(json!({ "variables": variables }))
    }

    /// `key` is what the response calls the value.
    fn describe(&mut self, item: &Item, frame: usize, key: &str) -> Value {
        let mut described =
            json!({ key: item.value, "type": item.type_name, "variablesReference": 0 });
        if item.part_count > 0 {
            let whole = item.clone();
            described["variablesReference"] =
                self.reference_to(Handle::Parts { frame, whole }).into();
        }
        if item.is_array {
            described["indexedVariables"] = item.part_count.into();
        }
        described
    }

    /// While the program waits for input, what is typed in the console is that input.
    pub fn evaluate(&mut self, arguments: &Value) -> Answer {
        let text = arguments["expression"].as_str().unwrap_or_default();
        if self.wants_input() && arguments["context"] == "repl" {
            self.take_input(Some(text).filter(|&text| text != "^D"));
            return Ok(json!({ "result": "", "variablesReference": 0 }));
        }
        let frame = frame_in(arguments);
        let item = self.debugger.evaluate(text, frame)?;
        Ok(self.describe(&item, frame, "result"))
    }

    pub fn data_breakpoint_info(&mut self, arguments: &Value) -> Value {
        let name = arguments["name"].as_str().unwrap_or_default();
        let handle = self.handle_in(arguments);
        let frame = handle.as_ref().map_or(frame_in(arguments), Handle::frame);
        let item = match handle {
            Some(handle) => self
                .part_named(&handle, name)
                .ok_or_else(|| format!("`{name}` cannot be watched")),
            None => self.debugger.evaluate(name, frame),
        };
        match item.and_then(|item| self.debugger.watchable(&item, frame)) {
            Ok(watch) => {
                let info = json!({
                    "dataId": self.watchable.len().to_string(),
                    "description": watch.name,
                    "accessTypes": ["write"],
                });
                self.watchable.push(watch);
                info
            }
            Err(message) => json!({ "dataId": null, "description": message }),
        }
    }

    /// It is given its whole path for a name.
    fn part_named(&self, handle: &Handle, name: &str) -> Option<Item> {
        let index_in = |name: &str| name.trim_matches(['[', ']']).parse::<i64>().ok();
        let first = self.items_in(handle, 0, 1).pop()?;
        let start = index_in(name)
            .zip(index_in(&first.name))
            .map_or(0, |(own, first)| own.abs_diff(first));
        let count = if start > 0 { 1 } else { MOST_AT_ONCE };
        let mut item = self
            .items_in(handle, start as usize, count)
            .into_iter()
            .find(|it| it.name == name)?;
        if let (Handle::Parts { .. }, Some(path)) = (handle, self.debugger.path_of(&item)) {
            item.name = path;
        }
        Some(item)
    }
}
