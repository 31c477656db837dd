//! Depth-first search over the orders of one factory's jobs.

use std::ops::ControlFlow;

use flowfleet_flowshop::{Job, Objective, Value};

use super::{Stopped, next_iteration};
use crate::Search;

/// A partial order that grows and shrinks a job at a time, with the bounds of one objective.
pub(super) trait Tree {
    /// Becomes the empty order of these jobs.
    fn reset(&mut self, jobs: &[Job]);
    /// Adds to `steps` ways to go on, among which is that to a best completion if one is below `cutoff`.
    /// The bound of a step that completes the order is its value.
    fn branch(&mut self, cutoff: Value, steps: &mut Vec<Step>);
    fn push(&mut self, step: Step);
    fn pop(&mut self, step: Step);
    /// The complete order.
    fn order(&self) -> Vec<Job>;
}

/// One more job in a partial order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    /// No completion is better.
    pub(super) bound: Value,
    pub(super) job: Job,
    /// Whether it precedes the jobs fixed at the end, rather than following those at the start.
    pub(super) backward: bool,
}

/// Hears of each better order and its value, and says whether the search is to go on.
type Listener<'a> = &'a mut dyn FnMut(&mut Search, Value, Vec<Job>) -> ControlFlow<()>;

pub(super) struct Sequencer<T> {
    tree: T,
    /// The untried steps of all nodes on the path.
    steps: Vec<Step>,
    cutoff: Value,
}

impl<T: Tree> Sequencer<T> {
    pub(super) fn new(tree: T) -> Self {
        Self { tree, steps: Vec::new(), cutoff: 0 }
    }

    /// Finds ever better orders of `jobs`, which must not be empty, with values below `cutoff`.
    pub(super) fn improve(
        &mut self,
        jobs: &[Job],
        cutoff: Value,
        search: &mut Search,
        listener: Listener,
    ) -> Result<(), Stopped> {
        self.tree.reset(jobs);
        self.cutoff = cutoff;
        self.explore(jobs.len(), search, listener)
    }

    /// An order of `jobs` below `cutoff`, with its value. Flowtimes add up, so it is the best; for makespan
    /// any will do.
    pub(super) fn order_below(
        &mut self,
        jobs: &[Job],
        cutoff: Value,
        search: &mut Search,
    ) -> Result<Option<(Value, Vec<Job>)>, Stopped> {
        let mut found = None;
        self.improve(jobs, cutoff, search, &mut |search, value, order| {
            found = Some((value, order));
            match search.objective {
                Objective::Makespan => ControlFlow::Break(()),
                Objective::Flowtime => ControlFlow::Continue(()),
            }
        })?;
        Ok(found)
    }

    fn explore(&mut self, left: usize, search: &mut Search, listener: Listener) -> Result<(), Stopped> {
        next_iteration(search)?;
        let first = self.steps.len();
        self.tree.branch(self.cutoff, &mut self.steps);
        self.steps[first..].sort_unstable();
        for index in first..self.steps.len() {
            let step = self.steps[index];
            if step.bound >= self.cutoff {
                break;
            }
            self.tree.push(step);
            if left > 1 {
                self.explore(left - 1, search, listener)?;
            } else {
                let go_on = listener(search, step.bound, self.tree.order()).is_continue();
                self.cutoff = if go_on { step.bound } else { 0 };
            }
            self.tree.pop(step);
        }
        self.steps.truncate(first);
        Ok(())
    }
}
