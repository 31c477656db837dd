//! Ancău's selective greedy: grows a pair of jobs by the best insertion of any remaining job.

use flowfleet_flowshop::{Instance, Job, Objective, Value, lower_bound};

use super::{
    cost,
    neh::{Inserter, Ties},
};
use crate::{Algorithm, Fidelity, Parameter, Search, kernels::Factory};

pub(super) const FAMILY: &[Algorithm] = &[
    variant("sg", "Grows the best pair by the best insertion of any job", Fidelity::Paper, |search| {
        from_best_pair(search, |_| true);
    }),
    variant(
        "sg-job1",
        "SG from the best pair with job 1, which gives most of the paper's values",
        Fidelity::Reconstruction,
        |search| from_best_pair(search, |pair| pair.contains(&0)),
    ),
    variant(
        "sg-all",
        "The best of SG from every pair of least makespan",
        Fidelity::Reconstruction,
        from_tied_pairs,
    ),
    variant(
        "sg-random",
        "The best of SG and of runs that draw among the best steps",
        Fidelity::Reconstruction,
        at_random,
    )
    .parameters(&[
        Parameter::integer("r", 3, 1, 1000, "how many of the best pairs or jobs a step draws from"),
        Parameter::integer("runs", 100, 1, 1_000_000, "sequences built, the first being that of sg"),
    ])
    .cost(|instance| 100.0 * one_run_ms(instance))
    .with_chance(),
];

const fn variant(
    name: &'static str,
    summary: &'static str,
    fidelity: Fidelity,
    run: fn(&mut Search),
) -> Algorithm {
    Algorithm::new(name, summary, run).source("Ancău (2009)", fidelity).cost(one_run_ms).for_one_factory()
}

fn one_run_ms(instance: &Instance) -> f64 {
    cost(instance, 3, 8e-6) + cost(instance, 2, 2e-3)
}

type Pair = [Job; 2];

fn pair_makespan(instance: &Instance, [first, second]: Pair) -> Value {
    let (mut ahead, mut behind) = (0, 0);
    for (&first, &second) in instance.times_of(first).iter().zip(instance.times_of(second)) {
        ahead += Value::from(first);
        behind = ahead.max(behind) + Value::from(second);
    }
    behind
}

fn pairs(instance: &Instance) -> impl Iterator<Item = Pair> + use<> {
    let jobs = 0..instance.jobs();
    jobs.clone().flat_map(move |a| jobs.clone().filter(move |&b| b != a).map(move |b| [a, b]))
}

/// Adds `item` to the `most` least so far, which ascend.
fn keep_least<T: Ord>(least: &mut Vec<T>, most: usize, item: T) {
    if least.len() < most || least.last().is_some_and(|worst| item < *worst) {
        least.truncate(most - 1);
        least.insert(least.partition_point(|kept| *kept < item), item);
    }
}

/// The `most` allowed pairs of least makespan; the only job, if there is no pair.
fn best_starts(search: &Search, most: usize, allowed: fn(&Pair) -> bool) -> Vec<Vec<Job>> {
    let mut best = Vec::new();
    for pair in pairs(search.instance).take_while(|_| !search.budget.cancelled()).filter(allowed) {
        keep_least(&mut best, most, (pair_makespan(search.instance, pair), pair));
    }
    if best.is_empty() { vec![vec![0]] } else { best.into_iter().map(|(_, pair)| pair.to_vec()).collect() }
}

/// Completes and offers `start`, at each step inserting one of the `choices` best jobs.
fn grow(search: &mut Search, inserter: &mut Inserter, start: &[Job], choices: usize) {
    let mut factory = Factory::new(0);
    inserter.evaluator.edit(&mut factory, |jobs| jobs.extend(start));
    let mut remaining: Vec<Job> = (0..search.instance.jobs()).filter(|job| !start.contains(job)).collect();
    let mut best = Vec::new();
    while !remaining.is_empty() {
        best.clear();
        for (index, &job) in remaining.iter().enumerate() {
            if search.budget.cancelled() {
                return;
            }
            keep_least(
                &mut best,
                choices,
                (inserter.evaluator.best_insertion(&factory, job).makespan, index),
            );
        }
        let drawn = if choices > 1 { search.chance.below(best.len()) } else { 0 };
        inserter.insert(&mut factory, remaining.remove(best[drawn].1), Ties::Last);
    }
    search.offer(factory.makespan(), [factory]);
}

fn from_best_pair(search: &mut Search, allowed: fn(&Pair) -> bool) {
    let start = best_starts(search, 1, allowed).remove(0);
    grow(search, &mut Inserter::new(search), &start, 1);
}

fn from_tied_pairs(search: &mut Search) {
    let (instance, mut inserter) = (search.instance, Inserter::new(search));
    let start = best_starts(search, 1, |_| true).remove(0);
    grow(search, &mut inserter, &start, 1);
    let Ok(first) = Pair::try_from(start) else { return };
    let (least, bound) = (pair_makespan(instance, first), lower_bound(instance, Objective::Makespan));
    for pair in pairs(instance).filter(|&pair| pair > first) {
        // Where all pairs tie, the first often meets the bound, and no other could replace it.
        if search.budget.cancelled() || search.best_value() == bound {
            return;
        }
        if pair_makespan(instance, pair) == least {
            grow(search, &mut inserter, &pair, 1);
        }
    }
}

fn at_random(search: &mut Search) {
    let (choices, runs) = (search.integer("r"), search.integer("runs") as u64);
    let (starts, mut inserter) = (best_starts(search, choices, |_| true), Inserter::new(search));
    while search.budget.iterations() < runs && search.budget.next_iteration() {
        if search.budget.iterations() == 1 {
            grow(search, &mut inserter, &starts[0], 1);
        } else {
            let start = &starts[search.chance.below(starts.len())];
            grow(search, &mut inserter, start, choices);
        }
    }
}
