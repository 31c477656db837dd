//! The state of a simulated annealing over all factories at once.
//!
//! [`course`](super::course) plans the run, [`visit`](super::visit) draws the steps, and
//! [`trade`](super::trade) and [`shift`](super::shift) make them.

use std::mem;

use flowfleet_flowshop::{Job, Value};

use super::{
    balance::Balance,
    energy::Energy,
    fitness::Fitness,
    scale::Scale,
    screen::Screen,
    tuning::Tuning,
    visit::{Exponential, Step},
};
use crate::{
    Search,
    kernels::{
        lanes::{Row, Simd},
        makespan::{SoftProfile, Times},
    },
};

pub(super) struct Annealer<'s, 'a, S: Simd> {
    pub(super) search: &'s mut Search<'a>,
    pub(super) simd: S,
    pub(super) scale: Scale,
    pub(super) tuning: Tuning,
    pub(super) times: Times<S>,
    pub(super) factories: Vec<SoftProfile<S>>,
    /// One for each factory.
    pub(super) energies: Vec<Energy>,
    balance: Balance,
    pub(super) fitness: Fitness<S>,
    pub(super) screen: Screen,
    pub(super) exponential: Exponential,
    /// The visited job's factory without it. Making it is the dearest part of a step, so a visit's steps share it.
    pub(super) rest: SoftProfile<S>,
    pub(super) has_rest: bool,
    pub(super) spare: SoftProfile<S>,
    pub(super) rows: Rows<S>,
}

/// Room for prices.
pub(super) struct Rows<S: Simd> {
    pub(super) insertions: Row<S>,
    pub(super) replacements: Row<S>,
    /// What each move with the other factory makes of the visited one.
    pub(super) hostings: Row<S>,
    /// What a job costs on the other side of a move.
    pub(super) counterparts: Row<S>,
    pub(super) scores: Row<S>,
}

/// All that an annealing needs to go on after another has had its turn.
#[derive(Clone)]
pub(super) struct Suspended<S: Simd> {
    sequences: Vec<Vec<Job>>,
    balance: Balance,
    fitness: Fitness<S>,
}

impl<'s, 'a, S: Simd> Annealer<'s, 'a, S> {
    /// Starts from the best schedule so far.
    pub(super) fn new(simd: S, search: &'s mut Search<'a>, scale: Scale) -> Self {
        let (instance, tuning) = (search.instance, Tuning::new(search.instance, scale));
        let profile = || SoftProfile::new(simd, instance.machines());
        let [insertions, replacements, hostings, counterparts, scores] = [(); 5].map(|()| Row::new(simd));
        let mut annealer = Self {
            search,
            simd,
            scale,
            times: Times::scaled(instance, scale.factor),
            factories: (0..instance.factories()).map(|_| profile()).collect(),
            energies: vec![Energy::default(); instance.factories()],
            balance: Balance::new(instance.factories(), scale.unit),
            fitness: Fitness::new(instance, scale),
            screen: Screen::new(tuning.trade_share, tuning.luck),
            exponential: Exponential::new(),
            rest: profile(),
            has_rest: false,
            spare: profile(),
            rows: Rows { insertions, replacements, hostings, counterparts, scores },
            tuning,
        };
        annealer.return_to_best();
        annealer
    }

    pub(super) fn return_to_best(&mut self) {
        self.assign(self.search.best_schedule().sequences());
    }

    /// Deals the jobs out at random. Heat alone would not change which of them open and close the factories.
    pub(super) fn scatter(&mut self) {
        let mut jobs: Vec<Job> = (0..self.search.instance.jobs()).collect();
        self.search.chance.shuffle(&mut jobs);
        let hand = |first| jobs.iter().copied().skip(first).step_by(self.factories.len()).collect();
        self.assign(&(0..self.factories.len()).map(hand).collect::<Vec<_>>());
    }

    fn assign(&mut self, sequences: &[Vec<Job>]) {
        for (factory, jobs) in self.factories.iter_mut().zip(sequences) {
            factory.assign(&self.times, jobs);
        }
    }

    pub(super) fn suspend(&self) -> Suspended<S> {
        Suspended {
            sequences: self.factories.iter().map(|factory| factory.jobs().to_vec()).collect(),
            balance: self.balance.clone(),
            fitness: self.fitness.clone(),
        }
    }

    pub(super) fn resume(&mut self, state: Suspended<S>) {
        self.assign(&state.sequences);
        (self.balance, self.fitness) = (state.balance, state.fitness);
    }

    pub(super) fn mean_makespan(&self) -> f64 {
        self.factories.iter().map(|factory| factory.makespan() as f64).sum::<f64>()
            / self.factories.len() as f64
    }

    pub(super) fn makespan(&self) -> Value {
        self.factories.iter().map(SoftProfile::makespan).max().unwrap_or(0)
    }

    /// Sets energies and softness, and gives the temperature.
    pub(super) fn age_to(&mut self, age: f64) -> f64 {
        let (mean, best) = (self.mean_makespan(), (self.search.best_value() * self.scale.factor) as f64);
        let (softness, dither) =
            (self.tuning.softness(age, self.search.chance.unit()), self.search.chance.unit());
        for (index, factory) in self.factories.iter_mut().enumerate() {
            let lag = self.balance.observe(index, factory.makespan() as f64 - mean);
            self.energies[index] = self.tuning.energy(age, [mean, best], lag, dither);
            factory.soften(softness);
        }
        self.tuning.temperature(age)
    }

    pub(super) fn record(&mut self) {
        let makespan = self.makespan();
        if makespan < self.search.best_value() * self.scale.factor {
            self.search.offer(makespan / self.scale.factor, self.factories.iter().map(SoftProfile::jobs));
        }
    }

    /// Removes the job at `position` of a factory, inserts one there, or both.
    #[inline(always)]
    pub(super) fn edit(&mut self, factory: usize, position: usize, remove: bool, insert: Option<Job>) {
        self.spare.edit(&self.times, &self.factories[factory], position, remove, insert);
        mem::swap(&mut self.spare, &mut self.factories[factory]);
    }

    /// Makes sure that `rest` is the step's factory without its job.
    #[inline(always)]
    pub(super) fn lift(&mut self, step: Step) {
        if !mem::replace(&mut self.has_rest, true) {
            self.rest.edit(&self.times, &self.factories[step.factory], step.position, true, None);
        }
    }

    /// Makes the step's factory `rest` with `job` in the gap at `position`.
    #[inline(always)]
    pub(super) fn settle(&mut self, step: Step, position: usize, job: Job) {
        self.factories[step.factory].edit(&self.times, &self.rest, position, false, Some(job));
    }
}
