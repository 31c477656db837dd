//! The methods as their sources describe them, recomputing every makespan in full. They share only the
//! random stream with the solver.

pub mod bsig;
pub mod constructive;
pub mod eda;
pub mod gao_chen;
pub mod greedy;
pub mod scatter;

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Value};
use flowfleet_solver::Chance;

pub type Solution = Vec<Vec<Job>>;

pub struct Run<'a> {
    instance: &'a Instance,
    chance: Chance,
    iterations: u64,
    pub best: Solution,
    pub trace: Vec<Value>,
}

impl<'a> Run<'a> {
    pub fn new(instance: &'a Instance, seed: u64, iterations: u64) -> Self {
        Self {
            instance,
            chance: Chance::new(seed, instance),
            iterations,
            best: Vec::new(),
            trace: Vec::new(),
        }
    }

    fn best_value(&self) -> Value {
        self.trace.last().copied().unwrap_or(Value::MAX)
    }

    fn offer(&mut self, solution: &Solution) {
        if self.makespan(solution) < self.best_value() {
            self.trace.push(self.makespan(solution));
            self.best = solution.clone();
        }
    }

    fn empty(&self) -> Solution {
        vec![Vec::new(); self.instance.factories()]
    }

    /// The makespan of one factory.
    fn end(&self, jobs: &[Job]) -> Value {
        let mut free = vec![0; self.instance.machines() + 1];
        for &job in jobs {
            for (machine, &time) in self.instance.times_of(job).iter().enumerate() {
                free[machine + 1] = free[machine + 1].max(free[machine]) + Value::from(time);
            }
        }
        free[self.instance.machines()]
    }

    fn makespan(&self, solution: &Solution) -> Value {
        self.end(&solution[self.critical(solution)])
    }

    fn critical(&self, solution: &Solution) -> usize {
        (0..solution.len()).min_by_key(|&factory| Reverse(self.end(&solution[factory]))).unwrap()
    }

    /// `jobs` with `job` at the first of its best positions.
    fn with_best(&self, jobs: &[Job], job: Job) -> Vec<Job> {
        let at = |position| [&jobs[..position], &[job], &jobs[position..]].concat();
        (0..=jobs.len()).map(at).min_by_key(|jobs| self.end(jobs)).unwrap()
    }

    /// Puts `job` in the factory that then ends first, and says which that is.
    fn rule2(&self, solution: &mut Solution, job: Job) -> usize {
        let options = solution.iter().map(|jobs| self.with_best(jobs, job)).enumerate();
        let (factory, jobs) = options.min_by_key(|(_, jobs)| self.end(jobs)).unwrap();
        solution[factory] = jobs;
        factory
    }

    /// Moves `job` to its best position if that is a strict gain, and says whether it is.
    fn shift_if_better(&self, jobs: &mut Vec<Job>, job: Job) -> bool {
        let moved = self.with_best(&without(jobs, job), job);
        let better = self.end(&moved) < self.end(jobs);
        if better {
            *jobs = moved;
        }
        better
    }

    fn ls1(&self, jobs: &mut Vec<Job>) {
        while jobs.clone().into_iter().any(|job| self.shift_if_better(jobs, job)) {}
    }

    fn by_total_time(&self) -> Vec<Job> {
        let mut jobs: Vec<Job> = (0..self.instance.jobs()).collect();
        jobs.sort_by_key(|&job| Reverse(self.instance.total_time(job)));
        jobs
    }

    fn shuffled(&mut self, jobs: impl IntoIterator<Item = Job>) -> Vec<Job> {
        let mut jobs: Vec<Job> = jobs.into_iter().collect();
        self.chance.shuffle(&mut jobs);
        jobs
    }

    fn take_from(&mut self, jobs: &mut Vec<Job>) -> Job {
        jobs.remove(self.chance.below(jobs.len()))
    }

    fn take_any(&mut self, solution: &mut Solution) -> Job {
        let job = self.take_from(&mut solution.concat());
        solution.iter_mut().for_each(|jobs| *jobs = without(jobs, job));
        job
    }

    fn roulette(&mut self, weights: &[f64]) -> usize {
        let target = self.chance.unit() * weights.iter().sum::<f64>();
        (0..weights.len()).find(|&index| weights[..=index].iter().sum::<f64>() > target).unwrap()
    }

    fn temperature(&self, t: f64) -> f64 {
        let total: Value = (0..self.instance.jobs()).map(|job| self.instance.total_time(job)).sum();
        t * total as f64 / (10 * self.instance.jobs() * self.instance.machines()) as f64
    }

    /// Offers `trial`, and lets it replace `current` by Metropolis's rule.
    fn consider(&mut self, trial: Solution, current: &mut Solution, temperature: f64) {
        self.offer(&trial);
        let rise = self.makespan(&trial) as f64 - self.makespan(current) as f64;
        if rise <= 0.0 || self.chance.unit() < (-rise / temperature).exp() {
            *current = trial;
        }
    }
}

fn without(jobs: &[Job], job: Job) -> Vec<Job> {
    jobs.iter().copied().filter(|&other| other != job).collect()
}

fn others(solution: &Solution, factory: usize) -> Vec<usize> {
    (0..solution.len()).filter(|&other| other != factory).collect()
}

/// `solution` after two runs of jobs, each given by factory and position, have changed places.
fn swapped(solution: &Solution, (y, a): (usize, usize), (x, b): (usize, usize), width: usize) -> Solution {
    let mut result = solution.clone();
    for offset in 0..width {
        result[y][a + offset] = solution[x][b + offset];
        result[x][b + offset] = solution[y][a + offset];
    }
    result
}
