//! A sequence for each factory, and the steps that most methods share.

use std::ops::{Deref, DerefMut};

use flowfleet_flowshop::{Job, Value};

use crate::{
    Budget, Chance, Search,
    kernels::{Evaluator, Factory, Placement},
};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Solution(Vec<Factory>);

impl Solution {
    pub(crate) fn empty(factories: usize) -> Self {
        Self((0..factories).map(Factory::new).collect())
    }

    /// Becomes `sequences`, which has one for each factory.
    pub(crate) fn assign(&mut self, evaluator: &mut Evaluator, sequences: &[Vec<Job>]) {
        for (factory, sequence) in self.iter_mut().zip(sequences) {
            evaluator.edit(factory, |jobs| jobs.clone_from(sequence));
        }
    }

    pub(crate) fn sequences(&self) -> Vec<Vec<Job>> {
        self.iter().map(|factory| factory.jobs().to_vec()).collect()
    }

    pub(crate) fn makespan(&self) -> Value {
        self.iter().map(Factory::makespan).max().unwrap_or(0)
    }

    /// The first factory with the largest makespan.
    pub(crate) fn critical(&self) -> usize {
        (1..self.len())
            .fold(0, |worst, f| if self[f].makespan() > self[worst].makespan() { f } else { worst })
    }

    /// The factories other than `factory`, ascending.
    pub(crate) fn others(&self, factory: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..factory).chain(factory + 1..self.len())
    }

    /// The factory that holds `job`, which one must, and the job's position there.
    pub(crate) fn locate(&self, job: Job) -> (usize, usize) {
        let positions = self.iter().map(|factory| factory.jobs().iter().position(|&held| held == job));
        let found = positions.enumerate().find_map(|(factory, position)| Some((factory, position?)));
        found.expect("some factory holds the job")
    }

    /// Offers itself as the run's result, and says whether it is the best so far.
    pub(crate) fn offer(&self, search: &mut Search) -> bool {
        search.offer(self.makespan(), self.iter())
    }

    /// See [`Evaluator::keep`].
    pub(crate) fn keep(&self, evaluator: &mut Evaluator) {
        self.iter().for_each(|factory| evaluator.keep(factory));
    }

    /// Naderi and Ruiz's second rule: the first factory whose own makespan with `job` is least.
    pub(crate) fn best_factory(&self, evaluator: &mut Evaluator, job: Job) -> (usize, Placement) {
        let placements = self.iter().map(|factory| evaluator.best_insertion(factory, job));
        placements.enumerate().min_by_key(|(_, placement)| placement.makespan).expect("there is a factory")
    }

    /// Inserts `job` by [`Solution::best_factory`], and says where.
    pub(crate) fn place(&mut self, evaluator: &mut Evaluator, job: Job) -> (usize, Placement) {
        let (factory, placement) = self.best_factory(evaluator, job);
        self[factory].insert(job, placement);
        (factory, placement)
    }

    /// Takes out a job drawn uniformly from all; there must be one.
    pub(crate) fn remove_random(&mut self, evaluator: &mut Evaluator, chance: &mut Chance) -> Job {
        let mut position = chance.below(self.iter().map(Factory::len).sum());
        let mut factory = 0;
        while position >= self[factory].len() {
            position -= self[factory].len();
            factory += 1;
        }
        evaluator.remove(&mut self[factory], position)
    }

    /// Moves the job at `position` of `from` to where the evaluator placed it in `to`, which may be `from`.
    pub(crate) fn relocate(
        &mut self,
        evaluator: &mut Evaluator,
        (from, position): (usize, usize),
        (to, placement): (usize, Placement),
    ) {
        if from == to {
            self[from].shift(position, placement);
        } else {
            let job = evaluator.remove(&mut self[from], position);
            self[to].insert(job, placement);
        }
    }
}

/// Takes out a job drawn uniformly from those of `factory`; there must be one.
pub(crate) fn remove_random(factory: &mut Factory, evaluator: &mut Evaluator, chance: &mut Chance) -> Job {
    evaluator.remove(factory, chance.below(factory.len()))
}

/// Inserts `job` at its best position, and says which that is.
pub(crate) fn insert_best(factory: &mut Factory, evaluator: &mut Evaluator, job: Job) -> usize {
    let placement = evaluator.best_insertion(factory, job);
    factory.insert(job, placement);
    placement.position
}

/// Makes two runs of `width` jobs, each given by its factory and first position, change places.
pub(crate) fn swap_blocks(
    (first, a): (&mut Factory, usize),
    (second, b): (&mut Factory, usize),
    width: usize,
    evaluator: &mut Evaluator,
) {
    let given = first.jobs()[a..a + width].to_vec();
    evaluator.edit(first, |jobs| jobs[a..a + width].copy_from_slice(&second.jobs()[b..b + width]));
    evaluator.edit(second, |jobs| jobs[b..b + width].copy_from_slice(&given));
}

/// Naderi and Ruiz's LS1: moves the first job that gains from a better position, and starts over, until
/// none does. Returns false if the budget ended first.
pub(crate) fn descend(
    factory: &mut Factory,
    evaluator: &mut Evaluator,
    budget: &mut Budget,
    machines: usize,
) -> bool {
    let len = factory.len();
    let mut position = 0;
    while position < len {
        if budget.expired_after(len * machines) {
            return false;
        }
        let placement = evaluator.best_shift(factory, position, position + 1..len);
        if placement.makespan < factory.makespan() {
            factory.shift(position, placement);
            position = 0;
        } else {
            position += 1;
        }
    }
    true
}

impl Clone for Solution {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl Deref for Solution {
    type Target = [Factory];

    fn deref(&self) -> &[Factory] {
        &self.0
    }
}

impl DerefMut for Solution {
    fn deref_mut(&mut self) -> &mut [Factory] {
        &mut self.0
    }
}
