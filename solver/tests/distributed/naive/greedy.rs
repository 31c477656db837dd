//! MIG, IG1S and IG2S.

use std::cmp::Reverse;

use flowfleet_flowshop::Job;

use super::{Run, Solution, constructive::neh, others, without};

pub fn mig(run: &mut Run, (fewest, most): (usize, usize), mut temperature: f64, cooling: f64, period: u64) {
    let mut current = neh(run, "neh2");
    for iteration in 1..=run.iterations {
        let mut trial = current.clone();
        let size = (fewest + run.chance.below(most - fewest + 1)).min(run.instance.jobs());
        let mut longest: Vec<_> = trial.iter_mut().filter(|jobs| !jobs.is_empty()).collect();
        longest.sort_by_key(|jobs| Reverse(run.end(jobs)));
        let mut removed: Vec<Job> = longest.into_iter().take(size).map(|jobs| run.take_from(jobs)).collect();
        while removed.len() < size {
            removed.push(run.take_any(&mut trial));
        }
        for job in removed {
            run.rule2(&mut trial, job);
        }
        run.consider(trial, &mut current, temperature);
        if iteration % period == 0 {
            temperature *= cooling;
        }
    }
}

pub fn ig(run: &mut Run, d: usize, t: f64, rho: f64, d2: usize) {
    let mut current = run.empty();
    for job in run.by_total_time() {
        place(run, &mut current, job);
    }
    run.offer(&current);
    ls3(run, &mut current);
    run.offer(&current);

    let first_stage = run.iterations.min((rho * run.iterations as f64) as u64 + 1);
    for _ in 0..first_stage {
        let mut trial = current.clone();
        for job in destroy(run, &mut trial, d.min(run.instance.jobs())) {
            place(run, &mut trial, job);
        }
        ls3(run, &mut trial);
        run.consider(trial, &mut current, run.temperature(t));
    }

    let mut best = run.best.clone();
    for _ in first_stage..run.iterations {
        let y = run.critical(&best);
        let mut alone = vec![best[y].clone()];
        let removed: Vec<Job> = (0..d2.min(best[y].len())).map(|_| run.take_from(&mut alone[0])).collect();
        for job in removed {
            place(run, &mut alone, job);
        }
        for job in run.shuffled(alone[0].clone()) {
            run.shift_if_better(&mut alone[0], job);
        }
        if run.end(&alone[0]) < run.end(&best[y]) {
            best[y] = alone.remove(0);
            run.offer(&best);
        }
    }
}

fn destroy(run: &mut Run, solution: &mut Solution, d: usize) -> Vec<Job> {
    let y = run.critical(solution);
    let mut removed: Vec<Job> =
        (0..solution[y].len().min(d / 2)).map(|_| run.take_from(&mut solution[y])).collect();
    while removed.len() < d {
        let givers: Vec<usize> =
            others(solution, y).into_iter().filter(|&x| !solution[x].is_empty()).collect();
        let giver = givers.get(run.chance.below(givers.len())).copied().unwrap_or(y);
        removed.push(run.take_from(&mut solution[giver]));
    }
    removed
}

fn place(run: &mut Run, solution: &mut Solution, job: Job) {
    let factory = run.rule2(solution, job);
    let jobs = &mut solution[factory];
    let position = jobs.iter().position(|&held| held == job).unwrap();
    let neighbour = match (jobs[..position].last(), jobs.get(position + 1)) {
        (Some(before), Some(after)) => Some(if run.chance.coin() { before } else { after }),
        (before, after) => before.or(after),
    };
    if let Some(&neighbour) = neighbour {
        *jobs = run.with_best(&without(jobs, neighbour), neighbour);
    }
}

fn ls3(run: &mut Run, solution: &mut Solution) {
    let y = run.critical(solution);
    for job in run.shuffled(solution[y].clone()) {
        let mut trial = solution.clone();
        trial[y] = without(&trial[y], job);
        let taker = run.rule2(&mut trial, job);
        if run.end(&trial[taker]) < run.makespan(solution) {
            *solution = trial;
            return ls3(run, solution);
        }
    }
}
