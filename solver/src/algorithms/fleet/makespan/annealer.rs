//! Simulated annealing over all factories at once.
//!
//! A visit draws a job and tries steps for it until one succeeds. A step draws the rise in energy that it
//! will tolerate, prices every move of its kind for that job, and makes the best if the tolerance allows.

use std::mem;

use flowfleet_flowshop::{Job, Value};

use super::{
    energy::{Energy, SLOPE},
    fitness::Fitness,
    scale::Scale,
    tuning::Tuning,
};
use crate::{
    Search,
    algorithms::fleet::clock::Clock,
    kernels::{
        lanes::{Row, Simd},
        makespan::{SoftProfile, Times},
    },
};

/// Tolerances are drawn from this many quantiles of the exponential distribution.
const QUANTILES: usize = 1024;
/// Visits in an iteration, during which temperature, softness and energy stay the same.
const VISITS: usize = 64;
/// The share of the steps between factories that are crossovers.
const CROSSOVER_SHARE: f64 = 0.1;
/// How often a shift is tried when it would have to make `rest` for itself.
const SHIFT_SHARE: f64 = 0.3;
/// The share of the limit at which annealing is over, early enough for the clock's last step to show it.
const END: f64 = 0.975;

pub(super) struct Annealer<'s, 'a, S: Simd> {
    pub(super) search: &'s mut Search<'a>,
    pub(super) simd: S,
    pub(super) scale: Scale,
    pub(super) tuning: Tuning,
    pub(super) times: Times<S>,
    pub(super) factories: Vec<SoftProfile<S>>,
    pub(super) energy: Energy,
    pub(super) fitness: Fitness,
    /// The visited job's factory without it. Making it is the dearest part of a step, so a visit's steps share it.
    pub(super) rest: SoftProfile<S>,
    has_rest: bool,
    pub(super) spare: SoftProfile<S>,
    pub(super) rows: Rows<S>,
    quantiles: [f64; QUANTILES],
}

/// Room for prices.
pub(super) struct Rows<S: Simd> {
    pub(super) insertions: Row<S>,
    pub(super) replacements: Row<S>,
    /// What a job costs on the other side of a move.
    pub(super) counterparts: Row<S>,
    pub(super) scores: Row<S>,
}

/// One attempt to move a job.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) factory: usize,
    pub(super) position: usize,
    pub(super) job: Job,
    /// By how much the energy may rise.
    pub(super) tolerance: i64,
}

impl<'s, 'a, S: Simd> Annealer<'s, 'a, S> {
    /// Starts from the best schedule so far.
    pub(super) fn new(simd: S, search: &'s mut Search<'a>, scale: Scale) -> Self {
        let instance = search.instance;
        let times = Times::scaled(instance, scale.factor);
        let (profile, row) = (|| SoftProfile::new(simd, instance.machines()), || Row::new(simd));
        let mut factories: Vec<_> = (0..instance.factories()).map(|_| profile()).collect();
        for (factory, jobs) in factories.iter_mut().zip(search.best_schedule().sequences()) {
            factory.assign(&times, jobs);
        }
        Self {
            search,
            simd,
            scale,
            tuning: Tuning::new(instance, scale),
            times,
            factories,
            energy: Energy::default(),
            fitness: Fitness::new(instance, scale),
            rest: profile(),
            has_rest: false,
            spare: profile(),
            rows: Rows { insertions: row(), replacements: row(), counterparts: row(), scores: row() },
            quantiles: std::array::from_fn(|k| {
                -libm::log((k as f64 + 0.5) / QUANTILES as f64) * SLOPE as f64
            }),
        }
    }

    /// Anneals, over and over if there is time, until the makespan is down to `floor`, or the budget or the
    /// `iterations` end. An annealing ages by its visits or by the clock, whichever would end it sooner.
    pub(super) fn run(&mut self, mut clock: Clock, floor: Value, iterations: usize) {
        let cells = self.search.instance.times().len();
        let (mut began, mut visits) = (clock.read(&mut self.search.budget), 0.0);
        for _ in 0..iterations {
            if self.search.best_value() <= floor || !self.search.budget.next_iteration() {
                return;
            }
            let now = clock.read(&mut self.search.budget);
            if visits > self.tuning.visits {
                (began, visits) = (now, 0.0);
            }
            visits += VISITS as f64;
            let by_clock = if now < END { (now - began) / (END - began) } else { 1.0 };
            let temperature = self.age_to(by_clock.max(visits / self.tuning.visits).min(1.0));
            for _ in 0..VISITS {
                if self.visit(temperature) {
                    self.record();
                }
                if self.search.budget.expired_after(cells) {
                    return;
                }
            }
        }
    }

    /// Sets energy and softness, and gives the temperature.
    fn age_to(&mut self, age: f64) -> f64 {
        let total: f64 = self.factories.iter().map(|factory| factory.makespan() as f64).sum();
        let best = (self.search.best_value() * self.scale.factor) as f64;
        self.energy = self.tuning.energy(total / self.factories.len() as f64, best, &mut self.search.chance);
        let softness = self.tuning.softness(age, &mut self.search.chance);
        self.factories.iter_mut().for_each(|factory| factory.soften(softness));
        self.tuning.temperature(age)
    }

    /// Says whether the schedule has changed.
    fn visit(&mut self, temperature: f64) -> bool {
        let count = self.factories.len();
        let factory = self.search.chance.below(count);
        let position = self.search.chance.below(self.factories[factory].jobs().len());
        let Some(&job) = self.factories[factory].jobs().get(position) else { return false };
        let draw = |this: &mut Self, temperature: f64| {
            let tolerance = (this.quantiles[this.search.chance.below(QUANTILES)] * temperature) as i64;
            (Step { factory, position, job, tolerance }, this.search.chance.unit())
        };
        self.has_rest = false;

        let mut other = self.search.chance.below(count);
        for _ in 0..self.tuning.others {
            other = (other + 1) % count;
            if other == factory {
                other = (other + 1) % count;
            }
            let moved = match draw(self, temperature) {
                (step, kind) if kind < CROSSOVER_SHARE => self.cross_over(step, other),
                (step, kind) if kind >= 1.0 - self.tuning.exact_share => self.exchange_exactly(step, other),
                (step, _) => self.trade(step, other),
            };
            if moved {
                return true;
            }
        }
        let (step, kind) = draw(self, temperature * self.tuning.shift_cooling);
        (self.has_rest || count == 1 || kind < SHIFT_SHARE) && self.shift(step)
    }

    fn record(&mut self) {
        let makespan = self.factories.iter().map(SoftProfile::makespan).max().unwrap_or(0);
        if makespan < self.search.best_value() * self.scale.factor {
            self.search.offer(makespan / self.scale.factor, self.factories.iter().map(SoftProfile::jobs));
        }
    }

    /// Removes the job at `position` of a factory, inserts one there, or both.
    pub(super) fn edit(&mut self, factory: usize, position: usize, remove: bool, insert: Option<Job>) {
        self.spare.edit(&self.times, &self.factories[factory], position, remove, insert);
        mem::swap(&mut self.spare, &mut self.factories[factory]);
    }

    /// Makes sure that `rest` is the step's factory without its job.
    pub(super) fn lift(&mut self, step: Step) {
        if !mem::replace(&mut self.has_rest, true) {
            self.rest.edit(&self.times, &self.factories[step.factory], step.position, true, None);
        }
    }

    /// Makes the step's factory `rest` with `job` in the gap at `position`.
    pub(super) fn settle(&mut self, step: Step, position: usize, job: Job) {
        self.factories[step.factory].edit(&self.times, &self.rest, position, false, Some(job));
    }
}
