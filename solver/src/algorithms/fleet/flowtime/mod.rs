//! `fleet` for total flowtime: a beam search as wide as the limit allows, then annealing.

mod annealing;
mod clock;
mod moves;
mod pilot;
mod plan;
#[cfg(test)]
mod tests;

use flowfleet_flowshop::{Job, Objective, Value, lower_bound};
use moves::Fleet;
use pilot::Pilot;
use plan::{EARLY_PASS, Plan};

use crate::Search;

pub(super) fn run(search: &mut Search) {
    let instance = search.instance;
    let floor = lower_bound(instance, Objective::Flowtime);
    let mut fleet = Fleet::new(instance, search.kernel);
    let plan = Plan::new(instance, fleet.factories());
    let mut shortest_first: Vec<Job> = (0..instance.jobs()).collect();
    shortest_first.sort_by_cached_key(|&job| instance.total_time(job));
    fleet.deal(&shortest_first);
    fleet.offer(search);
    if improve(search, fleet, &plan, floor) || search.best_value() == floor {
        search.report_optimal();
    }
}

/// Says whether it has tried every schedule that could be better than the best.
fn improve(search: &mut Search, mut fleet: Fleet, plan: &Plan, floor: Value) -> bool {
    let mut pilot = Pilot::default();
    let (mut until, mut last) = (0.0, false);
    while search.best_value() > floor && !search.budget.expired() {
        if pilot.pass(search, fleet.factories(), until) {
            return true;
        }
        if last {
            break;
        }
        // A narrow pass may be over before the clock has moved, and then teaches nothing.
        last = pilot.clock.read(&mut search.budget) > EARLY_PASS / 2.0 && until > 0.0;
        until = if last { plan.beam_share } else { EARLY_PASS };
    }
    if !search.budget.expired() {
        fleet.load(&search.best_schedule());
        annealing::anneal(search, fleet, pilot.clock, plan, floor);
    }
    false
}
