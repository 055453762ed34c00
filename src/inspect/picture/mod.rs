//! What the playground draws of one moment: a box for the globals, for each frame and for each object.
//!
//! A large memory is abridged. What the program has lately touched is shown, and each part that is left out has a
//! name by which the reader can have it opened. `recent` finds what was touched, `frames` and `objects` choose the
//! boxes, and `rows` fills them.

mod abridge;
mod frames;
mod objects;
mod recent;
mod rows;

use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::data::View;
use super::debugger::Debugger;
use crate::stepper::Place;
use frames::Stack;
use objects::{Collection, Heap};
use recent::Recent;

/// What the reader has asked to see, besides what is shown anyway.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    /// For the key of a list, the stretches of it that have been opened.
    stretches: HashMap<String, Vec<Range<u64>>>,
    /// The numbers of objects.
    objects: Vec<u64>,
    /// How many objects to show beyond the usual number.
    more_objects: usize,
}

#[derive(Serialize)]
pub struct Picture {
    stack: Stack,
    heap: Heap,
    /// The collection that has just run, if one has.
    collection: Option<Collection>,
}

/// All that a box is made from.
#[derive(Clone, Copy)]
struct Scene<'a> {
    view: View<'a>,
    recent: &'a Recent,
    opened: &'a Opened,
}

impl Scene<'_> {
    /// Tells a place from all others, as `3:16` does for the byte 16 of the object 3. The variables count as object 0.
    fn address_of(&self, place: Place) -> String {
        let number = place.object.map_or(0, |id| self.view.state.heap[id].number);
        format!("{number}:{}", place.offset)
    }
}

impl Debugger<'_> {
    pub fn picture(&mut self, opened: &Opened) -> Picture {
        let (now, has_ended) = (self.timeline.now(), self.timeline.stepper.has_ended());
        let mut recent = Recent::replay(self);
        let frames = frames::choose(self, &mut recent, opened);
        let scene = self.scene(&recent, opened);
        let (stack, roots) = Stack::of(self, scene, frames);
        let heap = Heap::of(scene, roots);

        // What the collector has freed can only be seen in the moment before it ran.
        let last_collection = self.view().state.last_collection;
        let collection = last_collection
            .filter(|&time| time >= recent.line_start)
            .map(|time| {
                self.timeline.go_to(time);
                Collection::of(self.scene(&Recent::default(), opened))
            });
        self.return_to(now, has_ended);
        Picture {
            stack,
            heap,
            collection,
        }
    }

    fn scene<'a>(&'a self, recent: &'a Recent, opened: &'a Opened) -> Scene<'a> {
        Scene {
            view: self.view(),
            recent,
            opened,
        }
    }
}
