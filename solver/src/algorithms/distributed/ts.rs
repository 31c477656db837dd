//! A reconstruction of the tabu search of Gao, Chen and Deng.
//!
//! Only its outline was available: neighbours swap runs of jobs between two factories, and a local
//! search follows. The tabu rule and every number here are this project's choices.

use flowfleet_flowshop::{Job, Value};

use super::{
    balancing::{Balancing, PATIENCE},
    neh::neh2,
    solution::{Solution, swap_blocks},
};
use crate::{Algorithm, Fidelity, Parameter, Search, kernels::Evaluator};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("ts", "Tabu search that swaps runs of jobs between factories", run)
        .source(
            "Gao, Chen and Deng (2013), International Journal of Production Research 51",
            Fidelity::Reconstruction,
        )
        .parameters(&[
            Parameter::integer("candidates", 20, 1, 10_000, "swaps drawn in each iteration"),
            Parameter::integer("tenure", 7, 0, 10_000, "iterations for which a job may not return"),
            PATIENCE,
        ])
        .with_chance()
        .with_clock()
        .cost(Balancing::cost_ms)];

fn run(search: &mut Search) {
    let mut balancing = Balancing::new(search, usize::MAX);
    let Some(mut solution) = neh2(search, &mut balancing.evaluator) else { return };
    solution.offer(search);
    balancing.run(&mut solution, search);
    let mut tabu = Tabu {
        candidates: search.integer("candidates"),
        tenure: search.integer("tenure") as u64,
        departures: vec![Vec::new(); search.instance.jobs()],
    };
    while search.budget.next_iteration() {
        tabu.step(&mut solution, &mut balancing.evaluator, search);
        solution.offer(search);
        balancing.run(&mut solution, search);
    }
}

struct Tabu {
    candidates: usize,
    tenure: u64,
    /// For each job, the factories that a step took it from.
    departures: Vec<Vec<Departure>>,
}

#[derive(Clone, Copy)]
struct Departure {
    factory: usize,
    /// The last iteration in which the job may not return.
    until: u64,
}

impl Tabu {
    /// Makes the best allowed one of some random swaps between the critical factory and a random other.
    fn step(&mut self, solution: &mut Solution, evaluator: &mut Evaluator, search: &mut Search) {
        if solution.len() == 1 {
            return;
        }
        let critical = solution.critical();
        let other = search.chance.other_than(critical, solution.len());
        let bystanders = solution.others(critical).filter(|&factory| factory != other);
        let elsewhere = bystanders.map(|factory| solution[factory].makespan()).max().unwrap_or(0);
        let [first, second] = solution.get_disjoint_mut([critical, other]).expect("they differ");
        let shorter = first.len().min(second.len());
        if shorter == 0 {
            return;
        }
        let (width, now) = (1 + search.chance.below((shorter / 2).max(1)), search.budget.iterations());

        let mut trial = (first.clone(), second.clone());
        let (mut best, mut best_rank) = ((0, 0), (true, Value::MAX));
        for _ in 0..self.candidates {
            if search.budget.expired_after((first.len() + second.len()) * search.instance.machines()) {
                return;
            }
            let a = search.chance.below(first.len() - width + 1);
            let b = search.chance.below(second.len() - width + 1);
            trial.0.clone_from(first);
            trial.1.clone_from(second);
            swap_blocks((&mut trial.0, a), (&mut trial.1, b), width, evaluator);
            let later = trial.0.makespan().max(trial.1.makespan());
            let returns = self.forbids(&first.jobs()[a..a + width], other, now)
                || self.forbids(&second.jobs()[b..b + width], critical, now);
            let rank = (returns && later.max(elsewhere) >= search.best_value(), later);
            if rank < best_rank {
                (best, best_rank) = ((a, b), rank);
            }
        }
        let (a, b) = best;
        self.record(&first.jobs()[a..a + width], critical, now);
        self.record(&second.jobs()[b..b + width], other, now);
        swap_blocks((first, a), (second, b), width, evaluator);
    }

    fn forbids(&self, jobs: &[Job], factory: usize, now: u64) -> bool {
        let mut departures = jobs.iter().flat_map(|&job| &self.departures[job]);
        departures.any(|departure| departure.factory == factory && departure.until >= now)
    }

    fn record(&mut self, jobs: &[Job], factory: usize, now: u64) {
        for &job in jobs {
            self.departures[job].retain(|departure| departure.factory != factory);
            self.departures[job].push(Departure { factory, until: now + self.tenure });
        }
    }
}
