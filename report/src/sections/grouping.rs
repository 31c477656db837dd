//! The ways to group results into rows.

use std::{borrow::Borrow, cmp::Ordering, collections::BTreeSet};

use serde_json::Value;

use crate::{
    data::{Case, Comparison, Instance, LimitKind, Method, Panel, distinct},
    document::{Name, listed},
    error::{Error, Result},
};

/// A property of instances, limits or algorithms, and the values that it takes.
pub(super) struct Factor {
    pub name: Name,
    pub subject: Subject,
    /// In ascending order.
    pub levels: Vec<String>,
    /// For each instance, panel or column.
    level_of: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Instance,
    Limit,
    Parameter,
}

impl Factor {
    /// `keys` has one entry for each subject: what it sorts by.
    fn new<K: PartialOrd + Clone>(
        name: Name,
        subject: Subject,
        keys: Vec<Option<K>>,
        show: impl Fn(K) -> String,
    ) -> Self {
        let mut levels: Vec<K> = keys.iter().flatten().cloned().collect();
        levels.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        levels.dedup();
        let level = |key: &K| levels.partition_point(|level| level < key);
        let level_of = keys.iter().map(|key| key.as_ref().map(level)).collect();
        Self { name, subject, level_of, levels: levels.into_iter().map(show).collect() }
    }

    pub fn size(comparison: &Comparison) -> Self {
        let sizes =
            comparison.campaign.instances.iter().map(|instance| Some((instance.jobs, instance.machines)));
        Self::new(Name::plain("size"), Subject::Instance, sizes.collect(), |(n, m)| format!("{n}x{m}"))
    }

    pub fn named(comparison: &Comparison, word: &str) -> Result<Self> {
        let instances = &comparison.campaign.instances;
        let count = |name: &str, count: fn(&Instance) -> usize| {
            let counts = instances.iter().map(|instance| Some(count(instance))).collect();
            Self::new(Name::plain(name), Subject::Instance, counts, |count| count.to_string())
        };
        Ok(match word.to_ascii_lowercase().as_str() {
            "size" => Self::size(comparison),
            "factories" | "f" => count("factories", |instance| instance.factories),
            "jobs" => count("jobs", |instance| instance.jobs),
            "machines" => count("machines", |instance| instance.machines),
            "instance" => {
                let places = (0..instances.len()).map(Some).collect();
                Self::new(Name::plain("instance"), Subject::Instance, places, |place| {
                    instances[place].name.clone()
                })
            }
            word if word == "limit" || LimitKind::named(word).is_some() => Self::limit(comparison),
            _ => Self::parameter(comparison, word.trim_start_matches("params."), |_| true).ok_or_else(
                || {
                    let usual = ["size", "factories", "jobs", "machines", "instance", "t"];
                    let known = listed(usual.into_iter().chain(parameters(comparison.methods())));
                    Error::UnknownGrouping { name: word.to_owned(), known }
                },
            )?,
        })
    }

    fn limit(comparison: &Comparison) -> Self {
        let limits = || comparison.panels.iter().map(|panel| panel.limit);
        let name = limits().flatten().next().map_or("t", |limit| limit.kind.name());
        Self::new(Name::plain(name), Subject::Limit, limits().map(Some).collect(), |limit| {
            limit.map_or_else(|| "none".to_owned(), |limit| limit.value.to_string())
        })
    }

    /// `None` unless a method that `counts` has the parameter.
    fn parameter(comparison: &Comparison, name: &str, counts: impl Fn(&Method) -> bool) -> Option<Self> {
        let key =
            |value: &Value| (value.as_f64(), value.as_str().map_or_else(|| value.to_string(), str::to_owned));
        let keys =
            comparison.methods().map(|method| method.settings.get(name).filter(|_| counts(method)).map(key));
        let name = Name::new(format!("params.{name}"), name);
        Some(Self::new(name, Subject::Parameter, keys.collect(), |key| key.1))
            .filter(|factor| !factor.levels.is_empty())
    }

    /// Each parameter that takes several values in an algorithm, with that algorithm's name.
    pub fn of_grids(comparison: &Comparison) -> Vec<(Name, Self)> {
        let mut factors = Vec::new();
        for family in distinct(comparison.methods().map(Method::family)) {
            let belongs = |method: &Method| method.algorithm == family.key;
            let names = parameters(comparison.methods().filter(|method| belongs(method)));
            let all = names.into_iter().filter_map(|name| Self::parameter(comparison, name, belongs));
            factors
                .extend(all.filter(|factor| factor.levels.len() > 1).map(|factor| (family.clone(), factor)));
        }
        factors
    }

    pub fn level(&self, panel: usize, case: &Case, column: usize) -> Option<usize> {
        self.level_of[match self.subject {
            Subject::Instance => case.instance,
            Subject::Limit => panel,
            Subject::Parameter => column,
        }]
    }

    /// The scores of `columns` on `cases`, for each level. Not for limits.
    pub fn split(&self, cases: &[impl Borrow<Case>], columns: &[usize]) -> Vec<Vec<f64>> {
        let mut groups = vec![Vec::new(); self.levels.len()];
        for case in cases.iter().map(Borrow::borrow) {
            for &column in columns {
                if let Some((level, score)) = self.level(0, case, column).zip(case.outcomes[column].score) {
                    groups[level].push(score);
                }
            }
        }
        groups
    }

    /// For each level of a parameter, the mean of its variants on each instance where all levels have one.
    pub fn paired_means(&self, panel: &Panel) -> Vec<Vec<f64>> {
        let columns: Vec<usize> = (0..self.level_of.len()).collect();
        let mut samples = vec![Vec::new(); self.levels.len()];
        for groups in panel.cases.iter().map(|case| self.split(&[case], &columns)) {
            if groups.iter().all(|group| !group.is_empty()) {
                samples
                    .iter_mut()
                    .zip(groups)
                    .for_each(|(sample, group)| sample.push(crate::stats::mean(&group)));
            }
        }
        samples
    }
}

fn parameters<'a>(methods: impl Iterator<Item = &'a Method>) -> BTreeSet<&'a str> {
    methods.flat_map(|method| method.settings.keys().map(String::as_str)).collect()
}
