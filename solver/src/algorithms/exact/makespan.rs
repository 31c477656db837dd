//! Orders for makespan, built from both ends.
//!
//! The bound is the busiest machine's: the time before it is free, its remaining load, and the time
//! that the jobs fixed at the end need from it on. Each node grows the end that leaves fewer children.

use flowfleet_flowshop::{Instance, Job, Time, Value};

use super::sequencing::{Step, Tree};
use crate::algorithms::distributed::earliest_completion::append;

pub(super) struct MakespanTree<'a> {
    instance: &'a Instance,
    /// Each job's times from the last machine to the first.
    reversed: Vec<Time>,
    unplaced: Vec<Job>,
    /// Each machine's load of unplaced jobs.
    loads: Vec<Value>,
    /// The start of the order, and its end, for which time and machines run backwards.
    ends: [End; 2],
    /// For each machine, the least time from the last unplaced job there to the far end of the order.
    beyond: Vec<Value>,
}

#[derive(Default)]
struct End {
    jobs: Vec<Job>,
    /// When each machine is free: a row for no job, then one for each.
    fronts: Vec<Value>,
}

impl End {
    fn front(&self, machines: usize) -> &[Value] {
        &self.fronts[self.fronts.len() - machines..]
    }
}

impl<'a> MakespanTree<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let machines = instance.machines();
        Self {
            instance,
            reversed: instance
                .times()
                .chunks(machines)
                .flat_map(|times| times.iter().rev())
                .copied()
                .collect(),
            unplaced: Vec::new(),
            loads: vec![0; machines],
            ends: Default::default(),
            beyond: vec![0; machines],
        }
    }

    fn times(&self, job: Job, backward: bool) -> &[Time] {
        let machines = self.loads.len();
        &(if backward { &self.reversed } else { self.instance.times() })[job * machines..][..machines]
    }

    /// Sets `beyond` for steps at one end, in that end's order of machines, and adds the loads.
    fn look_beyond(&mut self, backward: bool) {
        let (machines, far) = (self.loads.len(), &self.ends[usize::from(!backward)]);
        let mut beyond = std::mem::take(&mut self.beyond);
        if self.unplaced.len() == 1 {
            beyond.copy_from_slice(far.front(machines));
        } else {
            // Some unplaced job will be next to the far end.
            beyond.fill(Value::MAX);
            for &job in &self.unplaced {
                let mut end = 0;
                let rows = beyond.iter_mut().zip(far.front(machines)).zip(self.times(job, !backward));
                for ((least, &free), &time) in rows {
                    let start = free.max(end);
                    *least = start.min(*least);
                    end = start + Value::from(time);
                }
            }
        }
        beyond.reverse();
        for (machine, beyond) in beyond.iter_mut().enumerate() {
            *beyond += self.loads[if backward { machines - 1 - machine } else { machine }];
        }
        self.beyond = beyond;
    }

    /// Adds the steps at one end, and returns the sum of their bounds.
    fn branch_at(&mut self, backward: bool, cutoff: Value, steps: &mut Vec<Step>) -> Value {
        self.look_beyond(backward);
        let front = self.ends[usize::from(backward)].front(self.loads.len());
        let mut sum = 0;
        for &job in &self.unplaced {
            let (mut end, mut bound) = (0, 0);
            for ((&free, &time), &beyond) in front.iter().zip(self.times(job, backward)).zip(&self.beyond) {
                let start = free.max(end);
                bound = bound.max(start + beyond);
                end = start + Value::from(time);
            }
            if bound < cutoff {
                steps.push(Step { bound, job, backward });
                sum += bound;
            }
        }
        sum
    }
}

impl Tree for MakespanTree<'_> {
    fn reset(&mut self, jobs: &[Job]) {
        jobs.clone_into(&mut self.unplaced);
        for (machine, load) in self.loads.iter_mut().enumerate() {
            *load = jobs.iter().map(|&job| Value::from(self.instance.time(job, machine))).sum();
        }
        for end in &mut self.ends {
            end.jobs.clear();
            end.fronts.clear();
            end.fronts.resize(self.loads.len(), 0);
        }
    }

    fn branch(&mut self, cutoff: Value, steps: &mut Vec<Step>) {
        let first = steps.len();
        let forward_sum = self.branch_at(false, cutoff, steps);
        let middle = steps.len();
        if middle == first {
            return;
        }
        let backward_sum = self.branch_at(true, cutoff, steps);
        let backward_is_tighter = (steps.len() - middle, forward_sum) < (middle - first, backward_sum);
        steps.drain(if backward_is_tighter { first..middle } else { middle..steps.len() });
    }

    fn push(&mut self, Step { job, backward, .. }: Step) {
        self.unplaced.retain(|&unplaced| unplaced != job);
        let times = self.instance.times_of(job);
        self.loads.iter_mut().zip(times).for_each(|(load, &time)| *load -= Value::from(time));
        let times = if backward { &self.reversed[job * times.len()..][..times.len()] } else { times };
        let End { jobs, fronts } = &mut self.ends[usize::from(backward)];
        jobs.push(job);
        let row = fronts.len();
        fronts.extend_from_within(row - times.len()..);
        append(&mut fronts[row..], times);
    }

    fn pop(&mut self, Step { job, backward, .. }: Step) {
        self.unplaced.push(job);
        let times = self.instance.times_of(job);
        self.loads.iter_mut().zip(times).for_each(|(load, &time)| *load += Value::from(time));
        let End { jobs, fronts } = &mut self.ends[usize::from(backward)];
        jobs.pop();
        fronts.truncate(fronts.len() - times.len());
    }

    fn order(&self) -> Vec<Job> {
        self.ends[0].jobs.iter().chain(self.ends[1].jobs.iter().rev()).copied().collect()
    }
}
