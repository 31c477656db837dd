use serde::{Deserialize, Serialize};

/// What a worker must be to take a campaign's tasks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Requirements {
    /// Part of its CPU's model name, in any letter case.
    pub cpu_model: Option<String>,
    /// One of its labels.
    pub label: Option<String>,
}

impl Requirements {
    /// From the two fields.
    pub fn new(cpu_model: Option<String>, label: Option<String>) -> Self {
        Self { cpu_model, label }
    }

    /// Whether such a worker qualifies.
    pub fn met_by(&self, cpu_model: &str, labels: &[String]) -> bool {
        self.cpu_model.as_ref().is_none_or(|part| cpu_model.to_lowercase().contains(&part.to_lowercase()))
            && self.label.as_ref().is_none_or(|label| labels.contains(label))
    }
}

/// How far past its CPU limit an external solver may run before it is killed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grace {
    /// A share of the limit.
    pub percent: f64,
    /// A fixed time on top of that.
    pub ms: f64,
}

impl Default for Grace {
    fn default() -> Self {
        Self { percent: 2.0, ms: 50.0 }
    }
}

impl Grace {
    /// The overrun allowed on a limit of `limit_ms`.
    pub fn ms_on(self, limit_ms: f64) -> f64 {
        limit_ms * self.percent / 100.0 + self.ms
    }
}
