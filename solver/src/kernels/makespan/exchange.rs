//! Exchanges of two jobs between factories, each going to its best position in the other's.
//!
//! Both halves need a sequence without one of its jobs. [`Removals`] holds the heads and tails of all
//! those shorter sequences, a removed job a lane, and is reused until the factory changes.

use flowfleet_flowshop::Value;

use super::{Placement, Profile, Times};
use crate::kernels::lanes::{Aligned, Cell, MAX_WIDTH, Simd, Vector};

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
    ) -> &Block<S> {
        let bytes = profile.jobs().len() * times.machines() * 2 * size_of::<S::Vector>();
        let number = position / S::WIDTH;
        let index = if number * bytes <= CACHE_BYTES { number } else { 0 };
        while self.blocks.len() <= index {
            let removed = vec![simd.zero(); times.machines()];
            self.blocks.push(Block { first: None, len: 0, removed, table: Aligned::default() });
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
        profile.times_from(first, &mut self.removed);
        if self.table.len() < len * gap {
            self.table = Aligned::new((len + 2) * gap);
        }
        // At index a of a lane's sequence stands job a, or job a + 1 once its own is passed. The heads
        // leave its times in the place of the tails.
        let (removed, table) = (simd.indices(first), &mut self.table[..len * gap]);
        for a in 0..len - 1 {
            let (before, after) = table[a * gap..][..2 * gap].split_at_mut(gap);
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
        for cells in table[(len - 1) * gap..].chunks_exact_mut(pair) {
            simd.zero().store(cells, S::WIDTH);
        }
        for a in (0..len - 1).rev() {
            let (before, after) = table[a * gap..][..2 * gap].split_at_mut(gap);
            let mut tail = simd.zero();
            for (before, after) in before.chunks_exact_mut(pair).zip(after.chunks_exact(pair)).rev() {
                tail = tail.max(simd.load(after, S::WIDTH)).add(simd.load(before, S::WIDTH));
                tail.store(before, S::WIDTH);
            }
        }
    }

    /// The makespans with a job of these `times` in `gap` and in the next, or twice in the last. Two gaps
    /// share the cost of the loop. `read` gets the heads or tails that start at a cell.
    #[inline(always)]
    fn fit_two(
        &self,
        simd: S,
        gap: usize,
        times: impl Iterator<Item = S::Vector>,
        read: impl Fn(&[S::Cell], usize) -> S::Vector,
    ) -> [S::Vector; 2] {
        let (pair, cells) = (2 * S::WIDTH, self.removed.len() * 2 * S::WIDTH);
        let rows = |gap: usize| self.table[gap * cells..][..cells].chunks_exact(pair);
        let (mut ends, mut makespans) = ([simd.zero(); 2], [simd.zero(); 2]);
        for ((first, second), time) in rows(gap).zip(rows((gap + 1).min(self.len - 1))).zip(times) {
            for (k, cells) in [first, second].into_iter().enumerate() {
                ends[k] = ends[k].max(read(cells, 0)).add(time);
                makespans[k] = makespans[k].max(ends[k].add(read(cells, S::WIDTH)));
            }
        }
        makespans
    }

    /// Each lane's least makespan with a job of these `times` inserted.
    #[inline(always)]
    pub(super) fn taking(&self, simd: S, times: &[S::Cell]) -> S::Vector {
        let mut least = simd.splat(Cell::MAX);
        for gap in (0..self.len).step_by(2) {
            let times = times.iter().map(
                #[inline(always)]
                |&time| simd.splat(time),
            );
            let [first, second] = self.fit_two(
                simd,
                gap,
                times,
                #[inline(always)]
                |cells, at| simd.load(cells, at),
            );
            least = least.min(first).min(second);
        }
        least
    }

    /// The least makespans of the sequence without the job at `position`, which must be in this block,
    /// with each removed job of `other` inserted.
    #[inline(always)]
    pub(super) fn hosting(&self, simd: S, position: usize, other: &Self) -> S::Vector {
        let (lane, mut least) = (position % S::WIDTH, simd.splat(Cell::MAX));
        for gap in (0..self.len).step_by(2) {
            let times = other.removed.iter().copied();
            let [first, second] = self.fit_two(
                simd,
                gap,
                times,
                #[inline(always)]
                |cells, at| simd.splat(cells[at + lane]),
            );
            least = least.min(first).min(second);
        }
        least
    }

    /// Sets `found[p]` to the first best place of the job at p, for a sequence that this block holds whole.
    #[inline(always)]
    pub(super) fn best_shifts(&self, simd: S, found: &mut [Option<Placement>]) {
        let (mut best, mut place) = (simd.splat(Cell::MAX), simd.zero());
        for gap in (0..self.len).step_by(2) {
            let both = self.fit_two(
                simd,
                gap,
                self.removed.iter().copied(),
                #[inline(always)]
                |cells, at| simd.load(cells, at),
            );
            for (k, makespan) in both.into_iter().enumerate() {
                place = place.where_else(best.at_most(makespan), simd.index(gap + k));
                best = best.min(makespan);
            }
        }
        let (mut makespans, mut places) = ([S::Cell::ZERO; MAX_WIDTH], [S::Cell::ZERO; MAX_WIDTH]);
        best.store(&mut makespans, 0);
        place.store(&mut places, 0);
        for ((found, place), makespan) in found.iter_mut().zip(places).zip(makespans) {
            *found = Some(Placement { position: place.value() as usize, makespan: makespan.value() });
        }
    }

    /// Of this block's jobs, the first whose exchange with the job at `position` of `giver` leaves the
    /// least larger makespan, if that is below `bound`. `given` holds that job's times.
    #[inline(always)]
    pub(super) fn best_exchange(
        &self,
        simd: S,
        giver: &Self,
        position: usize,
        given: &[S::Cell],
        bound: Value,
    ) -> Option<(usize, Value)> {
        let first = self.first?;
        let past_end = simd.index(self.len).at_most(simd.indices(first));
        let taking = simd.splat(Cell::MAX).where_else(past_end, self.taking(simd, given));
        if taking.least().value() >= bound {
            return None;
        }
        let larger = taking.max(giver.hosting(simd, position, self));
        let least = larger.least();
        let partner = first + larger.equal_bits(simd.splat(least)).trailing_zeros() as usize;
        (least.value() < bound).then_some((partner, least.value()))
    }
}
