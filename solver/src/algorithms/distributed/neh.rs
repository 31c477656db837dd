//! NEH for several factories.

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job};

use super::solution::Solution;
use crate::{Algorithm, Fidelity, Search, kernels::Evaluator};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("neh2", "NEH that tries each job in every factory", |search| {
        if let Some(solution) = neh2(search, &mut Evaluator::new(search.instance, search.kernel)) {
            solution.offer(search);
        }
    })
    .source("Naderi and Ruiz (2010), Computers & Operations Research 37", Fidelity::Paper)];

/// The jobs by decreasing total time, the lowest first among equals.
pub(crate) fn by_total_time(instance: &Instance) -> Vec<Job> {
    let mut order: Vec<Job> = (0..instance.jobs()).collect();
    order.sort_by_cached_key(|&job| Reverse(instance.total_time(job)));
    order
}

/// `None` if the run was cancelled.
pub(crate) fn neh2(search: &Search, evaluator: &mut Evaluator) -> Option<Solution> {
    let mut solution = Solution::empty(search.instance.factories());
    for job in by_total_time(search.instance) {
        if search.budget.cancelled() {
            return None;
        }
        solution.place(evaluator, job);
    }
    Some(solution)
}
