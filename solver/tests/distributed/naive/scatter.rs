//! Scatter search.

use flowfleet_flowshop::Job;

use super::{
    Run, Solution,
    constructive::{neh, vnd},
    without,
};

pub fn ss(run: &mut Run, (b, l): (usize, usize), p: f64, a: usize, pool: usize) {
    let (jobs, factories) = (run.instance.jobs(), run.instance.factories());
    let mut order: Vec<Job> = (0..jobs).collect();
    let mut references = vec![neh(run, "neh2")];
    references.extend((1..pool).map(|_| random_neh2(run, &mut order)));
    references.sort_by_key(|solution| run.makespan(solution));
    references.truncate(b);
    let mut idle = 0;
    for _ in 0..run.iterations {
        let improvements = run.trace.len();
        let assignments: Vec<Vec<usize>> =
            (0..l).map(|_| (0..jobs).map(|_| run.chance.below(factories)).collect()).collect();
        for (index, assignment) in (0..b).flat_map(|index| assignments.iter().map(move |one| (index, one))) {
            let mut trial = references[index].clone();
            run.chance.shuffle(&mut order);
            for &job in &order {
                if run.chance.unit() < p && !trial[assignment[job]].contains(&job) {
                    trial.iter_mut().for_each(|jobs| *jobs = without(jobs, job));
                    trial[assignment[job]] = run.with_best(&trial[assignment[job]], job);
                }
            }
            vnd(run, &mut trial, false);
            let is_new = !references.contains(&trial);
            let worst = references.iter_mut().max_by_key(|solution| run.makespan(solution)).unwrap();
            if is_new && run.makespan(&trial) < run.makespan(worst) {
                *worst = trial;
            }
        }
        idle = if run.trace.len() > improvements { 0 } else { idle + 1 };
        if idle == a {
            idle = 0;
            references.sort_by_key(|solution| run.makespan(solution));
            references[b - b / 2..].fill_with(|| random_neh2(run, &mut order));
        }
    }
}

fn random_neh2(run: &mut Run, order: &mut [Job]) -> Solution {
    run.chance.shuffle(order);
    let mut solution = run.empty();
    for &job in order.iter() {
        run.rule2(&mut solution, job);
    }
    run.offer(&solution);
    solution
}
