use super::Placement;
use crate::kernels::lanes::{Cell, MAX_WIDTH, Simd, Vector};

/// In each lane, the least makespan so far and the position that gave it. It never branches on a value.
#[derive(Clone, Copy)]
pub(super) struct Best<S: Simd> {
    pub(super) makespans: S::Vector,
    pub(super) positions: S::Vector,
}

impl<S: Simd> Best<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { makespans: simd.splat(Cell::MAX), positions: simd.zero() }
    }

    /// For `positions` after those so far, which lose a tie.
    #[inline(always)]
    pub(super) fn note(&mut self, makespans: S::Vector, positions: S::Vector) {
        self.positions = self.positions.where_else(self.makespans.at_most(makespans), positions);
        self.makespans = self.makespans.min(makespans);
    }

    /// For `positions` before those so far, which win a tie.
    #[inline(always)]
    pub(super) fn note_earlier(&mut self, makespans: S::Vector, positions: S::Vector) {
        self.positions = positions.where_else(makespans.at_most(self.makespans), self.positions);
        self.makespans = self.makespans.min(makespans);
    }

    /// The first position of the least makespan.
    #[inline(always)]
    pub(super) fn of_all_lanes(self, simd: S) -> Placement {
        let least = self.makespans.least();
        let tied = self.positions.where_else(self.makespans.equal(simd.splat(least)), simd.splat(Cell::MAX));
        Placement { position: tied.least().value() as usize, makespan: least.value() }
    }

    /// The placement of a lane, by its number.
    #[inline(always)]
    pub(super) fn by_lane(self) -> impl Fn(usize) -> Placement {
        let (mut makespans, mut positions) = ([S::Cell::ZERO; MAX_WIDTH], [S::Cell::ZERO; MAX_WIDTH]);
        self.makespans.store(&mut makespans, 0);
        self.positions.store(&mut positions, 0);
        move |lane| Placement {
            position: positions[lane].value() as usize,
            makespan: makespans[lane].value(),
        }
    }
}
