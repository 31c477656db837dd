use flowfleet_flowshop::Instance;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The only source of chance: xoshiro256++, seeded from a task's seed and instance.
///
/// Stored runs replay from this stream, so the draws are defined here and not by `rand`'s
/// distributions, which may change between releases.
#[derive(Clone, Debug)]
pub struct Chance(Xoshiro256PlusPlus);

impl Chance {
    /// The stream of `seed` on `instance`.
    pub fn new(seed: u64, instance: &Instance) -> Self {
        let content = instance.hash().0[..8].iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let mut problem = Self::from_seed(content ^ instance.factories() as u64);
        Self::from_seed(problem.bits() ^ seed)
    }

    /// A stream that depends on `seed` alone.
    pub fn from_seed(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in `0..bound`, but for a bias of `bound` in 2^64. Zero if `bound` is.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `0..bound` without `except`; needs `bound` of 2 or more.
    #[inline]
    pub fn other_than(&mut self, except: usize, bound: usize) -> usize {
        let drawn = self.below(bound - 1);
        drawn + usize::from(drawn >= except)
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A fair coin.
    #[inline]
    pub fn coin(&mut self) -> bool {
        self.bits() >> 63 == 1
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
