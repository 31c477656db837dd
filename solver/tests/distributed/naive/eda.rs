//! EDA, with its model as the full matrix.

use flowfleet_flowshop::{Job, Value};

use super::{Run, Solution, swapped, without};

pub fn eda(run: &mut Run, size: usize, elite: usize, alpha: f64, rounds: usize) {
    let n = run.instance.jobs();
    let mut model = vec![vec![1.0 / n as f64; n]; n];
    let mut population: Vec<Vec<Job>> = (0..size).map(|_| run.shuffled(0..n)).collect();
    population.iter().for_each(|order| run.offer(&decode(run, order)));
    for _ in 0..run.iterations {
        population.sort_by_cached_key(|order| run.makespan(&decode(run, order)));
        let mut best = decode(run, &population[0]);
        for kind in (0..rounds).flat_map(|_| 0..4) {
            if let Some(trial) =
                neighbour(run, &best, kind).filter(|trial| run.makespan(trial) < run.makespan(&best))
            {
                run.offer(&trial);
                best = trial;
            }
        }
        population[0] = encode(run, &best);
        for (position, row) in model.iter_mut().enumerate() {
            for (job, weight) in row.iter_mut().enumerate() {
                let count =
                    population[..elite].iter().filter(|order| order[..=position].contains(&job)).count();
                *weight = (1.0 - alpha) * *weight + alpha * count as f64 / ((position + 1) * elite) as f64;
            }
        }
        for (position, row) in model.iter().enumerate() {
            for order in &mut population {
                let weights: Vec<f64> = order[position..].iter().map(|&job| row[job]).collect();
                order.swap(position, position + run.roulette(&weights));
            }
        }
        population.iter().for_each(|order| run.offer(&decode(run, order)));
    }
}

fn decode(run: &Run, order: &[Job]) -> Solution {
    let mut solution = run.empty();
    for &job in order {
        let end = |jobs: &[Job]| (!jobs.is_empty()).then(|| run.end(&[jobs, &[job]].concat()));
        solution.iter_mut().min_by_key(|jobs| end(jobs)).unwrap().push(job);
    }
    solution
}

fn encode(run: &Run, solution: &Solution) -> Vec<Job> {
    let mut order = solution.concat();
    order.sort_by_cached_key(|job| {
        let before =
            solution.iter().find(|jobs| jobs.contains(job)).unwrap().iter().take_while(|&other| other != job);
        before.map(|&other| Value::from(run.instance.time(other, 0))).sum::<Value>()
    });
    order
}

fn neighbour(run: &mut Run, solution: &Solution, kind: usize) -> Option<Solution> {
    let y = run.critical(solution);
    let len = solution[y].len();
    if kind == 3 {
        let x = (solution.len() > 1).then(|| run.chance.other_than(y, solution.len()))?;
        let mut draw = |factory: usize| (factory, run.chance.below(solution[factory].len()));
        return (len > 0 && !solution[x].is_empty()).then(|| swapped(solution, draw(y), draw(x), 1));
    }
    let a = (len > 1).then(|| run.chance.below(len))?;
    let b = run.chance.other_than(a, len);
    let mut trial = solution.clone();
    match kind {
        0 => trial[y].swap(a, b),
        1 => {
            trial[y] = without(&solution[y], solution[y][a]);
            let leader = trial[y].iter().position(|&job| job == solution[y][b]).unwrap();
            trial[y].insert(leader + 1, solution[y][a]);
        }
        _ => trial[y][a.min(b)..=a.max(b)].reverse(),
    }
    Some(trial)
}
