//! Liu and Reeves's construction: always append the job of least index, which weighs the idle time that
//! it causes against its own completion and that of an average job after it.

use flowfleet_flowshop::{Instance, Job};

use crate::{
    Kernel, Search,
    kernels::lanes::{Simd, WithSimd, dispatch},
};

/// Gives the sequence that starts with the job of a given rank; `None` if the run was cancelled.
pub(super) fn liu_reeves(
    instance: &Instance,
    kernel: Kernel,
) -> impl FnMut(&Search, usize) -> Option<Vec<Job>> + use<> {
    let mut empty = Prefix::new(instance, kernel);
    let mut ranked: Vec<Key> = empty.keys().collect();
    ranked.sort_by(Key::order);
    move |search, rank| {
        let mut prefix = empty.clone();
        prefix.append(ranked[rank].column);
        while let Some(next) = prefix.keys().min_by(Key::order) {
            if search.budget.cancelled() {
                return None;
            }
            prefix.append(next.column);
        }
        Some(prefix.placed)
    }
}

struct Key {
    index: f64,
    idle: f64,
    job: Job,
    column: usize,
}

impl Key {
    fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.index
            .total_cmp(&other.index)
            .then(self.idle.total_cmp(&other.idle))
            .then(self.job.cmp(&other.job))
    }
}

/// Times are real numbers here, as the index is; within the limits they stay exact.
#[derive(Clone)]
struct Prefix {
    kernel: Kernel,
    placed: Vec<Job>,
    unplaced: Vec<Job>,
    machines: Vec<Machine>,
    /// For each unplaced job: its completion, that of the average job after it, and the weighted idle time.
    ends: Vec<f64>,
    later_ends: Vec<f64>,
    idle: Vec<f64>,
}

#[derive(Clone)]
struct Machine {
    free: f64,
    /// The times of the unplaced jobs, and their sum.
    times: Vec<f64>,
    load: f64,
}

impl Prefix {
    fn new(instance: &Instance, kernel: Kernel) -> Self {
        let machines = instance.machine_major().map(|times| {
            let times: Vec<f64> = times.map(f64::from).collect();
            Machine { free: 0.0, load: times.iter().sum(), times }
        });
        Self {
            kernel,
            placed: Vec::new(),
            unplaced: (0..instance.jobs()).collect(),
            machines: machines.collect(),
            ends: Vec::new(),
            later_ends: Vec::new(),
            idle: Vec::new(),
        }
    }

    fn append(&mut self, column: usize) {
        self.placed.push(self.unplaced.swap_remove(column));
        let mut end = 0.0;
        for machine in &mut self.machines {
            let time = machine.times.swap_remove(column);
            end = machine.free.max(end) + time;
            (machine.free, machine.load) = (end, machine.load - time);
        }
    }

    fn keys(&mut self) -> impl Iterator<Item = Key> {
        dispatch(self.kernel, 0, &mut *self);
        let Self { unplaced, ends, later_ends, idle, .. } = self;
        let weight = unplaced.len() as f64 - 2.0;
        unplaced.iter().enumerate().map(move |(column, &job)| Key {
            index: weight * idle[column] + ends[column] + later_ends[column],
            idle: idle[column],
            job,
            column,
        })
    }

    /// Appends each unplaced job on trial, in plain loops that the compiler vectorises.
    #[inline(always)]
    fn try_all(&mut self) {
        let (count, placed, machines) = (self.unplaced.len(), self.placed.len(), self.machines.len());
        for row in [&mut self.ends, &mut self.later_ends, &mut self.idle] {
            row.clear();
            row.resize(count, 0.0);
        }
        let others = count.saturating_sub(1).max(1) as f64;
        let span = (count + placed).saturating_sub(2).max(1) as f64;
        let later = |a: f64, b: f64| if a > b { a } else { b };
        for (number, machine) in self.machines.iter().enumerate() {
            let discount = (number + 1) as f64 + (placed * (machines - number - 1)) as f64 / span;
            let rows = self.ends.iter_mut().zip(&mut self.later_ends).zip(&mut self.idle);
            for (((end, later_end), idle), &time) in rows.zip(&machine.times) {
                let start = later(*end, machine.free);
                *idle += (start - machine.free) * machines as f64 / discount;
                *end = start + time;
                *later_end = later(*later_end, *end) + (machine.load - time) / others;
            }
        }
    }
}

impl WithSimd for &mut Prefix {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        simd.vectorize(
            #[inline(always)]
            || self.try_all(),
        );
    }
}
