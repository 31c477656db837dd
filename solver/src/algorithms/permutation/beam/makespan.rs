//! The makespan beam of Libralesso et al.: a node is a prefix and a suffix, and grows on the side where
//! the bound prunes more.

use std::{cmp::Reverse, mem};

use flowfleet_flowshop::{Time, Value};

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

/// How a node's lower bound L and its idle share W make its rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guide {
    /// W counts at first and L at the end. Best with many machines.
    Walpha,
    /// L counts ever more as it nears the pass's bound. Best with few machines, and at proving optima.
    Gap,
}

impl Pass<'_> {
    /// Minimises the makespan; `None` if the budget ended first.
    pub(crate) fn makespan(self, guide: Guide, budget: &mut Budget) -> Option<Found> {
        dispatch(
            self.kernel,
            makespan_bound(self.instance),
            Run { pass: self, guide, pace: self.pace(budget) },
        )
    }
}

struct Run<'p, 'b, 'a> {
    pass: Pass<'p>,
    guide: Guide,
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

/// What a node keeps of one machine. Index 0 is the prefix, and 1 the suffix with time reversed.
#[derive(Clone, Copy, Default)]
struct Machine<C> {
    front: [C; 2],
    /// The time within the front that the machine worked.
    busy: [C; 2],
    /// The load of the unplaced jobs, plus the other side's front.
    beyond: [C; 2],
}

#[derive(Clone, Copy, Default)]
struct Node {
    bound: Value,
    started: [bool; 2],
}

/// A vector of children that the bound left alive.
struct Children<S: Simd> {
    column: usize,
    lanes: u32,
    bounds: S::Vector,
}

impl Run<'_, '_, '_> {
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S) -> Option<Found> {
        let Pass { instance, jobs, bound, .. } = self.pass;
        let (machines, width) = (instance.machines(), self.pass.width.min(self.pass.widest()));
        let load = |machine| jobs.iter().map(|&job| Value::from(instance.time(job, machine))).sum();
        let mut shops: Vec<Machine<S::Cell>> = (0..machines)
            .map(|machine| Machine { beyond: [Cell::wrap(load(machine)); 2], ..Machine::default() })
            .collect();
        let mut nodes = vec![Node::default(); usize::from(bound > 0)];
        let (mut next_shops, mut next_nodes) = (Vec::new(), Vec::new());
        let (mut tree, mut shortlist) = (Tree::<S>::new(instance, jobs), Shortlist::new());
        let most = simd.splat(Cell::wrap(bound.saturating_sub(1).min(S::Cell::MAX.value())));
        let mut sides = [Vec::new(), Vec::new()];

        for placed in 1..=jobs.len() {
            let ranking = Ranking::new(self.guide, bound, placed as f64 / jobs.len() as f64);
            shortlist.open(width);
            for (parent, (node, shop)) in nodes.iter().zip(shops.chunks_exact(machines)).enumerate() {
                self.pace.spend(3 * (jobs.len() + 1 - placed) * machines)?;
                sides.iter_mut().for_each(Vec::clear);
                for (column, lacking) in tree.vectors(parent) {
                    let both = child_bounds(simd, tree.rows(column), shop, node.bound);
                    for (side, bounds) in sides.iter_mut().zip(both) {
                        let lanes = bounds.min(most).equal_bits(bounds) & lacking;
                        if lanes != 0 {
                            side.push(Children::<S> { column, lanes, bounds });
                        }
                    }
                }
                let side = tighter_side(&sides);
                let hopeful =
                    simd.splat(Cell::wrap(ranking.most_bound(shortlist.bar()).min(S::Cell::MAX.value())));
                let mut settled_share = None;
                for &Children { column, lanes, bounds } in &sides[side] {
                    let lanes = lanes & bounds.min(hopeful).equal_bits(bounds);
                    if lanes == 0 {
                        continue;
                    }
                    let mut guides = [0.0; MAX_WIDTH];
                    match ranking {
                        Ranking::Bound => guides = floats::<S>(bounds),
                        _ if !node.started[1 - side] => guides.fill(f64::INFINITY),
                        _ => {
                            let settled = *settled_share.get_or_insert_with(|| idle_share(shop, 1 - side));
                            let rows = tree.rows(column).zip(shop);
                            let shares = match side {
                                0 => child_shares(simd, rows, 0, settled),
                                _ => child_shares(simd, rows.rev(), 1, settled),
                            };
                            ranking.rank(&floats::<S>(bounds)[..S::WIDTH], &shares, &mut guides);
                        }
                    }
                    let bar = shortlist.bar();
                    let near =
                        (0..S::WIDTH).fold(0, |near, lane| near | u32::from(guides[lane] <= bar) << lane);
                    for lane in ones(lanes & near) {
                        shortlist.offer(guides[lane], tree.pack(parent, column + lane, side));
                    }
                }
            }

            let steps = shortlist.close(&mut self.pace)?;
            next_nodes.clear();
            next_shops.clear();
            for &step in &steps {
                self.pace.spend(machines)?;
                let Step { parent, job, side } = tree.unpack(step);
                next_shops.extend_from_slice(&shops[parent * machines..][..machines]);
                let shop = next_shops[next_nodes.len() * machines..].iter_mut().zip(instance.times_of(job));
                let mut node = nodes[parent];
                node.bound = node.bound.max(if side == 0 { place(shop, 0) } else { place(shop.rev(), 1) });
                node.started[side] = true;
                next_nodes.push(node);
            }
            mem::swap(&mut nodes, &mut next_nodes);
            mem::swap(&mut shops, &mut next_shops);
            if nodes.is_empty() {
                break;
            }
            tree.descend(steps, &mut self.pace)?;
        }
        let best = nodes.iter().enumerate().min_by_key(|(_, node)| node.bound);
        let best = best.map(|(rank, node)| (node.bound, tree.sequence(rank)));
        Some(Found { best, exhaustive: !shortlist.ever_cut() })
    }
}

/// The bounds of a vector of children on either side. The two sweeps share a loop to hide their latency.
#[inline(always)]
fn child_bounds<S: Simd>(
    simd: S,
    rows: std::slice::ChunksExact<'_, S::Cell>,
    shop: &[Machine<S::Cell>],
    inherited: Value,
) -> [S::Vector; 2] {
    let (mut ends, mut bounds) = ([simd.zero(); 2], [simd.splat(Cell::wrap(inherited)); 2]);
    let rows = rows.zip(shop);
    for (down, up) in rows.clone().zip(rows.rev()) {
        for (side, (times, machine)) in [down, up].into_iter().enumerate() {
            let start = ends[side].max(simd.splat(machine.front[side]));
            bounds[side] = bounds[side].max(start.add(simd.splat(machine.beyond[side])));
            ends[side] = start.add(simd.load(times, 0));
        }
    }
    bounds
}

/// The side with fewer children, then with the larger sum of bounds, then the prefix.
#[inline(always)]
fn tighter_side<S: Simd>(sides: &[Vec<Children<S>>; 2]) -> usize {
    let count = |side: usize| sides[side].iter().map(|children| children.lanes.count_ones()).sum::<u32>();
    let counts = [count(0), count(1)];
    let mut sums: [Value; 2] = [0; 2];
    if counts[0] == counts[1] {
        for (sum, side) in sums.iter_mut().zip(sides) {
            for children in side {
                let mut bounds = [S::Cell::ZERO; MAX_WIDTH];
                children.bounds.store(&mut bounds, 0);
                for (lane, bound) in bounds[..S::WIDTH].iter().enumerate() {
                    *sum += if children.lanes >> lane & 1 == 1 { bound.value() } else { 0 };
                }
            }
        }
    }
    usize::from((counts[1], Reverse(sums[1])) < (counts[0], Reverse(sums[0])))
}

/// Single precision halves the cost of the divisions, which are most of a pass. A machine that has not
/// worked yet has not idled either.
#[inline(always)]
fn share<C: Cell>(idle: C, front: C) -> f32 {
    idle.value() as f32 / front.value().max(1) as f32
}

fn idle_share<C: Cell>(shop: &[Machine<C>], side: usize) -> f32 {
    let idle = |machine: &Machine<C>| C::wrap(machine.front[side].value() - machine.busy[side].value());
    shop.iter().map(|machine| share(idle(machine), machine.front[side])).sum()
}

/// W for a vector of children, given that of the side which they leave alone.
#[inline(always)]
fn child_shares<'a, S: Simd>(
    simd: S,
    rows: impl Iterator<Item = (&'a [S::Cell], &'a Machine<S::Cell>)>,
    side: usize,
    settled: f32,
) -> [f32; MAX_WIDTH] {
    let (mut end, mut shares) = (simd.zero(), [settled; MAX_WIDTH]);
    for (times, machine) in rows {
        let start = end.max(simd.splat(machine.front[side]));
        end = start.add(simd.load(times, 0));
        let (mut idle, mut front) = ([S::Cell::ZERO; MAX_WIDTH], [S::Cell::ZERO; MAX_WIDTH]);
        start.sub(simd.splat(machine.busy[side])).store(&mut idle, 0);
        end.store(&mut front, 0);
        for lane in 0..S::WIDTH {
            shares[lane] += share(idle[lane], front[lane]);
        }
    }
    shares
}

#[inline(always)]
fn floats<S: Simd>(vector: S::Vector) -> [f64; MAX_WIDTH] {
    let (mut cells, mut floats) = ([S::Cell::ZERO; MAX_WIDTH], [0.0; MAX_WIDTH]);
    vector.store(&mut cells, 0);
    for lane in 0..S::WIDTH {
        floats[lane] = cells[lane].value() as f64;
    }
    floats
}

/// Adds a job to one side, and gives the bound that the machines then set.
#[inline(always)]
fn place<'a, C: Cell>(shop: impl Iterator<Item = (&'a mut Machine<C>, &'a Time)>, side: usize) -> Value {
    let (mut end, mut bound) = (0, 0);
    for (machine, &time) in shop {
        let (front, time) = (machine.front[side].value(), Value::from(time));
        let start = front.max(end);
        end = start + time;
        bound = bound.max(start + machine.beyond[side].value());
        machine.front[side] = Cell::wrap(end);
        machine.busy[side] = Cell::wrap(machine.busy[side].value() + time);
        machine.beyond[side] = Cell::wrap(machine.beyond[side].value() - time);
        machine.beyond[1 - side] = Cell::wrap(machine.beyond[1 - side].value() + start - front);
    }
    bound
}

/// A [`Guide`] at one level.
#[derive(Clone, Copy)]
enum Ranking {
    Bound,
    Walpha { alpha: f64 },
    Gap { upper: f64 },
}

impl Ranking {
    fn new(guide: Guide, upper: Value, alpha: f64) -> Self {
        match guide {
            Guide::Walpha => Self::Walpha { alpha },
            Guide::Gap if upper == Value::MAX => Self::Bound,
            Guide::Gap => Self::Gap { upper: upper as f64 },
        }
    }

    /// A child with a greater bound has a guide above `bar` whatever its idle share.
    #[inline(always)]
    fn most_bound(self, bar: f64) -> Value {
        let bound = match self {
            Self::Bound => bar,
            Self::Walpha { alpha } => bar / alpha,
            Self::Gap { upper } => 1.0 / (1.0 / bar + 1.0 / upper),
        };
        match bar.is_finite() {
            true => (bound + 1.0) as Value,
            false => Value::MAX,
        }
    }

    #[inline(always)]
    fn rank(self, bounds: &[f64], shares: &[f32], guides: &mut [f64]) {
        for ((guide, &bound), &share) in guides.iter_mut().zip(bounds).zip(shares) {
            *guide = match self {
                Self::Bound => bound,
                Self::Walpha { alpha } => alpha * bound + (1.0 - alpha) * f64::from(share) * bound,
                Self::Gap { upper } => {
                    let gap = (upper - bound) / upper;
                    bound / gap + f64::from(share) * gap
                }
            };
        }
    }
}
