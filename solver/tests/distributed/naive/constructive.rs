//! The NEH family and the two descents.

use flowfleet_flowshop::{Job, Value};

use super::{Run, Solution, others, without};

pub fn neh(run: &mut Run, name: &str) -> Solution {
    let mut waiting = if name.contains("-d") { by_mean_and_deviation(run) } else { run.by_total_time() };
    let mut solution = run.empty();
    let factories = solution.len();
    while let Some(&job) = waiting.first() {
        let mut trial = solution.clone();
        if name == "neh1" {
            let earliest = trial.iter_mut().min_by_key(|jobs| run.end(jobs)).unwrap();
            *earliest = run.with_best(earliest, job);
        } else {
            run.rule2(&mut trial, job);
        }
        if name.ends_with('f')
            && waiting.len() >= factories
            && run.makespan(&trial) != run.makespan(&solution)
        {
            let group: Vec<Job> = waiting.drain(..factories).collect();
            solution = best_spread(run, &solution, &group);
        } else {
            waiting.remove(0);
            solution = trial;
        }
    }
    run.offer(&solution);
    solution
}

fn by_mean_and_deviation(run: &Run) -> Vec<Job> {
    let m = run.instance.machines() as i128;
    let key = |job| {
        let times = run.instance.times_of(job).iter().map(|&time| i128::from(time));
        let (sum, squares) = (times.clone().sum::<i128>(), times.map(|time| time * time).sum::<i128>());
        let deviation =
            if m == 1 { 0.0 } else { ((m * squares - sum * sum) as f64 / (m * (m - 1)) as f64).sqrt() };
        sum as f64 / m as f64 + deviation
    };
    let mut jobs: Vec<Job> = (0..run.instance.jobs()).collect();
    jobs.sort_by(|&a, &b| key(b).total_cmp(&key(a)));
    jobs
}

/// Gives each factory one job of `group`, by the paper's depth-first branch and bound.
fn best_spread(run: &Run, solution: &Solution, group: &[Job]) -> Solution {
    fn descend(costs: &[Vec<Value>], path: &mut Vec<usize>, worst: Value, best: &mut (Value, Vec<usize>)) {
        let Some(row) = costs.get(path.len()) else { return *best = (worst, path.clone()) };
        for (factory, &cost) in row.iter().enumerate() {
            if !path.contains(&factory) && worst.max(cost) < best.0 {
                path.push(factory);
                descend(costs, path, worst.max(cost), best);
                path.pop();
            }
        }
    }
    let row = |&job| solution.iter().map(|jobs| run.end(&run.with_best(jobs, job))).collect();
    let mut best = (Value::MAX, Vec::new());
    descend(&group.iter().map(row).collect::<Vec<_>>(), &mut Vec::new(), 0, &mut best);
    let mut result = solution.clone();
    for (&job, factory) in group.iter().zip(best.1) {
        result[factory] = run.with_best(&solution[factory], job);
    }
    result
}

pub fn vnd(run: &mut Run, solution: &mut Solution, by_sum: bool) {
    solution.iter_mut().for_each(|jobs| run.ls1(jobs));
    loop {
        run.offer(solution);
        let y = run.critical(solution);
        let mut moves = Vec::new();
        for &job in &solution[y] {
            for x in others(solution, y) {
                moves.push((x, without(&solution[y], job), run.with_best(&solution[x], job)));
            }
        }
        let best = moves.into_iter().min_by_key(|(_, giver, taker)| run.end(giver).max(run.end(taker)));
        let Some((x, mut giver, mut taker)) = best else { return };
        let (old, new) = ([&solution[y], &solution[x]], [&giver, &taker]);
        let (old, new) = (old.map(|jobs| run.end(jobs)), new.map(|jobs| run.end(jobs)));
        if !if by_sum { new[0] + new[1] < old[0] + old[1] } else { new[0] < old[0] && new[1] < old[0] } {
            return;
        }
        run.ls1(&mut giver);
        run.ls1(&mut taker);
        (solution[y], solution[x]) = (giver, taker);
    }
}
