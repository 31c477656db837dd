//! The makespan strategy: NEH2, beam search if there is one factory, then annealing.

mod annealer;
mod beam;
mod climate;
mod energy;
mod fitness;
mod scale;
mod shift;
mod trade;

use flowfleet_flowshop::{Objective, Value, lower_bound};

use self::{annealer::Annealer, scale::Scale};
use super::progress::Progress;
use crate::{
    Search,
    algorithms::distributed::neh2,
    kernels::{
        Evaluator,
        lanes::{Simd, WithSimd, dispatch},
    },
};

pub(super) fn run(search: &mut Search) {
    let instance = search.instance;
    let Some(start) = neh2(search, &mut Evaluator::new(instance, search.kernel)) else { return };
    start.offer(search);
    let mut floor = lower_bound(instance, Objective::Makespan);
    let mut progress = Progress::default();
    if instance.factories() == 1 && search.best_value() > floor && beam::run(search, &mut progress) {
        floor = search.best_value();
    }
    if search.best_value() > floor {
        let scale = Scale::of(instance);
        dispatch(search.kernel, scale.largest, Anneal { search, scale, floor, progress });
    }
    if search.best_value() <= floor {
        search.report_optimal();
    }
}

struct Anneal<'s, 'a> {
    search: &'s mut Search<'a>,
    scale: Scale,
    floor: Value,
    progress: Progress,
}

impl WithSimd for Anneal<'_, '_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        Annealer::new(simd, self.search, self.scale).run(self.floor, self.progress);
    }
}
