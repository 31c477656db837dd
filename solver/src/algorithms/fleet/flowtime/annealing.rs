//! Simulated annealing whose temperature follows a falling share of uphill steps, so that it suits any
//! times.

use flowfleet_flowshop::Value;

use super::{moves::Fleet, plan::Plan};
use crate::{Search, algorithms::fleet::clock::Clock};

const STEPS_PER_ITERATION: usize = 16;
/// The last share of uphill steps, relative to the first.
const COOLING: f64 = 0.06;
/// How much an uphill step lowers the temperature. Other steps raise it, so that the two balance at the
/// wanted share.
const GAIN: f64 = 0.02;

/// Improves `fleet` until the flowtime is down to `floor`, or the budget or the `iterations` end.
pub(super) fn anneal(
    search: &mut Search,
    mut fleet: Fleet,
    mut clock: Clock,
    plan: &Plan,
    floor: Value,
    iterations: usize,
) {
    let start = clock.read(&mut search.budget);
    let step_cells = 16 * search.instance.times().len() / fleet.factories();
    let mut temperature = plan.temperature;
    for _ in 0..iterations {
        if search.best_value() == floor || !search.budget.next_iteration() {
            return;
        }
        let progress = (clock.read(&mut search.budget) - start) / (1.0 - start);
        let wanted = plan.uphill * libm::pow(COOLING, progress);
        for _ in 0..STEPS_PER_ITERATION {
            if search.budget.expired_after(step_cells) {
                return;
            }
            let (before, allowance) =
                (fleet.flowtime(), -temperature * libm::log(1.0 - search.chance.unit()));
            fleet.step(allowance as Value, &mut search.chance, &search.budget);
            fleet.offer(search);
            let change = if fleet.flowtime() > before { 1.0 - GAIN } else { 1.0 + GAIN * wanted };
            // On a plateau nothing is uphill, and the temperature would rise without end.
            temperature = (temperature * change).min(floor as f64 / 64.0);
        }
    }
}
