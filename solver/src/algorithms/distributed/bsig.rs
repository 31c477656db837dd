//! The bounded-search iterated greedy of Fernandez-Viagas and Framinan.
//!
//! Where the paper's pseudocode and its prose disagree, this follows the prose: the opening searches
//! repeat while they improve, and a search ends once every job of the critical factory has failed.
//! A job that finds no strictly better place stays where it was.

use std::mem;

use flowfleet_flowshop::{Job, Value};

use super::{
    neh::neh2,
    solution::{Solution, descend},
};
use crate::{
    Algorithm, Fidelity, Parameter, Search,
    algorithms::acceptance::{accepts, temperature},
    kernels::{Evaluator, Placement},
};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("bsig", "Iterated greedy whose searches skip factories by a lower bound", run)
        .source(
            "Fernandez-Viagas and Framinan (2015), International Journal of Production Research 53",
            Fidelity::Paper,
        )
        .parameters(&[
            Parameter::integer("d", PUBLISHED.destroyed as i64, 1, 1000, "jobs removed in each iteration"),
            Parameter::real(
                "temperature",
                PUBLISHED.temperature,
                0.0,
                100.0,
                "in tenths of the mean processing time",
            ),
            Parameter::integer(
                "swap_limit",
                PUBLISHED.swap_limit as i64,
                0,
                1000,
                "exchanges are tried up to this many jobs a factory",
            ),
            Parameter::switch(
                "bound",
                PUBLISHED.bound,
                "skip factories that cannot take a job; off for the ablation",
            ),
        ])
        .with_chance()
        .with_clock()];

/// The values of the parameters.
#[derive(Clone, Copy)]
struct Settings {
    destroyed: usize,
    temperature: f64,
    swap_limit: usize,
    bound: bool,
}

const PUBLISHED: Settings = Settings { destroyed: 5, temperature: 0.4, swap_limit: 20, bound: true };

fn run(search: &mut Search) {
    let settings = Settings {
        destroyed: search.integer("d"),
        temperature: search.real("temperature"),
        swap_limit: search.integer("swap_limit"),
        bound: search.switch("bound"),
    };
    let Some([considered, discarded]) = solve(search, settings, &|_| true) else { return };
    search.report("considered", considered);
    search.report("discarded", discarded);
}

/// The published method as the opening of another, until it reaches `floor` or has made the `iterations`.
pub(crate) fn warm_up(search: &mut Search, floor: Value, iterations: u64) {
    solve(search, PUBLISHED, &|search| {
        search.best_value() > floor && search.budget.iterations() < iterations
    });
}

/// Gives the counts of factories considered and discarded, unless it was cancelled before its first schedule.
fn solve(search: &mut Search, settings: Settings, goes_on: &dyn Fn(&Search) -> bool) -> Option<[u64; 2]> {
    let instance = search.instance;
    let mut evaluator = Evaluator::new(instance, search.kernel);
    let start = neh2(search, &mut evaluator)?;
    start.offer(search);
    let shortest = |job| instance.times_of(job).iter().copied().min().map_or(0, Value::from);
    let mut bsig = Bsig {
        evaluator,
        least_rise: settings.bound.then(|| (0..instance.jobs()).map(shortest).collect()),
        exchanges: instance.jobs() <= settings.swap_limit * instance.factories(),
        settled: Solution::empty(instance.factories()),
        checkpoint: start.clone(),
        cursors: Vec::new(),
        considered: 0,
        discarded: 0,
        search,
    };
    bsig.iterate(start, settings, goes_on);
    Some([bsig.considered, bsig.discarded])
}

struct Bsig<'s, 'a> {
    search: &'s mut Search<'a>,
    evaluator: Evaluator,
    /// Each job's shortest operation: inserting the job lengthens a factory by at least that.
    least_rise: Option<Vec<Value>>,
    exchanges: bool,
    /// For each factory, a sequence that no shift improves, so that an untouched one is not searched again.
    settled: Solution,
    checkpoint: Solution,
    cursors: Vec<Cursor>,
    /// Factories that the bound was or would have been asked about, and those that it ruled out.
    considered: u64,
    discarded: u64,
}

/// How far a search has come in one factory.
#[derive(Clone, Copy, Default)]
struct Cursor {
    steps: usize,
    failures: usize,
}

#[derive(Clone, Copy)]
enum Neighbourhood {
    /// RLS1: a job of the critical factory goes to its best place anywhere.
    Relocation,
    /// RLS2: it is traded for a job of another factory.
    Exchange,
}

enum Move {
    Relocate(usize, Placement),
    Exchange { factory: usize, partner: usize },
}

impl Bsig<'_, '_> {
    fn iterate(&mut self, mut current: Solution, settings: Settings, goes_on: &dyn Fn(&Search) -> bool) {
        let instance = self.search.instance;
        let destroyed = settings.destroyed.min(instance.jobs());
        let temperature = temperature(instance, settings.temperature);

        self.descend_all(&mut current);
        while self.relieve_critical(&mut current, Neighbourhood::Relocation) {}
        while self.exchanges && self.relieve_critical(&mut current, Neighbourhood::Exchange) {}
        current.offer(self.search);

        current.keep(&mut self.evaluator);
        let mut trial = current.clone();
        let mut removed = Vec::new();
        while goes_on(self.search) && self.search.budget.next_iteration() {
            trial.clone_from(&current);
            removed.extend(
                (0..destroyed).map(|_| trial.remove_random(&mut self.evaluator, &mut self.search.chance)),
            );
            for job in removed.drain(..) {
                if self.search.budget.expired_after(instance.times().len()) {
                    return;
                }
                self.reinsert(&mut trial, job);
            }
            self.descend_all(&mut trial);
            self.relieve_critical(&mut trial, Neighbourhood::Relocation);
            if self.exchanges {
                self.relieve_critical(&mut trial, Neighbourhood::Exchange);
            }
            trial.offer(self.search);
            if accepts(trial.makespan(), current.makespan(), temperature, &mut self.search.chance) {
                mem::swap(&mut current, &mut trial);
                current.keep(&mut self.evaluator);
            }
        }
    }

    /// Whether a factory of this makespan might end before `bound` with `job` added.
    fn might_take(&mut self, makespan: Value, job: Job, bound: Value) -> bool {
        let ruled_out = self.least_rise.as_ref().is_some_and(|rise| makespan + rise[job] >= bound);
        self.considered += 1;
        self.discarded += u64::from(ruled_out);
        !ruled_out
    }

    fn reinsert(&mut self, solution: &mut Solution, job: Job) {
        let mut best = (0, Placement { position: 0, makespan: Value::MAX });
        for (index, factory) in solution.iter().enumerate() {
            if self.might_take(factory.makespan(), job, best.1.makespan) {
                let placement = self.evaluator.best_insertion(factory, job);
                if placement.makespan < best.1.makespan {
                    best = (index, placement);
                }
            }
        }
        solution[best.0].insert(job, best.1);
    }

    fn descend_all(&mut self, solution: &mut Solution) {
        let machines = self.search.instance.machines();
        for (factory, settled) in solution.iter_mut().zip(self.settled.iter_mut()) {
            if factory != settled && descend(factory, &mut self.evaluator, &mut self.search.budget, machines)
            {
                settled.clone_from(factory);
            }
        }
    }

    /// Tries the critical factory's jobs in turn until all fail; says whether the makespan fell.
    fn relieve_critical(&mut self, solution: &mut Solution, neighbourhood: Neighbourhood) -> bool {
        self.cursors.clear();
        self.cursors.resize(solution.len(), Cursor::default());
        let start = solution.makespan();
        let (mut makespan, mut critical) = (start, solution.critical());
        // A move that leaves the makespan as it is gets undone, unless the makespan falls later.
        let mut unconfirmed = false;
        while self.cursors[critical].failures < solution[critical].len() {
            let position = wrapped(self.cursors[critical].steps, solution[critical].len());
            let found = match neighbourhood {
                Neighbourhood::Relocation => self.best_relocation(solution, critical, position),
                Neighbourhood::Exchange => self.best_exchange(solution, critical, position),
            };
            let mut gained = false;
            if let Some(found) = found {
                let tied = solution[critical + 1..].iter().any(|factory| factory.makespan() == makespan);
                // Only a job with an operation of no length can leave without shortening its factory.
                let weightless = self.evaluator.makespan_without(&solution[critical], position) == makespan;
                if (tied || weightless) && !mem::replace(&mut unconfirmed, true) {
                    self.checkpoint.clone_from(solution);
                }
                self.apply(solution, critical, position, found);
                critical = solution.critical();
                gained = solution[critical].makespan() < makespan;
                makespan = solution[critical].makespan();
            }
            unconfirmed &= !gained;
            let cursor = &mut self.cursors[critical];
            *cursor =
                Cursor { steps: cursor.steps + 1, failures: if gained { 0 } else { cursor.failures + 1 } };
            if self.search.budget.expired_after(self.search.instance.times().len()) {
                break;
            }
        }
        if unconfirmed {
            mem::swap(solution, &mut self.checkpoint);
        }
        makespan < start
    }

    fn best_relocation(&mut self, solution: &Solution, from: usize, position: usize) -> Option<Move> {
        let (job, len, makespan) =
            (solution[from].jobs()[position], solution[from].len(), solution[from].makespan());
        let (mut best, mut least) = (None, makespan);
        for (index, factory) in solution.iter().enumerate() {
            let placement = if index != from {
                self.might_take(factory.makespan(), job, makespan)
                    .then(|| self.evaluator.best_insertion(factory, job))
            } else {
                let rest = self.evaluator.makespan_without(factory, position);
                (self.might_take(rest, job, makespan) && *factory != self.settled[index]).then(|| {
                    self.evaluator.best_shift(factory, position, (position + 1..len).chain(0..position))
                })
            };
            if let Some(placement) = placement.filter(|placement| placement.makespan < least) {
                (best, least) = (Some(Move::Relocate(index, placement)), placement.makespan);
            }
        }
        best
    }

    fn best_exchange(&mut self, solution: &Solution, from: usize, position: usize) -> Option<Move> {
        let (mut best, mut least) = (None, solution[from].makespan());
        for (factory, taker) in solution.iter().enumerate().filter(|&(factory, _)| factory != from) {
            if self.search.budget.expired_after(taker.len() * taker.len() * self.search.instance.machines()) {
                break;
            }
            if let Some(swap) = self.evaluator.best_exchange(&solution[from], position, taker, least) {
                (best, least) = (Some(Move::Exchange { factory, partner: swap.partner }), swap.makespan);
            }
        }
        best
    }

    fn apply(&mut self, solution: &mut Solution, from: usize, position: usize, chosen: Move) {
        let evaluator = &mut self.evaluator;
        match chosen {
            Move::Relocate(to, placement) if to == from => solution[from].shift(position, placement),
            Move::Relocate(to, placement) => {
                let job = evaluator.remove(&mut solution[from], position);
                solution[to].insert(job, placement);
            }
            Move::Exchange { factory, partner } => {
                let given = evaluator.remove(&mut solution[from], position);
                let taken = evaluator.remove(&mut solution[factory], partner);
                for (to, job) in [(from, taken), (factory, given)] {
                    let placement = evaluator.best_insertion(&solution[to], job);
                    solution[to].insert(job, placement);
                }
            }
        }
    }
}

/// `steps % len`. Most searches end within one round, and a division costs as much as pricing a short factory.
#[inline]
fn wrapped(steps: usize, len: usize) -> usize {
    if steps < len { steps } else { steps % len }
}
