//! The flowtime beam. A node is a prefix for each factory, and a child appends a job to the factory that
//! ends first.

use std::{mem, slice::ChunksExact};

use flowfleet_flowshop::{Instance, Job, Time, Value};

use super::{
    Found, Pace, Pass, ones,
    shortlist::Shortlist,
    sieve::Sieve,
    tree::{Step, Tree},
};
use crate::{
    Budget,
    kernels::{
        lanes::{Cell, MAX_WIDTH, Simd, Vector, WithSimd, dispatch},
        makespan::makespan_bound,
    },
};

/// How one level is searched. A node's guide is a weighted sum, and no weight may be negative.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Counts up to the pass's own width.
    pub(crate) width: usize,
    pub(crate) per_flowtime: f64,
    /// For the processing time of the jobs placed.
    pub(crate) per_work: f64,
    /// For the idle time of the first half of the machines, and of the rest.
    pub(crate) per_idle: [f64; 2],
}

/// Sets each level, given the jobs left to place and the nodes to expand; `None` gives up the pass.
type Steering<'s> = &'s mut dyn FnMut(usize, usize, &mut Budget) -> Option<Level>;
type Sequences = Vec<Vec<Job>>;

impl Pass<'_> {
    /// Minimises one factory's total flowtime as Libralesso et al. do; `None` if the budget ended first.
    pub(crate) fn flowtime(self, budget: &mut Budget) -> Option<Found> {
        let machines = self.instance.machines();
        // Their guide times n·m/k, which makes it a whole number and its ties exact.
        let steering = &mut |left: usize, _, _: &mut Budget| {
            let per_idle = [(left - 1) as f64; 2];
            Some(Level { width: self.width, per_flowtime: machines as f64, per_work: 0.0, per_idle })
        };
        let Found { best, exhaustive } = self.steered_flowtime(1, steering, budget)?;
        Some(Found { best: best.map(|(value, sequences)| (value, sequences.concat())), exhaustive })
    }

    /// The same for any number of factories, with the caller's guide and widths.
    pub(crate) fn steered_flowtime(
        self,
        factories: usize,
        steering: Steering,
        budget: &mut Budget,
    ) -> Option<Found<Sequences>> {
        let largest = makespan_bound(self.instance).max(idle_bound(self.instance));
        dispatch(self.kernel, largest, Run { pass: self, factories, steering, pace: self.pace(budget) })
    }
}

/// The most idle time that one job can add: no machine waits for it longer than its work upstream.
fn idle_bound(instance: &Instance) -> Value {
    let waits = |job| {
        (0..).zip(instance.times_of(job).iter().rev()).map(|(later, &time)| later * Value::from(time)).sum()
    };
    (0..instance.jobs()).map(waits).max().unwrap_or(0)
}

struct Run<'p, 's, 'b, 'a> {
    pass: Pass<'p>,
    factories: usize,
    steering: Steering<'s>,
    pace: Pace<'b, 'a>,
}

impl WithSimd for Run<'_, '_, '_, '_> {
    type Output = Option<Found<Sequences>>;

    fn run<S: Simd>(mut self, simd: S) -> Self::Output {
        simd.vectorize(
            #[inline(always)]
            || self.search(simd),
        )
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    flowtime: Value,
    work: Value,
    idle: [Value; 2],
    /// The factory that takes the next job.
    open: usize,
}

impl Node {
    /// `fronts` holds when each machine of each factory is free.
    #[inline(always)]
    fn append<C: Cell>(&mut self, fronts: &mut [C], times: &[Time], factories: usize) {
        let (machines, mut end) = (times.len(), 0);
        let (early, late) = fronts[self.open * machines..][..machines].split_at_mut(machines / 2);
        for (half, (front, times)) in [(early, times), (late, &times[machines / 2..])].into_iter().enumerate()
        {
            for (free, &time) in front.iter_mut().zip(times) {
                let start = free.value().max(end);
                end = start + Value::from(time);
                self.idle[half] += start - free.value();
                self.work += Value::from(time);
                *free = Cell::wrap(end);
            }
        }
        self.flowtime += end;
        if factories > 1 {
            self.open =
                (0..factories).min_by_key(|factory| fronts[(factory + 1) * machines - 1]).unwrap_or(0);
        }
    }
}

/// Appends a vector of jobs to `front`, and gives their ends and the idle time that they add in each half.
#[inline(always)]
fn append_each<S: Simd>(
    simd: S,
    front: &[S::Cell],
    mut rows: ChunksExact<S::Cell>,
) -> (S::Vector, [S::Vector; 2]) {
    let (mut end, mut idle) = (simd.zero(), [simd.zero(); 2]);
    let (early, late) = front.split_at(front.len() / 2);
    for (idle, front) in idle.iter_mut().zip([early, late]) {
        for (&free, times) in front.iter().zip(&mut rows) {
            let start = end.max(simd.splat(free));
            *idle = idle.add(start.sub(simd.splat(free)));
            end = start.add(simd.load(times, 0));
        }
    }
    (end, idle)
}

impl Level {
    #[inline(always)]
    fn guide(&self, flowtime: Value, work: Value, idle: [Value; 2]) -> f64 {
        // Values fit an i64, which converts in one instruction.
        let real = |value: Value| value as i64 as f64;
        self.per_flowtime * real(flowtime)
            + self.per_work * real(work)
            + (self.per_idle[0] * real(idle[0]) + self.per_idle[1] * real(idle[1]))
    }
}

/// The most of a quantity that adds no more than `room` to a guide, rounded generously.
#[inline(always)]
fn most<S: Simd>(simd: S, room: f64, weight: f64) -> S::Vector {
    let most = if weight > 0.0 { (room / weight + 1.0) as Value } else { Value::MAX };
    simd.splat(Cell::wrap(most.min(S::Cell::MAX.value())))
}

impl Run<'_, '_, '_, '_> {
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S) -> Option<Found<Sequences>> {
        let (Pass { instance, jobs, bound, .. }, factories) = (self.pass, self.factories);
        let (machines, widest) = (instance.machines(), self.pass.width.min(self.pass.widest()));
        let cells = factories * machines;
        let (mut nodes, mut fronts) =
            (vec![Node::default(); usize::from(bound > 0)], vec![S::Cell::ZERO; cells]);
        let (mut next_nodes, mut next_fronts) = (Vec::new(), Vec::new());
        let (mut tree, mut shortlist) = (Tree::<S>::new(instance, jobs), Shortlist::new());
        let mut sieve = (factories > 1).then(|| Sieve::new(instance));
        let least_work = jobs.iter().map(|&job| instance.total_time(job)).min().unwrap_or(0);

        for left in (1..=jobs.len()).rev() {
            let level = (self.steering)(left, nodes.len(), self.pace.budget)?;
            shortlist.open(level.width.min(widest));
            for (parent, (node, fronts)) in nodes.iter().zip(fronts.chunks_exact(cells)).enumerate() {
                self.pace.spend(left * machines)?;
                let front = &fronts[node.open * machines..][..machines];
                // Idle time is most of what a child adds to the guide, so it alone rules out most of them.
                let floor = level.guide(
                    node.flowtime + front[machines - 1].value(),
                    node.work + least_work,
                    node.idle,
                );
                let room = shortlist.bar() * (1.0 + 1e-12) - floor;
                if room < 0.0 {
                    continue;
                }
                let [early, late] = level.per_idle;
                let (most_early, most_idle) = (most(simd, room, early), most(simd, room, early.min(late)));
                for (column, lacking) in tree.vectors(parent) {
                    let (end, [early, late]) = append_each(simd, front, tree.rows(column));
                    let idle = early.add(late);
                    let hopeful = lacking
                        & early.min(most_early).equal_bits(early)
                        & idle.min(most_idle).equal_bits(idle);
                    let mut lanes = [[S::Cell::ZERO; MAX_WIDTH]; 3];
                    for (lanes, vector) in lanes.iter_mut().zip([end, early, late]) {
                        vector.store(lanes, 0);
                    }
                    for lane in ones(hopeful) {
                        let flowtime = node.flowtime + lanes[0][lane].value();
                        let idle =
                            [node.idle[0] + lanes[1][lane].value(), node.idle[1] + lanes[2][lane].value()];
                        let guide =
                            level.guide(flowtime, node.work + tree.totals(column)[lane].value(), idle);
                        if guide <= shortlist.bar() && flowtime < bound {
                            shortlist.offer(guide, tree.pack(parent, column + lane, 0));
                        }
                    }
                }
            }

            let mut steps = shortlist.close(&mut self.pace)?;
            if let Some(sieve) = &mut sieve {
                steps = sieve.sift(&steps, |step| tree.unpack(step), &mut self.pace)?;
            }
            next_nodes.clear();
            next_fronts.clear();
            for &step in &steps {
                self.pace.spend(cells)?;
                let Step { parent, job, .. } = tree.unpack(step);
                next_fronts.extend_from_slice(&fronts[parent * cells..][..cells]);
                let mut node = nodes[parent];
                node.append(&mut next_fronts[next_nodes.len() * cells..], instance.times_of(job), factories);
                next_nodes.push(node);
            }
            mem::swap(&mut nodes, &mut next_nodes);
            mem::swap(&mut fronts, &mut next_fronts);
            if nodes.is_empty() {
                break;
            }
            tree.descend(steps, &mut self.pace)?;
        }
        let best = nodes.iter().enumerate().min_by_key(|(_, node)| node.flowtime);
        let best = best.map(|(rank, node)| (node.flowtime, deal(instance, &tree.sequence(rank), factories)));
        Some(Found { best, exhaustive: !shortlist.ever_cut() && factories == 1 })
    }
}

/// Where the jobs go when they are appended in this order.
fn deal(instance: &Instance, order: &[Job], factories: usize) -> Sequences {
    let (mut node, mut fronts) = (Node::default(), vec![Value::ZERO; factories * instance.machines()]);
    let mut sequences = vec![Vec::new(); factories];
    for &job in order {
        sequences[node.open].push(job);
        node.append(&mut fronts, instance.times_of(job), factories);
    }
    sequences
}
