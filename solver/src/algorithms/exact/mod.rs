//! Branch and bound for any number of factories and both objectives.
//!
//! A heuristic sets a tight first bound. [`assignment`] then branches on the factory of each job, and
//! asks [`sequencing`] what each factory's set of jobs can achieve at best.

mod assignment;
mod flowtime;
mod makespan;
mod sequencing;
mod start;

use flowfleet_flowshop::{Objective, lower_bound};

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
        .cost(|instance| 0.001 + instance.times().len() as f64 * 5e-6)];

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
    let finished = start::improve(search, floor, heuristic_iterations)
        .and_then(|()| if search.best_value() > floor { assignment::exhaust(search, floor) } else { Ok(()) });
    if finished.is_ok() || search.best_value() == floor {
        search.report_optimal();
    }
}

/// Counts a pass of the heuristic or a node of a tree.
fn next_iteration(search: &mut Search) -> Result<(), Stopped> {
    if search.budget.next_iteration() { Ok(()) } else { Err(Stopped) }
}

fn spend(search: &mut Search, cells: usize) -> Result<(), Stopped> {
    if search.budget.expired_after(cells) { Err(Stopped) } else { Ok(()) }
}
