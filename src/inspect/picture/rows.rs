//! The inside of a box. Each scalar is a cell, and each reference has a row of its own for its arrow to start from.
//!
//! An array or a record of plain values is one row, a strip of cells. Any other is spelt out, as in `shapes[2].next`.

use serde::Serialize;

use super::Scene;
use super::abridge::{Gap, Piece, abridge};
use crate::inspect::data::{Datum, Elements, Location};
use crate::inspect::names::Named;
use crate::stepper::{Frame, ObjectId, Place};

/// How many items are shown at the start of a strip or of a list of names, and of an array that takes a row for each.
const FIRST_ITEMS: u64 = 20;
const FIRST_ROWS: u64 = 10;
/// Once a box has so many rows, only what was touched or opened is added.
const USUAL_ROWS: usize = 40;
/// Of a long list, so many of the items that were last touched are shown.
const MOST_TOUCHED: usize = 3;
const LONGEST_TEXT: usize = 30;

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Row {
    Cell(Cell),
    /// Its parts are cells and gaps.
    Strip {
        name: String,
        parts: Vec<Row>,
    },
    Gap(Gap),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cell {
    name: String,
    value: String,
    /// A VAR formal has none, since it is only another name.
    address: Option<String>,
    is_changed: bool,
    /// It is one even while it is null.
    is_reference: bool,
    /// For a VAR formal, the words for the variable that it stands for.
    stands_for: Option<String>,
    /// The number of the object that its arrow leads to, or into.
    object: Option<u64>,
    /// The address of the cell that its arrow leads to, unless that is a whole object.
    target: Option<String>,
}

/// Makes the rows of one box.
pub struct Rows<'a> {
    scene: Scene<'a>,
    pub rows: Vec<Row>,
    /// The objects that those rows lead to.
    pub referred: Vec<ObjectId>,
}

/// The parts of an array or of a record.
enum Parts<'a> {
    Elements(Elements),
    Fields(Vec<(&'a str, Location)>),
}

impl<'a> Rows<'a> {
    fn new(scene: Scene<'a>) -> Self {
        Self {
            scene,
            rows: Vec::new(),
            referred: Vec::new(),
        }
    }

    /// `key` tells this list of variables from all others.
    pub fn of_variables(scene: Scene<'a>, key: &str, frame: &Frame, variables: &[Named]) -> Self {
        let view = scene.view;
        let mut rows = Self::new(scene);
        // A variable has no location until its procedure has set it up.
        let locate = |named| Some((named, view.variable(frame, named)?));
        let (names, locations): (Vec<_>, Vec<_>) = variables.iter().filter_map(locate).unzip();
        let wanted = (0..FIRST_ITEMS).chain(rows.touched_among(&locations));
        for piece in abridge(key, names.len() as u64, wanted, scene.opened) {
            match piece {
                Piece::LeftOut(gap) => rows.rows.push(Row::Gap(gap)),
                Piece::Shown(position) => {
                    let (named, location) =
                        (names[position as usize], locations[position as usize]);
                    match view.actual_of(frame, named) {
                        Some(actual) => rows.add_alias(named.name.clone(), actual, location),
                        None => rows.add(named.name.clone(), location),
                    }
                }
            }
        }
        rows
    }

    pub fn of_object(scene: Scene<'a>, id: ObjectId) -> Self {
        let view = scene.view;
        let mut rows = Self::new(scene);
        let instance = Place::in_object(id, 0, view.state.heap[id].ty);
        match (view.contents(id), view.target(id)) {
            (Datum::Record(whole), _) => {
                rows.add_parts("", whole, &Parts::Fields(view.fields(whole)))
            }
            (Datum::Array(elements), _) => rows.add(String::new(), Location::Array(elements)),
            (_, target) => rows.add("^".to_owned(), target.unwrap_or(Location::Plain(instance))),
        }
        rows
    }

    fn add(&mut self, name: String, location: Location) {
        let view = self.scene.view;
        let parts = match view.read(location) {
            Datum::Array(elements) => Parts::Elements(elements),
            Datum::Record(whole) => Parts::Fields(view.fields(whole)),
            _ => {
                let cell = self.cell(name, location);
                return self.rows.push(Row::Cell(cell));
            }
        };
        if self.are_plain(&parts) {
            self.add_strip(name, location.start(), &parts);
        } else {
            self.add_parts(&name, location.start(), &parts);
        }
    }

    fn add_strip(&mut self, name: String, start: Place, parts: &Parts<'_>) {
        let mut strip = Vec::new();
        for piece in self.pieces(start, parts, FIRST_ITEMS) {
            strip.push(match piece {
                Piece::LeftOut(gap) => Row::Gap(gap),
                Piece::Shown(position) => {
                    let (label, location) = self.part(parts, position);
                    Row::Cell(self.cell(label, location))
                }
            });
        }
        self.rows.push(Row::Strip { name, parts: strip });
    }

    /// `path` is the name of the whole, which is empty for an object.
    fn add_parts(&mut self, path: &str, start: Place, parts: &Parts<'_>) {
        let first_count = match parts {
            _ if self.rows.len() >= USUAL_ROWS => 0,
            Parts::Elements(_) => FIRST_ROWS,
            Parts::Fields(_) => FIRST_ITEMS,
        };
        for piece in self.pieces(start, parts, first_count) {
            match piece {
                Piece::LeftOut(mut gap) => {
                    gap.label = format!("{path} {}", gap.label).trim_start().to_owned();
                    self.rows.push(Row::Gap(gap));
                }
                Piece::Shown(position) => {
                    let (label, location) = self.part(parts, position);
                    let name = match parts {
                        Parts::Elements(_) => format!("{path}[{label}]"),
                        Parts::Fields(_) if path.is_empty() => label,
                        Parts::Fields(_) => format!("{path}.{label}"),
                    };
                    self.add(name, location);
                }
            }
        }
    }

    /// A VAR formal names its variable. Its value is repeated only if that is a scalar, and has no arrow of its own.
    fn add_alias(&mut self, name: String, actual: Place, location: Location) {
        let view = self.scene.view;
        let datum = view.read(location);
        let is_scalar = !matches!(datum, Datum::Array(_) | Datum::Record(_));
        self.referred.extend(actual.object);
        self.rows.push(Row::Cell(Cell {
            name,
            value: if is_scalar {
                view.show_plainly(&datum, LONGEST_TEXT)
            } else {
                String::new()
            },
            address: None,
            is_changed: is_scalar && self.has_changed(location),
            is_reference: false,
            stands_for: Some(view.name_of(actual, None)),
            object: actual.object.map(|id| view.state.heap[id].number),
            target: Some(self.scene.address_of(actual)),
        }));
    }

    fn cell(&mut self, name: String, location: Location) -> Cell {
        let view = self.scene.view;
        let datum = view.read(location);
        let (object, target) = match datum {
            Datum::Reference(object, _) => (object, None),
            Datum::Pointer(Some(vector), index) => {
                let elements = view.elements_of_vector(vector);
                let position = u64::try_from(index).ok().filter(|&it| it < elements.count);
                (
                    Some(vector),
                    position.map(|it| view.element(elements, it).start()),
                )
            }
            _ => (None, None),
        };
        self.referred.extend(object);
        Cell {
            name,
            value: view.show_plainly(&datum, LONGEST_TEXT),
            address: Some(self.scene.address_of(location.start())),
            is_changed: self.has_changed(location),
            is_reference: matches!(datum, Datum::Reference(..) | Datum::Pointer(..)),
            stands_for: None,
            object: object.map(|id| view.state.heap[id].number),
            target: target.map(|place| self.scene.address_of(place)),
        }
    }

    fn has_changed(&self, location: Location) -> bool {
        let size = self.scene.view.size_of(location);
        self.scene.recent.has_changed(location.start(), size)
    }

    /// Whether no part has parts of its own, or can have an arrow.
    fn are_plain(&self, parts: &Parts<'_>) -> bool {
        let view = self.scene.view;
        let is_plain = |location| {
            !matches!(
                view.read(location),
                Datum::Array(_) | Datum::Record(_) | Datum::Reference(..) | Datum::Pointer(..)
            )
        };
        match parts {
            Parts::Elements(elements) => {
                elements.count == 0 || is_plain(view.element(*elements, 0))
            }
            Parts::Fields(fields) => fields.iter().all(|&(_, field)| is_plain(field)),
        }
    }

    /// The index or the name of a part, and where it is.
    fn part(&self, parts: &Parts<'_>, position: u64) -> (String, Location) {
        match parts {
            Parts::Elements(elements) => (
                index_at(elements, position).to_string(),
                self.scene.view.element(*elements, position),
            ),
            Parts::Fields(fields) => {
                let (name, location) = fields[position as usize];
                (name.to_owned(), location)
            }
        }
    }

    fn pieces(&self, start: Place, parts: &Parts<'_>, first_count: u64) -> Vec<Piece> {
        // An array and its first element start at one address, so the key has their shape too.
        let address = self.scene.address_of(start);
        let (key, count, touched) = match parts {
            Parts::Elements(elements) => (
                format!("{address} by {}", self.scene.view.stride(*elements)),
                elements.count,
                self.touched_elements(*elements),
            ),
            Parts::Fields(fields) => (
                format!("{address} of {}", start.ty.index()),
                fields.len() as u64,
                self.touched_among(&Vec::from_iter(fields.iter().map(|&(_, field)| field))),
            ),
        };
        let mut pieces = abridge(
            &key,
            count,
            (0..first_count).chain(touched),
            self.scene.opened,
        );
        for piece in &mut pieces {
            if let (Piece::LeftOut(gap), Parts::Elements(elements)) = (piece, parts) {
                let ends = [gap.range.start, gap.range.end - 1];
                let [first, last] = ends.map(|position| index_at(elements, position));
                gap.label = format!("[{first}..{last}]");
            }
        }
        pieces
    }

    /// The positions of the elements that were last touched.
    fn touched_elements(&self, elements: Elements) -> Vec<u64> {
        let stride = self.scene.view.stride(elements).max(1);
        let touches = self.scene.recent.newest_first();
        // To take the address of the whole array is to touch no element.
        let inside = touches
            .filter(|it| it.size <= stride && it.overlaps(elements.first, stride * elements.count));
        first_few(
            inside.map(|it| {
                u64::from(it.place.offset.saturating_sub(elements.first.offset)) / stride
            }),
        )
    }

    /// The positions of the variables or fields that were last touched, beyond those that are shown anyway.
    fn touched_among(&self, locations: &[Location]) -> Vec<u64> {
        let view = self.scene.view;
        let positions = self.scene.recent.newest_first().filter_map(|touch| {
            let is_touched = |&it: &Location| touch.overlaps(it.start(), view.size_of(it));
            Some(locations.iter().position(is_touched)? as u64)
        });
        let is_box_full = self.rows.len() >= USUAL_ROWS;
        first_few(positions.filter(|&position| is_box_full || position >= FIRST_ITEMS))
    }
}

/// As the source counts.
fn index_at(elements: &Elements, position: u64) -> i64 {
    elements.first_index.wrapping_add(position as i64)
}

/// The first few positions that differ.
fn first_few(positions: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut few = Vec::new();
    for position in positions {
        if !few.contains(&position) {
            few.push(position);
        }
        if few.len() == MOST_TOUCHED {
            break;
        }
    }
    few
}
