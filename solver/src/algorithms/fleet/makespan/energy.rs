//! What annealing minimises: a sum over all factories, so that a gain counts wherever it is made.
//!
//! Each factory adds a convex function of its makespan. Below the common level it rises gently, which
//! rewards tight factories; above it more steeply, which keeps them level; and far above it steeply
//! enough to stop one factory from taking the others' jobs.

use flowfleet_flowshop::Value;

use crate::kernels::lanes::{Simd, Vector};

/// The slope just above the level. Temperatures are in time units times this.
pub(super) const SLOPE: i64 = 8;
/// What is added to the slope far above the level.
const WALL_SLOPE: i64 = 16;
/// The energy of two factories within reach of the level is less than this many reaches.
pub(super) const SPAN: Value = 2 * (2 * SLOPE + WALL_SLOPE) as Value + 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Energy {
    floor: i64,
    level: i64,
    wall: i64,
    ceiling: i64,
    /// The part of the slope that applies below the level too.
    base_slope: i64,
}

impl Energy {
    pub(super) fn new(level: Value, wall_distance: Value, reach: Value, base_slope: i64) -> Self {
        let (floor, ceiling) = (level.saturating_sub(reach) as i64, (level + reach) as i64);
        Self {
            floor,
            level: level as i64,
            wall: ceiling.min((level + wall_distance) as i64),
            ceiling,
            base_slope,
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, makespan: i64) -> i64 {
        self.base_slope * (makespan - self.floor)
            + (SLOPE - self.base_slope) * (makespan - self.level).max(0)
            + WALL_SLOPE * (makespan - self.wall).max(0)
    }

    /// What [`Energy::of_lanes`] makes of a makespan.
    #[inline(always)]
    pub(super) fn within_reach(&self, makespan: i64) -> i64 {
        self.of(makespan.clamp(self.floor, self.ceiling))
    }

    /// Flat out of reach, so that it fits the lanes: good for choosing a move, but not for accepting it.
    #[inline(always)]
    pub(super) fn of_lanes<S: Simd>(&self, simd: S, makespans: S::Vector) -> S::Vector {
        let makespans = makespans.min(simd.all(self.ceiling as Value));
        let mut energy = simd.zero();
        for (from, slope) in
            [(self.floor, self.base_slope), (self.level, SLOPE - self.base_slope), (self.wall, WALL_SLOPE)]
        {
            energy = energy.add(makespans.excess_over(simd.all(from as Value)).mul(simd.all(slope as Value)));
        }
        energy
    }
}
