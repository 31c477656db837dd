//! The methods as their descriptions read, with every candidate built and evaluated in full.

mod beam;
mod flowtime;
mod makespan;

use flowfleet_flowshop::{Instance, Job, Objective, Value};
pub use {
    beam::ibs,
    flowtime::flowtime,
    makespan::{Greedy, construction},
};

/// When each machine is done once `times` follow `front`.
fn append(front: &[Value], times: impl Iterator<Item = Value>) -> Vec<Value> {
    let mut end = 0;
    let ends = front.iter().zip(times).map(|(&free, time)| {
        end = end.max(free) + time;
        end
    });
    ends.collect()
}

fn times(instance: &Instance, job: Job) -> impl DoubleEndedIterator<Item = Value> {
    instance.times_of(job).iter().copied().map(Value::from)
}

fn front(instance: &Instance, jobs: &[Job]) -> Vec<Value> {
    jobs.iter().fold(vec![0; instance.machines()], |front, &job| append(&front, times(instance, job)))
}

fn value(instance: &Instance, objective: Objective, jobs: &[Job]) -> Value {
    let (mut front, mut end, mut flowtime) = (vec![0; instance.machines()], 0, 0);
    for &job in jobs {
        end = 0;
        for (free, time) in front.iter_mut().zip(times(instance, job)) {
            end = end.max(*free) + time;
            *free = end;
        }
        flowtime += end;
    }
    if objective == Objective::Makespan { end } else { flowtime }
}

/// `jobs` with `job` at each position.
fn insertions(jobs: &[Job], job: Job) -> impl DoubleEndedIterator<Item = Vec<Job>> + ExactSizeIterator {
    (0..jobs.len() + 1).map(move |position| [&jobs[..position], &[job], &jobs[position..]].concat())
}

fn without(jobs: &[Job], job: Job) -> Vec<Job> {
    jobs.iter().copied().filter(|&other| other != job).collect()
}

fn missing(instance: &Instance, jobs: &[Job]) -> Vec<Job> {
    (0..instance.jobs()).filter(|job| !jobs.contains(job)).collect()
}

fn sorted<K: Ord>(instance: &Instance, key: impl Fn(Job) -> K) -> Vec<Job> {
    let mut jobs = missing(instance, &[]);
    jobs.sort_by_key(|&job| key(job));
    jobs
}

/// By trying every order.
pub fn optimum(instance: &Instance, objective: Objective) -> Value {
    let orders = (0..instance.jobs())
        .fold(vec![vec![]], |orders, job| orders.iter().flat_map(|jobs| insertions(jobs, job)).collect());
    orders.iter().map(|jobs| value(instance, objective, jobs)).min().unwrap()
}
