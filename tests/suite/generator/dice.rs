//! The random choices that every generator makes.

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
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

    /// The index of one of the weights. Even one of 0 has a slight chance.
    pub fn by_weight(&mut self, weights: &[usize]) -> usize {
        let share = |weight: &usize| 20 * weight + 1;
        let mut ticket = self.below(weights.iter().map(share).sum());
        let is_drawn = |weight| {
            ticket
                .checked_sub(share(weight))
                .map(|rest| ticket = rest)
                .is_none()
        };
        weights.iter().position(is_drawn).unwrap()
    }

    /// At a power of two, or next to one. The ends of the word are the likeliest.
    pub fn edge(&mut self, bits: u32) -> i64 {
        let power = self
            .pick(&[7, 8, 15, 16, 28, 31, 32, 40, 62, 63, 63, 63])
            .min(bits - 1);
        let value = self.pick(&[1, -1]) * (1_i128 << power) + self.pick(&[-2, -1, -1, 0, 0, 1]);
        let largest = i128::from(i64::MAX >> (64 - bits));
        value.clamp(-largest - 1, largest) as i64
    }

    /// Mostly near the sizes of the generators' arrays, and now and then at the edge of a word.
    pub fn integer(&mut self, bits: u32) -> i64 {
        if self.one_in(12) {
            return self.edge(bits);
        }
        self.between(-2, 11)
    }
}
