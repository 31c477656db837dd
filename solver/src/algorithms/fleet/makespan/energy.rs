//! What annealing minimises: a sum over all factories, so that a gain counts wherever it is made.
//!
//! Each factory adds a convex function of its makespan. Below the common level it rises gently, which
//! rewards tight factories, and above it more steeply, which keeps them level. Far below it is flat and
//! far above it is a wall, since the plain sum is least with all jobs in one factory.

use flowfleet_flowshop::Value;

use crate::kernels::lanes::{Simd, Vector};

/// The slope just above the level, for a factory that does not lag. A tolerance is a time, multiplied by this.
pub(super) const SLOPE: i64 = 8;
/// The most that either slope around the level can be.
const STEEPEST: i64 = 12;
/// What the wall adds to the slope.
const WALL_SLOPE: i64 = 8;
/// The energy of two factories within reach of the level is less than this many reaches.
pub(super) const SPAN: Value = 2 * (2 * STEEPEST + WALL_SLOPE) as Value + 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Energy {
    /// The makespans at which the slope rises, and by how much.
    bends: [(i64, i64); 3],
    ceiling: i64,
}

impl Energy {
    /// Flat up to `below` under the level, and a wall from `above` over it. Between them, `slopes` hold under
    /// the level and over it.
    pub(super) fn new(level: Value, [below, above]: [Value; 2], reach: Value, slopes: [i64; 2]) -> Self {
        let [under, over] = slopes.map(|slope| slope.min(STEEPEST));
        let bends = [
            (level.saturating_sub(below.min(reach)), under),
            (level, over - under),
            (level + above.min(reach), WALL_SLOPE),
        ];
        Self { bends: bends.map(|(from, slope)| (from as i64, slope)), ceiling: (level + reach) as i64 }
    }

    #[inline(always)]
    pub(super) fn of(&self, makespan: i64) -> i64 {
        self.bends.iter().map(|(from, slope)| slope * (makespan - from).max(0)).sum()
    }

    /// What [`Energy::of_lanes`] makes of a makespan.
    #[inline(always)]
    pub(super) fn within_reach(&self, makespan: i64) -> i64 {
        self.of(makespan.min(self.ceiling))
    }

    /// Flat out of reach, so that it fits the lanes: good for choosing a move, but not for accepting it.
    #[inline(always)]
    pub(super) fn of_lanes<S: Simd>(&self, simd: S, makespans: S::Vector) -> S::Vector {
        let makespans = makespans.min(simd.all(self.ceiling as Value));
        let mut energy = simd.zero();
        for (from, slope) in self.bends {
            energy = energy.add(makespans.excess_over(simd.all(from as Value)).mul(simd.all(slope as Value)));
        }
        energy
    }
}
