use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Objective, Value};
use flowfleet_solver::Chance;

use super::{front, insertions, missing, sorted, value, without};

fn makespan(instance: &Instance, jobs: &[Job]) -> Value {
    value(instance, Objective::Makespan, jobs)
}

fn best(instance: &Instance, candidates: impl IntoIterator<Item = Vec<Job>>) -> Vec<Job> {
    candidates.into_iter().min_by_key(|jobs| makespan(instance, jobs)).unwrap()
}

fn insert(instance: &Instance, jobs: &[Job], job: Job, idle_ties: bool) -> Vec<Job> {
    let idle = |position: usize, longer: &[Job]| {
        let through = jobs.len().min(position + 1);
        let ends = |jobs: &[Job]| front(instance, jobs)[1..].iter().sum::<Value>();
        if idle_ties { ends(&longer[..=through]) - ends(&jobs[..through]) } else { 0 }
    };
    let least = makespan(instance, &best(instance, insertions(jobs, job)));
    let tied = insertions(jobs, job).enumerate().filter(|(_, longer)| makespan(instance, longer) == least);
    tied.min_by_key(|(position, longer)| idle(*position, longer)).unwrap().1
}

fn insert_last(instance: &Instance, jobs: &[Job], job: Job) -> Vec<Job> {
    best(instance, insertions(jobs, job).rev())
}

fn longest_first(instance: &Instance) -> Vec<Job> {
    sorted(instance, |job| Reverse(instance.total_time(job)))
}

fn neh(instance: &Instance, idle_ties: bool, mut after_each: impl FnMut(Vec<Job>) -> Vec<Job>) -> Vec<Job> {
    longest_first(instance).into_iter().fold(vec![], |jobs, job| {
        after_each(insert(instance, &jobs, job, idle_ties && jobs.len() + 1 < instance.jobs()))
    })
}

/// `pick` chooses among that many jobs, best first.
fn grow(instance: &Instance, mut jobs: Vec<Job>, mut pick: impl FnMut(usize) -> usize) -> Vec<Job> {
    while jobs.len() < instance.jobs() {
        let mut longer: Vec<_> =
            missing(instance, &jobs).iter().map(|&job| insert_last(instance, &jobs, job)).collect();
        longer.sort_by_key(|jobs| makespan(instance, jobs));
        jobs = longer.remove(pick(longer.len()));
    }
    jobs
}

pub fn construction(instance: &Instance, label: &str) -> Vec<Job> {
    let all = missing(instance, &[]);
    if all.len() == 1 {
        return all;
    }
    let mut pairs: Vec<Vec<Job>> =
        all.iter().flat_map(|&a| without(&all, a).into_iter().map(move |b| vec![a, b])).collect();
    pairs.sort_by_key(|pair| makespan(instance, pair));
    let greedy = |pair: &Vec<Job>| grow(instance, pair.clone(), |_| 0);
    match label {
        "neh" | "neh-ff" => neh(instance, label == "neh-ff", |jobs| jobs),
        "neh-last" => {
            longest_first(instance).into_iter().fold(vec![], |jobs, job| insert_last(instance, &jobs, job))
        }
        "sg" => greedy(&pairs[0]),
        "sg-job1" => greedy(pairs.iter().find(|pair| pair.contains(&0)).unwrap()),
        "sg-all" => {
            let tied = pairs.iter().filter(|pair| makespan(instance, pair) == makespan(instance, &pairs[0]));
            best(instance, tied.map(greedy))
        }
        "sg-random:runs=4" => {
            let mut chance = Chance::new(1, instance);
            let mut pick = |count: usize| chance.below(count.min(3));
            let drawn = (1..4).map(|_| grow(instance, pairs[pick(pairs.len())].clone(), &mut pick));
            best(instance, [greedy(&pairs[0])].into_iter().chain(drawn))
        }
        _ => panic!("`{label}` has no naive version"),
    }
}

#[derive(Clone, Copy)]
pub struct Greedy {
    pub removed: usize,
    pub temperature: f64,
    pub idle_ties: bool,
    pub search: bool,
    pub partial: bool,
}

impl Greedy {
    fn descend(self, instance: &Instance, mut jobs: Vec<Job>, chance: &mut Chance) -> Vec<Job> {
        let mut gained = self.search;
        while gained {
            let (before, mut order) = (makespan(instance, &jobs), jobs.clone());
            chance.shuffle(&mut order);
            for job in order {
                jobs = best(
                    instance,
                    [jobs.clone(), insert(instance, &without(&jobs, job), job, self.idle_ties)],
                );
            }
            gained = makespan(instance, &jobs) < before;
        }
        jobs
    }

    pub fn run(self, instance: &Instance, iterations: usize) -> Vec<Job> {
        let chance = &mut Chance::new(1, instance);
        let total: f64 = instance.times().iter().copied().map(f64::from).sum();
        let temperature = self.temperature * total / (10 * instance.times().len()) as f64;
        let plain = neh(instance, self.idle_ties, |jobs| jobs);
        let mut current = match self.partial {
            true => neh(instance, self.idle_ties, |jobs| self.descend(instance, jobs, chance)),
            false => self.descend(instance, plain.clone(), chance),
        };
        let mut seen = vec![plain, current.clone()];
        for _ in 0..iterations {
            let mut trial = current.clone();
            let count = self.removed.min(trial.len());
            let removed: Vec<Job> = (0..count).map(|_| trial.remove(chance.below(trial.len()))).collect();
            if self.partial {
                trial = self.descend(instance, trial, chance);
            }
            trial = removed.into_iter().fold(trial, |jobs, job| insert(instance, &jobs, job, self.idle_ties));
            trial = self.descend(instance, trial, chance);
            seen.push(trial.clone());
            let rise = makespan(instance, &trial) as f64 - makespan(instance, &current) as f64;
            if rise <= 0.0 || chance.unit() < libm::exp(-rise / temperature) {
                current = trial;
            }
        }
        best(instance, seen)
    }
}
