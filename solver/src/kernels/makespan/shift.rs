//! The insertion neighbourhood of a sequence, with a different moved job in each lane.
//!
//! Moving a job right changes only the heads between its old and new place, and moving it left only
//! the tails. So one sweep in each direction, with one row of state, prices every position.

use super::{Placement, Profile, Times};
use crate::kernels::lanes::{Cell, MAX_WIDTH, Simd, Vector};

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
        let mut cells = [S::Cell::ZERO; MAX_WIDTH];
        // Neighbours come straight from the profile's rows, in their own order.
        let adjacent = last / S::WIDTH == first / S::WIDTH;
        let block = first / S::WIDTH * S::WIDTH;
        let origin = if adjacent {
            profile.times_from(block, &mut self.moved);
            simd.indices(block)
        } else {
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
        let (mut best, mut place) = (simd.splat(Cell::wrap(profile.makespan())), origin);
        for (front, tail) in self.front.iter_mut().zip(profile.tails_at(last + 1)) {
            *front = simd.splat(tail);
        }
        for position in (0..=last).rev() {
            let here = simd.index(position);
            let rows = self.front.iter_mut().zip(&self.moved).zip(times.of(jobs[position]));
            let rows = rows.zip(profile.heads_at(position)).rev();
            let makespans = pass(simd, rows, (position >= first).then_some(here.equal(origin)));
            let makespans = makespans.where_else(here.at_most(origin), never);
            place = here.where_else(makespans.at_most(best), place);
            best = best.min(makespans);
        }
        for (front, head) in self.front.iter_mut().zip(profile.heads_at(first)) {
            *front = simd.splat(head);
        }
        for (position, &job) in jobs.iter().enumerate().skip(first) {
            let here = simd.index(position);
            let rows = self.front.iter_mut().zip(&self.moved).zip(times.of(job));
            let rows = rows.zip(profile.tails_at(position + 1));
            let makespans = pass(simd, rows, (position <= last).then_some(here.equal(origin)));
            let makespans = makespans.where_else(origin.at_most(here), never);
            place = place.where_else(best.at_most(makespans), here);
            best = best.min(makespans);
        }

        let mut places = cells;
        best.store(&mut cells, 0);
        place.store(&mut places, 0);
        for (index, &position) in positions.iter().enumerate() {
            let lane = if adjacent { position - block } else { index };
            found[position] =
                Some(Placement { position: places[lane].value() as usize, makespan: cells[lane].value() });
        }
    }
}

/// Adds one job to the fronts, except in the lanes that move that very job, and gives the makespans
/// with the moved jobs next. A row is a machine's front, moved times, that job's time and the far side.
#[inline(always)]
fn pass<'a, S: Simd>(
    simd: S,
    rows: impl Iterator<Item = (((&'a mut S::Vector, &'a S::Vector), &'a S::Cell), S::Cell)>,
    skipping: Option<<S::Vector as Vector>::Mask>,
) -> S::Vector {
    let (mut passed, mut end, mut makespan) = (simd.zero(), simd.zero(), simd.zero());
    for (((front, &moved), &time), far_side) in rows {
        // Fronts rise along the machines, so a job of no length leaves them as they are.
        let time = match skipping {
            Some(lanes) => simd.zero().where_else(lanes, simd.splat(time)),
            None => simd.splat(time),
        };
        passed = passed.max(*front).add(time);
        *front = passed;
        end = end.max(passed).add(moved);
        makespan = makespan.max(end.add(simd.splat(far_side)));
    }
    makespan
}
