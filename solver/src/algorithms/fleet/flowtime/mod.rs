//! `fleet` for total flowtime: a beam search as wide as the limit allows, then annealing.

mod annealing;
mod moves;
mod pilot;
mod plan;
#[cfg(test)]
mod tests;

use annealing::anneal;
use flowfleet_flowshop::{Job, Objective, Value, lower_bound};
use moves::Fleet;
use pilot::Pilot;
use plan::{EARLY_PASS, Plan};

use super::{FEW_JOBS, WARM_UP_ITERATIONS, clock::Clock};
use crate::{Search, algorithms::exact::exhaust};

pub(super) fn run(search: &mut Search) {
    let instance = search.instance;
    let floor = lower_bound(instance, Objective::Flowtime);
    let mut fleet = Fleet::new(instance, search.kernel);
    let plan = Plan::new(instance, fleet.factories());
    let mut shortest_first: Vec<Job> = (0..instance.jobs()).collect();
    shortest_first.sort_by_cached_key(|&job| instance.total_time(job));
    fleet.deal(&shortest_first);
    fleet.offer(search);
    if instance.jobs() <= FEW_JOBS {
        anneal(search, fleet, Clock::default(), &plan, floor, WARM_UP_ITERATIONS);
        if search.best_value() > floor && exhaust(search, floor) {
            search.report_optimal();
        }
    } else {
        let clock = beam(search, fleet.factories(), plan.beam_share, floor);
        if !search.budget.expired() {
            fleet.load(&search.best_schedule());
            anneal(search, fleet, clock, &plan, floor, usize::MAX);
        }
    }
    if search.best_value() == floor {
        search.report_optimal();
    }
}

/// A greedy pass, early ones that show the speed, and one that ends at `share` of the limit.
fn beam(search: &mut Search, factories: usize, share: f64, floor: Value) -> Clock {
    let mut pilot = Pilot::default();
    let (mut until, mut last) = (0.0, false);
    while search.best_value() > floor && !search.budget.expired() {
        pilot.pass(search, factories, until);
        if last {
            break;
        }
        // A narrow pass may be over before the clock has moved, and then teaches nothing.
        last = pilot.clock.read(&mut search.budget) > EARLY_PASS / 2.0 && until > 0.0;
        until = if last { share } else { EARLY_PASS };
    }
    pilot.clock
}
