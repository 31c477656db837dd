//! Where and with what the runs were made, and whether that differs enough to tilt a comparison.

use std::collections::BTreeMap;

use rusqlite::Connection;

use super::load::{count, select};
use crate::document::{counted, listed};

pub(crate) struct Origin {
    label: String,
    algorithm: String,
    pub revision: String,
    /// `None` for an external solver.
    pub kernel: Option<String>,
    pub cpu_model: String,
    pub version: String,
    worker: String,
    mixed_cores: bool,
    runs: usize,
}

pub(crate) struct Origins(Vec<Origin>);

impl Origins {
    pub fn load(database: &Connection, campaign: &str) -> rusqlite::Result<Self> {
        let query = "SELECT label, algorithm, CAST(revision AS TEXT), kernel, cpu_model, version, worker,
                     mixed_cores, runs FROM origins WHERE campaign = ? AND runs > 0";
        let origins = select(database, query, campaign, |row| {
            Ok(Origin {
                label: row.get(0)?,
                algorithm: row.get(1)?,
                revision: row.get(2)?,
                kernel: row.get(3)?,
                cpu_model: row.get(4)?,
                version: row.get(5)?,
                worker: row.get(6)?,
                mixed_cores: row.get(7)?,
                runs: count(row, 8)?,
            })
        });
        origins.map(Self)
    }

    pub fn keep_labels(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.0.retain(|origin| is_kept(&origin.label));
    }

    /// The number of runs for each value of a property.
    pub fn tally<'a>(
        &'a self,
        property: impl Fn(&'a Origin) -> Option<&'a String>,
    ) -> BTreeMap<&'a str, usize> {
        let mut runs = BTreeMap::new();
        for origin in &self.0 {
            if let Some(value) = property(origin) {
                *runs.entry(value.as_str()).or_default() += origin.runs;
            }
        }
        runs
    }

    pub fn revisions(&self, algorithm: &str) -> BTreeMap<&str, usize> {
        self.tally(|origin| (origin.algorithm == algorithm).then_some(&origin.revision))
    }

    /// A sentence for each mixture.
    pub fn warnings(&self) -> Vec<String> {
        let mixed = |runs: BTreeMap<&str, usize>| {
            let parts = runs.iter().map(|(value, &runs)| format!("{value} ({})", counted(runs, "run")));
            (runs.len() > 1).then(|| listed(parts))
        };
        let mut warnings = Vec::new();
        if let Some(models) = mixed(self.tally(|origin| Some(&origin.cpu_model))) {
            warnings
                .push(format!("Mixed hardware: {models}. Equal CPU time buys more search on a faster CPU."));
        }
        let uneven = self.tally(|origin| origin.mixed_cores.then_some(&origin.worker));
        if !uneven.is_empty() {
            warnings.push(format!(
                "Mixed hardware: fast and slow cores in the CPU of {}.",
                listed(uneven.keys())
            ));
        }
        if let Some(kernels) = mixed(self.tally(|origin| origin.kernel.as_ref())) {
            warnings.push(format!(
                "Mixed kernels: {kernels}. Equal CPU time buys more search on a wider kernel."
            ));
        }
        for algorithm in self.tally(|origin| Some(&origin.algorithm)).keys() {
            if let Some(revisions) = mixed(self.revisions(algorithm)) {
                warnings.push(format!(
                    "Mixed revisions of {algorithm}: {revisions}. `flowfleet rerun` with --algorithm runs it afresh."
                ));
            }
        }
        warnings
    }
}
