//! NEH for one factory, with three ways to choose among the positions of least makespan.

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Value};

use super::{cost, sorted_jobs};
use crate::{
    Algorithm, Fidelity, Search,
    kernels::{Evaluator, Factory, Placement},
};

const NEH: &str = "Nawaz, Enscore and Ham (1983), Omega 11";

pub(super) const FAMILY: &[Algorithm] = &[
    Algorithm::new("neh", "Inserts the jobs, longest first, each at its best position", |search| {
        run(search, Ties::First);
    })
    .source(NEH, Fidelity::Secondary)
    .for_one_factory(),
    Algorithm::new("neh-last", "NEH that takes the last of tied positions", |search| run(search, Ties::Last))
        .source(NEH, Fidelity::Secondary)
        .for_one_factory(),
    Algorithm::new("neh-ff", "NEH that breaks ties by an estimate of idle time", |search| {
        run(search, Ties::LeastIdle);
    })
    .source("Fernandez-Viagas and Framinan (2014), Computers & Operations Research 45", Fidelity::Secondary)
    .cost(|instance| cost(instance, 2, 4e-4))
    .for_one_factory(),
];

/// Which of the positions of least makespan a job takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    First,
    Last,
    /// Fernandez-Viagas and Framinan's rule, and then the first.
    LeastIdle,
}

/// An [`Evaluator`] with a rule for ties.
pub(super) struct Inserter<'a> {
    pub(super) evaluator: Evaluator,
    instance: &'a Instance,
    tied: Vec<usize>,
}

impl<'a> Inserter<'a> {
    pub(super) fn new(search: &Search<'a>) -> Self {
        let instance = search.instance;
        Self { evaluator: Evaluator::new(instance, search.kernel), instance, tied: Vec::new() }
    }

    /// Puts `job` at its best position.
    pub(super) fn insert(&mut self, factory: &mut Factory, job: Job, ties: Ties) {
        let Self { evaluator, instance, tied } = self;
        let Placement { mut position, makespan } = evaluator.best_insertion(factory, job);
        if ties != Ties::First {
            let makespans = evaluator.insertions(factory, job);
            tied.clear();
            tied.extend((position..makespans.len()).filter(|&other| makespans[other] == makespan));
            position = match tied[..] {
                [_, _, ..] if ties == Ties::LeastIdle => {
                    let idle = |&at: &usize| {
                        idle_estimate(instance, evaluator.heads(factory, at), job, factory.jobs().get(at))
                    };
                    tied.iter().copied().min_by_key(idle).unwrap_or(position)
                }
                _ => tied.last().copied().unwrap_or(position),
            };
        }
        factory.insert(job, Placement { position, makespan });
    }
}

/// How much later the machines after the first are done with the `displaced` job once `job` precedes
/// it; at the end of the sequence, how much later they are done altogether.
fn idle_estimate(instance: &Instance, heads: &[Value], job: Job, displaced: Option<&Job>) -> Value {
    let displaced = displaced.map(|&job| instance.times_of(job));
    let (mut inserted, mut before, mut after, mut idle) = (0, 0, 0, 0);
    for (machine, (&head, &time)) in heads.iter().zip(instance.times_of(job)).enumerate() {
        // Heads rise along the machines, so a displaced job of no length stands for none.
        let next = displaced.map_or(0, |times| Value::from(times[machine]));
        inserted = head.max(inserted) + Value::from(time);
        before = head.max(before) + next;
        after = inserted.max(after) + next;
        idle += if machine == 0 { 0 } else { after - before };
    }
    idle
}

/// The jobs in NEH's order, each with its rule: idle time does not matter once the last is placed.
pub(super) fn insertion_order(instance: &Instance, ties: Ties) -> impl Iterator<Item = (Job, Ties)> + use<> {
    let order = sorted_jobs(instance, |job| Reverse(instance.total_time(job)));
    let last = order.last().copied();
    let rule = move |job| if ties == Ties::LeastIdle && Some(job) == last { Ties::First } else { ties };
    order.into_iter().map(move |job| (job, rule(job)))
}

/// Builds and offers NEH's sequence; `None` if the run was cancelled.
pub(super) fn neh(search: &mut Search, inserter: &mut Inserter, ties: Ties) -> Option<Factory> {
    let mut factory = Factory::new(0);
    for (job, ties) in insertion_order(search.instance, ties) {
        if search.budget.cancelled() {
            return None;
        }
        inserter.insert(&mut factory, job, ties);
    }
    search.offer(factory.makespan(), [&factory]);
    Some(factory)
}

fn run(search: &mut Search, ties: Ties) {
    neh(search, &mut Inserter::new(search), ties);
}
