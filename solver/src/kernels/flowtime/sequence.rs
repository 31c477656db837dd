use std::ops::Range;

use flowfleet_flowshop::{Instance, Job, Value};

use super::engine::{self, AnyEngine};
use crate::{Budget, Kernel};

/// A family of moves, one for each index k. Jobs that come from outside must not be in the sequence.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Moves<'a> {
    /// The job goes before position k, or to the end.
    Insert(Job),
    /// The job takes the place of the one at position k.
    Replace(Job),
    /// The jobs at this position and at k change places.
    Swap(usize),
    /// `guests[k]` takes the place of the job at `position`.
    Host { position: usize, guests: &'a [Job] },
}

/// The direction in which a range of indices is scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Ascending,
    Descending,
}

/// A move's index, and the flowtime after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Priced {
    pub(crate) index: usize,
    pub(crate) flowtime: Value,
}

/// One factory's jobs with their total flowtime, and what it takes to price moves on them.
///
/// A scan of a long sequence takes long, so it polls the budget and finds nothing more once the run is
/// cancelled.
pub(crate) struct Sequence {
    jobs: Vec<Job>,
    flowtime: Value,
    engine: Box<dyn AnyEngine>,
}

impl Sequence {
    /// An empty sequence, on the narrowest lanes of `kernel` that suit the instance.
    pub(crate) fn new(instance: &Instance, kernel: Kernel) -> Self {
        Self { jobs: Vec::new(), flowtime: 0, engine: engine::build(instance, kernel) }
    }

    /// Another empty sequence, which shares this one's copy of the times.
    pub(crate) fn sibling(&self) -> Self {
        Self { jobs: Vec::new(), flowtime: 0, engine: self.engine.sibling() }
    }

    #[inline]
    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    #[inline]
    pub(crate) fn flowtime(&self) -> Value {
        self.flowtime
    }

    /// Changes the jobs in any way. Only what follows the first change is recomputed.
    #[inline]
    pub(crate) fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<Job>) -> R) -> R {
        let result = change(&mut self.jobs);
        self.flowtime = self.engine.load(&self.jobs);
        result
    }

    pub(crate) fn set(&mut self, jobs: &[Job]) {
        self.edit(|own| jobs.clone_into(own));
    }

    /// Becomes `jobs` without the one at `position`.
    pub(crate) fn set_without(&mut self, jobs: &[Job], position: usize) {
        self.edit(|own| {
            jobs.clone_into(own);
            own.remove(position);
        });
    }

    /// Shows `visit` each move that ends below `bound`, in order. It answers with the bound from then on.
    pub(crate) fn scan(
        &mut self,
        moves: Moves,
        (indices, order): (Range<usize>, Order),
        bound: Value,
        budget: &Budget,
        mut visit: impl FnMut(Priced) -> Value,
    ) {
        self.engine.scan(moves, (indices, order), bound, budget, &mut visit);
    }

    /// The first move that ends below `bound`.
    pub(crate) fn first(
        &mut self,
        moves: Moves,
        indices: (Range<usize>, Order),
        bound: Value,
        budget: &Budget,
    ) -> Option<Priced> {
        let mut first = None;
        self.scan(moves, indices, bound, budget, |priced| {
            first = Some(priced);
            0
        });
        first
    }

    /// The first of the best moves, if they end below `bound`.
    pub(crate) fn best(
        &mut self,
        moves: Moves,
        indices: (Range<usize>, Order),
        bound: Value,
        budget: &Budget,
    ) -> Option<Priced> {
        let mut best = None;
        self.scan(moves, indices, bound, budget, |priced| best.insert(priced).flowtime);
        best
    }

    /// The earliest of the best positions for `job`, if they end below `bound`.
    pub(crate) fn best_insertion(&mut self, job: Job, bound: Value, budget: &Budget) -> Option<Priced> {
        // Late positions are cheap to price, and then bound the early ones.
        let (mut best, positions) = (None, (0..self.len() + 1, Order::Descending));
        self.scan(Moves::Insert(job), positions, bound, budget, |priced| best.insert(priced).flowtime + 1);
        best
    }
}

impl AsRef<[Job]> for Sequence {
    fn as_ref(&self) -> &[Job] {
        &self.jobs
    }
}
