use std::mem;

use flowfleet_flowshop::Instance;

use super::{Pace, tree::Step};
use crate::Chance;

/// Keeps only the best node for each set of placed jobs. Factories are alike, so without this a beam
/// fills up with one schedule under all their numberings.
pub(super) struct Sieve {
    /// Random bits for each job; a set is known by the exclusive or of its jobs' marks.
    marks: Vec<u64>,
    /// The set of each node.
    sets: Vec<u64>,
    /// Sets by their low bits. Where two collide, a repetition may slip through, which does no harm.
    seen: Vec<u64>,
}

impl Sieve {
    pub(super) fn new(instance: &Instance) -> Self {
        let mut chance = Chance::from_seed(0);
        Self { marks: (0..instance.jobs()).map(|_| chance.bits()).collect(), sets: vec![0], seen: Vec::new() }
    }

    /// The steps that are first to reach their set, which are taken to be the next nodes.
    pub(super) fn sift(
        &mut self,
        steps: &[u32],
        unpack: impl Fn(u32) -> Step,
        pace: &mut Pace,
    ) -> Option<Vec<u32>> {
        let slots = (4 * steps.len()).next_power_of_two();
        self.seen.clear();
        self.seen.resize(slots, 0);
        let (mut kept, mut sets) = (Vec::with_capacity(steps.len()), Vec::with_capacity(steps.len()));
        for &step in steps {
            pace.spend(0)?;
            let Step { parent, job, .. } = unpack(step);
            let set = self.sets[parent] ^ self.marks[job];
            if mem::replace(&mut self.seen[set as usize & (slots - 1)], set) != set || kept.is_empty() {
                kept.push(step);
                sets.push(set);
            }
        }
        self.sets = sets;
        Some(kept)
    }
}
