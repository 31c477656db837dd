//! `fleet` for makespan: NEH2, beam search if there is one factory, then annealing. Small instances
//! get BSIG and branch and bound instead, and those of two factories a proof after a short annealing.

mod annealer;
mod balance;
mod beam;
mod course;
mod energy;
mod fitness;
mod rivals;
mod scale;
mod screen;
mod shift;
#[cfg(test)]
mod tests;
mod trade;
mod tuning;
mod visit;

use std::ops::ControlFlow;

use flowfleet_flowshop::{Objective, Value, lower_bound};

use self::{annealer::Annealer, scale::Scale};
use super::{FEW_JOBS, WARM_UP_ITERATIONS, clock::Clock};
use crate::{
    Search,
    algorithms::{
        distributed::{bsig, neh2},
        exact::{exhaust, halves},
    },
    kernels::{
        Evaluator,
        lanes::{Simd, WithSimd, dispatch},
        makespan::kernel_for,
    },
};

/// Branch and bound also beats annealing on up to this many jobs, in factories of up to this length.
const TREE_JOBS: usize = 22;
const TREE_LENGTH: usize = 5;
/// A proof by [`halves`] takes time in proportion to its cells times the machines. Annealing first gets about
/// a third of that time, at a visit for every so many, but no less than it needs to set a good bound.
const PROOF_WORK_PER_VISIT: usize = 1000;
const FEWEST_VISITS: usize = 10_000;

pub(super) fn run(search: &mut Search) {
    let floor = lower_bound(search.instance, Objective::Makespan);
    let (jobs, factories) = (search.instance.jobs(), search.instance.factories());
    let is_small = jobs <= FEW_JOBS || jobs <= TREE_JOBS.min(TREE_LENGTH * factories);
    let proven = if is_small { prove(search, floor) } else { improve(search, floor) };
    if proven || search.best_value() == floor {
        search.report_optimal();
    }
}

/// Says whether it has ruled out every better schedule. In factories this short, BSIG finds a good bound
/// sooner than annealing.
fn prove(search: &mut Search, floor: Value) -> bool {
    let iterations = WARM_UP_ITERATIONS << (search.instance.jobs().saturating_sub(FEW_JOBS) / 2);
    bsig::warm_up(search, floor, iterations as u64);
    search.best_value() > floor && !search.budget.expired() && exhaust(search, floor)
}

/// Says whether it has ruled out every better schedule, which annealing alone cannot.
fn improve(search: &mut Search, floor: Value) -> bool {
    let Some(start) = neh2(search, &mut Evaluator::new(search.instance, search.kernel)) else { return false };
    start.offer(search);
    let mut clock = Clock::default();
    if search.instance.factories() == 1 && beam::run(search, &mut clock, floor) {
        return true;
    }
    let proof_work = halves::cells(search.instance).map(|cells| cells * search.instance.machines());
    let handover = proof_work.map(|work| FEWEST_VISITS.max(work / PROOF_WORK_PER_VISIT));
    anneal(search, clock, floor, handover).is_break() && exhaust(search, floor)
}

/// See [`Annealer::run`].
fn anneal(search: &mut Search, clock: Clock, floor: Value, handover: Option<usize>) -> ControlFlow<()> {
    struct Anneal<'s, 'a> {
        search: &'s mut Search<'a>,
        scale: Scale,
        clock: Clock,
        floor: Value,
        handover: Option<usize>,
    }

    impl WithSimd for Anneal<'_, '_> {
        type Output = ControlFlow<()>;

        fn run<S: Simd>(self, simd: S) -> Self::Output {
            Annealer::new(simd, self.search, self.scale).run(self.clock, self.floor, self.handover)
        }
    }

    if search.best_value() == floor || search.budget.expired() {
        return ControlFlow::Continue(());
    }
    let scale = Scale::of(search.instance);
    let kernel = kernel_for(search.instance, search.kernel, scale.largest);
    dispatch(kernel, scale.largest, Anneal { search, scale, clock, floor, handover })
}
