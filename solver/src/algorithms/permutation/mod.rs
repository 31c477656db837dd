//! Methods for one factory.

pub(super) mod beam;
mod flowtime;
mod ibs;
mod iterated_greedy;
mod neh;
mod selective_greedy;
mod sorting;

use flowfleet_flowshop::{Instance, Job};

use crate::Algorithm;

pub(super) const FAMILIES: &[&[Algorithm]] = &[
    sorting::FAMILY,
    neh::FAMILY,
    selective_greedy::FAMILY,
    iterated_greedy::FAMILY,
    flowtime::FAMILY,
    ibs::FAMILY,
];

/// Milliseconds for n^`power`·m steps of `micros` microseconds.
fn cost(instance: &Instance, power: i32, micros: f64) -> f64 {
    0.01 + (instance.jobs() as f64).powi(power) * instance.machines() as f64 * micros * 1e-3
}

/// All jobs by ascending key, the lower job first among equals.
fn sorted_jobs<K: Ord>(instance: &Instance, key: impl Fn(Job) -> K) -> Vec<Job> {
    let mut jobs: Vec<Job> = (0..instance.jobs()).collect();
    jobs.sort_by_cached_key(|&job| key(job));
    jobs
}
