//! The iterated greedy methods of Ruiz, Pan and Naderi, with one stage and with two.

use std::mem;

use flowfleet_flowshop::{Instance, Job};

use super::{
    neh::by_total_time,
    solution::{Solution, insert_best, remove_random},
};
use crate::{
    Algorithm, Chance, Fidelity, Parameter, Search,
    algorithms::acceptance::{accepts, temperature},
    kernels::{Evaluator, Factory},
};

const CITATION: &str = "Ruiz, Pan and Naderi (2019), Omega 83";
const D: Parameter = Parameter::integer("d", 5, 1, 1000, "jobs removed in each iteration");
const TEMPERATURE: Parameter =
    Parameter::real("temperature", 0.2, 0.0, 100.0, "in tenths of the mean processing time");

pub(super) const FAMILY: &[Algorithm] = &[
    Algorithm::new("ig1s", "Iterated greedy that concentrates on the critical factory", one_stage)
        .source(CITATION, Fidelity::Secondary)
        .parameters(&[D, TEMPERATURE])
        .with_chance()
        .with_clock()
        .cost(iteration_cost_ms),
    Algorithm::new("ig2s", "ig1s, then a second stage within the critical factory", two_stages)
        .source(CITATION, Fidelity::Secondary)
        .parameters(&[
            D,
            TEMPERATURE,
            Parameter::real("rho", 0.95, 0.0, 1.0, "share of the limit for the first stage"),
            Parameter::integer("d2", 6, 1, 1000, "jobs removed in each iteration of the second stage"),
        ])
        .with_chance()
        .with_phases()
        .cost(iteration_cost_ms),
];

pub(crate) fn iteration_cost_ms(instance: &Instance) -> f64 {
    let per_factory = instance.jobs().div_ceil(instance.factories());
    0.004 + ((per_factory + 20) * instance.times().len()) as f64 * 4e-7
}

fn one_stage(search: &mut Search) {
    let Some(mut greedy) = IteratedGreedy::from_parameters(search) else { return };
    while search.budget.next_iteration() {
        greedy.iterate(search);
    }
}

fn two_stages(search: &mut Search) {
    let (rho, destroyed) = (search.real("rho"), search.integer("d2"));
    let Some(mut greedy) = IteratedGreedy::from_parameters(search) else { return };
    while !search.budget.passed(rho) && search.budget.next_iteration() {
        greedy.iterate(search);
    }
    while search.budget.next_iteration() {
        greedy.rebuild_critical(search, destroyed);
    }
}

pub(crate) struct IteratedGreedy {
    evaluator: Evaluator,
    destroyed: usize,
    temperature: f64,
    current: Solution,
    trial: Solution,
    best: Solution,
    removed: Vec<Job>,
    /// Positions in the critical factory, in the order in which their jobs are tried.
    turns: Vec<usize>,
}

impl IteratedGreedy {
    fn from_parameters(search: &mut Search) -> Option<Self> {
        Self::start(search, search.integer("d"), search.real("temperature"))
    }

    /// Builds and offers the first solution; `None` if the run was cancelled.
    pub(crate) fn start(search: &mut Search, d: usize, t: f64) -> Option<Self> {
        let instance = search.instance;
        let empty = Solution::empty(instance.factories());
        let mut greedy = Self {
            evaluator: Evaluator::new(instance, search.kernel),
            destroyed: d.min(instance.jobs()),
            temperature: temperature(instance, t),
            current: empty.clone(),
            trial: empty.clone(),
            best: empty,
            removed: Vec::new(),
            turns: Vec::new(),
        };
        for job in by_total_time(instance) {
            if search.budget.cancelled() {
                return None;
            }
            greedy.place(job, &mut search.chance);
        }
        greedy.offer_trial(search);
        greedy.relieve_critical(search);
        greedy.offer_trial(search);
        greedy.current.clone_from(&greedy.trial);
        Some(greedy)
    }

    /// One iteration of the first stage.
    pub(crate) fn iterate(&mut self, search: &mut Search) {
        self.trial.clone_from(&self.current);
        self.removed.clear();
        let critical = self.trial.critical();
        for count in 0..self.destroyed {
            let from = self.victim(critical, count, &mut search.chance);
            self.removed.push(remove_random(&mut self.trial[from], &mut self.evaluator, &mut search.chance));
            if search.budget.expired_after(search.instance.times().len()) {
                return;
            }
        }
        for index in 0..self.removed.len() {
            if search.budget.expired_after(search.instance.times().len()) {
                return;
            }
            self.place(self.removed[index], &mut search.chance);
        }
        self.relieve_critical(search);
        self.offer_trial(search);
        if accepts(self.trial.makespan(), self.current.makespan(), self.temperature, &mut search.chance) {
            mem::swap(&mut self.current, &mut self.trial);
            self.current.keep(&mut self.evaluator);
        }
    }

    /// The factory that loses the next job: the critical one for the first half, then any other.
    fn victim(&self, critical: usize, removed: usize, chance: &mut Chance) -> usize {
        if removed < self.destroyed / 2 && !self.trial[critical].is_empty() {
            return critical;
        }
        let mut others = self.trial.others(critical).filter(|&other| !self.trial[other].is_empty());
        others.nth(chance.below(others.clone().count())).unwrap_or(critical)
    }

    fn place(&mut self, job: Job, chance: &mut Chance) {
        let (factory, placement) = self.trial.place(&mut self.evaluator, job);
        reinsert_neighbour(&mut self.trial[factory], placement.position, &mut self.evaluator, chance);
    }

    fn offer_trial(&mut self, search: &mut Search) {
        if self.trial.offer(search) {
            self.best.clone_from(&self.trial);
        }
    }

    /// LS3: moves jobs of the critical factory, in random order, wherever they end before it does.
    fn relieve_critical(&mut self, search: &mut Search) {
        let Self { evaluator, trial, turns, .. } = self;
        'improved: loop {
            let critical = trial.critical();
            draw_turns(turns, trial[critical].len(), &mut search.chance);
            for (turn, &position) in turns.iter().enumerate() {
                if search.budget.expired_after(search.instance.times().len()) {
                    return;
                }
                let job = trial[critical].jobs()[position];
                let placements = trial.iter().enumerate().map(|(index, factory)| {
                    if index == critical {
                        (index, evaluator.best_shift(factory, position, turns[turn + 1..].iter().copied()))
                    } else {
                        (index, evaluator.best_insertion(factory, job))
                    }
                });
                let best = placements.min_by_key(|(_, placement)| placement.makespan);
                if let Some(best) = best.filter(|best| best.1.makespan < trial[critical].makespan()) {
                    trial.relocate(evaluator, (critical, position), best);
                    continue 'improved;
                }
            }
            return;
        }
    }

    /// One iteration of the second stage, which only reorders the best solution's critical factory.
    fn rebuild_critical(&mut self, search: &mut Search, destroyed: usize) {
        let Self { evaluator, trial, best, removed, turns, .. } = self;
        let critical = best.critical();
        let factory = &mut trial[critical];
        factory.clone_from(&best[critical]);
        let (len, cells) = (factory.len(), factory.len() * search.instance.machines());

        let chance = &mut search.chance;
        removed.clear();
        evaluator.edit(factory, |jobs| {
            removed.extend((0..destroyed.min(len)).map(|_| jobs.remove(chance.below(jobs.len()))));
        });
        for &job in removed.iter() {
            if search.budget.expired_after(2 * cells) {
                return;
            }
            let position = insert_best(factory, evaluator, job);
            reinsert_neighbour(factory, position, evaluator, chance);
        }

        draw_turns(turns, len, chance);
        for turn in 0..len {
            if search.budget.expired_after(cells) {
                break;
            }
            let from = turns[turn];
            let placement = evaluator.best_shift(factory, from, turns[turn + 1..].iter().copied());
            if placement.makespan < factory.makespan() {
                factory.shift(from, placement);
                for waiting in &mut turns[turn + 1..] {
                    *waiting -= usize::from(*waiting > from);
                    *waiting += usize::from(*waiting >= placement.position);
                }
            }
        }
        if factory.makespan() < best[critical].makespan() {
            best[critical].clone_from(factory);
            best.offer(search);
        }
    }
}

fn draw_turns(turns: &mut Vec<usize>, len: usize, chance: &mut Chance) {
    turns.clear();
    turns.extend(0..len);
    chance.shuffle(turns);
}

/// Moves the job before or after `position`, by a coin if there are both, to its best position.
fn reinsert_neighbour(
    factory: &mut Factory,
    position: usize,
    evaluator: &mut Evaluator,
    chance: &mut Chance,
) {
    let neighbour = match (position > 0, position + 1 < factory.len()) {
        (false, false) => return,
        (true, true) if chance.coin() => position - 1,
        (true, false) => position - 1,
        (_, true) => position + 1,
    };
    let job = evaluator.remove(factory, neighbour);
    insert_best(factory, evaluator, job);
}
