//! The first store that differs, into a variable that both programs have or into an object.
//!
//! Places are matched by names, since numbers and layouts depend on the compiler. Temporaries are left out, and so is a
//! store that changes nothing if only one program makes it, as a compiler that clears each variable would.

use std::collections::{HashMap, HashSet};

use super::run::{Course, Run};
use super::side_by_side;
use crate::inspect::data::View;
use crate::inspect::names::Names;
use crate::inspect::paths::{Selector, selectors};
use crate::inspect::show::IN_BRIEF;
use crate::inspect::subject::Subject;
use crate::lvm::symbol::SymbolKind;
use crate::lvm::typed::Storage;
use crate::lvm::types::ProcedureId;
use crate::stepper::{Code, Keepers, Place, State, Value};

/// A variable's procedure, unless it is global, and its name.
type FullName<'p> = (Option<String>, &'p str);
/// Each variable that both programs have, with a number that they share.
type Shared = HashMap<(Option<ProcedureId>, Storage), usize>;

#[derive(Clone, PartialEq, Eq)]
enum Root {
    /// With the depth of its frame.
    Variable(usize, Option<usize>),
    Object(u64),
}

#[derive(PartialEq, Eq)]
enum Stored {
    Bits(u64),
    Text(Vec<u8>),
}

struct Store<'p> {
    place: (Root, Vec<Selector<'p>>),
    value: Stored,
    is_change: bool,
    /// The line of the source that it comes from.
    line: u32,
    /// The moment just before it.
    time: u64,
}

impl Store<'_> {
    /// Whether it puts zero where zero already is.
    fn only_clears(&self) -> bool {
        !self.is_change && self.value == Stored::Bits(0)
    }
}

/// Two stores of different values into one place. One that changes nothing may be the wrong one, or may only come
/// before the real one, so the search goes on to see whether a likelier pair follows.
struct Suspect<'p> {
    place: (Root, Vec<Selector<'p>>),
    times: [Option<u64>; 2],
    /// Two stores from one line are most likely to be one statement. Failing that, two are if neither only clears.
    likelihood: (bool, bool),
}

impl<'p> Suspect<'p> {
    fn of(own: &Store<'p>, other: &Store<'p>) -> Self {
        let are_both_real = !own.only_clears() && !other.only_clears();
        Self {
            place: own.place.clone(),
            times: [Some(own.time), Some(other.time)],
            likelihood: (own.line == other.line, are_both_real),
        }
    }

    fn is_likelier_than(&self, earlier: &Self) -> bool {
        self.place == earlier.place && self.likelihood > earlier.likelihood
    }
}

/// `first_runs` are those that gave the verdict. These go no further than they went.
pub fn first_difference(first_runs: &[Run<'_>; 2], course: &mut Course<'_>) -> String {
    let subjects = first_runs.each_ref().map(|run| run.subject);
    let mut shared = shared_variables(subjects).into_iter();
    let mut streams = first_runs.each_ref().map(|first| Stream {
        run: Run::new(first.subject, course),
        shared: shared.next().unwrap_or_default(),
        last_step: first.steps(),
    });
    let mut stores = streams.each_mut().map(|stream| stream.next(course));
    let mut suspect: Option<Suspect<'_>> = None;
    let times = loop {
        let times = stores
            .each_ref()
            .map(|it| it.as_ref().map(|store| store.time));
        if let [Some(own), Some(other)] = &stores
            && own.place == other.place
        {
            if own.value == other.value {
                suspect = None;
                stores = streams.each_mut().map(|stream| stream.next(course));
                continue;
            }
            let new = Suspect::of(own, other);
            if suspect.as_ref().is_none_or(|old| new.is_likelier_than(old)) {
                suspect = Some(new);
            }
        }
        match stores
            .iter()
            .position(|it| it.as_ref().is_some_and(|store| !store.is_change))
        {
            Some(idle) => stores[idle] = streams[idle].next(course),
            None => break suspect.map_or(times, |suspect| suspect.times),
        }
    };

    let is_cut_off = |side: usize| times[side].is_none() && !first_runs[side].has_finished();
    if times == [None, None] || is_cut_off(0) || is_cut_off(1) {
        return "No store differs, into a variable that both have.\n".to_owned();
    }
    let texts = [0, 1].map(|side| match times[side] {
        Some(time) => describe(subjects[side], time, course),
        None => "makes no more".to_owned(),
    });
    format!(
        "The first store that differs:\n{}",
        side_by_side(subjects, texts)
    )
}

fn shared_variables(subjects: [Subject<'_>; 2]) -> [Shared; 2] {
    let named = subjects.map(|subject| {
        let mut variables: Vec<(FullName<'_>, _)> = Vec::new();
        for (id, &(owner, storage)) in &subject.program.variable_ids {
            let name = &subject
                .program
                .variable(owner.unwrap_or(subject.program.main), storage)
                .name;
            let is_temporary = matches!(subject.module.symbols[id].kind, SymbolKind::Temp { .. });
            if !is_temporary && !name.starts_with('$') {
                variables.push((
                    (owner.map(|it| subject.name_of(it)), name),
                    (owner, storage),
                ));
            }
        }
        variables
    });
    let own: HashSet<_> = named[0].iter().map(|(name, _)| name).collect();
    let in_both = named[1]
        .iter()
        .map(|(name, _)| name)
        .filter(|name| own.contains(name));
    let numbers: HashMap<_, _> = in_both.zip(0..).collect();
    named.each_ref().map(|variables| {
        let shared = variables
            .iter()
            .filter_map(|(name, variable)| Some((*variable, *numbers.get(name)?)));
        shared.collect()
    })
}

/// A whole array or record is copied only to pass it, which is the compiler's business.
fn coming_store(code: &Code<'_>, state: &State) -> Option<Place> {
    state
        .coming_store(code)
        .filter(|place| !code.types.is_aggregate(place.ty))
}

struct Stream<'p> {
    run: Run<'p>,
    shared: Shared,
    last_step: u64,
}

impl<'p> Stream<'p> {
    fn next(&mut self, course: &mut Course<'_>) -> Option<Store<'p>> {
        while self.run.steps() < self.last_step && self.run.ending.is_none() {
            let stepper = &self.run.stepper;
            let Some(place) = coming_store(&stepper.code, &stepper.state) else {
                let left = self.last_step - self.run.steps();
                self.run.advance(left, course, |code, state| {
                    coming_store(code, state).is_some()
                });
                continue;
            };
            let line = stepper.code.rows[stepper.state.row].step.origin.line;
            let (time, old) = (self.run.steps(), self.value_at(place));
            self.run.advance(1, course, |_, _| false);
            if let Some(root) = self.root_of(place) {
                let stepper = &self.run.stepper;
                let path = selectors(&stepper.code, &stepper.state, place);
                let value = self.value_at(place);
                return Some(Store {
                    place: (
                        root,
                        path.into_iter().map(|(selector, _)| selector).collect(),
                    ),
                    is_change: value != old,
                    value,
                    line,
                    time,
                });
            }
        }
        None
    }

    fn root_of(&self, place: Place) -> Option<Root> {
        let (code, state) = (&self.run.stepper.code, &self.run.stepper.state);
        if let Some(object) = place.object {
            return Some(Root::Object(state.heap[object].number));
        }
        let (depth, storage) = state.variable_at(code, place.offset);
        let owner = depth.map(|depth| state.frames[depth].procedure);
        Some(Root::Variable(*self.shared.get(&(owner, storage))?, depth))
    }

    /// Objects are known by the order in which they were made.
    fn value_at(&self, place: Place) -> Stored {
        let (code, state) = (&self.run.stepper.code, &self.run.stepper.state);
        let word = state.load(code, place);
        match word.value() {
            Value::Reference(Some(object)) => Stored::Bits(state.heap[object].number),
            Value::String(text) => Stored::Text(state.bytes_of(code, text).to_vec()),
            Value::Real(value) if value.is_nan() => Stored::Bits(f64::NAN.to_bits()),
            _ => Stored::Bits(word.bits),
        }
    }
}

/// Runs a program again to the store at `time`, and says what that is.
fn describe(subject: Subject<'_>, time: u64, course: &mut Course<'_>) -> String {
    let names = &Names::new(&subject);
    let mut run = Run::new(subject, course);
    run.finish_within(time, course);
    let (code, state) = (&*run.stepper.code, &run.stepper.state);
    let Some(place) = coming_store(code, state) else {
        return String::new();
    };
    let name = View { code, state, names }.name_of(place, Some(&Keepers::find(code, state)));
    let at = format!(
        "at {}, in {}",
        run.place(),
        subject.name_of(state.frame().procedure)
    );

    run.finish_within(1, course);
    let (code, state) = (&*run.stepper.code, &run.stepper.state);
    let view = View { code, state, names };
    let value = view.show(&view.read(view.location_at(place)), IN_BRIEF);
    format!("{name} = {value}, {at}")
}
