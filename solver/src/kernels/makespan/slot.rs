//! What an engine knows of one factory: the sequence that it saw last, and one that a search keeps coming back to.

use std::mem;

use flowfleet_flowshop::Job;

use super::{Factory, Placement, Profile, Times, exchange::Removals, memo::Memo, stamp::Stamp};
use crate::kernels::lanes::Simd;

/// A sequence, with the answers found for it so far.
pub(super) struct Known<S: Simd> {
    pub(super) profile: Profile<S>,
    pub(super) insertions: Memo<Placement>,
    /// The best shift of each position; empty until one is asked for.
    pub(super) shifts: Vec<Option<Placement>>,
    pub(super) removals: Removals<S>,
}

pub(super) struct Slot<S: Simd> {
    known: [Known<S>; 2],
    seen: Mark,
    /// The one that other sequences do not replace.
    kept: Mark,
}

/// One of a slot's two sequences, under one of its stamps.
#[derive(Clone, Copy)]
struct Mark {
    is_second: bool,
    stamp: Stamp,
}

/// At a position: whether its job goes, and the job that comes.
type Edit = (usize, bool, Option<Job>);

impl<S: Simd> Slot<S> {
    pub(super) fn new(simd: S, times: &Times<S>) -> Self {
        let known = [(); 2].map(|()| Known {
            profile: Profile::new(simd, times.machines()),
            insertions: Memo::new(times.jobs(), Placement { position: 0, makespan: 0 }),
            shifts: Vec::new(),
            removals: Removals::new(),
        });
        let empty = Mark { is_second: false, stamp: Stamp::new() };
        Self { known, seen: empty, kept: empty }
    }

    /// The sequence seen last.
    #[inline(always)]
    pub(super) fn known(&mut self) -> &mut Known<S> {
        &mut self.known[usize::from(self.seen.is_second)]
    }

    #[inline(always)]
    pub(super) fn has_seen(&self, factory: &Factory) -> bool {
        self.seen.stamp == factory.stamp()
    }

    pub(super) fn keep_seen(&mut self) {
        self.kept = self.seen;
    }

    /// Turns to `factory`. `edit` leads there from the sequence seen last, if the caller knows.
    #[inline(always)]
    pub(super) fn see(
        &mut self,
        factory: &Factory,
        edit: Option<Edit>,
        times: &Times<S>,
        spare: &mut Profile<S>,
    ) {
        let (jobs, kept) = (factory.jobs(), self.kept);
        self.seen.stamp = factory.stamp();
        if self.seen.stamp == kept.stamp || self.known[usize::from(kept.is_second)].profile.jobs() == jobs {
            self.seen.is_second = kept.is_second;
            return;
        }
        let base = &self.known().profile;
        match edit.or_else(|| edit_between(base.jobs(), jobs)) {
            Some((_, false, None)) => return,
            Some((at, remove, insert)) => spare.edit(times, base, at, remove, insert),
            None => spare.assign(times, jobs),
        }
        self.seen.is_second = !kept.is_second;
        let known = self.known();
        mem::swap(&mut known.profile, spare);
        known.insertions.forget();
        known.shifts.clear();
        known.removals.forget();
    }
}

#[inline(always)]
fn edit_between(old: &[Job], new: &[Job]) -> Option<Edit> {
    let same = |(a, b): &(&Job, &Job)| a == b;
    let at = old.iter().zip(new).take_while(same).count();
    let (remove, insert) = match old.len() as isize - new.len() as isize {
        0 => (at < old.len(), at < old.len()),
        1 => (true, false),
        -1 => (false, true),
        _ => return None,
    };
    (old[at + usize::from(remove)..] == new[at + usize::from(insert)..])
        .then(|| (at, remove, insert.then(|| new[at])))
}
