//! `fleet`, the project's own solver. It picks a strategy by the objective and the instance's shape.

mod clock;
mod flowtime;
mod makespan;

use flowfleet_flowshop::Objective;

use crate::{Algorithm, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("fleet", "Annealing on smoothed prices, and beam search; nothing to tune", run)
        .objectives(Objective::ALL)
        .revision(2)
        .cost(|instance| 0.02 + instance.times().len() as f64 * 4e-5)
        .with_chance()
        .with_phases()];

/// Up to this many jobs, branch and bound needs only milliseconds once a heuristic has set its bound.
const FEW_JOBS: usize = 10;
const WARM_UP_ITERATIONS: usize = 50;

fn run(search: &mut Search) {
    match search.objective {
        Objective::Makespan => makespan::run(search),
        Objective::Flowtime => flowtime::run(search),
    }
}
