//! Orders for total flowtime, built from the start.
//!
//! The bound is that of the worst machine, if it ran the unplaced jobs shortest first and without a
//! pause, and no job waited after it. A step is dropped if swapping its job with the one before
//! would improve every completion.

use flowfleet_flowshop::{Instance, Job, Value};

use super::sequencing::{Step, Tree};
use crate::algorithms::distributed::earliest_completion::append;

pub(super) struct FlowtimeTree<'a> {
    instance: &'a Instance,
    placed: Vec<Job>,
    unplaced: Vec<Job>,
    is_unplaced: Vec<bool>,
    /// When each machine is free: a row for no job, then one for each placed job.
    fronts: Vec<Value>,
    /// For each machine, the factory's jobs by ascending time there.
    shortest_first: Vec<Vec<Job>>,
    /// For each job and machine, its time on the later machines.
    tails: Vec<Value>,
    /// For each unplaced job and machine, what is known of the other unplaced jobs.
    rests: Vec<Rest>,
    front: Vec<Value>,
    swapped: Vec<Value>,
}

#[derive(Clone, Copy, Default)]
struct Rest {
    /// The least sum of their completions, were the machine free from time 0.
    flowtime: Value,
    /// The least of their times on the machine.
    shortest: Value,
}

impl<'a> FlowtimeTree<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let tails_of = |job| {
            instance.times_of(job).iter().scan(instance.total_time(job), |tail, &time| {
                *tail -= Value::from(time);
                Some(*tail)
            })
        };
        let machines = instance.machines();
        Self {
            instance,
            placed: Vec::new(),
            unplaced: Vec::new(),
            is_unplaced: vec![false; instance.jobs()],
            fronts: Vec::new(),
            shortest_first: vec![Vec::new(); machines],
            tails: (0..instance.jobs()).flat_map(tails_of).collect(),
            rests: vec![Rest::default(); instance.times().len()],
            front: vec![0; machines],
            swapped: vec![0; machines],
        }
    }

    /// Fills `rests` for one machine, in one pass each way instead of one for each job.
    fn survey(&mut self, machine: usize) {
        let (machines, count) = (self.front.len(), self.unplaced.len());
        let jobs = self.shortest_first[machine].iter().filter(|&&job| self.is_unplaced[job]);
        // Each job with its cell, its time, and its part in the sum of all completions.
        let parts = jobs.zip((1..=count as Value).rev()).map(|(&job, delayed)| {
            let cell = job * machines + machine;
            let time = Value::from(self.instance.times()[cell]);
            (cell, time, time * delayed + self.tails[cell])
        });
        let all: Value = parts.clone().map(|(.., part)| part).sum();
        let mut times = parts.clone().map(|(_, time, _)| time);
        let (least, next_least) = (times.next().unwrap_or(0), times.next().unwrap_or(0));
        let (mut earlier, mut shortest) = (0, next_least);
        for (cell, time, part) in parts {
            self.rests[cell] = Rest { flowtime: all - part - earlier, shortest };
            (earlier, shortest) = (earlier + time, least);
        }
    }

    /// Whether `job`, which led to `front`, had better precede the last placed job.
    fn is_dominated(&mut self, job: Job) -> bool {
        let Some(&last) = self.placed.last() else { return false };
        let (machines, rows) = (self.front.len(), self.fronts.len());
        self.swapped.copy_from_slice(&self.fronts[rows - 2 * machines..rows - machines]);
        let ends: Value =
            [job, last].map(|job| append(&mut self.swapped, self.instance.times_of(job))).iter().sum();
        let delays =
            self.swapped.iter().zip(&self.front).map(|(swapped, &kept)| swapped.saturating_sub(kept));
        let delay = delays.max().unwrap_or(0) * (self.unplaced.len() as Value - 1);
        // Ties keep the lower job first, or equal jobs would be tried in every order.
        (ends + delay, job) < (self.fronts[rows - 1] + self.front[machines - 1], last)
    }
}

impl Tree for FlowtimeTree<'_> {
    fn reset(&mut self, jobs: &[Job]) {
        self.placed.clear();
        jobs.clone_into(&mut self.unplaced);
        jobs.iter().for_each(|&job| self.is_unplaced[job] = true);
        self.fronts.clear();
        self.fronts.resize(self.front.len(), 0);
        for (machine, order) in self.shortest_first.iter_mut().enumerate() {
            jobs.clone_into(order);
            order.sort_by_key(|&job| self.instance.time(job, machine));
        }
    }

    fn branch(&mut self, cutoff: Value, steps: &mut Vec<Step>) {
        let (machines, others) = (self.front.len(), self.unplaced.len() as Value - 1);
        (0..machines).for_each(|machine| self.survey(machine));
        let so_far: Value = self.fronts.chunks_exact(machines).map(|front| front[machines - 1]).sum();
        for index in 0..self.unplaced.len() {
            let job = self.unplaced[index];
            self.front.copy_from_slice(&self.fronts[self.fronts.len() - machines..]);
            let own = append(&mut self.front, self.instance.times_of(job));
            let (mut ready, mut to_come) = (0, 0);
            for (&free, rest) in self.front.iter().zip(&self.rests[job * machines..]) {
                let start = free.max(ready);
                to_come = to_come.max(start * others + rest.flowtime);
                ready = start + rest.shortest;
            }
            let bound = so_far + own + to_come;
            if bound < cutoff && !self.is_dominated(job) {
                steps.push(Step { bound, job, backward: false });
            }
        }
    }

    fn push(&mut self, Step { job, .. }: Step) {
        self.unplaced.retain(|&unplaced| unplaced != job);
        self.is_unplaced[job] = false;
        self.placed.push(job);
        let row = self.fronts.len();
        self.fronts.extend_from_within(row - self.front.len()..);
        append(&mut self.fronts[row..], self.instance.times_of(job));
    }

    fn pop(&mut self, Step { job, .. }: Step) {
        self.unplaced.push(job);
        self.is_unplaced[job] = true;
        self.placed.pop();
        self.fronts.truncate(self.fronts.len() - self.front.len());
    }

    fn order(&self) -> Vec<Job> {
        self.placed.clone()
    }
}
