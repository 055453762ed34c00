//! The times of each build's runs, and the choice of a winner by them.

use std::time::Duration;

/// In order, the shortest first. There is always at least one.
pub struct Times(Vec<Duration>);

impl Times {
    pub fn new(first: Duration) -> Self {
        Self(vec![first])
    }

    pub fn add(&mut self, time: Duration) {
        self.0.push(time);
        self.0.sort();
    }

    /// Noise only ever adds time, so this is nearest to the truth.
    pub fn best(&self) -> Duration {
        self.0[0]
    }

    fn median(&self) -> Duration {
        self.0[self.0.len() / 2]
    }
}

/// The position of the build to keep. The first is the usual build, and another takes its place only if most of its
/// runs beat all of the usual build's. One lucky run is not enough.
pub fn winner(builds: &[&Times]) -> usize {
    let is_surely_faster = |&position: &usize| builds[position].median() < builds[0].best();
    let challengers = (1..builds.len()).filter(is_surely_faster);
    challengers
        .min_by_key(|&position| builds[position].best())
        .unwrap_or(0)
}
