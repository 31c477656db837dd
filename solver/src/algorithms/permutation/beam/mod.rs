//! One pass of beam search over a set of jobs, for either objective. Lanes are the children of a node.
//!
//! Children are scored without being built, and only the survivors become nodes. Among equal guides the
//! better-ranked parent wins, and then the lower job.

mod flowtime;
mod makespan;
mod shortlist;
mod sieve;
#[cfg(test)]
mod tests;
mod tree;

use flowfleet_flowshop::{Instance, Job, Value};
pub(crate) use {flowtime::Level, makespan::Guide};

use crate::{Budget, Kernel};

/// Roughly the most memory that a pass holds.
const MEMORY: usize = 512 << 20;

/// What to search, and how widely.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) kernel: Kernel,
    /// The jobs to sequence, in any order.
    pub(crate) jobs: &'a [Job],
    /// Nodes kept at each level, up to [`Pass::widest`].
    pub(crate) width: usize,
    /// Only sequences of a lower value count; `Value::MAX` if there is none to beat.
    pub(crate) bound: Value,
    /// Heed only cancellation and not the limit, as a run's first schedule must.
    pub(crate) must_finish: bool,
}

/// The result of a pass that was not cut off.
pub(crate) struct Found<T = Vec<Job>> {
    /// The best sequence below the bound, with its value.
    pub(crate) best: Option<(Value, T)>,
    /// The width never cut a child, so no sequence beats `best`, or else the bound.
    pub(crate) exhaustive: bool,
}

impl Pass<'_> {
    /// The greatest width that keeps a pass within its memory, on the widest lanes so that it is the
    /// same on every kernel.
    pub(crate) fn widest(&self) -> usize {
        let (jobs, machines) = (self.jobs.len(), self.instance.machines());
        let node = self.instance.factories().max(6) * machines * size_of::<Value>() + jobs / 8 + 128;
        (MEMORY / (2 * node + jobs * size_of::<u32>())).min(tree::most_nodes(self.instance))
    }

    fn pace<'b, 'a>(&self, budget: &'b mut Budget<'a>) -> Pace<'b, 'a> {
        Pace { budget, must_finish: self.must_finish }
    }
}

/// The budget, as one pass heeds it.
struct Pace<'b, 'a> {
    budget: &'b mut Budget<'a>,
    must_finish: bool,
}

impl Pace<'_, '_> {
    /// Accounts for one node's step of that many `cells`; `None` once the pass is to be given up.
    #[inline(always)]
    fn spend(&mut self, cells: usize) -> Option<()> {
        const OVERHEAD: usize = 100;
        let stop = match self.must_finish {
            true => self.budget.cancelled(),
            false => self.budget.expired_after(cells + OVERHEAD),
        };
        (!stop).then_some(())
    }
}

/// The places of the set bits, ascending.
#[inline(always)]
fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
