//! A vector of moves, simulated side by side.

use std::ops::Range;

use flowfleet_flowshop::{Job, Value};

use super::{Moves, profile::Profile};
use crate::kernels::lanes::{Cell, MAX_WIDTH, Simd, Vector};

#[derive(Clone)]
pub(super) struct Trials<S: Simd> {
    simd: S,
    /// No move shifts a completion time further than this, either way.
    reach: Value,
    /// For each machine, when it is done in each lane.
    front: Vec<S::Vector>,
    /// Room for the times of a different job in each lane, by machine.
    gathered: Vec<S::Cell>,
    flowtimes: [Value; MAX_WIDTH],
}

/// A sum of completion times in each lane. It outgrows a cell, so it is kept as two.
struct Sum<S: Simd> {
    low: S::Vector,
    high: S::Vector,
}

impl<S: Simd> Sum<S> {
    const BITS: u32 = 8 * size_of::<S::Cell>() as u32;

    #[inline(always)]
    fn add(&mut self, simd: S, ends: S::Vector) {
        self.low = self.low.add(ends);
        if Self::BITS < Value::BITS {
            self.high = self.high.where_else(ends.at_most(self.low), self.high.add(simd.index(1)));
        }
    }
}

#[inline(always)]
fn cells<S: Simd>(vector: S::Vector) -> [S::Cell; MAX_WIDTH] {
    let mut cells = [Cell::ZERO; MAX_WIDTH];
    vector.store(&mut cells, 0);
    cells
}

impl<S: Simd> Trials<S> {
    pub(super) fn new(simd: S, machines: usize, reach: Value) -> Self {
        let (front, gathered) = (vec![simd.zero(); machines], vec![Cell::ZERO; machines * S::WIDTH]);
        Self { simd, reach, front, gathered, flowtimes: [0; MAX_WIDTH] }
    }

    /// The flowtimes after `count` moves from index `first` on: exact below `bound`, and else no less than it.
    #[inline(always)]
    pub(super) fn price(
        &mut self,
        base: &Profile<S>,
        moves: Moves,
        first: usize,
        count: usize,
        bound: Value,
    ) -> &[Value] {
        let (simd, past) = (self.simd, first + count);
        // The positions of the base in which the lanes differ from it.
        let changed = match moves {
            Moves::Insert(_) => first..past - 1,
            Moves::Replace(_) => first..past,
            Moves::Swap(position) => first.min(position)..past.max(position + 1),
            Moves::Host { position, .. } => position..position + 1,
        };
        for (front, &free) in self.front.iter_mut().zip(base.front(changed.start)) {
            *front = simd.splat(free);
        }
        let mut sum = Sum { low: simd.zero(), high: simd.zero() };
        match moves {
            Moves::Insert(job) => self.insert(base, job, first..past, &mut sum),
            Moves::Replace(job) => self.replace(base, job, first, first..past, &mut sum),
            Moves::Host { guests, .. } => self.append_each(base, &guests[first..past], &mut sum),
            Moves::Swap(position) => {
                let job = base.jobs()[position];
                self.replace(base, job, first, first..past.min(position), &mut sum);
                self.follow(base, past..position, &mut sum);
                self.append_each(base, &base.jobs()[first..past], &mut sum);
                self.follow(base, position + 1..first, &mut sum);
                self.replace(base, job, first, first.max(position + 1)..past, &mut sum);
            }
        }

        // A look costs as much as two jobs, so the longer the lanes stay open, the rarer it is.
        let (mut next, mut stride) = (changed.end, 2);
        while !self.settle(base, &sum, changed.start..next, count, bound) {
            let stop = base.jobs().len().min(next + stride);
            self.follow(base, next..stop, &mut sum);
            (next, stride) = (stop, (stride + 2).min(16));
        }
        &self.flowtimes
    }

    /// Runs the positions `places`, with `job` put at the first in lane 0, the second in lane 1, ...
    #[inline(always)]
    fn insert(&mut self, base: &Profile<S>, job: Job, places: Range<usize>, sum: &mut Sum<S>) {
        let (simd, inserted) = (self.simd, base.times.of(job));
        let mut displaced = inserted;
        for (lane, position) in places.enumerate() {
            let here = simd.index(lane);
            let (inserting, waiting) = (here.equal(simd.lane_numbers()), here.at_most(simd.lane_numbers()));
            let unmoved = if position < base.jobs().len() { base.times_at(position) } else { inserted };
            let mut end = simd.zero();
            for (((front, &inserted), &unmoved), &displaced) in
                self.front.iter_mut().zip(inserted).zip(unmoved).zip(displaced)
            {
                let time = simd.splat(unmoved).where_else(waiting, simd.splat(displaced));
                end = end.max(*front).add(simd.splat(inserted).where_else(inserting, time));
                *front = end;
            }
            sum.add(simd, end);
            displaced = unmoved;
        }
    }

    /// Runs `positions`, with `job` in the place of the job at `first` in lane 0, of the next in lane 1, ...
    #[inline(always)]
    fn replace(
        &mut self,
        base: &Profile<S>,
        job: Job,
        first: usize,
        positions: Range<usize>,
        sum: &mut Sum<S>,
    ) {
        let simd = self.simd;
        for position in positions {
            let replacing = simd.index(position - first).equal(simd.lane_numbers());
            let mut end = simd.zero();
            for ((front, &new), &old) in
                self.front.iter_mut().zip(base.times.of(job)).zip(base.times_at(position))
            {
                end = end.max(*front).add(simd.splat(new).where_else(replacing, simd.splat(old)));
                *front = end;
            }
            sum.add(simd, end);
        }
    }

    /// Appends a different job in each lane.
    #[inline(always)]
    fn append_each(&mut self, base: &Profile<S>, jobs: &[Job], sum: &mut Sum<S>) {
        for (lane, &job) in jobs.iter().enumerate().take(S::WIDTH) {
            for (row, &time) in self.gathered.chunks_exact_mut(S::WIDTH).zip(base.times.of(job)) {
                row[lane] = time;
            }
        }
        let mut end = self.simd.zero();
        for (front, row) in self.front.iter_mut().zip(self.gathered.chunks_exact(S::WIDTH)) {
            end = end.max(*front).add(self.simd.load(row, 0));
            *front = end;
        }
        sum.add(self.simd, end);
    }

    /// Appends the base's jobs at `positions` in every lane; several a sweep, which saves loads and stores.
    #[inline(always)]
    fn follow(&mut self, base: &Profile<S>, positions: Range<usize>, sum: &mut Sum<S>) {
        let jobs = base.jobs().get(positions).unwrap_or_default();
        let (fours, rest) = jobs.as_chunks::<4>();
        let (twos, ones) = rest.as_chunks::<2>();
        for &jobs in fours {
            self.append(base, jobs, sum);
        }
        for &jobs in twos {
            self.append(base, jobs, sum);
        }
        for &job in ones {
            self.append(base, [job], sum);
        }
    }

    #[inline(always)]
    fn append<const N: usize>(&mut self, base: &Profile<S>, jobs: [Job; N], sum: &mut Sum<S>) {
        let (simd, machines) = (self.simd, base.times.machines());
        let mut times: [&[S::Cell]; N] = [&[]; N];
        for (times, job) in times.iter_mut().zip(jobs) {
            *times = base.times.of(job);
        }
        let mut ends = [simd.zero(); N];
        for (machine, front) in self.front[..machines].iter_mut().enumerate() {
            let mut free = *front;
            for (end, times) in ends.iter_mut().zip(times) {
                *end = end.max(free).add(simd.splat(times[machine]));
                free = *end;
            }
            *front = free;
        }
        for end in ends {
            sum.add(simd, end);
        }
    }

    /// Bounds each lane's flowtime from below, once the positions `done` are simulated and only the base's
    /// own jobs remain. Says whether each of the first `count` lanes is exact or has reached `bound`.
    ///
    /// Every later job is delayed by at least the least delay of any machine, and by just that if all
    /// machines have the same. Delays are offset by the reach, since they may be negative.
    #[inline(always)]
    fn settle(
        &mut self,
        base: &Profile<S>,
        sum: &Sum<S>,
        done: Range<usize>,
        count: usize,
        bound: Value,
    ) -> bool {
        let (simd, len) = (self.simd, base.jobs().len());
        let (mut least, mut most) = (simd.splat(Cell::MAX), simd.zero());
        let reach = simd.splat(Cell::wrap(self.reach));
        for (front, &free) in self.front.iter().zip(base.front(done.end)) {
            let delay = front.add(reach).sub(simd.splat(free));
            (least, most) = (least.min(delay), most.max(delay));
        }
        let left = Value::from((len - done.end) as u32);
        let untouched = base.flowtime(len) - (base.flowtime(done.end) - base.flowtime(done.start));
        let offset = untouched.wrapping_sub(left * self.reach);
        let (low, high, delays) = (cells::<S>(sum.low), cells::<S>(sum.high), cells::<S>(least));
        let mut open = 0;
        for lane in 0..S::WIDTH {
            let simulated = high[lane].value().unbounded_shl(Sum::<S>::BITS) | low[lane].value();
            self.flowtimes[lane] = offset.wrapping_add(simulated + left * delays[lane].value());
            open |= u32::from(self.flowtimes[lane] < bound) << lane;
        }
        left == 0 || open & !least.equal_bits(most) & u32::MAX >> (32 - count) == 0
    }
}
