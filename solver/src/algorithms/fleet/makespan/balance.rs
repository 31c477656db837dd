//! Which factories keep ending after the others.
//!
//! An energy steep enough to hold all factories level would refuse most moves, and under a gentle one
//! some factory settles well above the rest. So the energy is gentle, and presses on lasting lags alone.

/// A lag is the mean of about this many iterations.
const MEMORY: f64 = 80.0;
/// No observation counts for more than this, in units of the tuning instances.
const LARGEST_LAG: f64 = 20.0;

#[derive(Clone)]
pub(super) struct Balance {
    unit: f64,
    lags: Vec<f64>,
}

impl Balance {
    pub(super) fn new(factories: usize, unit: f64) -> Self {
        Self { unit, lags: vec![0.0; factories] }
    }

    /// Notes that `factory` ends this much `after_mean`, and gives its lag of late in tuning units.
    pub(super) fn observe(&mut self, factory: usize, after_mean: f64) -> f64 {
        let lag = &mut self.lags[factory];
        *lag += ((after_mean / self.unit).clamp(-LARGEST_LAG, LARGEST_LAG) - *lag) / MEMORY;
        *lag
    }
}
