//! `fleet` for makespan: NEH2, beam search if there is one factory, then annealing. Small instances
//! end in branch and bound.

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

use flowfleet_flowshop::{Objective, Value, lower_bound};

use self::{annealer::Annealer, scale::Scale};
use super::{FEW_JOBS, WARM_UP_ITERATIONS, clock::Clock};
use crate::{
    Search,
    algorithms::{distributed::neh2, exact::exhaust},
    kernels::{
        Evaluator,
        lanes::{Simd, WithSimd, dispatch},
        makespan::kernel_for,
    },
};

/// Branch and bound also beats annealing on up to this many jobs, in factories of up to this length.
const TREE_JOBS: usize = 22;
const TREE_LENGTH: usize = 5;

pub(super) fn run(search: &mut Search) {
    let instance = search.instance;
    let Some(start) = neh2(search, &mut Evaluator::new(instance, search.kernel)) else { return };
    start.offer(search);
    let floor = lower_bound(instance, Objective::Makespan);
    if improve(search, floor) || search.best_value() == floor {
        search.report_optimal();
    }
}

/// Says whether it has ruled out every better schedule.
fn improve(search: &mut Search, floor: Value) -> bool {
    let mut clock = Clock::default();
    let (jobs, factories) = (search.instance.jobs(), search.instance.factories());
    if jobs <= FEW_JOBS || jobs <= TREE_JOBS.min(TREE_LENGTH * factories) {
        let warm_up = WARM_UP_ITERATIONS << (jobs.saturating_sub(FEW_JOBS + 1) / 2);
        anneal(search, clock, floor, warm_up);
        return search.best_value() > floor && exhaust(search, floor);
    }
    if factories == 1 && beam::run(search, &mut clock, floor) {
        return true;
    }
    anneal(search, clock, floor, usize::MAX);
    false
}

fn anneal(search: &mut Search, clock: Clock, floor: Value, iterations: usize) {
    struct Anneal<'s, 'a> {
        search: &'s mut Search<'a>,
        scale: Scale,
        clock: Clock,
        floor: Value,
        iterations: usize,
    }

    impl WithSimd for Anneal<'_, '_> {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            Annealer::new(simd, self.search, self.scale).run(self.clock, self.floor, self.iterations);
        }
    }

    if search.best_value() == floor || search.budget.expired() {
        return;
    }
    let scale = Scale::of(search.instance);
    let kernel = kernel_for(search.instance, search.kernel, scale.largest);
    dispatch(kernel, scale.largest, Anneal { search, scale, clock, floor, iterations });
}
