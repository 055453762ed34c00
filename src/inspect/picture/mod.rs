//! What the playground draws of one moment: as much of the frames and the heap as a reader can take in.

use serde::Serialize;

use crate::inspect::{Debugger, Group, HeapEntry, Item};

const MOST_FRAMES: usize = 8;
/// Of the reachable ones, and again of the others.
const MOST_OBJECTS: usize = 24;
const MOST_PARTS: usize = 12;
const DEEPEST_PART: usize = 2;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Picture {
    globals: Vec<Cell>,
    /// The innermost first.
    frames: Vec<Frame>,
    frame_count: usize,
    objects: Vec<Object>,
    object_count: usize,
    collection: Option<Collection>,
}

#[derive(Serialize)]
struct Frame {
    procedure: String,
    line: u32,
    /// The index of its procedure, and the number of its next instruction there.
    body: usize,
    number: u32,
    instruction: String,
    cells: Vec<Cell>,
    operands: Vec<String>,
}

#[derive(Serialize)]
struct Cell {
    name: String,
    value: String,
    /// The number of the object that it refers to.
    target: Option<u64>,
}

#[derive(Serialize)]
struct Object {
    number: u64,
    kind: String,
    state: &'static str,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Collection {
    reachable: usize,
    freed: usize,
}

impl Picture {
    pub fn of(debugger: &mut Debugger<'_>, since: u64) -> Self {
        let frame_count = debugger.frame_count();
        let frames = (0..frame_count.min(MOST_FRAMES))
            .map(|index| frame(debugger, index))
            .collect();

        let ([reachable, garbage], entries) = debugger.heap(MOST_OBJECTS);
        let mut objects: Vec<_> = entries
            .iter()
            .map(|entry| object(debugger, entry))
            .collect();
        let mut collection = None;
        if let Some(([reachable, freed], entries)) =
            debugger.heap_at_collection(since, MOST_OBJECTS)
        {
            collection = Some(Collection { reachable, freed });
            let unreachable = entries.into_iter().filter(|entry| entry.kept_by.is_none());
            objects.extend(unreachable.map(freed_object));
            objects.sort_by_key(|object| object.number);
        }
        Self {
            globals: cells(debugger, debugger.variables(0, Group::Globals)),
            frames,
            frame_count,
            objects,
            object_count: reachable + garbage,
            collection,
        }
    }
}

fn frame(debugger: &mut Debugger<'_>, index: usize) -> Frame {
    let position = debugger.position(index);
    Frame {
        procedure: position.procedure,
        line: position.line,
        body: position.body,
        number: position.number,
        instruction: position.instruction,
        cells: cells(debugger, debugger.variables(index, Group::Locals)),
        operands: debugger.operands(index),
    }
}

fn object(debugger: &Debugger<'_>, entry: &HeapEntry) -> Object {
    Object {
        number: entry.number,
        kind: entry.item.type_name.clone(),
        state: if entry.kept_by.is_some() {
            "reachable"
        } else {
            "garbage"
        },
        cells: parts(debugger, &entry.item, "", 0),
    }
}

/// It is gone, and all that is left of it is the text that it had.
fn freed_object(entry: HeapEntry) -> Object {
    let contents = Cell {
        name: String::new(),
        value: entry.item.value,
        target: None,
    };
    Object {
        number: entry.number,
        kind: entry.item.type_name,
        state: "freed",
        cells: vec![contents],
    }
}

fn cells(debugger: &Debugger<'_>, items: Vec<Item>) -> Vec<Cell> {
    items
        .iter()
        .flat_map(|item| cells_of(debugger, item, item.name.clone(), 0))
        .collect()
}

/// A record or an array is one cell, unless an arrow has to start inside it.
fn cells_of(debugger: &Debugger<'_>, item: &Item, name: String, depth: usize) -> Vec<Cell> {
    if item.refers_to.is_none() && depth < DEEPEST_PART {
        let inner = parts(debugger, item, &name, depth + 1);
        if inner.iter().any(|cell| cell.target.is_some()) {
            return inner;
        }
    }
    let value = item
        .refers_to
        .map_or(item.value.clone(), |number| format!("ref{number}"));
    vec![Cell {
        name,
        value,
        target: item.refers_to,
    }]
}

/// `path` is that of the whole, or empty for an object.
fn parts(debugger: &Debugger<'_>, whole: &Item, path: &str, depth: usize) -> Vec<Cell> {
    let dot = if whole.is_array || path.is_empty() {
        ""
    } else {
        "."
    };
    let mut cells = Vec::new();
    for part in debugger.parts(whole, 0, MOST_PARTS) {
        cells.extend(cells_of(
            debugger,
            &part,
            format!("{path}{dot}{}", part.name),
            depth,
        ));
    }
    if whole.part_count > MOST_PARTS {
        let value = format!("and {} more", whole.part_count - MOST_PARTS);
        cells.push(Cell {
            name: path.to_owned(),
            value,
            target: None,
        });
    }
    cells
}
