//! A value as text, on one line of bounded length.

use super::data::{Datum, Elements, View};
use crate::language::Language;
use crate::lvm::types::Shape;
use crate::machine::WordSize;
use crate::stepper::{ObjectId, Place};

/// About how many characters `print` shows.
pub const IN_FULL: usize = 400;
/// The same where a value is one of many.
pub const IN_BRIEF: usize = 60;
/// So many equal elements in a row are shown as one.
const LEAST_RUN: u64 = 8;

impl View<'_> {
    /// Once the text has `room` characters, what is left is shown as `...`.
    pub fn show(&self, datum: &Datum, room: usize) -> String {
        self.write(datum, room, true)
    }

    /// The same, but with no more than the number of an object that it refers to.
    pub fn show_plainly(&self, datum: &Datum, room: usize) -> String {
        self.write(datum, room, false)
    }

    /// What is in an object, with no more than the numbers of those that it refers to.
    pub fn show_alone(&self, object: ObjectId) -> String {
        self.show_plainly(&self.contents(object), IN_BRIEF)
    }

    fn write(&self, datum: &Datum, room: usize, follows_references: bool) -> String {
        let mut writer = Writer {
            view: *self,
            text: String::new(),
            room,
            follows_references,
            open: Vec::new(),
        };
        writer.datum(datum);
        writer.text
    }

    /// As the source would write it.
    pub fn type_name(&self, datum: &Datum) -> String {
        let types = self.code.types;
        let is_nqc = self.names.language == Language::Nqc;
        let name = match *datum {
            Datum::Integer(_) | Datum::Truth(_) if is_nqc => "INT",
            Datum::Text(_) if is_nqc => "STR",
            Datum::Integer(_) => "INTEGER",
            Datum::Truth(_) => "BOOLEAN",
            Datum::Real(_) => "REAL",
            Datum::Char(_) => "CHAR",
            Datum::Text(_) => "STRING",
            Datum::Reference(Some(object), _) => &types[self.state.heap[object].ty].name,
            Datum::Reference(None, ty) if types.is_reference(ty) => &types[ty].name,
            Datum::Reference(..) | Datum::Pointer(..) => "pointer",
            Datum::Record(place) => &types[place.ty].name,
            Datum::Array(elements) => return format!("array {}", bounds(elements)),
        };
        name.to_owned()
    }
}

/// As in `[0..9]`.
pub fn bounds(elements: Elements) -> String {
    let last = elements.first_index.wrapping_add(elements.count as i64 - 1);
    format!("[{}..{last}]", elements.first_index)
}

struct Writer<'a> {
    view: View<'a>,
    text: String,
    room: usize,
    follows_references: bool,
    /// The objects that are being written, to one of which a cycle would come back.
    open: Vec<ObjectId>,
}

impl Writer<'_> {
    fn is_full(&self) -> bool {
        self.text.len() >= self.room
    }

    fn datum(&mut self, datum: &Datum) {
        let view = self.view;
        let is_nqc = view.names.language == Language::Nqc;
        let simple = match *datum {
            Datum::Integer(value) => value.to_string(),
            Datum::Truth(holds) if is_nqc => u8::from(holds).to_string(),
            Datum::Truth(true) => "TRUE".to_owned(),
            Datum::Truth(false) => "FALSE".to_owned(),
            Datum::Real(value) if view.code.program.word == WordSize::Bits32 => {
                format!("{:?}", value as f32)
            }
            Datum::Real(value) => format!("{value:?}"),
            Datum::Char(byte) => format!("'{}'", byte.escape_ascii()),
            Datum::Text(ref text) => {
                let shown = &text[..text.floor_char_boundary(self.room)];
                let more = if shown.len() < text.len() { "..." } else { "" };
                format!("{shown:?}{more}")
            }
            Datum::Reference(None, ty) if !view.code.types.is_class(ty) => "NULL".to_owned(),
            Datum::Reference(None, _) | Datum::Pointer(None, _) => "NIL".to_owned(),
            Datum::Reference(Some(object), _) => return self.reference(object),
            Datum::Pointer(Some(vector), index) => return self.pointer(vector, index),
            Datum::Record(place) => return self.record(place),
            Datum::Array(elements) => return self.array(elements),
        };
        self.text += &simple;
    }

    fn reference(&mut self, object: ObjectId) {
        self.text += &format!("ref{}", self.view.state.heap[object].number);
        if self.open.contains(&object) {
            self.text += " (a cycle)";
        } else if self.follows_references && !self.is_full() {
            self.text += " -> ";
            self.open.push(object);
            self.datum(&self.view.contents(object));
            self.open.pop();
        }
    }

    fn pointer(&mut self, vector: ObjectId, index: i64) {
        let elements = self.view.elements_of_vector(vector);
        self.text += &format!("&{}", self.view.name_of_element(vector, index));
        if !(0..elements.count as i64).contains(&index) {
            self.text += " (out of range)";
        } else if self.follows_references && !self.is_full() {
            self.text += " -> ";
            self.datum(&self.view.read(self.view.element(elements, index as u64)));
        }
    }

    fn record(&mut self, place: Place) {
        let ty = &self.view.code.types[place.ty];
        if matches!(ty.shape, Shape::Class(_)) {
            self.text += &format!("{} ", ty.name);
        }
        self.text += "{";
        for (number, (name, field)) in self.view.fields(place).into_iter().enumerate() {
            if number > 0 {
                self.text += ", ";
            }
            if self.is_full() {
                self.text += "...";
                break;
            }
            self.text += &format!("{name} = ");
            self.datum(&self.view.read(field));
        }
        self.text += "}";
    }

    /// An array that does not start at 0 shows each index.
    fn array(&mut self, elements: Elements) {
        self.text += "[";
        let mut position = 0;
        while position < elements.count {
            if position > 0 {
                self.text += ", ";
            }
            if self.is_full() {
                self.text += &format!("... {} more", elements.count - position);
                break;
            }
            let run = self.run_length(elements, position);
            let index = elements.first_index + position as i64;
            match (elements.first_index, run) {
                (0, _) => {}
                (_, 1) => self.text += &format!("{index}: "),
                _ => self.text += &format!("{index}..{}: ", index + (run - 1) as i64),
            }
            self.datum(&self.view.read(self.view.element(elements, position)));
            if elements.first_index == 0 && run > 1 {
                self.text += &format!(" ({run} times)");
            }
            position += run;
        }
        self.text += "]";
    }

    /// How many elements from `position` on have the same bytes, or 1 if they are too few to be shown as one.
    fn run_length(&self, elements: Elements, position: u64) -> u64 {
        let stride = self.view.stride(elements).max(1) as usize;
        let start = elements.first.offset as usize + position as usize * stride;
        let memory = &self.view.state.memory(elements.first.object)[start..];
        let rest = memory
            .chunks(stride)
            .take((elements.count - position) as usize);
        let run = rest.take_while(|it| memory.starts_with(it)).count() as u64;
        if run < LEAST_RUN { 1 } else { run }
    }
}
