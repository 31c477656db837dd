//! `fleet` for total flowtime: a beam search as wide as the limit allows, then annealing.
//!
//! The beam is far ahead on long sequences, and annealing on short ones, so the number of jobs in a
//! factory decides how they share the limit.

mod annealing;
mod clock;
mod moves;
mod pilot;
#[cfg(test)]
mod tests;

use flowfleet_flowshop::{Job, Objective, Value, lower_bound};
use moves::Fleet;
use pilot::Pilot;

use crate::Search;

/// With this many jobs in a factory, the beam gets half of the limit.
const EVEN_LENGTH: f64 = 25.0;
/// A pass that is cut off yields nothing, so even the last one is planned to end early.
const LATEST_PASS: f64 = 0.93;
/// An earlier pass gives a good schedule soon, and shows how fast the beam runs.
const EARLY_PASS: f64 = 0.02;
/// The share of uphill steps with which the annealing starts if the beam gets no time.
const MOST_UPHILL: f64 = 0.1;

pub(super) fn run(search: &mut Search) {
    let instance = search.instance;
    let floor = lower_bound(instance, Objective::Flowtime);
    let mut fleet = Fleet::new(instance, search.kernel);
    let mut shortest_first: Vec<Job> = (0..instance.jobs()).collect();
    shortest_first.sort_by_cached_key(|&job| instance.total_time(job));
    fleet.deal(&shortest_first);
    fleet.offer(search);
    if improve(search, fleet, floor) || search.best_value() == floor {
        search.report_optimal();
    }
}

/// Says whether it has tried every schedule that could be better than the best.
fn improve(search: &mut Search, mut fleet: Fleet, floor: Value) -> bool {
    let length = search.instance.jobs() as f64 / fleet.factories() as f64;
    let beam_share = (length / (length + EVEN_LENGTH)).min(LATEST_PASS);
    let mut pilot = Pilot::default();
    let mut until = 0.0;
    while search.best_value() > floor && !search.budget.expired() {
        if pilot.pass(search, fleet.factories(), until) {
            return true;
        }
        if until == beam_share {
            break;
        }
        // A narrow pass may be over before the clock has moved, and then teaches nothing.
        let measured = pilot.clock.read(&mut search.budget) > EARLY_PASS / 2.0 && until > 0.0;
        until = if measured { beam_share } else { EARLY_PASS };
    }
    if !search.budget.expired() {
        fleet.load(&search.best_schedule());
        // The more the beam was trusted, the less of its work should be melted.
        annealing::anneal(
            search,
            fleet,
            pilot.clock,
            MOST_UPHILL * (1.0 - beam_share) * (1.0 - beam_share),
            floor,
        );
    }
    false
}
