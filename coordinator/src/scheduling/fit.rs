//! Whether a worker can take a task.

use std::collections::BTreeMap;

use flowfleet_shared::campaign::{External, Requirements};

/// What a worker says it is and can run.
#[derive(Clone, Debug, Default)]
pub struct Offer {
    pub slots: usize,
    pub cpu_model: String,
    pub labels: Vec<String>,
    pub kernels: Vec<String>,
    /// Revisions by name.
    pub algorithms: BTreeMap<String, String>,
}

/// What a campaign asks of a worker.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub requires: Requirements,
    pub kernel: Option<String>,
}

/// What keeps a worker from a task, in the order checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lack {
    Requirements,
    Algorithm,
    Kernel,
}

impl Offer {
    pub fn lack(&self, conditions: &Conditions, algorithm: &str) -> Option<Lack> {
        let lacks_kernel = conditions.kernel.as_ref().is_some_and(|kernel| !self.kernels.contains(kernel));
        if !conditions.requires.met_by(&self.cpu_model, &self.labels) {
            Some(Lack::Requirements)
        } else if !self.algorithms.contains_key(algorithm) {
            Some(Lack::Algorithm)
        } else if lacks_kernel && !algorithm.starts_with(External::PREFIX) {
            Some(Lack::Kernel)
        } else {
            None
        }
    }
}

/// The longest task to start with so much time left, allowing for overrun and for delivering the result.
pub fn longest_task_ms(seconds_left: f64) -> f64 {
    (seconds_left - 1.0) * 1e3 / 1.05
}
