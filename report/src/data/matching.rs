//! Finds the runs that all methods have in common, so that an unfinished campaign favours none.

use std::cmp::Ordering;

use super::{Limit, Run};

/// Runs in an order in which those of an instance, and within it those of a method, stand together.
pub(super) struct Sorted(Vec<Run>);

impl Sorted {
    pub fn new(mut runs: Vec<Run>) -> Self {
        let key = |run: &Run| (run.instance, run.method, run.limit, run.seed);
        runs.sort_unstable_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
        Self(runs)
    }

    /// For each instance on which all `methods` share a seed at `limit`: each method's runs with those seeds.
    pub fn matched(&self, methods: &[usize], limit: Option<Limit>) -> impl Iterator<Item = Vec<Vec<Run>>> {
        self.0.chunk_by(|a, b| a.instance == b.instance).filter_map(move |runs| {
            let own: Vec<&[Run]> = methods.iter().map(|&method| runs_of(runs, method, limit)).collect();
            let is_common = |run: &&Run| run.seed.is_none() || own.iter().all(|runs| covers(runs, run.seed));
            // Equal lists of seeds are the rule, and need no search.
            let longest = own.iter().max_by_key(|runs| runs.len())?;
            let is_even = own.iter().all(|runs| is_unseeded(runs) || seeds(runs).eq(seeds(longest)));
            let matched: Vec<Vec<Run>> = own
                .iter()
                .map(|runs| runs.iter().filter(|run| is_even || is_common(run)).copied().collect())
                .collect();
            matched.iter().all(|runs| !runs.is_empty()).then_some(matched)
        })
    }
}

fn runs_of(runs: &[Run], method: usize, limit: Option<Limit>) -> &[Run] {
    let at = |limit: Option<Limit>| {
        let start = runs.partition_point(|run| (run.method, run.limit) < (method, limit));
        &runs[start..runs.partition_point(|run| (run.method, run.limit) <= (method, limit))]
    };
    Some(at(limit)).filter(|runs| !runs.is_empty()).unwrap_or_else(|| at(None))
}

fn seeds(runs: &[Run]) -> impl Iterator<Item = Option<i64>> {
    runs.iter().map(|run| run.seed)
}

fn is_unseeded(runs: &[Run]) -> bool {
    matches!(runs, [Run { seed: None, .. }])
}

fn covers(runs: &[Run], seed: Option<i64>) -> bool {
    is_unseeded(runs) || runs.binary_search_by_key(&seed, |run| run.seed).is_ok()
}
