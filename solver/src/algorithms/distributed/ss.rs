//! The scatter search of Naderi and Ruiz. An iteration combines every solution of the reference set
//! with every one of a new set of random assignments.

use flowfleet_flowshop::Job;

use super::{
    neh::neh2,
    solution::{Solution, insert_best},
    vnd::{self, Acceptance, vnd},
};
use crate::{Algorithm, Fidelity, Parameter, Search, kernels::Evaluator};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("ss", "Scatter search that combines good solutions with random assignments", run)
        .source("Naderi and Ruiz (2014), European Journal of Operational Research 239", Fidelity::Secondary)
        .parameters(&[
            Parameter::integer("b", 10, 1, 100, "solutions in the reference set"),
            Parameter::integer("l", 10, 1, 100, "random assignments of jobs to factories in each iteration"),
            Parameter::real("p", 0.1, 0.0, 1.0, "probability that a job follows the assignment"),
            Parameter::integer("a", 40, 1, 1_000_000, "iterations without a new best before a restart"),
            Parameter::integer("pool", 25, 1, 1000, "solutions built at the start; b if that is larger"),
        ])
        .with_chance()
        .with_clock()
        .cost(|instance| 60.0 * vnd::cost_ms(instance))];

fn run(search: &mut Search) {
    let mut evaluator = Evaluator::new(search.instance, search.kernel);
    let Some(first) = neh2(search, &mut evaluator) else { return };
    first.offer(search);
    let mut scatter = Scatter {
        evaluator,
        trial: first.clone(),
        references: vec![first],
        order: (0..search.instance.jobs()).collect(),
        search,
    };
    scatter.iterate();
}

/// Its methods return `None` once the budget has ended.
struct Scatter<'s, 'a> {
    search: &'s mut Search<'a>,
    evaluator: Evaluator,
    references: Vec<Solution>,
    trial: Solution,
    /// All jobs, shuffled anew for each use.
    order: Vec<Job>,
}

impl Scatter<'_, '_> {
    fn iterate(&mut self) -> Option<()> {
        let [size, assignments, patience, pool] =
            ["b", "l", "a", "pool"].map(|name| self.search.integer(name));
        let probability = self.search.real("p");
        self.fill_to(pool.max(size))?;
        self.keep_best(size);
        let mut idle_iterations = 0;
        while self.search.budget.next_iteration() {
            let best = self.search.best_value();
            let assignments: Vec<_> =
                (0..assignments).map(|_| self.random_assignment()).collect::<Option<_>>()?;
            for reference in 0..size {
                for assignment in &assignments {
                    self.combine(reference, assignment, probability)?;
                    vnd(&mut self.trial, &mut self.evaluator, self.search, Acceptance::BothEndEarlier);
                    self.admit_trial();
                }
            }
            idle_iterations = if self.search.best_value() < best { 0 } else { idle_iterations + 1 };
            if idle_iterations == patience {
                idle_iterations = 0;
                self.keep_best(size.div_ceil(2));
                self.fill_to(size)?;
            }
        }
        None
    }

    fn spend(&mut self, cells: usize) -> Option<()> {
        (!self.search.budget.expired_after(cells)).then_some(())
    }

    fn keep_best(&mut self, count: usize) {
        self.references.sort_by_key(Solution::makespan);
        self.references.truncate(count);
    }

    /// Adds solutions that NEH2's rule builds from random orders.
    fn fill_to(&mut self, count: usize) -> Option<()> {
        while self.references.len() < count {
            self.search.chance.shuffle(&mut self.order);
            let mut solution = Solution::empty(self.trial.len());
            for index in 0..self.order.len() {
                self.spend((index + solution.len()) * self.search.instance.machines())?;
                solution.place(&mut self.evaluator, self.order[index]);
            }
            solution.offer(self.search);
            self.references.push(solution);
        }
        Some(())
    }

    /// A factory for each job.
    fn random_assignment(&mut self) -> Option<Vec<usize>> {
        self.spend(self.order.len())?;
        Some(self.order.iter().map(|_| self.search.chance.below(self.trial.len())).collect())
    }

    /// Makes the trial a copy of a reference in which some jobs have gone where `assignment` says.
    fn combine(&mut self, reference: usize, assignment: &[usize], probability: f64) -> Option<()> {
        self.trial.clone_from(&self.references[reference]);
        self.search.chance.shuffle(&mut self.order);
        self.spend(self.search.instance.times().len())?;
        for index in 0..self.order.len() {
            if self.search.chance.unit() >= probability {
                continue;
            }
            self.spend(self.search.instance.times().len())?;
            let job = self.order[index];
            let (from, position) = self.trial.locate(job);
            if from != assignment[job] {
                self.evaluator.remove(&mut self.trial[from], position);
                insert_best(&mut self.trial[assignment[job]], &mut self.evaluator, job);
            }
        }
        Some(())
    }

    fn admit_trial(&mut self) {
        let worst = (0..self.references.len()).max_by_key(|&index| self.references[index].makespan());
        let worst = worst.expect("there is a reference");
        if self.trial.makespan() < self.references[worst].makespan() && !self.references.contains(&self.trial)
        {
            self.references[worst].clone_from(&self.trial);
        }
    }
}
