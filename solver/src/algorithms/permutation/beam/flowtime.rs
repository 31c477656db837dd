//! The flowtime beam of Libralesso et al.: a node is a prefix, ranked by its flowtime and idle time.

use std::mem;

use flowfleet_flowshop::{Instance, Value};

use super::{
    Found, Pace, Pass, ones,
    shortlist::Shortlist,
    tree::{Step, Tree},
};
use crate::{
    Budget,
    kernels::{
        lanes::{Cell, MAX_WIDTH, Simd, Vector, WithSimd, dispatch},
        makespan::makespan_bound,
    },
};

impl Pass<'_> {
    /// Minimises the total flowtime; `None` if the budget ended first.
    pub(crate) fn flowtime(self, budget: &mut Budget) -> Option<Found> {
        let largest = makespan_bound(self.instance).max(idle_bound(self.instance));
        dispatch(self.kernel, largest, Run { pass: self, pace: self.pace(budget) })
    }
}

/// The most idle time that one job can add: no machine waits for it longer than its work upstream.
fn idle_bound(instance: &Instance) -> Value {
    let waits = |job| {
        (0..).zip(instance.times_of(job).iter().rev()).map(|(later, &time)| later * Value::from(time)).sum()
    };
    (0..instance.jobs()).map(waits).max().unwrap_or(0)
}

struct Run<'p, 'b, 'a> {
    pass: Pass<'p>,
    pace: Pace<'b, 'a>,
}

impl WithSimd for Run<'_, '_, '_> {
    type Output = Option<Found>;

    fn run<S: Simd>(mut self, simd: S) -> Option<Found> {
        simd.vectorize(
            #[inline(always)]
            || self.search(simd),
        )
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    flowtime: Value,
    idle: Value,
    /// The sum of the front.
    ends: Value,
}

impl Run<'_, '_, '_> {
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S) -> Option<Found> {
        let Pass { instance, jobs, bound, .. } = self.pass;
        let (machines, width) = (instance.machines(), self.pass.width.min(self.pass.widest()));
        let (mut nodes, mut fronts) =
            (vec![Node::default(); usize::from(bound > 0)], vec![S::Cell::ZERO; machines]);
        let (mut next_nodes, mut next_fronts) = (Vec::new(), Vec::new());
        let (mut tree, mut shortlist) = (Tree::<S>::new(instance, jobs), Shortlist::new());

        for left in (0..jobs.len()).rev() {
            // The published guide times n·m/k, which makes it a whole number and its ties exact.
            let (per_flowtime, per_idle) = (machines as f64, left as f64);
            shortlist.open(width);
            for (parent, (node, front)) in nodes.iter().zip(fronts.chunks_exact(machines)).enumerate() {
                self.pace.spend((left + 1) * machines)?;
                let last = front[machines - 1];
                let floor =
                    per_flowtime * (node.flowtime + last.value()) as f64 + per_idle * node.idle as f64;
                for (column, lacking) in tree.vectors(parent) {
                    let (mut end, mut starts) = (simd.zero(), simd.zero());
                    for (times, &free) in tree.rows(column).zip(front) {
                        let start = end.max(simd.splat(free));
                        starts = starts.add(start);
                        end = start.add(simd.load(times, 0));
                    }
                    let (mut delays, mut waits) = ([S::Cell::ZERO; MAX_WIDTH], [S::Cell::ZERO; MAX_WIDTH]);
                    end.sub(simd.splat(last)).store(&mut delays, 0);
                    starts.sub(simd.splat(Cell::wrap(node.ends))).store(&mut waits, 0);

                    // Single precision, with a margin for its rounding, rules out most children.
                    let room = ((shortlist.bar() * (1.0 + 1e-12) - floor) * (1.0 + 1e-5)) as f32;
                    let mut near = 0;
                    for lane in 0..S::WIDTH {
                        let rise = per_flowtime as f32 * delays[lane].value() as f32
                            + per_idle as f32 * waits[lane].value() as f32;
                        near |= u32::from(rise <= room) << lane;
                    }
                    for lane in ones(lacking & near) {
                        let (delay, wait) = (delays[lane].value(), waits[lane].value());
                        if node.flowtime + last.value() + delay < bound {
                            let guide = floor + per_flowtime * delay as f64 + per_idle * wait as f64;
                            shortlist.offer(guide, tree.pack(parent, column + lane, 0));
                        }
                    }
                }
            }

            let steps = shortlist.close(&mut self.pace)?;
            next_nodes.clear();
            next_fronts.clear();
            for &step in &steps {
                self.pace.spend(machines)?;
                let Step { parent, job, .. } = tree.unpack(step);
                let (mut end, mut idle, mut ends) = (0, nodes[parent].idle, 0);
                let front = fronts[parent * machines..][..machines].iter().zip(instance.times_of(job));
                next_fronts.extend(front.map(|(free, &time)| {
                    let start = free.value().max(end);
                    end = start + Value::from(time);
                    idle += start - free.value();
                    ends += end;
                    S::Cell::wrap(end)
                }));
                next_nodes.push(Node { flowtime: nodes[parent].flowtime + end, idle, ends });
            }
            mem::swap(&mut nodes, &mut next_nodes);
            mem::swap(&mut fronts, &mut next_fronts);
            if nodes.is_empty() {
                break;
            }
            tree.descend(steps, &mut self.pace)?;
        }
        let best = nodes.iter().enumerate().min_by_key(|(_, node)| node.flowtime);
        let best = best.map(|(rank, node)| (node.flowtime, tree.sequence(rank)));
        Some(Found { best, exhaustive: !shortlist.ever_cut() })
    }
}
