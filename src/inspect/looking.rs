//! What a debugger shows of the present moment: frames, variables, the operand stack and the heap.

use super::data::{Datum, Elements, Location, View};
use super::debugger::Debugger;
use super::evaluate::{Evaluator, Found, check_names};
use super::names::Meaning;
use super::show::{IN_BRIEF, IN_FULL};
use super::stops::Statements;
use super::trace::{OperandWords, as_list};
use crate::front::query::Query;
use crate::lvm::listing::brief;
use crate::lvm::types::{ProcedureId, TypeId};
use crate::readers;
use crate::stepper::{Code, Keepers, RowId, State, Value};

/// The words for an address on the operand stack are found by replaying this many instructions.
const STEPS_FOR_WORDS: u64 = 2_000;

/// Where a frame is.
pub struct Position {
    pub procedure: String,
    /// Of the file at hand.
    pub line: u32,
    /// The instruction's Pos, if the file is LVM.
    pub pos: Option<u32>,
    /// The index of the procedure among those of the LVM.
    pub body: usize,
    /// The number of the instruction in it.
    pub number: u32,
    /// As in `apush total`.
    pub instruction: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Formals,
    /// With the formals, and with what can be seen of enclosing procedures.
    Locals,
    Globals,
}

/// A value with its name. It is good only for the moment at which it was made.
#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub value: String,
    pub type_name: String,
    /// How many [`Debugger::parts`] it has, and whether they are elements.
    pub part_count: usize,
    pub is_array: bool,
    /// The number of the object that it refers to.
    pub refers_to: Option<u64>,
    datum: Datum,
    pub(super) location: Option<Location>,
}

/// The names that could be typed in a command.
#[derive(Default)]
pub struct Vocabulary {
    /// The variables and constants that can be seen from one frame.
    pub values: Vec<String>,
    /// Those of every record and class.
    pub fields: Vec<String>,
    pub procedures: Vec<String>,
}

pub struct HeapEntry {
    pub number: u64,
    /// Its value is what is in the object.
    pub item: Item,
    /// `None` if it is unreachable.
    pub kept_by: Option<String>,
}

impl Debugger<'_> {
    /// Without a main program that is not in the source.
    pub fn frame_count(&self) -> usize {
        let View { code, state, .. } = self.view();
        let is_main_hidden = self.statements.first_of(code, code.program.main).is_none();
        (state.frames.len() - usize::from(is_main_hidden)).max(1)
    }

    pub(super) fn depth_of(&self, frame: usize) -> usize {
        self.view().state.frames.len() - 1 - frame.min(self.frame_count() - 1)
    }

    pub(super) fn line_of(&self, row: RowId) -> u32 {
        match self.statements.at(row) {
            Some(statement) => statement.line,
            None => self.subject.line_of(self.view().code.rows[row].step.origin),
        }
    }

    pub fn position(&self, frame: usize) -> Position {
        let View { code, state, .. } = self.view();
        let id = state.row_of(self.depth_of(frame));
        let row = &code.rows[id];
        Position {
            procedure: self.subject.name_of(row.procedure),
            line: self.line_of(id),
            pos: self
                .subject
                .quoted
                .is_none()
                .then_some(row.step.origin.line),
            body: row.procedure.index(),
            number: row.number(),
            instruction: brief(
                self.subject.module,
                self.subject.body(row.procedure),
                row.number(),
            ),
        }
    }

    pub(super) fn parse(&self, text: &str) -> Result<Query, String> {
        readers::query(text, self.subject.language, self.subject.program.word)
    }

    fn evaluator(&self, frame: usize) -> Evaluator<'_> {
        Evaluator {
            view: self.view(),
            depth: self.depth_of(frame),
        }
    }

    pub fn evaluate(&self, text: &str, frame: usize) -> Result<Item, String> {
        let found = self.evaluator(frame).evaluate(&self.parse(text)?)?;
        Ok(self.item(text.trim().to_owned(), found, IN_FULL))
    }

    /// Says what is wrong if the text is no expression, or has a name that cannot be seen from this frame.
    pub fn check_expression(&self, text: &str, frame: usize) -> Result<(), String> {
        check_names(&self.parse(text)?, &self.names, self.procedure_of(frame))
    }

    fn procedure_of(&self, frame: usize) -> ProcedureId {
        self.view().state.frames[self.depth_of(frame)].procedure
    }

    pub fn vocabulary(&self, frame: usize) -> Vocabulary {
        let program = self.subject.program;
        let visible = self.names.visible(self.procedure_of(frame));
        let fields = program.types.ids().flat_map(|ty| program.types.fields(ty));
        Vocabulary {
            values: visible.map(|(name, _)| name.to_owned()).collect(),
            fields: fields.map(|field| field.name.clone()).collect(),
            procedures: program
                .procedures
                .iter()
                .map(|it| it.name.clone())
                .collect(),
        }
    }

    pub fn variables(&self, frame: usize, group: Group) -> Vec<Item> {
        let evaluator = self.evaluator(frame);
        let view = evaluator.view;
        let procedure = view.state.frames[evaluator.depth].procedure;
        let mut items = Vec::new();
        for (name, meaning) in self.names.visible(procedure) {
            let Meaning::Variable(owner, named) = meaning else {
                continue;
            };
            let name = match (group, owner) {
                (Group::Globals, None) => name.to_owned(),
                (Group::Locals, Some(outer)) if outer != procedure => {
                    format!("{name} (of {})", self.subject.name_of(outer))
                }
                (Group::Locals, Some(_)) => name.to_owned(),
                (Group::Formals, Some(owner)) if owner == procedure && named.is_formal => {
                    name.to_owned()
                }
                _ => continue,
            };
            let location = evaluator
                .frame_of(owner)
                .and_then(|it| view.variable(it, named));
            items.extend(location.map(|location| self.item_at(name, location)));
        }
        items
    }

    /// The fields or elements of a value, or of what it refers to, from the one at `start` on.
    pub fn parts(&self, whole: &Item, start: usize, count: usize) -> Vec<Item> {
        let view = self.view();
        let wanted = start.min(whole.part_count)..start.saturating_add(count).min(whole.part_count);
        match self.inside(&whole.datum) {
            Inside::Nothing => Vec::new(),
            Inside::Named(parts) => {
                let parts = parts[wanted].iter();
                parts
                    .map(|&(name, part)| self.item_at(name.to_owned(), part))
                    .collect()
            }
            Inside::Elements(elements) => wanted
                .map(|position| {
                    let name = format!("[{}]", elements.first_index + position as i64);
                    self.item_at(name, view.element(elements, position as u64))
                })
                .collect(),
        }
    }

    /// The words for an item's place, as in `a[2].y`. They may start with an object's number, as in `ref3^.next`.
    pub fn path_of(&self, item: &Item) -> Option<String> {
        match item.location? {
            Location::Array(_) => None,
            scalar_or_record => Some(self.view().name_of(scalar_or_record.start(), None)),
        }
    }

    fn inside(&self, datum: &Datum) -> Inside<'_> {
        let view = self.view();
        match *datum {
            Datum::Record(place) => Inside::Named(view.fields(place)),
            Datum::Array(elements) => Inside::Elements(elements),
            Datum::Reference(Some(object), _) => match (view.contents(object), view.target(object))
            {
                (whole @ (Datum::Record(_) | Datum::Array(_)), _) => self.inside(&whole),
                (_, target) => Inside::Named(Vec::from_iter(target.map(|it| ("^", it)))),
            },
            // All of the variable that it points into.
            Datum::Pointer(Some(vector), _) => Inside::Elements(view.elements_of_vector(vector)),
            _ => Inside::Nothing,
        }
    }

    fn item_at(&self, name: String, location: Location) -> Item {
        let found = Found {
            datum: self.view().read(location),
            location: Some(location),
        };
        self.item(name, found, IN_BRIEF)
    }

    fn item(&self, name: String, Found { datum, location }: Found, room: usize) -> Item {
        let view = self.view();
        let (part_count, is_array) = match self.inside(&datum) {
            Inside::Nothing => (0, false),
            Inside::Named(parts) => (parts.len(), false),
            Inside::Elements(elements) => (elements.count as usize, true),
        };
        Item {
            name,
            value: view.show(&datum, room),
            type_name: view.type_name(&datum),
            part_count,
            is_array,
            refers_to: match datum {
                Datum::Reference(Some(id), _) | Datum::Pointer(Some(id), _) => {
                    Some(view.state.heap[id].number)
                }
                _ => None,
            },
            datum,
            location,
        }
    }

    /// A frame's operand stack in the words of the trace, with the top last. It is as the next instruction finds it,
    /// even if that one has faulted.
    pub fn operands(&mut self, frame: usize) -> Vec<String> {
        let (now, has_ended) = (self.timeline.now(), self.timeline.stepper.has_ended());
        let words = self.replay_last_steps(|_, _, _| {});
        let operands = self.view().state.operands_of(self.depth_of(frame)).iter();
        let shown = operands
            .map(|it| self.show_operand(&words, it.value()))
            .collect();
        self.return_to(now, has_ended);
        shown
    }

    /// Runs the last instructions again, and shows `observe` each state up to the present one. A run that had ended
    /// needs [`Self::return_to`] afterwards.
    pub(super) fn replay_last_steps(
        &mut self,
        mut observe: impl FnMut(&Statements, &Code<'_>, &State),
    ) -> OperandWords {
        let now = self.timeline.now();
        let start = now.saturating_sub(STEPS_FOR_WORDS);
        self.timeline.go_to(start.max(self.timeline.beginning));
        let mut words = OperandWords::default();
        let (subject, statements) = (self.subject, &self.statements);
        let mut observe_all = |code: &Code<'_>, state: &State| {
            words.observe(&subject, code, state);
            observe(statements, code, state);
        };
        observe_all(&self.timeline.stepper.code, &self.timeline.stepper.state);
        self.timeline.replay(now, observe_all);
        words
    }

    pub(super) fn show_operand(&self, words: &OperandWords, value: Value) -> String {
        let view = self.view();
        match (words.show(view.code, view.state, value), value) {
            (None, Value::Address(place)) => format!("&{}", view.name_of(place, None)),
            (shown, _) => shown.unwrap_or_default(),
        }
    }

    /// The same on one line.
    pub fn stack(&mut self, frame: usize) -> String {
        as_list(&self.operands(frame))
    }

    /// How many objects are reachable and how many are not, and the oldest of each kind, up to `most`.
    pub fn heap(&self, most: usize) -> ([usize; 2], Vec<HeapEntry>) {
        let view = self.view();
        let keepers = Keepers::find(view.code, view.state);
        let mut objects: Vec<_> = view
            .state
            .heap
            .objects()
            .filter(|(_, it)| it.ty != TypeId::STRING)
            .collect();
        objects.sort_unstable_by_key(|(_, object)| object.number);
        let mut counts = [0, 0];
        let mut entries = Vec::new();
        for (id, object) in objects {
            let count = &mut counts[usize::from(keepers.of(id).is_none())];
            *count += 1;
            if *count > most {
                continue;
            }
            let mut item = self.item(
                format!("ref{}", object.number),
                Datum::Reference(Some(id), object.ty).into(),
                0,
            );
            item.value = view.show_alone(id);
            entries.push(HeapEntry {
                number: object.number,
                item,
                kept_by: view.what_keeps(id, &keepers),
            });
        }
        (counts, entries)
    }

    /// A run that has ended has also tried one more instruction, which took no time.
    pub(super) fn return_to(&mut self, time: u64, has_ended: bool) {
        self.timeline.replay(time, |_, _| {});
        if has_ended {
            self.timeline.advance(1, |_, _| false);
        }
    }
}

enum Inside<'a> {
    Nothing,
    Named(Vec<(&'a str, Location)>),
    Elements(Elements),
}
