use serde::{Deserialize, Serialize};

use crate::{Instance, InstanceError, Job, Value, builtin, limits};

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

impl NamedInstance {
    /// With no labels. It counts as stating its factories if it has several.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        let states_factories = instance.factories() > 1;
        Self { name: name.into(), instance, states_factories, labels: Labels::default() }
    }

    /// The same times in `factories` factories, named to match: `ta031` with 2 is `ta031_2`, and with 1 `ta031`.
    pub fn with_factories(&self, factories: usize) -> Result<Self, InstanceError> {
        let instance = self.instance.with_factories(factories)?;
        let stem = match (builtin::parse_name(&self.name), self.name.rsplit_once('_')) {
            (Some(_), Some((stem, _))) if self.states_factories => stem,
            _ => &self.name,
        };
        let name = match factories {
            _ if factories == self.instance.factories() => self.name.clone(),
            1 if stem != self.name => stem.to_owned(),
            _ => format!("{stem}_{factories}"),
        };
        Ok(Self { name, instance, states_factories: true, labels: self.labels.clone() })
    }
}

impl Labels {
    /// The job's name, or else its number from 1.
    pub fn job(&self, job: Job) -> String {
        self.jobs.get(job).cloned().unwrap_or_else(|| (job + 1).to_string())
    }

    /// The machine's name, or else `M` and its number from 1.
    pub fn machine(&self, machine: usize) -> String {
        self.machines.get(machine).cloned().unwrap_or_else(|| format!("M{}", machine + 1))
    }

    /// A time or a value in the user's units, exactly and without trailing zeros: 1250 with 2 decimals is `12.5`.
    pub fn format(&self, value: Value) -> String {
        let places = self.decimals.min(limits::DECIMALS) as usize;
        let digits = format!("{value:0>width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        match fraction.trim_end_matches('0') {
            "" => whole.to_owned(),
            fraction => format!("{whole}.{fraction}"),
        }
    }

    /// A time or a value in the user's units, for plots and ratios.
    pub fn to_units(&self, value: Value) -> f64 {
        value as f64 / 10_u64.pow(self.decimals.min(limits::DECIMALS)) as f64
    }
}
