//! Branch and bound for any number of factories and both objectives.
//!
//! A heuristic sets a tight first bound. [`assignment`] then branches on the factory of each job, and
//! asks [`sequencing`] what each factory's set of jobs can achieve at best. Two factories with few
//! jobs have a quicker way to the least makespan, in [`halves`].

mod assignment;
mod flowtime;
pub(super) mod halves;
mod makespan;
mod sequencing;
mod start;

use flowfleet_flowshop::{Objective, Value, lower_bound};

use super::distributed::ig::iteration_cost_ms;
use crate::{Algorithm, Parameter, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("exact", "Branch and bound that proves the optimum of small instances", run)
        .objectives(Objective::ALL)
        .parameters(&[Parameter::integer(
            "warm_up",
            2,
            0,
            1_000_000,
            "iterations of the heuristic before the tree, divided by n²",
        )])
        .with_chance()
        .with_clock()
        .cost(iteration_cost_ms)];

/// The budget ended before the search did.
struct Stopped;

fn run(search: &mut Search) {
    let floor = lower_bound(search.instance, search.objective);
    let jobs = search.instance.jobs();
    // No tree beyond this size could be finished, so the heuristic gets all the time.
    let heuristic_iterations = if jobs <= assignment::MOST_JOBS {
        search.integer("warm_up").saturating_mul(jobs * jobs)
    } else {
        usize::MAX
    };
    let warmed_up = start::improve(search, floor, heuristic_iterations).is_ok();
    if search.best_value() == floor || (warmed_up && exhaust(search, floor)) {
        search.report_optimal();
    }
}

/// The tree alone, from the best schedule offered so far; says whether the best is now proven optimal.
/// No value is below `floor`. Each node counts as an iteration.
pub(super) fn exhaust(search: &mut Search, floor: Value) -> bool {
    if search.objective == Objective::Makespan && halves::cells(search.instance).is_some() {
        return halves::exhaust(search).is_ok();
    }
    search.instance.jobs() <= assignment::MOST_JOBS && assignment::exhaust(search, floor).is_ok()
}

/// Counts a pass of the heuristic or a node of a tree.
fn next_iteration(search: &mut Search) -> Result<(), Stopped> {
    if search.budget.next_iteration() { Ok(()) } else { Err(Stopped) }
}

fn spend(search: &mut Search, cells: usize) -> Result<(), Stopped> {
    if search.budget.expired_after(cells) { Err(Stopped) } else { Ok(()) }
}
