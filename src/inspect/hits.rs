//! What happens when the program comes to a breakpoint, or stores into a watched place.

use super::data::{Location, View};
use super::debugger::Debugger;
use super::journey::{Reason, Stop, halt_of};
use super::points::{Hit, Watch};
use super::show::IN_BRIEF;
use crate::stepper::Place;

/// What is known of a store into a watched place before it is made.
struct Change {
    number: u32,
    name: String,
    location: Location,
    old_value: String,
}

impl Change {
    fn new(number: u32, watch: &Watch, store: Place, view: View<'_>) -> Self {
        // Of an array or a record, only the part that is stored in is shown.
        let is_part = view.code.sizes[store.ty] < view.size_of(watch.location);
        let (name, location) = match watch.location {
            Location::Array(_) | Location::Plain(_) if is_part => {
                (view.name_of(store, None), view.location_at(store))
            }
            whole => (watch.name.clone(), whole),
        };
        Self {
            number,
            name,
            location,
            old_value: view.show(&view.read(location), IN_BRIEF),
        }
    }
}

impl Debugger<'_> {
    /// Has the points that made the last stop let the program pass so many times. Says whether there are any.
    pub fn pass_last_stop(&mut self, times: usize) -> bool {
        let mut are_any = false;
        for point in &mut self.points.all {
            if self.stopped_by.contains(&point.number) {
                point.passes_left = times;
                are_any = true;
            }
        }
        are_any
    }

    /// The stop for a breakpoint at the present moment. That counts as a hit, so it may use up a pass or a `tbreak`.
    pub fn hit_breakpoint(&mut self) -> Option<Stop> {
        let hits = self.points.breakpoints(self.view()).collect();
        self.stop_for(hits, Reason::Breakpoint)
    }

    /// Runs the next instruction, which stores into a watched place. If that is a stop, it says what has changed.
    pub(super) fn make_watched_store(&mut self) -> Option<Stop> {
        let view = self.view();
        let changes: Vec<_> = self
            .points
            .watched_stores(view.code, view.state)
            .map(|(point, watch, store)| Change::new(point.number, watch, store, view))
            .collect();
        let origin = view.code.rows[view.state.row].step.origin;
        if let Some(halt) = halt_of(self.timeline.advance(1, |_, _| false)) {
            return Some(halt);
        }

        let change_for = |number| changes.iter().find(|change| change.number == number);
        let points = self.points.all.iter();
        let hits = points
            .filter(|point| change_for(point.number).is_some())
            .filter_map(|point| point.hit(self.view()))
            .collect();
        let mut stop = self.stop_for(hits, Reason::Watchpoint)?;
        if let (Reason::Watchpoint(number), Some(message)) = (stop.reason, &mut stop.message) {
            let change = change_for(number)?;
            let view = self.view();
            *message += &format!(
                ": {} stores {} = {} (it was {})",
                self.subject.where_is(origin),
                change.name,
                view.show(&view.read(change.location), IN_BRIEF),
                change.old_value
            );
        }
        Some(stop)
    }

    /// Counts each of the hits, and names the first that does not let the program pass.
    fn stop_for(&mut self, hits: Vec<Hit>, reason: fn(u32) -> Reason) -> Option<Stop> {
        let mut stops = Vec::new();
        for Hit { number, trouble } in hits {
            let point = self.points.numbered(number)?;
            let title = point.title();
            match trouble {
                Some(trouble) => {
                    let message = format!("{title} cannot test its condition: {trouble}");
                    stops.push(Stop::saying(Reason::BadCondition(number), message));
                }
                None if point.passes_left > 0 => {
                    point.passes_left -= 1;
                    continue;
                }
                None => stops.push(Stop::saying(reason(number), title)),
            }
            if point.is_temporary() {
                self.delete(number);
            }
            self.stopped_by.push(number);
        }
        stops.into_iter().next()
    }
}
