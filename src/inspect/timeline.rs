//! Going back in time, by checkpoint and replay.
//!
//! Copies of the state are made as the program runs. To reach an earlier moment, the latest copy before it is restored
//! and run forward. The copies are few and take bounded memory: they are kept dense near the present, where most steps
//! backward end, and ever sparser away from it.

use crate::stepper::{Code, State, Status, Stepper};

/// The instructions that are run between two looks at the checkpoints, or at the user.
pub const SLICE: u64 = 200_000;
pub const MOST_CHECKPOINTS: usize = 48;
/// The checkpoints may take half as many bytes as the program's heap may, within these bounds.
const LEAST_ROOM: usize = 8 << 20;
const MOST_ROOM: usize = 256 << 20;
/// A long replay leaves a checkpoint this many instructions before its goal, for the steps back that may follow.
const RUN_UP: u64 = 20_000;

pub struct Timeline<'p> {
    pub stepper: Stepper<'p>,
    /// In the order of time. The start needs none, since it can be made again.
    checkpoints: Vec<State>,
    /// The bytes that they may take together.
    room: usize,
    /// The moment before which there is no going back.
    pub beginning: u64,
    /// The output that has not been taken. What a replay writes again is not added.
    pub output: Vec<u8>,
    most_written: u64,
}

impl<'p> Timeline<'p> {
    pub fn new(stepper: Stepper<'p>) -> Self {
        let settings = &stepper.settings;
        let most_heap = settings.heap_limit.min(settings.memory_limit);
        Self {
            room: (most_heap / 2).clamp(LEAST_ROOM, MOST_ROOM),
            stepper,
            checkpoints: Vec::new(),
            beginning: 0,
            output: Vec::new(),
            most_written: 0,
        }
    }

    pub fn now(&self) -> u64 {
        self.stepper.state.time
    }

    #[cfg(feature = "internals")]
    pub fn times_of_checkpoints(&self) -> Vec<u64> {
        self.checkpoints.iter().map(|it| it.time).collect()
    }

    /// Runs forward for one slice at most, and until an instruction leaves a state that `is_wanted`.
    pub fn advance(
        &mut self,
        budget: u64,
        is_wanted: impl FnMut(&Code<'p>, &State) -> bool,
    ) -> Status {
        // Copying a byte takes less time than running an instruction, so this keeps copying to a part of the time.
        let interval = SLICE.max(self.stepper.state.size() as u64);
        let latest = self.checkpoint_at(self.now()).map_or(0, |it| it.time);
        if self.now() - latest >= interval {
            self.add_checkpoint();
        }

        let status = self.stepper.run_until(budget.min(SLICE), is_wanted);
        let written = self.stepper.take_output();
        let fresh = self.stepper.state.written.saturating_sub(self.most_written);
        self.output
            .extend(&written[written.len() - fresh as usize..]);
        self.most_written += fresh;
        status
    }

    /// Goes to a moment that the run has been at.
    pub fn go_to(&mut self, time: u64) {
        self.restore(time);
        if time - self.now() > 2 * SLICE {
            self.replay(time - RUN_UP, |_, _| {});
            self.add_checkpoint();
        }
        self.replay(time, |_, _| {});
    }

    /// Shows `observe` each state from the last checkpoint before now up to the present one, and gives the time of the
    /// first. The present must be after the beginning.
    pub fn look_back(&mut self, mut observe: impl FnMut(&Code<'p>, &State)) -> u64 {
        let present = self.now();
        self.restore(present - 1);
        let start = self.now();
        observe(&self.stepper.code, &self.stepper.state);
        self.replay(present, observe);
        start
    }

    /// Runs on to a moment that the run has been at, showing each state on the way to `observe`.
    pub fn replay(&mut self, time: u64, mut observe: impl FnMut(&Code<'p>, &State)) {
        while self.now() < time && !self.stepper.has_ended() {
            self.advance(time - self.now(), |code, state| {
                observe(code, state);
                false
            });
        }
    }

    /// The latest that is not after `time`.
    fn checkpoint_at(&self, time: u64) -> Option<&State> {
        self.checkpoints.iter().rfind(|it| it.time <= time)
    }

    fn restore(&mut self, time: u64) {
        // The present state goes first, so that it and the copy are never in memory together.
        self.stepper.restore(State::at_start(&self.stepper.code));
        if let Some(checkpoint) = self.checkpoint_at(time).cloned() {
            self.stepper.restore(checkpoint);
        }
        self.replay(self.beginning, |_, _| {});
    }

    fn add_checkpoint(&mut self) {
        let size = self.stepper.state.size();
        if size > self.room || self.stepper.has_ended() {
            return;
        }
        let total = |checkpoints: &[State]| checkpoints.iter().map(State::size).sum::<usize>();
        while self.checkpoints.len() >= MOST_CHECKPOINTS
            || total(&self.checkpoints) + size > self.room
        {
            self.checkpoints.remove(self.least_missed());
        }
        let place = self.checkpoints.partition_point(|it| it.time <= self.now());
        self.checkpoints.insert(place, self.stepper.state.clone());
    }

    /// The checkpoint that would leave the smallest gap for its distance from now.
    fn least_missed(&self) -> usize {
        let time_of = |index: usize| self.checkpoints.get(index).map(|it| it.time);
        let loss = |&index: &usize| {
            let own = self.checkpoints[index].time;
            let before = index.checked_sub(1).and_then(time_of).unwrap_or(0);
            let after = time_of(index + 1).unwrap_or(own.max(self.now()));
            (after - before) as f64 / (own.abs_diff(self.now()) + 1) as f64
        };
        let indices = 0..self.checkpoints.len();
        indices
            .min_by(|a, b| loss(a).total_cmp(&loss(b)))
            .unwrap_or(0)
    }
}
