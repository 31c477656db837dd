//! The value that each instance's RPD is taken from.

use std::path::Path;

use flowfleet_flowshop::References;

use super::{Campaign, Instance};
use crate::{
    Reference,
    document::{counted, listed},
    error::{Error, Result},
};

pub(super) struct Yardstick {
    /// For each instance that has a run.
    pub values: Vec<Option<f64>>,
    /// Completes "the reference is".
    pub description: String,
    pub warning: Option<String>,
}

const CAMPAIGN_BEST: &str = "the campaign's best value, the least that any compared algorithm found";

impl Yardstick {
    /// The values of a reference algorithm vary with the limit, so they are left to the caller.
    pub fn new(campaign: &Campaign, methods: &[usize], reference: &Reference) -> Result<Self> {
        let found = least_found(campaign, methods);
        let known = || campaign.instances.iter().map(|instance| instance.best_known);
        let complete =
            |values, description: &str| Self { values, description: description.into(), warning: None };
        Ok(match reference {
            Reference::Campaign => complete(found, CAMPAIGN_BEST),
            Reference::BestOfBoth => complete(
                found
                    .iter()
                    .zip(known())
                    .map(|(&found, known)| found.into_iter().chain(known).reduce(f64::min))
                    .collect(),
                "the lesser of the best-known value and the campaign's best",
            ),
            Reference::Algorithm(label) => {
                let method = &campaign.methods[campaign.find_method(label)?];
                complete(found, &format!("the result of {}", method.name().title))
            }
            Reference::BestKnown if known().all(|value| value.is_none()) => {
                complete(found, &format!("{CAMPAIGN_BEST}, since no instance has a best-known value"))
            }
            Reference::BestKnown => {
                Self::with_gaps(campaign, known().collect(), &found, "the best-known value")
            }
            Reference::File { name, content } => {
                let listed = from_file(campaign, name, content)?;
                Self::with_gaps(campaign, listed, &found, &format!("the value in {name}"))
            }
        })
    }

    fn with_gaps(
        campaign: &Campaign,
        mut values: Vec<Option<f64>>,
        found: &[Option<f64>],
        source: &str,
    ) -> Self {
        let mut lacking = Vec::new();
        for ((value, &found), instance) in values.iter_mut().zip(found).zip(&campaign.instances) {
            if value.is_none() {
                *value = found;
                lacking.push(&instance.name);
            }
        }
        let count = counted(lacking.len(), "instance");
        let warning = (!lacking.is_empty()).then(|| {
            format!(
                "For {count}, {source} is missing and the campaign's best stands in: {}.",
                listed(lacking)
            )
        });
        let otherwise = if warning.is_some() { ", or else the campaign's best" } else { "" };
        Self { values, description: format!("{source}{otherwise}"), warning }
    }
}

fn least_found(campaign: &Campaign, methods: &[usize]) -> Vec<Option<f64>> {
    let counts = campaign.flags(methods);
    let mut least: Vec<Option<f64>> = vec![None; campaign.instances.len()];
    for run in campaign.runs.iter().filter(|run| counts[run.method]) {
        least[run.instance] = Some(least[run.instance].map_or(run.value, |least| least.min(run.value)));
    }
    least
}

fn from_file(campaign: &Campaign, file: &str, content: &[u8]) -> Result<Vec<Option<f64>>> {
    let table = References::parse(content).map_err(|error| error.in_file(Path::new(file)))?;
    let value = |instance: &Instance| {
        let scaled =
            table.get(&instance.name, instance.factories, campaign.objective)? / instance.in_units(1.0);
        // Scaling a decimal must not turn a tie into a deviation of 1e-14.
        Some(if (scaled - scaled.round()).abs() <= scaled * 1e-12 { scaled.round() } else { scaled })
    };
    let values: Vec<Option<f64>> = campaign.instances.iter().map(value).collect();
    match campaign.instances.first() {
        Some(first) if values.iter().all(Option::is_none) => {
            Err(Error::ForeignReference { file: file.to_owned(), example: first.name.clone() })
        }
        _ => Ok(values),
    }
}
