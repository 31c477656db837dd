//! Steers the beam: its guide, and the width at which a pass ends on time.

use std::mem;

use flowfleet_flowshop::{Instance, Job, Value};

use crate::{
    Budget, Search,
    algorithms::fleet::clock::Clock,
    algorithms::permutation::beam::{Level, Pass},
};

/// Effort is counted in matrix cells. This much makes an iteration, about as long as one of annealing.
const ITERATION: f64 = 1e6;

/// Knows how much effort the beam gets through in a share of the limit.
#[derive(Default)]
pub(super) struct Pilot {
    pub(super) clock: Clock,
    /// Effort and the share that it took, the older ever less weighted.
    timed: (f64, f64),
    /// Effort since the clock last moved, and since the last iteration.
    untimed: f64,
    uncounted: f64,
}

impl Pilot {
    /// Makes and offers one pass that ends when about the share `until` has passed; of width 1 if it
    /// has already.
    pub(super) fn pass(&mut self, search: &mut Search, factories: usize, until: f64) {
        let (instance, kernel) = (search.instance, search.kernel);
        let node_effort = |left: usize| (4000 + instance.machines() * (left + 60 + 4 * factories)) as f64;
        let steering = &mut |left: usize, nodes: usize, budget: &mut Budget| {
            // The greedy pass is free, so that even a single iteration gives a fair schedule.
            if until > 0.0 {
                self.account(nodes as f64 * node_effort(left), budget)?;
            }
            let width = self.effort_until(until) / (left as f64 * node_effort(left / 2));
            Some(level(instance, factories, left, width as usize))
        };
        let jobs: Vec<Job> = (0..instance.jobs()).collect();
        let pass =
            Pass { instance, kernel, jobs: &jobs, width: usize::MAX, bound: Value::MAX, must_finish: false };
        let found = pass.steered_flowtime(factories, steering, &mut search.budget);
        if let Some((flowtime, sequences)) = found.and_then(|found| found.best) {
            search.offer(flowtime, sequences);
        }
    }

    /// `None` once the run is over.
    fn account(&mut self, effort: f64, budget: &mut Budget) -> Option<()> {
        let before = self.clock.passed();
        let elapsed = self.clock.read(budget) - before;
        if elapsed > 0.0 {
            self.timed = (self.timed.0 / 2.0 + mem::take(&mut self.untimed), self.timed.1 / 2.0 + elapsed);
        }
        self.untimed += effort;
        self.uncounted += effort;
        while self.uncounted >= ITERATION {
            self.uncounted -= ITERATION;
            budget.next_iteration().then_some(())?;
        }
        Some(())
    }

    fn effort_until(&self, share: f64) -> f64 {
        let (effort, elapsed) = self.timed;
        // Until the clock has moved, all that is known is that the effort so far took less than a step.
        let speed = (effort / elapsed.max(f64::MIN_POSITIVE)).max(self.untimed / self.clock.step());
        (share - self.clock.passed()) * speed - self.untimed
    }
}

/// The guide estimates a node's final flowtime: idle time on a machine delays the factory's later jobs
/// whenever that machine is critical, which early in a sequence is more often so for the first machines.
/// Work placed counts a little, since short jobs should go first.
fn level(instance: &Instance, factories: usize, left: usize, width: usize) -> Level {
    let [jobs, machines, factories] =
        [instance.jobs(), instance.machines(), factories].map(|count| count as f64);
    let delayed = ((left - 1) as f64 / factories + 1.0) / machines;
    let (weight, first_tilt) = if factories > 1.0 { (1.3, 0.55) } else { (1.05, 0.38) };
    let rest = left as f64 / jobs;
    let tilt = first_tilt * rest - 0.15 * (1.0 - rest);
    let per_idle = [1.0 + tilt, 1.0 - tilt].map(|half| weight * half * delayed);
    Level { width, per_flowtime: 1.0, per_work: 0.04 * jobs / factories / machines, per_idle }
}
