//! How the beam and the annealing share the limit.
//!
//! The beam is far ahead on long sequences, and annealing on short ones. The beam's guide also takes any
//! machine to be critical at times, so it is misled where one is a clear bottleneck.

use flowfleet_flowshop::Instance;

/// The share at which an early pass ends. It gives a good schedule soon, and shows how fast the beam runs.
pub(super) const EARLY_PASS: f64 = 0.02;
/// A pass that is cut off yields nothing, so even the last one is planned to end early.
const LATEST_PASS: f64 = 0.93;
/// With this many jobs in a factory and no bottleneck, the beam gets half of the limit.
const EVEN_LENGTH: f64 = 25.0;
/// The first share of uphill steps if the beam gets no time.
const MOST_UPHILL: f64 = 0.1;

pub(super) struct Plan {
    /// The share of the limit at which the last pass ends.
    pub(super) beam_share: f64,
    /// The share of the annealing's steps that go uphill at first, and a temperature to start from.
    pub(super) uphill: f64,
    pub(super) temperature: f64,
}

impl Plan {
    pub(super) fn new(instance: &Instance, factories: usize) -> Self {
        let (jobs, machines) = (instance.jobs() as f64, instance.machines() as f64);
        // The mean time, that of the busiest machine, and how far a time lies from its machine's mean.
        let (mut mean, mut busiest, mut spread) = (0.0, 0.0, 0.0);
        for times in instance.machine_major() {
            let times: Vec<f64> = times.map(f64::from).collect();
            let own = times.iter().sum::<f64>() / jobs;
            mean += own / machines;
            busiest = own.max(busiest);
            spread += times.iter().map(|time| (time - own).abs()).sum::<f64>() / (jobs * machines);
        }
        let bottleneck = (busiest - mean) / f64::max(spread, f64::MIN_POSITIVE);
        let length = jobs / factories as f64;
        let beam_share = length / (length + EVEN_LENGTH) / (1.0 + libm::pow(bottleneck, 4.0));
        let beam_share = beam_share.clamp(2.0 * EARLY_PASS, LATEST_PASS);
        // The more the beam is trusted, the less of its work should be melted.
        let uphill = MOST_UPHILL * (1.0 - beam_share) * (1.0 - beam_share);
        Self { beam_share, uphill, temperature: spread / 2.0 }
    }
}
