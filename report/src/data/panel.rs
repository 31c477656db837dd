//! The compared results at one limit.

use std::collections::BTreeMap;

use super::{Instance, Limit, Run, rpd};
use crate::{Metric, Options};

pub(crate) struct Panel {
    pub limit: Option<Limit>,
    pub is_pooled: bool,
    /// In the order of the instances.
    pub cases: Vec<Case>,
}

/// An instance that every compared method has finished.
pub(crate) struct Case {
    pub instance: usize,
    pub reference: f64,
    /// One for each column.
    pub outcomes: Vec<Outcome>,
}

/// A method's runs on an instance: their mean, or the best of them.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub value: f64,
    pub cpu_ms: f64,
    /// The metric, where the runs have it.
    pub score: Option<f64>,
    /// One of the runs.
    pub run: Run,
}

fn mean_of(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Outcome {
    /// Values are averaged before RPD is taken: sums of integers are exact, so ties stay ties.
    pub(super) fn of(runs: &[Run], options: &Options) -> Self {
        let best = runs.iter().min_by(|a, b| a.value.total_cmp(&b.value)).filter(|_| options.best_of_seeds);
        let runs = best.map_or(runs, std::slice::from_ref);
        let alone = |&run: &Run| Self { value: run.value, cpu_ms: run.cpu_ms, score: run.measure, run };
        Self::mean(&runs.iter().map(alone).collect::<Vec<_>>())
    }

    fn mean(outcomes: &[Self]) -> Self {
        Self {
            value: mean_of(outcomes.iter().map(|outcome| outcome.value)).unwrap_or_default(),
            cpu_ms: mean_of(outcomes.iter().map(|outcome| outcome.cpu_ms)).unwrap_or_default(),
            score: mean_of(outcomes.iter().filter_map(|outcome| outcome.score)),
            run: outcomes[0].run,
        }
    }
}

impl Case {
    /// `standard` is the outcome of the reference algorithm, if there is one.
    pub(super) fn scored(
        mut self,
        instance: &Instance,
        standard: Option<Outcome>,
        options: &Options,
    ) -> Self {
        let absolute = |outcome: &Outcome| match options.metric {
            Metric::Rpd | Metric::Value => Some(instance.in_units(outcome.value)),
            Metric::CpuMs => Some(outcome.cpu_ms),
            _ => outcome.score,
        };
        for outcome in &mut self.outcomes {
            outcome.score = match &standard {
                _ if options.metric == Metric::Rpd => rpd(outcome.value, self.reference),
                Some(standard) => {
                    absolute(outcome).zip(absolute(standard)).and_then(|(own, base)| rpd(own, base))
                }
                None => absolute(outcome),
            };
        }
        self
    }
}

impl Panel {
    pub(super) fn pool(panels: &[Self]) -> Self {
        let mut by_instance: BTreeMap<usize, Vec<&Case>> = BTreeMap::new();
        for case in panels.iter().flat_map(|panel| &panel.cases) {
            by_instance.entry(case.instance).or_default().push(case);
        }
        let mean = |(instance, cases): (usize, Vec<&Case>)| Case {
            instance,
            reference: mean_of(cases.iter().map(|case| case.reference)).unwrap_or_default(),
            outcomes: (0..cases[0].outcomes.len())
                .map(|column| {
                    Outcome::mean(&cases.iter().map(|case| case.outcomes[column]).collect::<Vec<_>>())
                })
                .collect(),
        };
        Self { limit: None, is_pooled: true, cases: by_instance.into_iter().map(mean).collect() }
    }

    /// Ends a caption with the limit.
    pub fn caption(&self, subject: &str) -> String {
        match self.limit {
            Some(limit) => format!("{subject}, {limit}"),
            None if self.is_pooled => format!("{subject}, averaged over the limits"),
            None => subject.to_owned(),
        }
    }

    pub fn case(&self, instance: usize) -> Option<&Case> {
        self.cases.binary_search_by_key(&instance, |case| case.instance).ok().map(|index| &self.cases[index])
    }

    /// The scores that a column has.
    pub fn scores(&self, column: usize) -> Vec<f64> {
        self.cases.iter().filter_map(|case| case.outcomes[column].score).collect()
    }

    /// The scores of `columns` on the instances where all have one.
    pub fn paired_scores(&self, columns: &[usize]) -> Vec<Vec<f64>> {
        let is_whole = |case: &&Case| columns.iter().all(|&column| case.outcomes[column].score.is_some());
        let whole: Vec<&Case> = self.cases.iter().filter(is_whole).collect();
        columns
            .iter()
            .map(|&column| whole.iter().filter_map(|case| case.outcomes[column].score).collect())
            .collect()
    }

    /// The columns that have scores, by ascending mean.
    pub fn ranking(&self) -> Vec<usize> {
        let columns = 0..self.cases.first().map_or(0, |case| case.outcomes.len());
        let mut means: Vec<(usize, f64)> =
            columns.filter_map(|column| Some((column, mean_of(self.scores(column).into_iter())?))).collect();
        means.sort_by(|a, b| a.1.total_cmp(&b.1));
        means.into_iter().map(|pair| pair.0).collect()
    }
}
