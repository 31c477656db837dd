//! The constants of the annealing, as functions of the instance's shape.
//!
//! They were fitted by regression on randomised settings, over the first six Taillard instances of each
//! size with 2 to 7 factories. The optimum is broad: a fifth more or less of any of them changes little.

use flowfleet_flowshop::{Instance, Value};

use super::{
    energy::{Energy, SLOPE},
    scale::Scale,
};

/// Temperature and softness fall to zero over this last part of an annealing.
const QUENCH: f64 = 0.04;
/// Exchanges are priced in full for factories of up to this many jobs.
const SHORT_FACTORY: f64 = 20.0;

const MOST_OTHERS: usize = 6;
const MOST_RIVALS: usize = 16;

pub(super) struct Tuning {
    scale: Scale,
    factories: usize,
    /// From 1 for 20 jobs to nearly 0 for 50. So few jobs can be sampled almost exhaustively, and the
    /// optimum is then seldom the tightest schedule, so the search runs hotter and looks more to
    /// whether every factory beats the best makespan.
    tininess: f64,
    /// At the start and at the end of an annealing.
    temperatures: [f64; 2],
    softnesses: [f64; 2],
    /// Visits after which annealing anew gains more than annealing longer.
    pub(super) visits: f64,
    visits_per_rival: f64,
    /// Moves within a factory run this much colder than those between factories.
    pub(super) shift_cooling: f64,
    /// How many other factories a visit considers.
    pub(super) others: usize,
    /// The share of those that it tries, and the mean luck in that choice.
    pub(super) trade_share: f64,
    pub(super) luck: f64,
    /// The share of the tries that price an exchange in full.
    pub(super) exact_share: f64,
    /// By how much an estimate may miss the bound and still be followed up: in time for the next link of a
    /// chain, and in energy for a partner and for the other half of its exchange.
    pub(super) chain_slack: i64,
    pub(super) exchange_slack: i64,
    pub(super) receiving_slack: i64,
}

impl Tuning {
    pub(super) fn new(instance: &Instance, scale: Scale) -> Self {
        let [jobs, machines, factories] =
            [instance.jobs(), instance.machines(), instance.factories()].map(|count| count as f64);
        // Each is 1 for four factories of 25 jobs on 20 machines.
        let length = |power| libm::pow((jobs / factories / 25.0).clamp(0.1, 12.0), power);
        let depth = |power| libm::pow(machines / 20.0, power);
        let width = libm::pow((factories / 4.0).min(2.0), -0.2);
        let tininess = libm::pow(20.0 / jobs, 3.0).min(1.0);
        let heat = scale.unit * width * (1.0 + 0.7 * tininess);
        let slack = |time: f64| (time * scale.unit) as i64;
        Self {
            scale,
            factories: instance.factories(),
            tininess,
            temperatures: [3.0 * heat * length(-0.24) * depth(0.5), 1.4 * heat * length(-0.4) * depth(0.6)],
            softnesses: [5.2 * length(0.25), 1.4]
                .map(|softness| softness * scale.unit * depth(0.25) * (1.0 - 0.6 * tininess)),
            visits: 1000.0 * libm::pow((jobs / 20.0).max(1.0), 9.0),
            visits_per_rival: (4.5 * jobs * machines * machines * factories).max(10_000.0),
            shift_cooling: 0.9 * length(-0.15).min(1.0),
            others: (instance.factories() - 1).min(MOST_OTHERS),
            trade_share: 0.25 + 0.1 * tininess,
            luck: 17.0 * scale.unit,
            exact_share: if jobs / factories <= SHORT_FACTORY { 0.4 } else { 0.0 },
            chain_slack: slack(12.0),
            exchange_slack: slack(28.0) * SLOPE,
            receiving_slack: slack(8.0) * SLOPE,
        }
    }

    /// At `age`, from 0 to 1.
    pub(super) fn temperature(&self, age: f64) -> f64 {
        fading(self.temperatures, age)
    }

    /// Rounded by a random `dither` in [0, 1), so that the mean is right.
    pub(super) fn softness(&self, age: f64, dither: f64) -> Value {
        (fading(self.softnesses, age) + dither) as Value
    }

    /// A factory's energy, from its `lag`, the `mean` makespan of all and the `best` one so far.
    pub(super) fn energy(&self, age: f64, [mean, best]: [f64; 2], lag: f64, dither: f64) -> Energy {
        let Scale { unit, reach, .. } = self.scale;
        if self.factories == 1 {
            return Energy::new(mean as Value, [reach; 2], reach, [SLOPE; 2]);
        }
        let level = best + (mean - best) * 0.4 * (1.0 - self.tininess) - unit;
        // One long job can hold the best makespan far above the mean; its factory must stay within reach.
        let level = level.max(best - reach as f64 / 2.0);
        // Being level matters only at the end. A factory that lags gets a lower level and steeper slopes.
        let (pressure, gentleness) = (lag * age, 0.65 - 0.25 * age);
        let under = (gentleness + (1.0 - gentleness) / self.factories as f64) * (1.0 - 0.3 * self.tininess);
        let slopes =
            [under, 1.0].map(|slope| (SLOPE as f64 * slope * (1.0 + 0.02 * pressure) + dither) as i64);
        let margins = [40.0, 60.0].map(|time| (time * unit) as Value);
        Energy::new((level - 4.0 * pressure * unit) as Value, margins, reach, slopes)
    }

    /// How many rivals an annealing of so many `visits` can afford.
    pub(super) fn rivals(&self, visits: f64) -> usize {
        ((visits / self.visits_per_rival) as usize).clamp(1, MOST_RIVALS)
    }
}

fn fading([start, end]: [f64; 2], age: f64) -> f64 {
    (start + (end - start) * age) * ((1.0 - age) / QUENCH).min(1.0)
}
