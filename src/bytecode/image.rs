//! A program as the interpreter takes it: the code, and the tables that its operands index.

use std::collections::BTreeMap;

use super::context::Context;
use super::counters::Counters;
use super::frame::Frame;
use super::opcode::{Instruction, Slot};
use crate::lvm::layout::References;
use crate::lvm::types::TypeId;

#[derive(Default)]
pub struct Image {
    pub code: Vec<Instruction>,
    pub strings: Vec<String>,
    pub classes: Vec<Class>,
    pub methods: Vec<i32>,
    /// The layouts, one after another. Each ends with a part whose count is 0.
    pub parts: Vec<Part>,
    pub shapes: Vec<Shape>,
    /// The globals that are always live, then the variables of each procedure.
    pub roots: Vec<LiveRange>,
    pub global_root_count: usize,
    pub globals_size: usize,
    /// For each procedure.
    pub frames: Vec<Frame>,
    /// For each procedure.
    pub(super) counters: Vec<Counters>,
    pub(super) counter_count: usize,
    pub(super) class_numbers: BTreeMap<TypeId, i32>,
    shape_numbers: BTreeMap<TypeId, i32>,
    layouts: BTreeMap<TypeId, LayoutAt>,
}

pub struct Class {
    pub name: String,
    pub number: u32,
    pub descendants: u32,
    pub first_method: usize,
}

/// Where the collector finds the layout of a value.
#[derive(Clone, Copy, Default)]
pub enum LayoutAt {
    #[default]
    NoReferences,
    Reference,
    /// From this index of the image's parts on.
    Parts(usize),
}

/// `luca_part`
#[derive(Default)]
pub struct Part {
    pub offset: u64,
    pub count: u64,
    pub stride: u64,
    pub layout: LayoutAt,
}

/// `luca_shape`
pub struct Shape {
    pub size: u64,
    pub layout: LayoutAt,
}

/// `luca_live_range`
pub struct LiveRange {
    pub slot: Slot,
    pub first_point: i32,
    pub end_point: i32,
    pub layout: LayoutAt,
}

impl Image {
    pub(super) fn add_string(&mut self, text: String) -> i32 {
        self.strings.push(text);
        self.strings.len() as i32 - 1
    }

    /// The number of the shape of what a pointer, class or vector type leads to.
    pub(super) fn shape_for(&mut self, ty: TypeId, context: &Context<'_>) -> i32 {
        if let Some(&known) = self.shape_numbers.get(&ty) {
            return known;
        }
        let extent = context.layout.object(&context.program.types, ty);
        let layout = self.layout_for(extent.references, context);
        let number = self.shapes.len() as i32;
        self.shapes.push(Shape {
            size: extent.size,
            layout,
        });
        self.shape_numbers.insert(ty, number);
        number
    }

    pub(super) fn layout_for(&mut self, references: References, context: &Context<'_>) -> LayoutAt {
        let ty = match references {
            References::None => return LayoutAt::NoReferences,
            References::Itself => return LayoutAt::Reference,
            References::InParts(ty) => ty,
        };
        if let Some(&known) = self.layouts.get(&ty) {
            return known;
        }
        let mut parts = Vec::new();
        for part in context.layout.parts(&context.program.types, ty) {
            let layout = self.layout_for(part.references, context);
            parts.push(Part {
                offset: part.offset,
                count: part.count,
                stride: part.stride,
                layout,
            });
        }
        let layout = LayoutAt::Parts(self.parts.len());
        self.parts.extend(parts);
        self.parts.push(Part::default());
        self.layouts.insert(ty, layout);
        layout
    }
}
