//! `fleet`, the project's own solver. It picks a strategy by the objective and the instance's shape.

mod flowtime;
mod makespan;
mod progress;
pub mod tune;

use flowfleet_flowshop::Objective;

use crate::{Algorithm, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("fleet", "Annealing on smoothed prices, and beam search; nothing to tune", run)
        .objectives(Objective::ALL)
        .cost(|instance| {
            0.05 + (instance.jobs() * instance.times().len() / instance.factories()) as f64 * 3e-7
        })
        .with_chance()
        .with_phases()];

fn run(search: &mut Search) {
    match search.objective {
        Objective::Makespan => makespan::run(search),
        Objective::Flowtime => flowtime::run(search),
    }
}
