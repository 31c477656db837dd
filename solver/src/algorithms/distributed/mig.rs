//! The modified iterated greedy of Lin, Ying and Huang: a destruction of random size, a falling
//! temperature and no local search.

use std::{cmp::Reverse, mem};

use flowfleet_flowshop::Instance;

use super::{
    neh::neh2,
    solution::{Solution, remove_random},
};
use crate::{Algorithm, Fidelity, Parameter, Search, algorithms::acceptance::accepts, kernels::Evaluator};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("mig", "Iterated greedy with a falling temperature and no local search", run)
        .source(
            "Lin, Ying and Huang (2013), International Journal of Production Research 51",
            Fidelity::Secondary,
        )
        .parameters(&[
            Parameter::integer("d_min", 2, 1, 1000, "fewest jobs removed in an iteration"),
            Parameter::integer("d_max", 7, 1, 1000, "most jobs removed; d_min if that is larger"),
            Parameter::real("temperature", 5.0, 0.0, 1e9, "at the start, in the instance's units of time"),
            Parameter::real("cooling", 0.9, 0.0, 1.0, "factor on the temperature after each period"),
            Parameter::integer("period", 1000, 1, 1_000_000_000, "iterations at each temperature"),
        ])
        .with_chance()
        .with_clock()
        .cost(iteration_cost_ms)];

fn iteration_cost_ms(instance: &Instance) -> f64 {
    0.001 + (instance.machines() * (instance.jobs() + 20 * instance.factories())) as f64 * 2e-6
}

fn run(search: &mut Search) {
    let (jobs, cells) = (search.instance.jobs(), search.instance.times().len());
    let fewest = search.integer("d_min");
    let sizes = search.integer("d_max").saturating_sub(fewest) + 1;
    let (cooling, period) = (search.real("cooling"), search.integer("period") as u64);
    let mut temperature = search.real("temperature");

    let evaluator = &mut Evaluator::new(search.instance, search.kernel);
    let Some(mut current) = neh2(search, evaluator) else { return };
    current.offer(search);
    let mut trial = Solution::empty(current.len());
    let (mut longest_first, mut removed) = (Vec::new(), Vec::new());
    while search.budget.next_iteration() {
        trial.clone_from(&current);
        longest_first.clear();
        longest_first.extend((0..trial.len()).filter(|&factory| !trial[factory].is_empty()));
        longest_first.sort_by_key(|&factory| Reverse(trial[factory].makespan()));
        for count in 0..jobs.min(fewest + search.chance.below(sizes)) {
            if search.budget.expired_after(cells) {
                return;
            }
            removed.push(match longest_first.get(count) {
                Some(&factory) => remove_random(&mut trial[factory], evaluator, &mut search.chance),
                None => trial.remove_random(evaluator, &mut search.chance),
            });
        }
        for job in removed.drain(..) {
            if search.budget.expired_after(cells) {
                return;
            }
            trial.place(evaluator, job);
        }
        trial.offer(search);
        if accepts(trial.makespan(), current.makespan(), temperature, &mut search.chance) {
            mem::swap(&mut current, &mut trial);
            current.keep(evaluator);
        }
        if search.budget.iterations().is_multiple_of(period) {
            temperature *= cooling;
        }
    }
}
