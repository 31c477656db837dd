//! What makes one set of constants suit any processing times.

use flowfleet_flowshop::{Instance, Value};

use crate::kernels::makespan::makespan_bound;

/// The standard deviation of times that are uniform on 1 to 99, for which the constants were tuned.
const TUNED_SPREAD: f64 = 28.6;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Times are multiplied by this, so that prices in whole numbers are fine enough.
    pub(super) factor: Value,
    /// What one time unit of the tuning instances amounts to here.
    pub(super) unit: f64,
    /// How far from level a makespan can be and still be told apart in the lanes.
    pub(super) reach: Value,
    /// No lane holds more than this.
    pub(super) largest: Value,
}

impl Scale {
    pub(super) fn of(instance: &Instance) -> Self {
        let (spread, bound) = (spread(instance).max(0.25), makespan_bound(instance));
        let longest = instance.times().iter().copied().max().map_or(0, Value::from);
        let with = |factor: Value| {
            let unit = spread * factor as f64 / TUNED_SPREAD;
            let reach = (3 * factor * longest).max((300.0 * unit) as Value);
            Self {
                factor,
                unit,
                reach,
                largest: (factor * bound + 2 * reach).max(super::energy::SPAN * reach),
            }
        };
        // Sixteen-bit lanes are twice as fast, which is worth prices half as fine.
        let wanted = (TUNED_SPREAD / spread).round().max(1.0) as Value;
        let narrow =
            (wanted.div_ceil(2)..=wanted).rev().map(with).find(|scale| scale.largest < u16::MAX.into());
        narrow.unwrap_or_else(|| with(wanted))
    }
}

/// How much jobs differ in the ways that the order can exploit: the deviation of the times from what
/// their job's and their machine's mean predict, plus a little of the differences between jobs.
fn spread(instance: &Instance) -> f64 {
    let (jobs, machines) = (instance.jobs() as f64, instance.machines() as f64);
    let mut machine_means = vec![0.0; instance.machines()];
    for job in 0..instance.jobs() {
        for (mean, &time) in machine_means.iter_mut().zip(instance.times_of(job)) {
            *mean += f64::from(time) / jobs;
        }
    }
    let mean = machine_means.iter().sum::<f64>() / machines;
    let (mut within, mut between) = (0.0, 0.0);
    for job in 0..instance.jobs() {
        let size = instance.total_time(job) as f64 / machines - mean;
        between += size * size / jobs;
        for (machine_mean, &time) in machine_means.iter().zip(instance.times_of(job)) {
            let residual = f64::from(time) - machine_mean - size;
            within += residual * residual / (jobs * (machines - 1.0).max(1.0));
        }
    }
    (within + 0.1 * between).sqrt()
}
