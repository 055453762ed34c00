//! A statement must not store in a place that the alias analysis says it leaves alone.

use luca2c::internals::ir::expr::Place;
use luca2c::internals::ir::model::Statement;

use crate::evaluator::machine::{Machine, Step, Stop};
use crate::evaluator::memory::Address;

/// So many places are watched across a plain statement, and the rest take their turns. A call is watched for all.
const WATCHED: usize = 8;

#[derive(Default)]
pub struct Watch<'a> {
    places: Vec<(&'a Place, Address)>,
    since: u64,
}

impl<'a> Machine<'a> {
    pub fn places_said_to_stay(&self, statement: &Statement) -> Watch<'a> {
        let frame = self.frame();
        let Some(claims) = self
            .stage
            .analysed
            .and_then(|analysed| analysed.at(frame.id, frame.at))
        else {
            return Watch::default();
        };
        let _pause = self.borrows.pause();
        let count = claims.unchanged.len();
        let most = if statement.as_call().is_some() {
            count
        } else {
            count.min(WATCHED)
        };
        let turn = self.steps as usize * WATCHED;
        let chosen = (turn..turn + most).map(|number| claims.unchanged[number % count]);
        Watch {
            places: chosen
                .filter_map(|place| Some((place, self.locate(place).ok()?)))
                .collect(),
            since: self.memory.clock,
        }
    }

    pub fn check_unchanged(&self, watch: Watch<'a>) -> Step {
        let _pause = self.borrows.pause();
        for (place, address) in watch.places {
            let times = &self.memory.stored_at[address.cell..][..self.shapes.size(place.ty)];
            let has_moved = self.locate(place).is_ok_and(|now| now.cell != address.cell);
            if has_moved || times.iter().any(|&time| time > watch.since) {
                let place = self.show(|printer| printer.place(place));
                return Err(Stop::Breaks(format!(
                    "`aliases` says that {place} is unchanged, but it is not"
                )));
            }
        }
        Ok(())
    }
}
