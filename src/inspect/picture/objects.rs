//! The objects. Of a large heap, those are shown that are nearest to a variable, or to what was last touched.

use std::cmp::Reverse;
use std::collections::{HashSet, VecDeque};

use serde::Serialize;

use super::Scene;
use super::rows::{Row, Rows};
use crate::inspect::data::{Datum, View};
use crate::lvm::types::TypeId;
use crate::stepper::{Keepers, ObjectId};

/// References are followed until so many objects are shown.
const USUAL_OBJECTS: usize = 32;
/// So many of the newest objects that nothing reaches are shown besides.
const USUAL_GARBAGE: usize = 10;
/// An object that the reader opens comes with those nearest to it, so many in all.
const OPENED_AT_ONCE: usize = 10;
/// So many of the objects that the last line has touched are shown.
const MOST_TOUCHED: usize = 8;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Heap {
    objects: Vec<Object>,
    left_out: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Object {
    number: u64,
    type_name: String,
    is_reachable: bool,
    rows: Vec<Row>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Collection {
    kept_count: usize,
    freed_count: usize,
    /// The newest of those that it freed, as they were.
    freed: Vec<Object>,
    /// An object with a higher number has been made since.
    last_number: u64,
}

impl Heap {
    /// `roots` are the objects that the boxes of the stack lead to.
    pub fn of(scene: Scene<'_>, roots: Vec<ObjectId>) -> Self {
        let mut chooser = Chooser::new(scene);
        let all = chooser.newest_first();
        let more = scene.opened.more_objects;

        let touched = scene.recent.of_last_line().filter_map(|it| it.place.object);
        let mut starts = roots;
        starts.extend(touched.take(MOST_TOUCHED));
        let usual_count = USUAL_OBJECTS.saturating_add(more);
        chooser.follow(starts, usual_count);
        for id in chooser.opened_among(&all) {
            chooser.follow(vec![id], OPENED_AT_ONCE);
        }
        // Once the reader asks for more, any object will do, so that all can be seen in the end.
        let is_wanted = |&id: &ObjectId| more > 0 || chooser.keepers.of(id).is_none();
        let others = all.iter().copied().filter(is_wanted);
        let unshown = others.filter(|id| !chooser.seen.contains(id));
        let newest = unshown.take(USUAL_GARBAGE.saturating_add(more)).collect();
        chooser.follow(newest, 0);

        Self {
            left_out: all.len() - chooser.shown.len(),
            objects: chooser.shown,
        }
    }
}

impl Collection {
    /// The scene is of the moment before the collector runs.
    pub fn of(scene: Scene<'_>) -> Self {
        let mut chooser = Chooser::new(scene);
        let all = chooser.newest_first().into_iter();
        let (kept, freed): (Vec<_>, Vec<_>) = all.partition(|&id| chooser.keepers.of(id).is_some());
        let count = USUAL_GARBAGE.saturating_add(scene.opened.more_objects);
        let mut wanted = chooser.opened_among(&freed);
        wanted.extend(freed.iter().take(count));
        chooser.follow(wanted, 0);
        Self {
            kept_count: kept.len(),
            freed_count: freed.len(),
            freed: chooser.shown,
            last_number: scene.view.state.heap.last_number,
        }
    }
}

struct Chooser<'a> {
    scene: Scene<'a>,
    keepers: Keepers,
    /// The vectors that hold NQC's variables. Each is shown in its frame, and not as an object.
    homes: HashSet<ObjectId>,
    seen: HashSet<ObjectId>,
    shown: Vec<Object>,
}

impl<'a> Chooser<'a> {
    fn new(scene: Scene<'a>) -> Self {
        let View { code, state, names } = scene.view;
        let mut homes = HashSet::new();
        for frame in &state.frames {
            for named in names.locals[frame.procedure]
                .iter()
                .filter(|it| it.is_boxed)
            {
                homes.extend(
                    scene
                        .view
                        .variable(frame, named)
                        .and_then(|it| it.start().object),
                );
            }
        }
        Self {
            scene,
            keepers: Keepers::find(code, state),
            homes,
            seen: HashSet::new(),
            shown: Vec::new(),
        }
    }

    /// A line that was read is shown as a string, wherever it is held.
    fn has_a_box(&self, id: ObjectId) -> bool {
        self.scene.view.state.heap[id].ty != TypeId::STRING && !self.homes.contains(&id)
    }

    fn newest_first(&self) -> Vec<ObjectId> {
        let heap = &self.scene.view.state.heap;
        let mut all: Vec<_> = heap.objects().map(|(id, _)| id).collect();
        all.retain(|&id| self.has_a_box(id));
        all.sort_unstable_by_key(|&id| Reverse(heap[id].number));
        all
    }

    /// Those that the reader has opened, in the order of opening. `objects` has the newest first.
    fn opened_among(&self, objects: &[ObjectId]) -> Vec<ObjectId> {
        let heap = &self.scene.view.state.heap;
        let find = |&number| {
            objects
                .binary_search_by_key(&Reverse(number), |&id| Reverse(heap[id].number))
                .ok()
        };
        let positions = self.scene.opened.objects.iter().filter_map(find);
        positions.map(|position| objects[position]).collect()
    }

    /// Shows all of the `starts`, and then what they lead to, breadth first, until `count` objects have been added.
    fn follow(&mut self, starts: Vec<ObjectId>, count: usize) {
        let enough = self.shown.len().saturating_add(count);
        let mut waiting = VecDeque::new();
        for id in starts {
            waiting.extend(self.show(id));
        }
        while self.shown.len() < enough
            && let Some(id) = waiting.pop_front()
        {
            waiting.extend(self.show(id));
        }
    }

    /// Gives the objects that its box leads to, unless it was shown already.
    fn show(&mut self, id: ObjectId) -> Vec<ObjectId> {
        if !self.has_a_box(id) || !self.seen.insert(id) {
            return Vec::new();
        }
        let view = self.scene.view;
        let object = &view.state.heap[id];
        let rows = Rows::of_object(self.scene, id);
        self.shown.push(Object {
            number: object.number,
            type_name: view.type_name(&Datum::Reference(Some(id), object.ty)),
            is_reachable: self.keepers.of(id).is_some(),
            rows: rows.rows,
        });
        rows.referred
    }
}
