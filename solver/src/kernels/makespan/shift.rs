//! The insertion neighbourhood of a sequence, with a different moved job in each lane.
//!
//! Moving a job right changes only the heads between its old and new place, and moving it left only
//! the tails. So one sweep in each direction, with one row of state, prices every position.

use super::{Placement, Profile, Times, best::Best};
use crate::kernels::lanes::{Cell, MAX_WIDTH, Simd, Strip, Vector};

pub(super) struct Shifter<S: Simd> {
    simd: S,
    gathered: Vec<S::Cell>,
    /// For each machine, the times of the moved jobs.
    moved: Vec<S::Vector>,
    /// For each machine, the heads or tails of the sequence without them.
    front: Vec<S::Vector>,
}

impl<S: Simd> Shifter<S> {
    pub(super) fn new(simd: S, machines: usize) -> Self {
        let rows = vec![simd.zero(); machines];
        Self { simd, gathered: vec![Cell::ZERO; machines * S::WIDTH], moved: rows.clone(), front: rows }
    }

    /// Sets `found[p]` to the first best new place of the job at p, for up to a vector of `positions`.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        times: &Times<S>,
        profile: &Profile<S>,
        positions: &[usize],
        found: &mut [Option<Placement>],
    ) {
        let (simd, jobs) = (self.simd, profile.jobs());
        let (first, last) =
            positions.iter().fold((usize::MAX, 0), |(low, high), &p| (low.min(p), high.max(p)));
        // Neighbours come straight from the profile's rows, in their own order.
        let adjacent = last / S::WIDTH == first / S::WIDTH;
        let block = first / S::WIDTH * S::WIDTH;
        let origin = if adjacent {
            profile.times_from(block, &mut self.moved);
            simd.indices(block)
        } else {
            let mut cells = [S::Cell::ZERO; MAX_WIDTH];
            for (lane, &position) in positions.iter().enumerate() {
                cells[lane] = Cell::wrap(position as u64);
                for (row, &time) in self.gathered.chunks_exact_mut(S::WIDTH).zip(times.of(jobs[position])) {
                    row[lane] = time;
                }
            }
            for (machine, moved) in self.moved.iter_mut().enumerate() {
                *moved = simd.load(&self.gathered, machine * S::WIDTH);
            }
            simd.load(&cells, 0)
        };

        let never = simd.splat(Cell::MAX);
        let mut best = Best::<S> { makespans: simd.all(profile.makespan()), positions: origin };
        for (front, tail) in self.front.iter_mut().zip(profile.tails_at(last + 1)) {
            *front = simd.splat(tail);
        }
        for turn in 0..=last / 2 {
            let pair = [last - 2 * turn, (last - 2 * turn).saturating_sub(1)];
            let makespans = self.pass_pair::<false>(times, profile, pair, origin, pair[0] >= first);
            for (position, makespans) in pair.into_iter().zip(makespans) {
                let here = simd.index(position);
                best.note_earlier(makespans.where_else(here.at_most(origin), never), here);
            }
        }
        for (front, head) in self.front.iter_mut().zip(profile.heads_at(first)) {
            *front = simd.splat(head);
        }
        for position in (first..jobs.len()).step_by(2) {
            let pair = [position, (position + 1).min(jobs.len() - 1)];
            let makespans = self.pass_pair::<true>(times, profile, pair, origin, position <= last);
            for (position, makespans) in pair.into_iter().zip(makespans) {
                let here = simd.index(position);
                best.note(makespans.where_else(origin.at_most(here), never), here);
            }
        }

        let placement = best.by_lane();
        for (index, &position) in positions.iter().enumerate() {
            found[position] = Some(placement(if adjacent { position - block } else { index }));
        }
    }

    /// Adds the jobs at a `pair` of positions to the fronts, and gives for each the makespans with the moved
    /// jobs next. Two jobs share the traffic of the fronts; an odd one out is given twice. A lane leaves out
    /// the job at its `origin`, if the pair `may_be_moved`.
    #[inline(always)]
    fn pass_pair<const FORWARD: bool>(
        &mut self,
        times: &Times<S>,
        profile: &Profile<S>,
        [a, b]: [usize; 2],
        origin: S::Vector,
        may_be_moved: bool,
    ) -> [S::Vector; 2] {
        let (simd, jobs, machines) = (self.simd, profile.jobs(), profile.machines());
        let times = [times.of(jobs[a]), times.or_none((a != b).then(|| jobs[b]))];
        let far_sides = if FORWARD {
            [profile.tails(a + 1, 1), profile.tails(b + 1, 1)]
        } else {
            [profile.heads(a, 1), profile.heads(b, 1)]
        };
        if may_be_moved {
            let skipping = [simd.index(a).equal(origin), simd.index(b).equal(origin)];
            self.pass::<FORWARD>(machines, times, far_sides, Some(skipping))
        } else {
            self.pass::<FORWARD>(machines, times, far_sides, None)
        }
    }

    #[inline(always)]
    fn pass<const FORWARD: bool>(
        &mut self,
        machines: usize,
        times: [&[S::Cell]; 2],
        far_sides: [Strip<&[S::Cell]>; 2],
        skipping: Option<[<S::Vector as Vector>::Mask; 2]>,
    ) -> [S::Vector; 2] {
        let (simd, times) = (self.simd, [&times[0][..machines], &times[1][..machines]]);
        let (fronts, moved) = (&mut self.front[..machines], &self.moved[..machines]);
        let [mut passed, mut ends, mut makespans] = [[simd.zero(); 2]; 3];
        for step in 0..machines {
            let machine = if FORWARD { step } else { machines - 1 - step };
            let (mut front, moved) = (fronts[machine], moved[machine]);
            for k in 0..2 {
                // Fronts rise along the machines, so a job of no length leaves them as they are.
                let time = match skipping {
                    Some(lanes) => simd.zero().where_else(lanes[k], simd.splat(times[k][machine])),
                    None => simd.splat(times[k][machine]),
                };
                passed[k] = passed[k].max(front).add(time);
                front = passed[k];
                ends[k] = ends[k].max(front).add(moved);
                makespans[k] = makespans[k].max(ends[k].add(simd.splat(far_sides[k].row(machine)[0])));
            }
            fronts[machine] = front;
        }
        makespans
    }
}
