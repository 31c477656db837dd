//! The hybrid genetic algorithm of Gao and Chen. An iteration is a generation.

use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    balancing::{Balancing, PATIENCE},
    neh::neh2,
    roulette::roulette,
    solution::Solution,
    vnd::{Acceptance, vnd},
};
use crate::{Algorithm, Chance, Fidelity, Parameter, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("hga", "Genetic algorithm with local search on two individuals a generation", run)
        .source(
            "Gao and Chen (2011), International Journal of Computational Intelligence Systems 4",
            Fidelity::Paper,
        )
        .parameters(&[
            Parameter::integer("population", 20, 2, 1000, "individuals in a generation"),
            Parameter::real("mutation", 0.1, 0.0, 1.0, "probability that an individual mutates"),
            PATIENCE,
        ])
        .with_chance()
        .with_clock()
        .cost(|instance| 2.0 * Balancing::cost_ms(instance))];

/// A sequence for each factory.
type Individual = Vec<Vec<Job>>;

fn run(search: &mut Search) {
    let mut balancing = Balancing::new(search, 1);
    let Some(mut solution) = neh2(search, &mut balancing.evaluator) else { return };
    solution.offer(search);
    let mut population = vec![solution.sequences()];
    vnd(&mut solution, &mut balancing.evaluator, search, Acceptance::BothEndEarlier);
    population.push(solution.sequences());
    let (size, mutation) = (search.integer("population"), search.real("mutation"));
    while population.len() < size && !search.budget.expired_after(search.instance.times().len()) {
        population.push(random_individual(search.instance, &mut search.chance));
    }
    while search.budget.next_iteration() {
        let Some(makespans) = improve(&mut population, &mut solution, &mut balancing, search) else { return };
        let Some(children) = breed(&population, &makespans, mutation, search) else { return };
        population = children;
    }
}

fn random_individual(instance: &Instance, chance: &mut Chance) -> Individual {
    let mut jobs: Vec<Job> = (0..instance.jobs()).collect();
    chance.shuffle(&mut jobs);
    let hand = |factory| jobs.iter().copied().skip(factory).step_by(instance.factories()).collect();
    (0..instance.factories()).map(hand).collect()
}

/// Searches from the best individual and a random one, and returns the makespans of all.
fn improve(
    population: &mut [Individual],
    solution: &mut Solution,
    balancing: &mut Balancing,
    search: &mut Search,
) -> Option<Vec<Value>> {
    let mut makespans = Vec::with_capacity(population.len());
    for individual in population.iter() {
        if search.budget.expired_after(search.instance.times().len()) {
            return None;
        }
        solution.assign(&mut balancing.evaluator, individual);
        solution.offer(search);
        makespans.push(solution.makespan());
    }
    let best = (0..population.len()).min_by_key(|&index| makespans[index])?;
    for chosen in [best, search.chance.below(population.len())] {
        solution.assign(&mut balancing.evaluator, &population[chosen]);
        balancing.run(solution, search);
        (population[chosen], makespans[chosen]) = (solution.sequences(), solution.makespan());
    }
    Some(makespans)
}

/// Selection, the return of the best so far, crossover and mutation.
fn breed(
    population: &[Individual],
    makespans: &[Value],
    mutation: f64,
    search: &mut Search,
) -> Option<Vec<Individual>> {
    let (size, jobs) = (population.len(), search.instance.jobs());
    let fitness = makespans.iter().map(|&makespan| makespan.max(1) as f64).map(|c| 1.0 / (c * c * c));
    let fitness: Vec<f64> = fitness.collect();
    let best = search.best_schedule();
    let mut parents: Vec<&[Vec<Job>]> = Vec::with_capacity(size);
    while parents.len() < size {
        if search.budget.expired_after(size) {
            return None;
        }
        parents.push(&population[roulette(fitness.iter().copied(), &mut search.chance)]);
    }
    parents[search.chance.below(size)] = best.sequences();

    let mut children = Vec::with_capacity(size);
    for (index, parent) in parents.iter().enumerate() {
        if search.budget.expired_after(4 * jobs + 20 * parent.len()) {
            return None;
        }
        let mut child = match parents.get(index ^ 1) {
            Some(mate) => cross(parent, mate, jobs, &mut search.chance),
            None => parent.to_vec(),
        };
        if search.chance.unit() < mutation {
            mutate(&mut child, &mut search.chance);
        }
        children.push(child);
    }
    Some(children)
}

/// Each factory of the child ends as in `mate`, from a random cut on; the other jobs stay as in `parent`.
fn cross(parent: &[Vec<Job>], mate: &[Vec<Job>], jobs: usize, chance: &mut Chance) -> Individual {
    let endings: Vec<&[Job]> = mate.iter().map(|jobs| &jobs[chance.below(jobs.len() + 1)..]).collect();
    let mut in_ending = vec![false; jobs];
    endings.iter().copied().flatten().for_each(|&job| in_ending[job] = true);
    let join = |(own, ending): (&Vec<Job>, &[Job])| {
        own.iter().filter(|&&job| !in_ending[job]).chain(ending).copied().collect()
    };
    parent.iter().zip(endings).map(join).collect()
}

/// Swaps at least one pair of jobs and fewer than n/2, if that is possible.
fn mutate(individual: &mut Individual, chance: &mut Chance) {
    let mut jobs = individual.concat();
    let count = jobs.len();
    if count < 3 {
        return;
    }
    for _ in 0..=chance.below((count - 1) / 2) {
        let first = chance.below(count);
        jobs.swap(first, chance.other_than(first, count));
    }
    individual.iter_mut().flatten().zip(jobs).for_each(|(place, job)| *place = job);
}
