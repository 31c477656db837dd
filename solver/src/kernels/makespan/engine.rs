//! The caches behind an [`Evaluator`](super::Evaluator), and the one place where lane types are erased.

use std::mem;

use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    Factory, Placement, Profile, Swap, Times,
    shift::Shifter,
    slot::{Known, Slot},
    stamp::Stamp,
};
use crate::kernels::lanes::{Cell, MAX_WIDTH, Simd, Vector, WithSimd};

/// See the methods of the same names on [`Evaluator`](super::Evaluator).
pub(super) trait AnyEngine {
    fn makespan(&mut self, factory: &Factory) -> Value;
    fn remove(&mut self, factory: &mut Factory, position: usize) -> Job;
    fn keep(&mut self, factory: &Factory);
    fn makespan_without(&mut self, factory: &Factory, position: usize) -> Value;
    fn heads(&mut self, factory: &Factory, position: usize, heads: &mut Vec<Value>);
    fn tails(&mut self, factory: &Factory, position: usize, tails: &mut Vec<Value>);
    fn best_insertion(&mut self, factory: &Factory, job: Job) -> Placement;
    fn insertions(&mut self, factory: &Factory, job: Job, makespans: &mut Vec<Value>);
    fn best_shift(
        &mut self,
        factory: &Factory,
        position: usize,
        upcoming: &mut dyn Iterator<Item = usize>,
    ) -> Placement;
    fn best_swap(&mut self, giver: &Factory, position: usize, taker: &Factory) -> Option<Swap>;
    fn best_exchange(
        &mut self,
        giver: &Factory,
        position: usize,
        taker: &Factory,
        bound: Value,
    ) -> Option<Swap>;
}

pub(super) struct Build<'a>(pub(super) &'a Instance);

impl WithSimd for Build<'_> {
    type Output = Box<dyn AnyEngine>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let machines = self.0.machines();
        Box::new(Engine {
            simd,
            times: Times::new(self.0),
            slots: Vec::new(),
            spare: Profile::new(simd, machines),
            rest: Profile::new(simd, machines),
            rest_of: (Stamp::new(), 0),
            shifter: Shifter::new(simd, machines),
            lanes: vec![simd.zero(); machines],
        })
    }
}

struct Engine<S: Simd> {
    simd: S,
    times: Times<S>,
    slots: Vec<Slot<S>>,
    spare: Profile<S>,
    /// The giver of the last exchange without its job, and that sequence and position.
    rest: Profile<S>,
    rest_of: (Stamp, usize),
    shifter: Shifter<S>,
    lanes: Vec<S::Vector>,
}

impl<S: Simd> Engine<S> {
    /// Makes `slot` describe `factory`.
    #[inline(always)]
    fn sync(&mut self, slot: usize, factory: &Factory) {
        if self.slots.get(slot).is_none_or(|slot| !slot.has_seen(factory)) {
            self.rescan(slot, factory);
        }
    }

    #[inline(never)]
    fn rescan(&mut self, slot: usize, factory: &Factory) {
        let Self { simd, times, slots, spare, .. } = self;
        if slots.len() <= slot {
            slots.resize_with(slot + 1, || Slot::new(*simd, times));
        }
        slots[slot].see(factory, None, times, spare);
    }

    #[inline(always)]
    fn profile(&mut self, factory: &Factory) -> &Profile<S> {
        self.sync(factory.slot, factory);
        &self.slots[factory.slot].known().profile
    }

    /// Two different slots that describe the two factories.
    fn sync_pair(&mut self, giver: &Factory, taker: &Factory) -> [usize; 2] {
        let other = taker.slot + usize::from(taker.slot == giver.slot);
        self.sync(giver.slot, giver);
        self.sync(other, taker);
        [giver.slot, other]
    }
}

impl<S: Simd> AnyEngine for Engine<S> {
    fn makespan(&mut self, factory: &Factory) -> Value {
        self.profile(factory).makespan()
    }

    fn remove(&mut self, factory: &mut Factory, position: usize) -> Job {
        self.sync(factory.slot, factory);
        let (job, slot) = (factory.jobs_mut().remove(position), &mut self.slots[factory.slot]);
        slot.see(factory, Some((position, true, None)), &self.times, &mut self.spare);
        factory.makespan = slot.known().profile.makespan();
        job
    }

    fn keep(&mut self, factory: &Factory) {
        self.sync(factory.slot, factory);
        self.slots[factory.slot].keep_seen();
    }

    fn makespan_without(&mut self, factory: &Factory, position: usize) -> Value {
        self.profile(factory).without(position)
    }

    fn heads(&mut self, factory: &Factory, position: usize, heads: &mut Vec<Value>) {
        heads.extend(self.profile(factory).heads_at(position).map(Cell::value));
    }

    fn tails(&mut self, factory: &Factory, position: usize, tails: &mut Vec<Value>) {
        tails.extend(self.profile(factory).tails_at(position).map(Cell::value));
    }

    fn best_insertion(&mut self, factory: &Factory, job: Job) -> Placement {
        self.sync(factory.slot, factory);
        let Known { profile, insertions, .. } = self.slots[factory.slot].known();
        insertions.get(job).unwrap_or_else(|| {
            let (profile, times) = (&*profile, self.times.of(job));
            let best = self.simd.vectorize(
                #[inline(always)]
                move || profile.best_insertion(times),
            );
            insertions.put(job, best)
        })
    }

    fn insertions(&mut self, factory: &Factory, job: Job, makespans: &mut Vec<Value>) {
        self.sync(factory.slot, factory);
        let (profile, times) = (&self.slots[factory.slot].known().profile, self.times.of(job));
        self.simd.vectorize(
            #[inline(always)]
            || {
                let mut cells = [Cell::ZERO; MAX_WIDTH];
                for column in (0..=factory.len()).step_by(S::WIDTH) {
                    profile.fit::<1>(times, column, 0)[0].store(&mut cells, 0);
                    makespans.extend(cells[..S::WIDTH].iter().map(|cell| cell.value()));
                }
            },
        );
        makespans.truncate(factory.len() + 1);
    }

    fn best_shift(
        &mut self,
        factory: &Factory,
        position: usize,
        upcoming: &mut dyn Iterator<Item = usize>,
    ) -> Placement {
        self.sync(factory.slot, factory);
        let Self { simd, times, slots, shifter, .. } = self;
        let Known { profile, shifts, removals, .. } = slots[factory.slot].known();
        shifts.resize(factory.len(), None);
        if let Some(known) = shifts[position] {
            return known;
        }
        let simd = *simd;
        if factory.len() <= S::WIDTH {
            // No dearer than the sweeps, and an exchange that follows finds its table ready.
            simd.vectorize(
                #[inline(always)]
                || removals.block(simd, times, profile, 0).best_shifts(simd, shifts),
            );
        } else {
            let (mut batch, mut count) = ([position; MAX_WIDTH], 1);
            for next in upcoming.filter(|&next| shifts[next].is_none()).take(S::WIDTH - 1) {
                batch[count] = next;
                count += 1;
            }
            simd.vectorize(
                #[inline(always)]
                || shifter.evaluate(times, profile, &batch[..count], shifts),
            );
        }
        shifts[position].expect("the batch holds this position")
    }

    fn best_swap(&mut self, giver: &Factory, position: usize, taker: &Factory) -> Option<Swap> {
        let pair = self.sync_pair(giver, taker);
        let Self { simd, times, slots, lanes, .. } = self;
        let [from, to] = slots.get_disjoint_mut(pair).expect("the slots differ");
        let (from, to) = (from.known(), to.known());
        let (simd, given) = (*simd, times.of(giver.jobs()[position]));
        simd.vectorize(
            #[inline(always)]
            || {
                let mut best: Option<Swap> = None;
                for column in (0..taker.len()).step_by(S::WIDTH) {
                    to.profile.times_from(column, lanes);
                    let larger =
                        from.profile.host(lanes, position).max(to.profile.fit::<1>(given, column, 1)[0]);
                    let past_end = simd.index(taker.len()).at_most(simd.indices(column));
                    let larger = simd.splat(Cell::MAX).where_else(past_end, larger);
                    let least = larger.least();
                    if best.is_none_or(|best| least.value() < best.makespan) {
                        let partner = column + larger.equal_bits(simd.splat(least)).trailing_zeros() as usize;
                        best = Some(Swap { partner, makespan: least.value() });
                    }
                }
                best
            },
        )
    }

    fn best_exchange(
        &mut self,
        giver: &Factory,
        position: usize,
        taker: &Factory,
        bound: Value,
    ) -> Option<Swap> {
        let pair = self.sync_pair(giver, taker);
        let Self { simd, times, slots, rest, rest_of, .. } = self;
        let [from, to] = slots.get_disjoint_mut(pair).expect("the slots differ");
        let (simd, given, from, to) = (*simd, giver.jobs()[position], from.known(), to.known());
        if mem::replace(rest_of, (giver.stamp(), position)) != *rest_of {
            rest.edit(times, &from.profile, position, true, None);
        }
        let (times, rest) = (&*times, &*rest);
        simd.vectorize(
            #[inline(always)]
            move || {
                let mut best: Option<Swap> = None;
                for first in (0..taker.len()).step_by(S::WIDTH) {
                    let better = to.removals.block(simd, times, &to.profile, first).best_exchange(
                        simd,
                        times,
                        given,
                        best.map_or(bound, |best| best.makespan),
                        #[inline(always)]
                        |partner| rest.best_insertion(times.of(taker.jobs()[partner])).makespan,
                    );
                    best = better.or(best);
                }
                best
            },
        )
    }
}
