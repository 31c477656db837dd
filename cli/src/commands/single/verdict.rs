//! What `solve` and `check` say about a schedule, by the plain evaluator.

use std::fmt;

use flowfleet_flowshop::{
    Evaluation, Labels, NamedInstance, Objective, Schedule, ScheduleError, Value, best_known, evaluate,
    lower_bound,
};
use serde::{Serialize, Serializer};

use crate::{output::printable, table::Fields};

/// A time or a value, shown in the user's units.
#[derive(Clone, Copy, Debug)]
pub struct Amount<'a>(pub Value, pub &'a Labels);

impl fmt::Display for Amount<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.1.format(self.0))
    }
}

impl Serialize for Amount<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, labels) = *self;
        if labels.decimals == 0 {
            value.serialize(serializer)
        } else {
            labels.to_units(value).serialize(serializer)
        }
    }
}

/// The fields are those of the view `runs`, where it has them.
#[derive(Debug, Serialize)]
pub struct Verdict<'a> {
    instance: &'a str,
    jobs: usize,
    machines: usize,
    factories: usize,
    objective: Objective,
    pub value: Amount<'a>,
    best_known: Option<Amount<'a>>,
    rpd: Option<f64>,
    lower_bound: Amount<'a>,
    /// Proven, by the bound or by the algorithm.
    pub optimal: bool,
    makespan: Amount<'a>,
    flowtime: Amount<'a>,
    factory_makespans: Vec<Amount<'a>>,
    schedule: &'a Schedule,
    /// The same schedule by the jobs' names, if they have any.
    #[serde(skip_serializing_if = "Option::is_none")]
    named_schedule: Option<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    machine_names: &'a [String],
}

impl<'a> Verdict<'a> {
    pub fn new(
        named: &'a NamedInstance,
        schedule: &'a Schedule,
        objective: Objective,
    ) -> Result<Self, ScheduleError> {
        let NamedInstance { name, instance, labels, .. } = named;
        let evaluation @ Evaluation { makespan, flowtime, .. } = &evaluate(instance, schedule)?;
        let (value, bound, best) =
            (evaluation.of(objective), lower_bound(instance, objective), best_known(instance, objective));
        let amount = |value| Amount(value, labels);
        Ok(Self {
            instance: name,
            jobs: instance.jobs(),
            machines: instance.machines(),
            factories: instance.factories(),
            objective,
            value: amount(value),
            best_known: best.map(amount),
            rpd: best.map(|best| percent_above(value, best)),
            lower_bound: amount(bound),
            optimal: value == bound,
            makespan: amount(*makespan),
            flowtime: amount(*flowtime),
            factory_makespans: evaluation.factory_makespans.iter().copied().map(amount).collect(),
            schedule,
            named_schedule: (!labels.jobs.is_empty()).then(|| job_names(schedule, labels)),
            machine_names: &labels.machines,
        })
    }

    /// For a person, with `about` between the instance and the values.
    pub fn to_text(&self, about: &[(&'static str, String)]) -> String {
        let Self { instance, jobs, machines, factories, objective, value, lower_bound, .. } = *self;
        let mut fields = Fields::default();
        fields.add(
            "instance",
            format!("{instance} (jobs: {jobs}, machines: {machines}, factories: {factories})"),
        );
        about.iter().for_each(|(name, text)| fields.add(name, text));
        fields.add(
            objective.name(),
            if self.optimal { format!("{value} (optimal)") } else { value.to_string() },
        );
        if let (Some(best), Some(rpd)) = (self.best_known, self.rpd) {
            fields.add("best known", format!("{best} (RPD {rpd:.3})"));
        }
        fields.add("lower bound", lower_bound);
        match objective {
            Objective::Makespan => fields.add("flowtime", self.flowtime),
            Objective::Flowtime => fields.add("makespan", self.makespan),
        }
        let separator = if self.named_schedule.is_some() { ", " } else { " " };
        let lines = (1..).zip(job_names(self.schedule, value.1)).map(|(factory, jobs)| {
            let jobs: Vec<_> = jobs.iter().map(|name| listed(name)).collect();
            format!(
                "\nfactory {factory}: {}",
                if jobs.is_empty() { "-".to_owned() } else { jobs.join(separator) }
            )
        });
        format!("{fields}\n{}", lines.collect::<String>())
    }
}

fn percent_above(value: Value, reference: Value) -> f64 {
    100.0 * (value as f64 - reference as f64) / reference as f64
}

fn job_names(schedule: &Schedule, labels: &Labels) -> Vec<Vec<String>> {
    schedule.sequences().iter().map(|jobs| jobs.iter().map(|&job| labels.job(job)).collect()).collect()
}

/// A name as `check` reads it back from a list.
fn listed(name: &str) -> String {
    if name.contains([',', ';']) { format!("\"{}\"", printable(name)) } else { printable(name) }
}
