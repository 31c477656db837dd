//! HGA and TS, with the local search that they share.

use flowfleet_flowshop::{Job, Value};

use super::{
    Run, Solution,
    constructive::{neh, vnd},
    others, swapped, without,
};

pub fn hga(run: &mut Run, size: usize, mutation: f64) {
    let jobs = run.instance.jobs();
    let mut population = vec![neh(run, "neh2"); 2];
    vnd(run, &mut population[1], false);
    while population.len() < size {
        let mut dealt = run.empty();
        for (index, job) in run.shuffled(0..jobs).into_iter().enumerate() {
            dealt[index % run.instance.factories()].push(job);
        }
        population.push(dealt);
    }
    for _ in 0..run.iterations {
        population.iter().for_each(|individual| run.offer(individual));
        let best = (0..size).min_by_key(|&index| run.makespan(&population[index])).unwrap();
        for chosen in [best, run.chance.below(size)] {
            local_search(run, &mut population[chosen], 1);
        }
        let fitness: Vec<f64> =
            population.iter().map(|one| (run.makespan(one).max(1) as f64).powi(-3)).collect();
        let mut parents: Vec<Solution> =
            (0..size).map(|_| population[run.roulette(&fitness)].clone()).collect();
        parents[run.chance.below(size)] = run.best.clone();
        for (index, child) in population.iter_mut().enumerate() {
            *child = parents[index].clone();
            if let Some(mate) = parents.get(if index % 2 == 0 { index + 1 } else { index - 1 }) {
                cross(run, child, mate);
            }
            if run.chance.unit() < mutation && jobs > 2 {
                for _ in 0..1 + run.chance.below(jobs.div_ceil(2) - 1) {
                    let first = run.chance.below(jobs);
                    let mut places = child.iter_mut().flatten().collect::<Vec<_>>();
                    let [a, b] =
                        places.get_disjoint_mut([first, run.chance.other_than(first, jobs)]).unwrap();
                    std::mem::swap(*a, *b);
                }
            }
        }
    }
}

fn cross(run: &mut Run, child: &mut Solution, mate: &Solution) {
    let right: Solution = mate.iter().map(|jobs| jobs[run.chance.below(jobs.len() + 1)..].to_vec()).collect();
    for (jobs, ending) in child.iter_mut().zip(&right) {
        jobs.retain(|job| !right.iter().any(|ending| ending.contains(job)));
        jobs.extend(ending);
    }
}

pub fn ts(run: &mut Run, candidates: usize, tenure: u64) {
    let mut current = neh(run, "neh2");
    let factories = current.len();
    local_search(run, &mut current, factories);
    let mut departures: Vec<(u64, Job, usize)> = Vec::new();
    for now in 0..run.iterations {
        let y = run.critical(&current);
        let x = (factories > 1).then(|| run.chance.other_than(y, factories));
        if let Some(x) = x.filter(|&x| !current[x].is_empty() && !current[y].is_empty()) {
            let width = 1 + run.chance.below((current[y].len().min(current[x].len()) / 2).max(1));
            let mut draw = |factory: usize| (factory, run.chance.below(current[factory].len() - width + 1));
            let trials: Vec<_> =
                (0..candidates).map(|_| swapped(&current, draw(y), draw(x), width)).collect();
            let is_tabu = |trial: &Solution| {
                let arrives =
                    |job, factory: usize| trial[factory].contains(job) && !current[factory].contains(job);
                departures.iter().any(|(then, job, factory)| now - then <= tenure && arrives(job, *factory))
                    && run.makespan(trial) >= run.best_value()
            };
            let rank = |trial: &Solution| (is_tabu(trial), run.end(&trial[y]).max(run.end(&trial[x])));
            let next = trials.into_iter().min_by_key(rank).unwrap();
            for factory in [y, x] {
                let gone = current[factory].iter().filter(|job| !next[factory].contains(job));
                departures.extend(gone.map(|&job| (now, job, factory)));
            }
            current = next;
            run.offer(&current);
        }
        local_search(run, &mut current, factories);
    }
}

fn local_search(run: &mut Run, solution: &mut Solution, reach: usize) {
    let mut changed: Vec<usize> = (0..solution.len()).collect();
    let (mut least, mut last_gain) = (Value::MAX, 0);
    for round in 0.. {
        for factory in (0..solution.len()).filter(|factory| changed.contains(factory)) {
            insertion(run, &mut solution[factory]);
        }
        run.offer(solution);
        changed.clear();
        for step in [moved, exchanged] {
            while let Some(pair) = relieve(run, solution, reach, step) {
                changed.extend(pair);
            }
        }
        run.offer(solution);
        if run.makespan(solution) < least {
            (least, last_gain) = (run.makespan(solution), round);
        }
        if changed.is_empty() || round - last_gain == 10 {
            return;
        }
    }
}

fn insertion(run: &mut Run, jobs: &mut Vec<Job>) {
    if jobs.len() > 1 {
        for first in jobs.clone() {
            let mut rest = without(jobs, first);
            let second = run.take_from(&mut rest);
            *jobs = run.with_best(&run.with_best(&rest, first), second);
        }
    }
}

/// The best that a move of one kind can do with the job at a factory and position, and another factory.
type Step = fn(&Run, &Solution, (usize, usize), usize) -> Option<Solution>;

fn relieve(run: &Run, solution: &mut Solution, reach: usize, step: Step) -> Option<[usize; 2]> {
    let (y, makespan) = (run.critical(solution), run.makespan(solution));
    let mut partners = others(solution, y);
    partners.sort_by_key(|&x| run.end(&solution[x]));
    for x in partners.into_iter().take(reach) {
        for position in 0..solution[y].len() {
            if let Some(trial) =
                step(run, solution, (y, position), x).filter(|trial| run.end(&trial[x]) < makespan)
            {
                *solution = trial;
                return Some([y, x]);
            }
        }
    }
    None
}

fn moved(run: &Run, solution: &Solution, (y, position): (usize, usize), x: usize) -> Option<Solution> {
    let mut trial = solution.clone();
    trial[x] = run.with_best(&solution[x], trial[y].remove(position));
    Some(trial)
}

fn exchanged(run: &Run, solution: &Solution, (y, position): (usize, usize), x: usize) -> Option<Solution> {
    let trials = (0..solution[x].len()).map(|partner| swapped(solution, (y, position), (x, partner), 1));
    let best = trials.min_by_key(|trial| run.end(&trial[y]).max(run.end(&trial[x])));
    best.filter(|trial| run.end(&trial[y]) < run.end(&solution[y]))
}
