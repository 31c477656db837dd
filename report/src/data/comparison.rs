//! One number for each algorithm, instance and limit. Every table, test and plot starts from these.

use std::{cmp::Ordering, collections::BTreeSet};

use rusqlite::Connection;

use super::{
    Campaign, Instance, Limit, Method, Run, distinct,
    load::listed_or_none,
    matching::Sorted,
    panel::{Case, Outcome, Panel},
    reference::Yardstick,
    traces,
};
use crate::{
    Metric, Options, Reference,
    document::Name,
    error::{Error, Result},
};

pub(crate) struct Comparison<'a> {
    pub campaign: &'a Campaign,
    pub options: &'a Options,
    /// The compared methods, as indices into the campaign's. A place in this list is a column.
    pub columns: Vec<usize>,
    /// One for each limit that has a case, ascending.
    pub panels: Vec<Panel>,
    /// The mean of the panels, if asked for.
    pooled: Option<Panel>,
    pub seeds: BTreeSet<i64>,
    /// Completes "the reference is".
    pub reference: String,
    pub warnings: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub fn new(database: &Connection, campaign: &'a Campaign, options: &'a Options) -> Result<Self> {
        let mut columns = chosen_methods(campaign, options)?;
        let yardstick = Yardstick::new(campaign, &columns, &options.reference)?;
        let standard = match &options.reference {
            Reference::Algorithm(label) => Some(campaign.find_method(label)?),
            _ => None,
        };
        let mut warnings = Vec::from_iter(yardstick.warning);
        let mut leave_out = |columns: &mut Vec<usize>, methods: Vec<usize>, cause: &str| {
            if !methods.is_empty() && methods.len() < columns.len() {
                warnings.push(format!("Left out, {cause}: {}.", campaign.labels(&methods)));
                columns.retain(|method| !methods.contains(method));
            }
        };

        let is_needed = campaign.flags(&[&columns, standard.as_slice()].concat());
        let mut runs: Vec<Run> = campaign.runs.iter().filter(|run| is_needed[run.method]).copied().collect();
        let started: BTreeSet<usize> = runs.iter().map(|run| run.method).collect();
        let idle = columns.iter().copied().filter(|method| !started.contains(method)).collect();
        leave_out(&mut columns, idle, "for want of any result");
        if !options.at_limits.is_empty() && !runs.is_empty() {
            let reading = traces::read_at(database, campaign, runs, &options.at_limits, &options.metric)?;
            if let Some(standard) = standard.filter(|standard| reading.untold.contains(standard)) {
                return Err(traces::untold(campaign, &[standard]));
            }
            leave_out(&mut columns, reading.untold, "since their course may depend on the limit");
            runs = reading.runs;
        }

        let limits = chosen_limits(&runs, options)?;
        let (sorted, matched_methods) = (Sorted::new(runs), [&columns, standard.as_slice()].concat());
        let (mut panels, mut seeds) = (Vec::new(), BTreeSet::new());
        for limit in limits {
            let mut cases = Vec::new();
            for runs in sorted.matched(&matched_methods, limit) {
                seeds.extend(runs.iter().flatten().filter_map(|run| run.seed));
                let instance = runs[0][0].instance;
                let mut outcomes: Vec<Outcome> = runs.iter().map(|runs| Outcome::of(runs, options)).collect();
                let standard = standard.and_then(|_| outcomes.pop());
                let reference = standard.map(|standard| standard.value).or(yardstick.values[instance]);
                let case = reference.map(|reference| Case { instance, reference, outcomes });
                cases.extend(case.map(|case| case.scored(&campaign.instances[instance], standard, options)));
            }
            if !cases.is_empty() {
                panels.push(Panel { limit, is_pooled: false, cases });
            }
        }
        let pooled = (options.pool_limits && panels.len() > 1).then(|| Panel::pool(&panels));
        Ok(Self {
            campaign,
            options,
            columns,
            panels,
            pooled,
            seeds,
            reference: yardstick.description,
            warnings,
        })
    }

    /// The panels that get tables, tests and plots of their own.
    pub fn shown_panels(&self) -> &[Panel] {
        self.pooled.as_ref().map_or(&self.panels, std::slice::from_ref)
    }

    pub fn methods(&self) -> impl ExactSizeIterator<Item = &'a Method> {
        self.columns.iter().map(|&method| &self.campaign.methods[method])
    }

    pub fn name(&self, column: usize) -> Name {
        self.campaign.methods[self.columns[column]].name()
    }

    /// The instances that are compared at any limit.
    pub fn instances(&self) -> Vec<&'a Instance> {
        let compared: BTreeSet<usize> =
            self.panels.iter().flat_map(|panel| &panel.cases).map(|case| case.instance).collect();
        compared.into_iter().map(|instance| &self.campaign.instances[instance]).collect()
    }

    /// What a score is.
    pub fn measure(&self) -> String {
        match (&self.options.metric, &self.options.reference) {
            (metric, Reference::Algorithm(label)) if *metric != Metric::Rpd => {
                format!("{metric}, % above {label}")
            }
            (Metric::Value, _) => self.campaign.objective.to_string(),
            (metric, _) => metric.to_string(),
        }
    }

    /// How a better score compares with a worse one, if that can be said.
    pub fn better(&self) -> Option<Ordering> {
        match self.options.metric {
            Metric::Rpd | Metric::Value | Metric::CpuMs | Metric::WallMs => Some(Ordering::Less),
            Metric::Iterations => Some(Ordering::Greater),
            Metric::Counter(_) | Metric::Share(..) => None,
        }
    }
}

fn chosen_methods(campaign: &Campaign, options: &Options) -> Result<Vec<usize>> {
    if options.algorithms.is_empty() {
        return Ok((0..campaign.methods.len()).collect());
    }
    let found: Vec<_> =
        options.algorithms.iter().map(|label| campaign.find_methods(label)).collect::<Result<_>>()?;
    Ok(distinct(found.concat()))
}

fn chosen_limits(runs: &[Run], options: &Options) -> Result<Vec<Option<Limit>>> {
    let mut limits = distinct(runs.iter().filter_map(|run| run.limit));
    limits.sort_by(|a, b| a.value.total_cmp(&b.value));
    if limits.is_empty() {
        return Ok(vec![None]);
    }
    if let Some(wanted) =
        options.limits.iter().find(|&&value| limits.iter().all(|limit| limit.value != value))
    {
        let known = listed_or_none(limits.iter().map(Limit::to_string));
        return Err(Error::UnknownLimit { limit: wanted.to_string(), known });
    }
    limits.retain(|limit| options.limits.is_empty() || options.limits.contains(&limit.value));
    Ok(limits.into_iter().map(Some).collect())
}
