//! The random choices that every generator makes.

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn fork(&mut self) -> fastrand::Rng {
        self.0.fork()
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count)
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..=high)
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Mostly near the sizes of the generators' arrays, and now and then at the edge of a word.
    pub fn integer(&mut self, bits: u32) -> i64 {
        let largest = i64::MAX >> (64 - bits);
        if self.one_in(12) {
            return self.pick(&[
                largest,
                largest - 1,
                -largest,
                -largest - 1,
                largest / 2 + 1,
                1 << 28,
                -(1 << 28),
            ]);
        }
        self.between(-2, 11)
    }
}
