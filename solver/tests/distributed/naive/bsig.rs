//! BSIG without its bound, which must not change the course.

use flowfleet_flowshop::Job;

use super::{Run, Solution, constructive::neh, others, without};

pub fn bsig(run: &mut Run, d: usize, t: f64, swap_limit: usize) {
    let exchanges = run.instance.jobs() <= swap_limit * run.instance.factories();
    let mut current = neh(run, "neh2");
    current.iter_mut().for_each(|jobs| run.ls1(jobs));
    while rls(run, &mut current, relocate) {}
    while exchanges && rls(run, &mut current, exchange) {}
    run.offer(&current);
    for _ in 0..run.iterations {
        let mut trial = current.clone();
        let removed: Vec<Job> = (0..d.min(run.instance.jobs())).map(|_| run.take_any(&mut trial)).collect();
        for job in removed {
            run.rule2(&mut trial, job);
        }
        trial.iter_mut().for_each(|jobs| run.ls1(jobs));
        rls(run, &mut trial, relocate);
        if exchanges {
            rls(run, &mut trial, exchange);
        }
        run.consider(trial, &mut current, run.temperature(t));
    }
}

/// Says whether the makespan fell.
fn rls(run: &Run, saved: &mut Solution, step: fn(&Run, &mut Solution, usize, Job)) -> bool {
    let (mut steps, mut failures) = (vec![0; saved.len()], vec![0; saved.len()]);
    let (mut working, start) = (saved.clone(), run.makespan(saved));
    let mut y = run.critical(&working);
    while failures[y] < working[y].len() {
        let job = working[y][steps[y] % working[y].len()];
        step(run, &mut working, y, job);
        y = run.critical(&working);
        if run.makespan(&working) < run.makespan(saved) {
            (*saved, failures[y]) = (working.clone(), 0);
        } else {
            failures[y] += 1;
        }
        steps[y] += 1;
    }
    run.makespan(saved) < start
}

fn relocate(run: &Run, solution: &mut Solution, y: usize, job: Job) {
    let mut trial = solution.clone();
    trial[y] = without(&trial[y], job);
    let taker = run.rule2(&mut trial, job);
    if run.end(&trial[taker]) < run.makespan(solution) {
        *solution = trial;
    }
}

fn exchange(run: &Run, solution: &mut Solution, y: usize, job: Job) {
    let (before, mut least) = (solution.clone(), run.makespan(solution));
    for x in others(&before, y) {
        for &partner in &before[x] {
            let mut trial = before.clone();
            trial[x] = run.with_best(&without(&before[x], partner), job);
            trial[y] = run.with_best(&without(&before[y], job), partner);
            let later = run.end(&trial[x]).max(run.end(&trial[y]));
            if later < least {
                (*solution, least) = (trial, later);
            }
        }
    }
}
