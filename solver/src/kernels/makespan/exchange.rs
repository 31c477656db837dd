//! Exchanges of two jobs between factories, each going to its best position in the other's.
//!
//! Both halves need a sequence without one of its jobs. [`Removals`] holds the heads and tails of all
//! those shorter sequences, a removed job a lane, and is reused until the factory changes.

use std::convert::identity;

use flowfleet_flowshop::{Job, Value};

use super::{Placement, Profile, Swap, Times, best::Best, memo::Memo};
use crate::kernels::lanes::{Aligned, Cell, Layout, MAX_WIDTH, Simd, Vector};

/// The tables grow with the square of the length; past this size, blocks evict each other.
const CACHE_BYTES: usize = 4 << 20;

pub(super) struct Removals<S: Simd> {
    blocks: Vec<Block<S>>,
}

/// The sequences without the job at `first`, at `first + 1`, and so on.
pub(super) struct Block<S: Simd> {
    first: Option<usize>,
    len: usize,
    /// For each machine, the times of the removed jobs.
    removed: Vec<S::Vector>,
    /// For each gap and machine, a vector of heads and a vector of tails.
    table: Aligned<S::Cell>,
    /// Answers of [`Block::taking`].
    takings: Memo<S::Vector>,
}

impl<S: Simd> Removals<S> {
    pub(super) fn new() -> Self {
        Self { blocks: Vec::new() }
    }

    pub(super) fn forget(&mut self) {
        self.blocks.iter_mut().for_each(|block| block.first = None);
    }

    /// The block in which the job at `position` is removed.
    #[inline(always)]
    pub(super) fn block(
        &mut self,
        simd: S,
        times: &Times<S>,
        profile: &Profile<S>,
        position: usize,
    ) -> &mut Block<S> {
        let bytes = profile.jobs().len() * times.machines() * 2 * size_of::<S::Vector>();
        let number = position / S::WIDTH;
        let index = if number * bytes <= CACHE_BYTES { number } else { 0 };
        while self.blocks.len() <= index {
            let removed = vec![simd.zero(); times.machines()];
            self.blocks.push(Block {
                first: None,
                len: 0,
                removed,
                table: Aligned::default(),
                takings: Memo::new(times.jobs(), simd.zero()),
            });
        }
        let block = &mut self.blocks[index];
        if block.first != Some(number * S::WIDTH) {
            block.fill(simd, times, profile, number * S::WIDTH);
        }
        block
    }
}

impl<S: Simd> Block<S> {
    #[inline(always)]
    fn fill(&mut self, simd: S, times: &Times<S>, profile: &Profile<S>, first: usize) {
        let (jobs, pair) = (profile.jobs(), 2 * S::WIDTH);
        let (len, gap) = (jobs.len(), times.machines() * pair);
        (self.first, self.len) = (Some(first), len);
        self.takings.forget();
        profile.times_from(first, &mut self.removed);
        if self.table.len() < (len + 1) * gap {
            self.table = Aligned::new((len + 3) * gap);
        }
        // At index a of a lane's sequence stands job a, or job a + 1 once its own is passed. The heads
        // leave its times in the place of the tails.
        let (removed, neighbours) = (simd.indices(first), Layout { rows: len - 1, stride: gap });
        let mut table = neighbours.strip_mut(&mut self.table, 0, 2 * gap);
        for a in 0..len - 1 {
            let (before, after) = table.row(a).split_at_mut(gap);
            let rows = before.chunks_exact_mut(pair).zip(after.chunks_exact_mut(pair));
            let (passed, mut head) = (removed.at_most(simd.index(a)), simd.zero());
            for ((before, after), (&own, &next)) in
                rows.zip(times.of(jobs[a]).iter().zip(times.of(jobs[a + 1])))
            {
                let time = simd.splat(next).where_else(passed, simd.splat(own));
                head = head.max(simd.load(before, 0)).add(time);
                head.store(after, 0);
                time.store(before, S::WIDTH);
            }
        }
        for cells in self.table[(len - 1) * gap..][..gap].chunks_exact_mut(pair) {
            simd.zero().store(cells, S::WIDTH);
        }
        let mut table = neighbours.strip_mut(&mut self.table, 0, 2 * gap);
        for a in (0..len - 1).rev() {
            let (before, after) = table.row(a).split_at_mut(gap);
            let mut tail = simd.zero();
            for (before, after) in before.chunks_exact_mut(pair).zip(after.chunks_exact(pair)).rev() {
                tail = tail.max(simd.load(after, S::WIDTH)).add(simd.load(before, S::WIDTH));
                tail.store(before, S::WIDTH);
            }
        }
    }

    /// Gives `note` each gap of the first half with the makespans that a job of these `times` leaves there, and
    /// in the matching gap of the second half. Two gaps share the cost of the loop. `spread` makes a vector
    /// of a time, and `read` gets the heads or tails that start at a cell.
    #[inline(always)]
    fn fit<T: Copy>(
        &self,
        simd: S,
        times: &[T],
        spread: impl Fn(T) -> S::Vector,
        read: impl Fn(&[S::Cell], usize) -> S::Vector,
        mut note: impl FnMut(usize, [S::Vector; 2]),
    ) {
        let (pair, cells) = (2 * S::WIDTH, times.len() * 2 * S::WIDTH);
        let half = Layout { rows: self.len.div_ceil(2), stride: cells };
        let halves =
            [half.strip(&self.table, 0, cells), half.strip(&self.table, self.len / 2 * cells, cells)];
        for gap in 0..half.rows {
            let rows = halves[0].row(gap).chunks_exact(pair).zip(halves[1].row(gap).chunks_exact(pair));
            let (mut ends, mut makespans) = ([simd.zero(); 2], [simd.zero(); 2]);
            for ((first, second), &time) in rows.zip(times) {
                let time = spread(time);
                for (k, cells) in [first, second].into_iter().enumerate() {
                    ends[k] = ends[k].max(read(cells, 0)).add(time);
                    makespans[k] = makespans[k].max(ends[k].add(read(cells, S::WIDTH)));
                }
            }
            note(gap, makespans);
        }
    }

    /// Each lane's least makespan with a job of these `times` inserted.
    #[inline(always)]
    pub(super) fn taking(&self, simd: S, times: &[S::Cell]) -> S::Vector {
        let mut least = simd.splat(Cell::MAX);
        self.fit(
            simd,
            times,
            #[inline(always)]
            |time| simd.splat(time),
            #[inline(always)]
            |cells, at| simd.load(cells, at),
            #[inline(always)]
            |_, [first, second]| least = least.min(first).min(second),
        );
        least
    }

    /// The least makespans of the sequence without the job at `position`, which must be in this block,
    /// with each removed job of `other` inserted.
    #[inline(always)]
    pub(super) fn hosting(&self, simd: S, position: usize, other: &Self) -> S::Vector {
        let (lane, mut least) = (position % S::WIDTH, simd.splat(Cell::MAX));
        self.fit(
            simd,
            &other.removed,
            identity,
            #[inline(always)]
            |cells, at| simd.splat(cells[at + lane]),
            #[inline(always)]
            |_, [first, second]| least = least.min(first).min(second),
        );
        least
    }

    /// Sets `found[p]` to the first best place of the job at p, for a sequence that this block holds whole.
    #[inline(always)]
    pub(super) fn best_shifts(&self, simd: S, found: &mut [Option<Placement>]) {
        let [mut early, mut late] = [Best::new(simd); 2];
        self.fit(
            simd,
            &self.removed,
            identity,
            #[inline(always)]
            |cells, at| simd.load(cells, at),
            #[inline(always)]
            |gap, [first, second]| {
                early.note(first, simd.index(gap));
                late.note(second, simd.index(gap));
            },
        );
        early.note(late.makespans, late.positions.add(simd.index(self.len / 2)));
        let placement = early.by_lane();
        for (lane, found) in found.iter_mut().enumerate() {
            *found = Some(placement(lane));
        }
    }

    /// Of this block's jobs, the first whose exchange for `job` leaves the least larger
    /// makespan, if that is below `bound`. Few leave their own factory below it, so `hosting` is asked
    /// for the other factory's makespan one position at a time.
    #[inline(always)]
    pub(super) fn best_exchange(
        &mut self,
        simd: S,
        times: &Times<S>,
        job: Job,
        mut bound: Value,
        mut hosting: impl FnMut(usize) -> Value,
    ) -> Option<Swap> {
        let first = self.first?;
        let taking = match self.takings.get(job) {
            Some(known) => known,
            None => self.takings.put(job, self.taking(simd, times.of(job))),
        };
        let too_long = taking.max(simd.all(bound.min(S::Cell::MAX.value()))).equal_bits(taking);
        let mut hopeful = !too_long & (u32::MAX >> (u32::BITS as usize - (self.len - first).min(S::WIDTH)));
        let (mut best, mut makespans) = (None, [S::Cell::ZERO; MAX_WIDTH]);
        taking.store(&mut makespans, 0);
        while hopeful != 0 {
            let lane = hopeful.trailing_zeros() as usize;
            let makespan = makespans[lane].value().max(hosting(first + lane));
            if makespan < bound {
                (best, bound) = (Some(Swap { partner: first + lane, makespan }), makespan);
            }
            hopeful &= hopeful - 1;
        }
        best
    }
}
