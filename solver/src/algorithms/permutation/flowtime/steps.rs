//! The constructions and searches that the flowtime heuristics are composed of, as Li and Wang name them.

use flowfleet_flowshop::{Job, Value};

use super::{super::sorted_jobs, liu_reeves::liu_reeves};
use crate::{
    Search,
    kernels::flowtime::{Moves, Order, Priced, Sequence},
};

/// How a pairwise exchange goes about its scan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Take {
    /// Only the best swap of one scan.
    Best,
    /// Each gain of one scan, at once.
    Each,
    /// The first gain, and then a new scan, until one finds none.
    Restarting,
}

/// A sequence under way. Each step offers its result, and gives `None` once the run is cancelled.
pub(super) struct Steps<'s, 'a> {
    pub(super) search: &'s mut Search<'a>,
    current: Sequence,
    /// The current sequence without the job that is being moved.
    rest: Sequence,
}

impl<'s, 'a> Steps<'s, 'a> {
    pub(super) fn new(search: &'s mut Search<'a>) -> Self {
        let current = Sequence::new(search.instance, search.kernel);
        Self { search, rest: current.sibling(), current }
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        self.current.jobs().to_vec()
    }

    fn offer(&mut self) -> Option<&mut Self> {
        if self.current.len() == self.search.instance.jobs() {
            self.search.offer(self.current.flowtime(), [&self.current]);
        }
        self.alive()?;
        Some(self)
    }

    fn alive(&self) -> Option<()> {
        (!self.search.budget.cancelled()).then_some(())
    }

    /// Becomes the first of the best among the `count` sequences that `build` makes.
    fn best_of(
        &mut self,
        count: usize,
        mut build: impl FnMut(&Search, usize) -> Option<Vec<Job>>,
    ) -> Option<&mut Self> {
        for index in 0..count {
            self.rest.set(&build(self.search, index)?);
            if index == 0 || self.rest.flowtime() < self.current.flowtime() {
                self.current.set(self.rest.jobs());
            }
            self.offer()?;
        }
        Some(self)
    }

    /// LR(x).
    pub(super) fn liu_reeves(&mut self, starts: usize) -> Option<&mut Self> {
        self.best_of(starts, liu_reeves(self.search.instance, self.search.kernel))
    }

    /// Rajendran and Ziegler's seed: the best order by weighted time on the machines from k on.
    pub(super) fn weighted_orders(&mut self) -> Option<&mut Self> {
        let instance = self.search.instance;
        self.best_of(instance.machines(), |_, k| {
            Some(sorted_jobs(instance, |job| {
                let weighted = (1..).zip(instance.times_of(job)[k..].iter().rev());
                weighted.map(|(weight, &time)| weight * Value::from(time)).sum::<Value>()
            }))
        })
    }

    /// WY: to the first `kept` jobs of `order`, adds at each step the best job at its best position.
    pub(super) fn woo_yim(&mut self, mut order: Vec<Job>, kept: usize) -> Option<&mut Self> {
        self.current.set(order.drain(..kept).as_slice());
        while !order.is_empty() {
            let (mut chosen, mut best) = (0, Priced { index: 0, flowtime: Value::MAX });
            for (index, &job) in order.iter().enumerate() {
                if let Some(better) = self.current.best_insertion(job, best.flowtime, &self.search.budget) {
                    (chosen, best) = (index, better);
                }
            }
            self.alive()?;
            self.current.edit(|jobs| jobs.insert(best.index, order.remove(chosen)));
        }
        self.offer()
    }

    /// FL: inserts the jobs in `order`, with the best swap after each.
    pub(super) fn framinan_leisten(&mut self, order: Vec<Job>) -> Option<&mut Self> {
        self.current.set(&[]);
        for job in order {
            let best = self.current.best_insertion(job, Value::MAX, &self.search.budget)?;
            self.current.edit(|jobs| jobs.insert(best.index, job));
            self.exchange(Order::Ascending, Take::Best)?;
        }
        Some(self)
    }

    /// RZ: moves each job in turn to its best position, if that gains.
    pub(super) fn reinsert(&mut self) -> Option<&mut Self> {
        for job in self.jobs() {
            self.alive()?;
            let position = self.current.jobs().iter().position(|&other| other == job)?;
            self.rest.set_without(self.current.jobs(), position);
            if let Some(best) = self.rest.best_insertion(job, self.current.flowtime(), &self.search.budget) {
                self.shift(position, best.index);
            }
        }
        self.offer()
    }

    /// FIE-R: moves the first job that gains from a later position, and starts over, until none does.
    pub(super) fn postpone(&mut self) -> Option<&mut Self> {
        let (len, mut position) = (self.current.len(), 0);
        while position < len && self.alive().is_some() {
            self.rest.set_without(self.current.jobs(), position);
            let (moves, later) =
                (Moves::Insert(self.current.jobs()[position]), (position + 1..len, Order::Ascending));
            match self.rest.first(moves, later, self.current.flowtime(), &self.search.budget) {
                Some(gain) => {
                    self.shift(position, gain.index);
                    position = 0;
                }
                None => position += 1,
            }
        }
        self.offer()
    }

    fn shift(&mut self, from: usize, to: usize) {
        self.current.edit(|jobs| {
            let job = jobs.remove(from);
            jobs.insert(to, job);
        });
    }

    /// FPE and its kin in ascending order, BPE in descending: each job is tried against those beyond it.
    pub(super) fn exchange(&mut self, order: Order, take: Take) -> Option<&mut Self> {
        let (current, budget) = (&mut self.current, &self.search.budget);
        let len = current.len();
        let beyond =
            |position| (if order == Order::Ascending { position + 1..len } else { 0..position }, order);
        let positions = (0..len).map(|turn| if order == Order::Ascending { turn } else { len - 1 - turn });
        match take {
            Take::Best => {
                let (mut least, mut pair) = (current.flowtime(), (0, 0));
                for position in positions {
                    if let Some(best) = current.best(Moves::Swap(position), beyond(position), least, budget) {
                        (least, pair) = (best.flowtime, (position, best.index));
                    }
                }
                current.edit(|jobs| jobs.swap(pair.0, pair.1));
            }
            Take::Each => {
                for position in positions {
                    let mut tried = position;
                    while let Some(gain) =
                        current.first(Moves::Swap(position), beyond(tried), current.flowtime(), budget)
                    {
                        current.edit(|jobs| jobs.swap(position, gain.index));
                        tried = gain.index;
                    }
                }
            }
            Take::Restarting => {
                while let Some((position, gain)) = positions.clone().find_map(|position| {
                    Some((
                        position,
                        current.first(Moves::Swap(position), beyond(position), current.flowtime(), budget)?,
                    ))
                }) {
                    current.edit(|jobs| jobs.swap(position, gain.index));
                }
            }
        }
        self.offer()
    }

    /// Repeats `round` while it gains, at most `most` times. Each is an iteration of the run.
    pub(super) fn iterate(
        &mut self,
        most: usize,
        round: impl Fn(&mut Self) -> Option<&mut Self>,
    ) -> Option<&mut Self> {
        for _ in 0..most {
            let before = self.current.flowtime();
            self.search.budget.next_iteration().then_some(())?;
            if round(self)?.current.flowtime() >= before {
                break;
            }
        }
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use flowfleet_flowshop::{Instance, Objective};

    use super::*;
    use crate::{Algorithm, Kernel, Method, Request};

    fn walk_through(search: &mut Search) {
        let state = |steps: Option<&mut Steps>| {
            let current = &steps.unwrap().current;
            let jobs: String = current.jobs().iter().map(|job| (job + 1).to_string()).collect();
            format!("{jobs} {}", current.flowtime())
        };
        let mut steps = Steps::new(search);
        let mut course = vec![state(steps.liu_reeves(1))];
        for _ in 0..6 {
            course.push(state(steps.reinsert()));
            course.push(state(steps.exchange(Order::Ascending, Take::Best)));
        }
        let rounds = [
            ["52134876 4079", "52834176 4022"],
            ["53428761 3979", "53428761 3979"],
            ["34258761 3887", "34218765 3870"],
            ["34218756 3864", "34218756 3864"],
            ["34218567 3854", "34218567 3854"],
            ["34218567 3854", "34218567 3854"],
        ];
        assert_eq!(course[0], "24158367 4171");
        assert_eq!(course[1..], *rounds.as_flattened());
    }

    #[test]
    fn the_thirteen_steps_of_li_and_wangs_example_reproduce() {
        static WALK: Algorithm = Algorithm::new("walk", "", walk_through).objectives(&[Objective::Flowtime]);
        let times = [
            [22, 36, 9, 89, 16, 23, 66, 82],
            [57, 61, 87, 34, 80, 78, 95, 54],
            [14, 23, 52, 39, 23, 28, 63, 50],
            [82, 1, 15, 12, 72, 36, 28, 42],
            [93, 55, 43, 4, 20, 72, 26, 75],
            [64, 80, 4, 62, 74, 67, 19, 14],
        ];
        let instance = Instance::from_machine_major(8, 6, times.as_flattened()).unwrap();
        for kernel in Kernel::available() {
            for method in [Method::new(&WALK), Method::named("ech2").unwrap()] {
                let outcome =
                    Request::new(&instance, &method).objective(Objective::Flowtime).kernel(kernel).solve();
                let trace: Vec<Value> = outcome.unwrap().trace.iter().map(|point| point.value).collect();
                assert_eq!(trace, [4171, 4079, 4022, 3979, 3887, 3870, 3864, 3854]);
            }
        }
    }
}
