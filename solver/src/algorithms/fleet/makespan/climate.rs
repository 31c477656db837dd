//! How temperature and softness fall in the course of one annealing.

use flowfleet_flowshop::{Instance, Value};

use super::super::tune::par;
use super::scale::Scale;
use crate::Chance;

pub(super) struct Climate {
    pub(super) hot: f64,
    cold: f64,
    soft: (f64, f64),
    base: (f64, f64),
    quench: f64,
    curve: f64,
}

pub(super) struct Weather {
    pub(super) temperature: f64,
    pub(super) softness: Value,
    pub(super) base_slope: i64,
}

impl Climate {
    pub(super) fn new(instance: &Instance, scale: Scale) -> Self {
        let length = instance.jobs() as f64 / instance.factories() as f64 / 25.0;
        let depth = instance.machines() as f64 / 20.0;
        let f = instance.factories() as f64 / 4.0;
        let shape = |a: f64, b: f64, c: f64| {
            scale.unit * libm::pow(length, a) * libm::pow(depth, b) * libm::pow(f.min(2.0), c)
        };
        Self {
            hot: par("hot", 3.3) * shape(par("hotL", -0.3), par("hotM", 0.5), par("hotF", -0.2)),
            cold: par("cold", 1.0) * shape(par("coldL", -0.35), par("coldM", 0.6), par("coldF", -0.2)),
            soft: (
                par("Ka", 4.0) * shape(par("KL", 0.0), par("KM", 0.0), 0.0),
                par("Kb", 1.5) * shape(par("KL", 0.0), par("KM", 0.0), 0.0),
            ),
            base: (8.0 * (1.0 - par("lv0", 0.45)), 8.0 * (1.0 - par("lv1", 0.45))),
            quench: par("qu", 30.0),
            curve: par("curve", 0.0),
        }
    }

    /// At `age`, from 0 to 1. What must be whole is rounded at random, so that its mean is right.
    pub(super) fn at(&self, age: f64, chance: &mut Chance) -> Weather {
        let between = |(from, to): (f64, f64)| from + (to - from) * age;
        let quench = ((1.0 - age) * self.quench).min(1.0);
        let bent = age + self.curve * age * (1.0 - age);
        Weather {
            temperature: (self.hot + (self.cold - self.hot) * bent) * quench,
            softness: (between(self.soft) * quench + chance.unit()) as Value,
            base_slope: ((between(self.base) + chance.unit()) as i64).clamp(1, 8),
        }
    }
}
