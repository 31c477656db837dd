//! Depth-first search over the factory of each job.
//!
//! More jobs never make a factory better, so a branch ends once the sets that it has assigned cannot
//! be ordered well enough. The same sets recur in many branches, and what is known of them is kept.

use std::{cmp::Reverse, ops::ControlFlow};

use flowfleet_flowshop::{Instance, Job, Objective, Value, lower_bound};

use super::{
    Stopped,
    flowtime::FlowtimeTree,
    makespan::MakespanTree,
    next_iteration,
    sequencing::{Sequencer, Tree},
    spend,
};
use crate::Search;

/// Bit k stands for the job that is assigned k-th.
type Set = u128;

pub(super) const MOST_JOBS: usize = Set::BITS as usize;
/// The memory holds two to this power of sets, in 8 MB.
const MEMORY_BITS: usize = 18;

/// Offers every schedule that beats the best so far, until none is left or one reaches `floor`.
pub(super) fn exhaust(search: &mut Search, floor: Value) -> Result<(), Stopped> {
    match search.objective {
        Objective::Makespan => exhaust_with(MakespanTree::new(search.instance), search, floor),
        Objective::Flowtime => exhaust_with(FlowtimeTree::new(search.instance), search, floor),
    }
}

fn exhaust_with(tree: impl Tree, search: &mut Search, floor: Value) -> Result<(), Stopped> {
    let instance = search.instance;
    let mut sequencer = Sequencer::new(tree);
    let mut jobs: Vec<Job> = (0..instance.jobs()).collect();
    if instance.factories() == 1 {
        return sequencer.improve(&jobs, search.best_value(), search, &mut |search, value, order| {
            search.offer(value, [order]);
            if value > floor { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
    jobs.sort_by_cached_key(|&job| Reverse(instance.total_time(job)));
    let mut flowtime_floors = Vec::new();
    if search.objective == Objective::Flowtime {
        for assigned in 1..=jobs.len() {
            spend(search, 10 * instance.times().len())?;
            flowtime_floors.push(least_flowtime(instance, &jobs[assigned..]));
        }
    }
    let memory = vec![(0, 0, 0); 1 << MEMORY_BITS.min(jobs.len())];
    Assignment { search, sequencer, floor, jobs, flowtime_floors, factories: Vec::new(), memory }.explore(0)
}

/// A bound on what `jobs` add to the flowtime of any schedule of the others.
fn least_flowtime(instance: &Instance, jobs: &[Job]) -> Value {
    let rows: Vec<_> = jobs.iter().map(|&job| instance.times_of(job)).collect();
    let alone = Instance::from_rows(&rows).and_then(|alone| alone.with_factories(instance.factories()));
    alone.map_or(0, |alone| lower_bound(&alone, Objective::Flowtime))
}

struct Assignment<'s, 'a, T> {
    search: &'s mut Search<'a>,
    sequencer: Sequencer<T>,
    floor: Value,
    /// In the order of assignment: the longest first, since they rule out most.
    jobs: Vec<Job>,
    /// For each of those, the [`least_flowtime`] of the jobs after it.
    flowtime_floors: Vec<Value>,
    /// The factories in use, each with a value that its set can reach: for flowtime, the least.
    factories: Vec<(Set, Value)>,
    /// Sets, each with a value that it cannot beat and one that it can reach. A set evicts any other
    /// from its place. Plain numbers, because then the system provides the zeros page by page.
    memory: Vec<(Set, Value, Value)>,
}

impl<T: Tree> Assignment<'_, '_, T> {
    fn explore(&mut self, assigned: usize) -> Result<(), Stopped> {
        next_iteration(self.search)?;
        if assigned == self.jobs.len() {
            while self.can_beat_best()? {
                self.offer()?;
            }
            return Ok(());
        }
        // Factories are alike, so only the first empty one is tried.
        let used = self.factories.len();
        if used < self.search.instance.factories() {
            self.factories.push((0, 0));
        }
        for factory in (0..self.factories.len()).rev() {
            if !self.can_beat_best()? {
                break;
            }
            let before = self.factories[factory];
            let set = before.0 | 1 << assigned;
            if let Some(value) = self.value_below(set, self.cutoff(factory, assigned))? {
                self.factories[factory] = (set, value);
                self.explore(assigned + 1)?;
                self.factories[factory] = before;
            }
            self.factories.truncate(used);
        }
        self.factories.truncate(used);
        Ok(())
    }

    /// What `factory` must stay below once it has taken the job at `index`.
    fn cutoff(&self, factory: usize, index: usize) -> Value {
        match self.search.objective {
            Objective::Makespan => self.search.best_value(),
            Objective::Flowtime => {
                let elsewhere = self.value() - self.factories[factory].1 + self.flowtime_floors[index];
                self.search.best_value().saturating_sub(elsewhere)
            }
        }
    }

    fn value(&self) -> Value {
        let values = self.factories.iter().map(|&(_, value)| value);
        match self.search.objective {
            Objective::Makespan => values.max().unwrap_or(0),
            Objective::Flowtime => values.sum(),
        }
    }

    /// The best value may have fallen since the factories were last ordered.
    fn can_beat_best(&mut self) -> Result<bool, Stopped> {
        let best = self.search.best_value();
        if best == self.floor {
            return Ok(false);
        }
        for factory in 0..self.factories.len() {
            let (set, reached) = self.factories[factory];
            if reached >= best {
                let Some(value) = self.value_below(set, best)? else { return Ok(false) };
                self.factories[factory].1 = value;
            }
        }
        Ok(self.value() < best)
    }

    /// A value below `cutoff` that `set` can reach, if there is one.
    fn value_below(&mut self, set: Set, cutoff: Value) -> Result<Option<Value>, Stopped> {
        let folded = (0..self.jobs.len()).step_by(MEMORY_BITS).fold(0, |folded, shift| folded ^ set >> shift);
        let place = folded as usize & (self.memory.len() - 1);
        if self.memory[place].0 != set {
            self.memory[place] = (set, 0, Value::MAX);
        }
        let (_, unbeaten, reached) = self.memory[place];
        if unbeaten < cutoff && cutoff <= reached {
            match self.order_below(set, cutoff)? {
                Some((value, _)) if self.search.objective == Objective::Flowtime => {
                    self.memory[place] = (set, value, value);
                }
                Some((value, _)) => self.memory[place].2 = value,
                None => self.memory[place].1 = cutoff,
            }
        }
        Ok(Some(self.memory[place].2).filter(|&reached| reached < cutoff))
    }

    fn order_below(&mut self, set: Set, cutoff: Value) -> Result<Option<(Value, Vec<Job>)>, Stopped> {
        let members = self.jobs.iter().enumerate().filter(|&(index, _)| set >> index & 1 == 1);
        let jobs: Vec<Job> = members.map(|(_, &job)| job).collect();
        self.sequencer.order_below(&jobs, cutoff, self.search)
    }

    /// The memory holds no orders, so this finds them again.
    fn offer(&mut self) -> Result<(), Stopped> {
        let mut sequences = Vec::new();
        for factory in 0..self.factories.len() {
            let (set, reached) = self.factories[factory];
            let (value, order) = self.order_below(set, reached + 1)?.expect("the set has reached this value");
            self.factories[factory].1 = value;
            sequences.push(order);
        }
        self.search.offer(self.value(), sequences);
        Ok(())
    }
}
