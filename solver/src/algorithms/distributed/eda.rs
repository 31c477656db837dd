//! The estimation of distribution algorithm of Wang, Wang, Liu and Xu. An iteration is a generation.
//!
//! The decoding and the model are those of the authors' later paper. No source confirms the parameters
//! or the moves of the local search.

use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    earliest_completion::dispatch,
    roulette::roulette,
    solution::{Solution, swap_blocks},
};
use crate::{Algorithm, Chance, Fidelity, Parameter, Search, kernels::Evaluator};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("eda", "Samples job orders from a model that it learns from the best of them", run)
        .source(
            "Wang, Wang, Liu and Xu (2013), International Journal of Production Economics 145",
            Fidelity::Reconstruction,
        )
        .parameters(&[
            Parameter::integer("population", 150, 1, 1000, "individuals in a generation"),
            Parameter::real("elite", 0.1, 0.0, 1.0, "share of them that the model learns from; at least one"),
            Parameter::real("alpha", 0.1, 0.0, 1.0, "learning rate"),
            Parameter::integer("rounds", 200, 0, 1_000_000, "of local search on each generation's best"),
        ])
        .with_chance()
        .with_clock()
        .cost(generation_cost_ms)];

fn generation_cost_ms(instance: &Instance) -> f64 {
    let cells = instance.jobs() * instance.jobs() + instance.times().len() * (instance.factories() + 2);
    0.4 + cells as f64 * 2.5e-4
}

struct Individual {
    order: Vec<Job>,
    makespan: Value,
}

fn run(search: &mut Search) {
    evolve(search);
}

/// Returns once the budget has ended, as the functions below do with `None`.
fn evolve(search: &mut Search) -> Option<()> {
    let (size, rounds, alpha) =
        (search.integer("population"), search.integer("rounds"), search.real("alpha"));
    let elite = ((search.real("elite") * size as f64).round() as usize).max(1);
    let jobs = search.instance.jobs();
    let mut evaluator = Evaluator::new(search.instance, search.kernel);
    let mut best = Solution::empty(search.instance.factories());
    let mut model = Model { uniform: 1.0 / jobs as f64, sightings: vec![Vec::new(); jobs] };

    let mut population = Vec::with_capacity(size);
    while population.len() < size {
        let mut order: Vec<Job> = (0..jobs).collect();
        search.chance.shuffle(&mut order);
        population.push(Individual { makespan: evaluate(&order, search)?, order });
    }
    while search.budget.next_iteration() {
        population.sort_by_key(|individual| individual.makespan);
        best.assign(&mut evaluator, &dispatch(&population[0].order, search)?.sequences);
        improve(&mut best, rounds, &mut evaluator, search)?;
        population[0] = Individual { order: by_start(&best, search.instance), makespan: best.makespan() };
        model.learn(&population[..elite], alpha, search)?;
        model.sample(&mut population, search)?;
        for individual in &mut population {
            individual.makespan = evaluate(&individual.order, search)?;
        }
    }
    None
}

fn evaluate(order: &[Job], search: &mut Search) -> Option<Value> {
    let decoded = dispatch(order, search)?;
    search.offer(decoded.makespan, decoded.sequences);
    Some(decoded.makespan)
}

/// The jobs by their start on the first machine; among equals, by factory and position.
fn by_start(solution: &Solution, instance: &Instance) -> Vec<Job> {
    let mut starts = Vec::with_capacity(instance.jobs());
    for factory in solution.iter() {
        let mut start = 0;
        for &job in factory.jobs() {
            starts.push((start, job));
            start += Value::from(instance.time(job, 0));
        }
    }
    starts.sort_by_key(|&(start, _)| start);
    starts.into_iter().map(|(_, job)| job).collect()
}

/// The weight of each job standing at or before each position.
///
/// That n × n matrix is `uniform` plus the mean of the rows of `sightings` up to the position. In this
/// form it takes memory only for what the elites have shown.
struct Model {
    uniform: f64,
    /// For each position, the jobs that elites had exactly there, with weights that fade.
    sightings: Vec<Vec<(Job, f64)>>,
}

impl Model {
    fn learn(&mut self, elite: &[Individual], alpha: f64, search: &mut Search) -> Option<()> {
        // Subnormal numbers are very slow on some CPUs.
        let fade = |weight: f64| Some(weight * (1.0 - alpha)).filter(|&faded| faded > 1e-250).unwrap_or(0.0);
        self.uniform = fade(self.uniform);
        for (position, row) in self.sightings.iter_mut().enumerate() {
            if search.budget.expired_after(elite.len() * (row.len() + 1)) {
                return None;
            }
            row.iter_mut().for_each(|(_, weight)| *weight = fade(*weight));
            row.retain(|&(_, weight)| weight > 0.0);
            for job in elite.iter().map(|individual| individual.order[position]) {
                let share = alpha / elite.len() as f64;
                match row.iter_mut().find(|(seen, _)| *seen == job) {
                    Some((_, weight)) => *weight += share,
                    None => row.push((job, share)),
                }
            }
        }
        Some(())
    }

    /// Draws new orders for all individuals together, so that each row of weights is built once.
    fn sample(&self, population: &mut [Individual], search: &mut Search) -> Option<()> {
        let jobs = self.sightings.len();
        let (mut sums, mut weights) = (vec![0.0; jobs], vec![0.0; jobs]);
        for (position, row) in self.sightings.iter().enumerate() {
            row.iter().for_each(|&(job, weight)| sums[job] += weight);
            for (weight, sum) in weights.iter_mut().zip(&sums) {
                *weight = self.uniform + sum / (position + 1) as f64;
            }
            for individual in population.iter_mut() {
                let unused = &mut individual.order[position..];
                if search.budget.expired_after(unused.len() + 10) {
                    return None;
                }
                unused.swap(0, roulette(unused.iter().map(|&job| weights[job]), &mut search.chance));
            }
        }
        Some(())
    }
}

/// A random change to the critical factory.
#[derive(Clone, Copy)]
enum Move {
    Swap,
    PutBehind,
    Reverse,
    SwapWithOtherFactory,
}

fn improve(
    solution: &mut Solution,
    rounds: usize,
    evaluator: &mut Evaluator,
    search: &mut Search,
) -> Option<()> {
    let mut trial = solution.clone();
    for kind in
        (0..rounds).flat_map(|_| [Move::Swap, Move::PutBehind, Move::Reverse, Move::SwapWithOtherFactory])
    {
        if search.budget.expired_after(search.instance.times().len()) {
            return None;
        }
        kind.apply(&mut trial, evaluator, &mut search.chance);
        if trial.makespan() < solution.makespan() {
            solution.clone_from(&trial);
            solution.offer(search);
        } else {
            trial.clone_from(solution);
        }
    }
    Some(())
}

impl Move {
    /// Does nothing where the factories have too few jobs.
    fn apply(self, solution: &mut Solution, evaluator: &mut Evaluator, chance: &mut Chance) {
        let critical = solution.critical();
        let len = solution[critical].len();
        let change: fn(&mut [Job], usize, usize) = match self {
            Self::Swap => |jobs, a, b| jobs.swap(a, b),
            Self::PutBehind => {
                |jobs, a, b| if a < b { jobs[a..=b].rotate_left(1) } else { jobs[b + 1..=a].rotate_right(1) }
            }
            Self::Reverse => |jobs, a, b| jobs[a.min(b)..=a.max(b)].reverse(),
            Self::SwapWithOtherFactory => {
                return swap_with_other_factory(solution, critical, evaluator, chance);
            }
        };
        if len >= 2 {
            let a = chance.below(len);
            let b = chance.other_than(a, len);
            evaluator.edit(&mut solution[critical], |jobs| change(jobs, a, b));
        }
    }
}

fn swap_with_other_factory(
    solution: &mut Solution,
    critical: usize,
    evaluator: &mut Evaluator,
    chance: &mut Chance,
) {
    if solution.len() == 1 {
        return;
    }
    let other = chance.other_than(critical, solution.len());
    let [first, second] = solution.get_disjoint_mut([critical, other]).expect("they differ");
    if !first.is_empty() && !second.is_empty() {
        let (a, b) = (chance.below(first.len()), chance.below(second.len()));
        swap_blocks((first, a), (second, b), 1, evaluator);
    }
}
