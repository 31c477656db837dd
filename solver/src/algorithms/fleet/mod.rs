//! `fleet`, the project's own solver. It picks a strategy by the objective and the instance's shape.

mod makespan;
mod progress;
pub mod tune;

use crate::{Algorithm, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("fleet", "Annealing on smoothed prices, and beam search; nothing to tune", run)
        .cost(|instance| {
            0.05 + (instance.jobs() * instance.times().len() / instance.factories()) as f64 * 3e-7
        })
        .with_chance()
        .with_phases()];

fn run(search: &mut Search) {
    makespan::run(search);
}
