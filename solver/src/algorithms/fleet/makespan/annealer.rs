//! Simulated annealing over all factories at once.
//!
//! A step draws a job, a kind of move and the rise in energy that it will tolerate. It then prices every
//! move of that kind for that job, and makes the best if that is within the tolerance.

use std::mem;

use flowfleet_flowshop::{Job, Value};

use super::super::{progress::Progress, tune::par};
use super::{
    climate::Climate,
    energy::{Energy, SLOPE},
    fitness::Fitness,
    scale::Scale,
};
use crate::{
    Search,
    kernels::{
        lanes::{Row, Simd},
        makespan::{SoftProfile, Times},
    },
};

/// Tolerances are drawn from this many quantiles of the exponential distribution.
const QUANTILES: usize = 1024;

pub(super) struct Knobs {
    pub(super) depth: usize,
    pub(super) chain_slack: i64,
    pub(super) slack: i64,
    pub(super) slack2: i64,
    pub(super) candidates: usize,
    pub(super) host: bool,
    pub(super) add: bool,
    pub(super) dl: Value,
}

pub(super) struct Annealer<'s, 'a, S: Simd> {
    pub(super) search: &'s mut Search<'a>,
    pub(super) simd: S,
    pub(super) scale: Scale,
    pub(super) times: Times<S>,
    pub(super) factories: Vec<SoftProfile<S>>,
    pub(super) energy: Energy,
    pub(super) fitness: Fitness,
    /// The drawn job's factory without it.
    pub(super) rest: SoftProfile<S>,
    pub(super) spare: SoftProfile<S>,
    pub(super) rows: Rows<S>,
    pub(super) knobs: Knobs,
}

/// Room for prices.
pub(super) struct Rows<S: Simd> {
    pub(super) insertions: Row<S>,
    pub(super) replacements: Row<S>,
    /// What a job costs on the other side of a move.
    pub(super) counterparts: Row<S>,
    pub(super) scores: Row<S>,
}

/// The job that a step tries to move.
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
            times,
            factories,
            energy: Energy::default(),
            fitness: Fitness::new(instance, scale),
            rest: profile(),
            spare: profile(),
            rows: Rows { insertions: row(), replacements: row(), counterparts: row(), scores: row() },
            knobs: Knobs {
                depth: par("depth", 3.0) as usize,
                chain_slack: (par("s0", 12.0) * scale.unit) as i64,
                slack: (par("sl", 20.0) * scale.unit * 8.0) as i64,
                slack2: (par("sl2", 8.0) * scale.unit * 8.0) as i64,
                candidates: par("cand", 3.0).round() as usize,
                host: par("host", 1.0) > 0.4,
                add: par("add", 1.0) > 0.4,
                dl: (par("dl", 2.0) * scale.unit) as Value,
            },
        }
    }

    /// Anneals, over and over if there is time, until the limit or until the makespan is `floor`.
    pub(super) fn run(&mut self, floor: Value, mut progress: Progress) {
        let instance = self.search.instance;
        let (jobs, count) = (instance.jobs(), instance.factories());
        let climate = Climate::new(instance, self.scale);
        let quantiles: [f64; QUANTILES] =
            std::array::from_fn(|k| -libm::log((k as f64 + 0.5) / QUANTILES as f64) * SLOPE as f64);
        let steps = jobs.max(128);
        let sweeps = par("cyc", 1.0) * 40000.0 * libm::pow(jobs as f64 / 20.0, 4.0) / steps as f64;
        let (mut began, mut swept) = (progress.share(&mut self.search.budget), 0.0);
        let (k0, k2) = (par("k0", 0.35), par("k2", 0.06));
        let (shifts, crossovers) = ((k0 * 1024.0) as usize, ((k0 + k2) * 1024.0) as usize);
        let (tm, to, h2, ti) = (par("tm", 0.5), par("to", -1.0), par("h2", 30.0), par("ti", 0.9));
        while self.search.best_value() > floor && self.search.budget.next_iteration() {
            if swept > sweeps {
                (began, swept) = (progress.share(&mut self.search.budget), 0.0);
            }
            swept += 1.0;
            let age = progress.since(began, &mut self.search.budget).max(swept / sweeps).min(1.0);
            let weather = climate.at(age, &mut self.search.chance);
            let mean = self.factories.iter().map(SoftProfile::makespan).sum::<Value>() as f64 / count as f64;
            let best = (self.search.best_value() * self.scale.factor) as f64;
            let level = (tm * mean + (1.0 - tm) * best + to * self.scale.unit)
                .max(best - self.scale.reach as f64 / 2.0);
            self.energy = if count > 1 {
                Energy::new(
                    level as Value,
                    (h2 * self.scale.unit) as Value,
                    self.scale.reach,
                    weather.base_slope,
                )
            } else {
                Energy::new(mean as Value, self.scale.reach, self.scale.reach, SLOPE)
            };
            self.factories.iter_mut().for_each(|factory| factory.soften(weather.softness));

            for _ in 0..steps {
                let chance = &mut self.search.chance;
                let factory = chance.below(count);
                let position = chance.below(self.factories[factory].jobs().len());
                let Some(&job) = self.factories[factory].jobs().get(position) else { continue };
                let tolerance = quantiles[chance.below(QUANTILES)] * weather.temperature;
                let step = Step { factory, position, job, tolerance: tolerance as i64 };
                let kind = if count > 1 { chance.below(1024) } else { 0 };
                let moved = if kind < shifts {
                    self.shift(Step { tolerance: (tolerance * ti) as i64, ..step })
                } else {
                    let other = chance.other_than(factory, count);
                    if kind < crossovers { self.cross_over(step, other) } else { self.trade(step, other) }
                };
                if moved {
                    self.record();
                }
                if self.search.budget.expired_after(instance.times().len() / count) {
                    return;
                }
            }
        }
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

    /// Makes `rest` the step's factory without its job.
    pub(super) fn lift(&mut self, step: Step) {
        self.rest.edit(&self.times, &self.factories[step.factory], step.position, true, None);
    }

    /// Makes the step's factory `rest` with `job` in the gap at `position`.
    pub(super) fn settle(&mut self, step: Step, position: usize, job: Job) {
        self.factories[step.factory].edit(&self.times, &self.rest, position, false, Some(job));
    }
}
