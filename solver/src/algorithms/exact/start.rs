//! The heuristics that give the trees their first bound.

use flowfleet_flowshop::{Instance, Job, Objective, Value};

use super::{Stopped, next_iteration, spend};
use crate::{
    Search,
    algorithms::distributed::{
        earliest_completion::{append, dispatch},
        ig::IteratedGreedy,
    },
};

/// Jobs removed in each iteration.
const DESTROYED: usize = 5;
const MAKESPAN_TEMPERATURE: f64 = 0.4;

/// Offers a first schedule, and improves it until it reaches `floor` or the `iterations` are made.
pub(super) fn improve(search: &mut Search, floor: Value, iterations: usize) -> Result<(), Stopped> {
    let repeat = |search: &mut Search, step: &mut dyn FnMut(&mut Search) -> Result<(), Stopped>| {
        for _ in 0..iterations {
            if search.best_value() == floor {
                break;
            }
            next_iteration(search)?;
            step(search)?;
        }
        Ok(())
    };
    match search.objective {
        Objective::Makespan => {
            let mut greedy = IteratedGreedy::start(search, DESTROYED, MAKESPAN_TEMPERATURE).ok_or(Stopped)?;
            repeat(search, &mut |search| {
                greedy.iterate(search);
                Ok(())
            })
        }
        Objective::Flowtime => {
            let mut shortest_first: Vec<Job> = (0..search.instance.jobs()).collect();
            shortest_first.sort_by_cached_key(|&job| search.instance.total_time(job));
            let first = dispatch(&shortest_first, search).ok_or(Stopped)?;
            search.offer(first.flowtime, first.sequences);
            repeat(search, &mut rebuild_for_flowtime)
        }
    }
}

/// Takes some jobs out of the best schedule, and puts each back where it adds least.
fn rebuild_for_flowtime(search: &mut Search) -> Result<(), Stopped> {
    let instance = search.instance;
    let mut sequences = search.best_schedule().sequences().to_vec();
    let mut removed = Vec::new();
    for _ in 0..DESTROYED {
        let job = search.chance.below(instance.jobs());
        if !removed.contains(&job) {
            removed.push(job);
        }
    }
    sequences.iter_mut().for_each(|jobs| jobs.retain(|job| !removed.contains(job)));
    let idle = vec![0; instance.machines()];
    let mut flowtimes: Vec<Value> =
        sequences.iter().map(|jobs| flowtime_after(&mut idle.clone(), jobs, instance)).collect();
    for job in removed {
        let mut best = (Value::MAX, 0, 0);
        for (factory, jobs) in sequences.iter().enumerate() {
            let (flowtime, position) = best_insertion(jobs, job, search)?;
            best = best.min((flowtime - flowtimes[factory], factory, position));
        }
        let (rise, factory, position) = best;
        sequences[factory].insert(position, job);
        flowtimes[factory] += rise;
    }
    search.offer(flowtimes.iter().sum(), sequences);
    Ok(())
}

/// The least flowtime of `jobs` with `job` among them, and its position then.
fn best_insertion(jobs: &[Job], job: Job, search: &mut Search) -> Result<(Value, usize), Stopped> {
    let instance = search.instance;
    let (mut front, mut trial) = (vec![0; instance.machines()], Vec::new());
    let (mut before, mut best) = (0, (Value::MAX, 0));
    for position in 0..=jobs.len() {
        spend(search, (jobs.len() - position + 1) * front.len())?;
        trial.clone_from(&front);
        let own = append(&mut trial, instance.times_of(job));
        best = best.min((before + own + flowtime_after(&mut trial, &jobs[position..], instance), position));
        before += jobs.get(position).map_or(0, |&next| append(&mut front, instance.times_of(next)));
    }
    Ok(best)
}

fn flowtime_after(front: &mut [Value], jobs: &[Job], instance: &Instance) -> Value {
    jobs.iter().map(|&job| append(front, instance.times_of(job))).sum()
}
