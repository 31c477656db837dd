//! The acceptance rule of iterated greedy (Ruiz and Stützle, 2007).

use flowfleet_flowshop::{Instance, Value};

use crate::Chance;

/// The constant temperature for the parameter `t`: that many tenths of the mean processing time.
pub(crate) fn temperature(instance: &Instance, t: f64) -> f64 {
    let total: Value = instance.times().iter().copied().map(Value::from).sum();
    t * total as f64 / (10 * instance.times().len()) as f64
}

/// Takes anything no worse without a draw, and a worse value with Metropolis's probability.
pub(crate) fn accepts(new: Value, current: Value, temperature: f64, chance: &mut Chance) -> bool {
    // The platform's `exp` may differ in its last bit, which would break replay.
    new <= current || chance.unit() < libm::exp(-((new - current) as f64) / temperature)
}
