use serde::{Deserialize, Serialize};

use crate::Instance;

/// An instance as a user knows it: from a benchmark set or a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedInstance {
    /// As in `ta031_2`.
    pub name: String,
    /// The problem itself.
    pub instance: Instance,
    /// Whether the source gave the number of factories, rather than leaving it at 1.
    pub states_factories: bool,
    /// The user's own names and units.
    pub labels: Labels,
}

/// What a planner's table says beyond the times.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Labels {
    /// A name for each job, or none.
    pub jobs: Vec<String>,
    /// A name for each machine, or none.
    pub machines: Vec<String>,
    /// The instance's times are the user's, multiplied by ten to this power.
    pub decimals: u32,
}
