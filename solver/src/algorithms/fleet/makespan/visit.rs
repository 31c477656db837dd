//! A visit draws a job and tries steps for it until one succeeds. A step draws the rise in energy that it
//! will tolerate, prices every move of its kind for that job, and makes the best if the tolerance allows.

use flowfleet_flowshop::Job;

use super::{annealer::Annealer, energy::SLOPE};
use crate::{Chance, kernels::lanes::Simd};

/// The share of the steps between factories that are crossovers.
const CROSSOVER_SHARE: f64 = 0.1;
/// The share of the drawn jobs that try a shift although they have to make `rest` for it.
const SHIFT_SHARE: f64 = 0.08;

/// One attempt to move a job.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) factory: usize,
    pub(super) position: usize,
    pub(super) job: Job,
    /// By how much the energy may rise.
    pub(super) tolerance: i64,
}

impl<S: Simd> Annealer<'_, '_, S> {
    /// Passes over jobs until one gets a step, and says whether the schedule has changed.
    #[inline(always)]
    pub(super) fn visit(&mut self, temperature: f64) -> bool {
        let count = self.factories.len();
        loop {
            let mut dice = Dice::new(&mut self.search.chance);
            let factory = dice.below(count);
            let position = dice.below(self.factories[factory].jobs().len());
            let Some(&job) = self.factories[factory].jobs().get(position) else { return false };
            let draw = |this: &mut Self, temperature: f64| {
                let mut dice = Dice::new(&mut this.search.chance);
                let tolerance = (this.exponential.draw(&mut dice) * temperature * SLOPE as f64) as i64;
                (Step { factory, position, job, tolerance }, dice.unit())
            };
            self.has_rest = false;

            let (mut index, mut tried) = (dice.below(count - 1), false);
            let mut luck = Dice::new(&mut self.search.chance);
            for _ in 0..self.tuning.others {
                index = if index + 2 == count { 0 } else { index + 1 };
                let other = index + usize::from(index >= factory);
                let own = &mut self.factories[factory];
                let gain = own.makespan() as i64 - own.removals().get(position) as i64;
                let promise = gain - self.fitness.of(other, job) as i64;
                if !self.screen.passes(promise as f64, self.exponential.draw(&mut luck)) {
                    continue;
                }
                tried = true;
                let (step, kind) = draw(self, temperature);
                let deal = self.deal(step, other);
                let moved = if kind < CROSSOVER_SHARE {
                    self.cross_over(deal)
                } else if kind >= 1.0 - self.tuning.exact_share {
                    self.exchange_exactly(deal)
                } else {
                    self.trade(deal)
                };
                if moved {
                    return true;
                }
            }
            if self.has_rest || count == 1 || dice.unit() < SHIFT_SHARE {
                let (step, _) = draw(self, temperature * self.tuning.shift_cooling);
                return self.shift(step);
            }
            if tried {
                return false;
            }
        }
    }
}

/// Several small draws from one of 64 bits.
struct Dice(u64);

impl Dice {
    #[inline(always)]
    fn new(chance: &mut Chance) -> Self {
        Self(chance.bits())
    }

    #[inline(always)]
    fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    /// In [0, 1), to three digits.
    #[inline(always)]
    fn unit(&mut self) -> f64 {
        self.below(1024) as f64 / 1024.0
    }
}

/// The quantiles of the exponential distribution with a mean of 1.
pub(super) struct Exponential([f64; 256]);

impl Exponential {
    pub(super) fn new() -> Self {
        Self(std::array::from_fn(|k| -libm::log((k as f64 + 0.5) / 256.0)))
    }

    #[inline(always)]
    fn draw(&self, dice: &mut Dice) -> f64 {
        self.0[dice.below(self.0.len())]
    }
}
