//! NEH for several factories: Naderi and Ruiz's two rules, and Gao and Chen's three refinements.

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    bottleneck,
    solution::{Solution, insert_best},
};
use crate::{Algorithm, Fidelity, Search, kernels::Evaluator};

pub(super) const NADERI_RUIZ: &str = "Naderi and Ruiz (2010), Computers & Operations Research 37";
const GAO_CHEN: &str = "Gao and Chen (2011), Scientific Research and Essays";

pub(super) const FAMILY: &[Algorithm] = &[
    Algorithm::new("neh1", "NEH that gives each job to the factory that ends first", |search| {
        run(search, by_total_time, in_earliest_factory)
    })
    .source(NADERI_RUIZ, Fidelity::Paper)
    .cost(cost_ms),
    Algorithm::new("neh2", "NEH that tries each job in every factory", |search| {
        run(search, by_total_time, in_best_factory)
    })
    .source(NADERI_RUIZ, Fidelity::Paper)
    .cost(cost_ms),
    Algorithm::new("neh-d", "neh2 with jobs sorted by mean time plus standard deviation", |search| {
        run(search, by_mean_and_deviation, in_best_factory)
    })
    .source(GAO_CHEN, Fidelity::Paper)
    .cost(cost_ms),
    Algorithm::new("neh-f", "neh2 that places F jobs at once when the makespan must rise", |search| {
        run(search, by_total_time, in_groups)
    })
    .source(GAO_CHEN, Fidelity::Paper)
    .cost(cost_ms),
    Algorithm::new("neh-df", "neh-f with the order of neh-d", |search| {
        run(search, by_mean_and_deviation, in_groups)
    })
    .source(GAO_CHEN, Fidelity::Paper)
    .cost(cost_ms),
];

pub(super) fn cost_ms(instance: &Instance) -> f64 {
    let gaps = instance.jobs() + 20 * instance.factories();
    0.015 + (gaps * instance.times().len()) as f64 * 2e-7
}

/// Adds the first of the waiting jobs to a solution, or several; says how many.
type Rule = fn(&mut Solution, &mut Evaluator, &[Job], &Search) -> usize;

fn run(search: &mut Search, order: fn(&Instance) -> Vec<Job>, rule: Rule) {
    let mut evaluator = Evaluator::new(search.instance, search.kernel);
    if let Some(solution) = construct(search, &mut evaluator, &order(search.instance), rule) {
        solution.offer(search);
    }
}

/// `None` if the run was cancelled.
pub(crate) fn neh2(search: &Search, evaluator: &mut Evaluator) -> Option<Solution> {
    construct(search, evaluator, &by_total_time(search.instance), in_best_factory)
}

fn construct(
    search: &Search,
    evaluator: &mut Evaluator,
    mut waiting: &[Job],
    rule: Rule,
) -> Option<Solution> {
    let mut solution = Solution::empty(search.instance.factories());
    while !waiting.is_empty() {
        if search.budget.cancelled() {
            return None;
        }
        waiting = &waiting[rule(&mut solution, evaluator, waiting, search)..];
    }
    Some(solution)
}

/// The jobs by decreasing total time, the lowest first among equals.
pub(crate) fn by_total_time(instance: &Instance) -> Vec<Job> {
    let mut order: Vec<Job> = (0..instance.jobs()).collect();
    order.sort_by_cached_key(|&job| Reverse(instance.total_time(job)));
    order
}

/// The jobs by decreasing mean time plus sample standard deviation, the lowest first among equals.
fn by_mean_and_deviation(instance: &Instance) -> Vec<Job> {
    let machines = instance.machines() as u128;
    let key = |job| {
        let sum = u128::from(instance.total_time(job));
        let squares: u128 = instance.times_of(job).iter().map(|&time| u128::from(time).pow(2)).sum();
        // Whole numbers up to the division, so that equal jobs tie however their times are ordered.
        let variance = (machines * squares - sum * sum) as f64 / (machines * (machines - 1)).max(1) as f64;
        sum as f64 / machines as f64 + variance.sqrt()
    };
    let keys: Vec<f64> = (0..instance.jobs()).map(key).collect();
    let mut order: Vec<Job> = (0..instance.jobs()).collect();
    order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
    order
}

fn in_earliest_factory(
    solution: &mut Solution,
    evaluator: &mut Evaluator,
    jobs: &[Job],
    _: &Search,
) -> usize {
    let earliest = solution.iter_mut().min_by_key(|factory| factory.makespan()).expect("there is a factory");
    insert_best(earliest, evaluator, jobs[0]);
    1
}

fn in_best_factory(solution: &mut Solution, evaluator: &mut Evaluator, jobs: &[Job], _: &Search) -> usize {
    solution.place(evaluator, jobs[0]);
    1
}

/// If the next job would raise the makespan, gives every factory one job, so that it rises least.
fn in_groups(solution: &mut Solution, evaluator: &mut Evaluator, jobs: &[Job], search: &Search) -> usize {
    let (factory, placement) = solution.best_factory(evaluator, jobs[0]);
    let Some(group) = jobs.get(..solution.len()).filter(|_| placement.makespan > solution.makespan()) else {
        solution[factory].insert(jobs[0], placement);
        return 1;
    };
    let mut makespans: Vec<Vec<Value>> = Vec::with_capacity(group.len());
    for &job in group {
        if search.budget.cancelled() {
            return 0;
        }
        makespans
            .push(solution.iter().map(|factory| evaluator.best_insertion(factory, job).makespan).collect());
    }
    let Some(factories) = bottleneck::assign(&makespans, || search.budget.cancelled()) else { return 0 };
    for (&job, factory) in group.iter().zip(factories) {
        insert_best(&mut solution[factory], evaluator, job);
    }
    group.len()
}
