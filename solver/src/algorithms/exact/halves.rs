//! Makespan with two factories, by trying every way to split the jobs.
//!
//! The [`Fronts`] of all subsets rule out most splits at a glance. The halves of the others are ordered
//! from the end, where the front of the jobs that are left bounds what can still be reached.

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    Stopped,
    sequencing::{Sequencer, Step, Tree},
    spend,
};
use crate::{
    Search,
    kernels::{
        lanes::{Simd, WithSimd, dispatch},
        makespan::{Fronts, Subset, jobs_of},
    },
};

/// The most values in the table of fronts: 20 jobs on 20 machines, or 22 on 5.
const MOST_CELLS: usize = 20 << 20;
/// What a glance at a split counts for in the budget.
const CELLS_PER_SPLIT: usize = 8;

/// The values in the table of fronts, if there are two factories and it is small enough.
pub(crate) fn cells(instance: &Instance) -> Option<usize> {
    let subsets = 1usize.checked_shl(instance.jobs().try_into().ok()?)?;
    subsets.checked_mul(instance.machines()).filter(|&cells| instance.factories() == 2 && cells <= MOST_CELLS)
}

/// Offers every schedule that beats the best so far.
pub(super) fn exhaust(search: &mut Search) -> Result<(), Stopped> {
    struct Exhaust<'s, 'a>(&'s mut Search<'a>);

    impl WithSimd for Exhaust<'_, '_> {
        type Output = Result<(), Stopped>;

        fn run<S: Simd>(self, simd: S) -> Self::Output {
            let Self(search) = self;
            let fronts = Fronts::new(simd, search.instance, search.best_value(), &mut search.budget);
            split(search, &fronts.ok_or(Stopped)?)
        }
    }

    // No job alone takes longer than a schedule.
    dispatch(search.kernel, 2 * search.best_value(), Exhaust(search))
}

fn split<S: Simd>(search: &mut Search, fronts: &Fronts<S>) -> Result<(), Stopped> {
    let instance = search.instance;
    let mut sequencer =
        Sequencer::new(FromTheEnd { instance, fronts, left: 0, ending: vec![], tails: vec![] });
    let (all, mut best): (Subset, _) = ((1 << instance.jobs()) - 1, search.best_value());
    let bound = |half| fronts.at(half, instance.machines() - 1);
    let mut jobs = Vec::new();
    // The last job is always in the second half, and an empty factory never helps.
    for first in 1..=all / 2 {
        spend(search, CELLS_PER_SPLIT)?;
        while bound(first).max(bound(all - first)) < best {
            let mut halves = [first, all - first];
            halves.sort_by_key(|&half| Reverse(bound(half)));
            let mut order = |half| {
                jobs.clear();
                jobs.extend(jobs_of(half));
                sequencer.order_below(&jobs, best, search)
            };
            let Some(harder) = order(halves[0])? else { break };
            let Some(easier) = order(halves[1])? else { break };
            best = harder.0.max(easier.0);
            search.offer(best, [harder.1, easier.1]);
        }
    }
    Ok(())
}

struct FromTheEnd<'a, S: Simd> {
    instance: &'a Instance,
    fronts: &'a Fronts<S>,
    left: Subset,
    /// The jobs that are fixed, the last first.
    ending: Vec<Job>,
    /// For the empty ending and each longer one, the time from its start on each machine to its end.
    tails: Vec<Value>,
}

impl<S: Simd> FromTheEnd<'_, S> {
    /// No order that has `job` right before the ending is shorter.
    fn bound(&self, job: Job) -> Value {
        let (times, before) = (self.instance.times_of(job), self.left - (1 << job));
        let (mut tail, mut longest) = (0, 0);
        let tails = &self.tails[self.tails.len() - times.len()..];
        for (machine, (&time, &after)) in times.iter().zip(tails).enumerate().rev() {
            tail = after.max(tail) + Value::from(time);
            longest = longest.max(self.fronts.at(before, machine) + tail);
        }
        longest
    }
}

impl<S: Simd> Tree for FromTheEnd<'_, S> {
    fn reset(&mut self, jobs: &[Job]) {
        self.left = jobs.iter().map(|job| 1 << job).sum();
        self.ending.clear();
        self.tails.clear();
        self.tails.resize(self.instance.machines(), 0);
    }

    fn branch(&mut self, cutoff: Value, steps: &mut Vec<Step>) {
        let all = jobs_of(self.left).map(|job| Step { bound: self.bound(job), job, backward: true });
        steps.extend(all.filter(|step| step.bound < cutoff));
    }

    fn push(&mut self, step: Step) {
        let (times, first) = (self.instance.times_of(step.job), self.tails.len());
        self.tails.extend_from_within(first - times.len()..);
        let mut tail = 0;
        for (after, &time) in self.tails[first..].iter_mut().zip(times).rev() {
            tail = tail.max(*after) + Value::from(time);
            *after = tail;
        }
        self.left -= 1 << step.job;
        self.ending.push(step.job);
    }

    fn pop(&mut self, step: Step) {
        self.tails.truncate(self.tails.len() - self.instance.machines());
        self.left += 1 << step.job;
        self.ending.pop();
    }

    fn order(&self) -> Vec<Job> {
        self.ending.iter().rev().copied().collect()
    }
}
