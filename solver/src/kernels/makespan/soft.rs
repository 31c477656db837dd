//! Prices that also see the nearly critical paths.
//!
//! The makespan is the longest of the paths that cross a gap, one for each machine. Most moves leave the
//! longest alone, so to a search the makespan is flat, and the other paths grow until they block every
//! move. A soft maximum over the machines rises with any path that is close to the longest. A move's
//! price is the true makespan plus the rise of that soft maximum at the move's own gap.
//!
//! With a softness of zero, every price is the exact makespan.

use std::mem;

use flowfleet_flowshop::{Job, Value};

use super::{Profile, Times, exchange::Removals};
use crate::kernels::lanes::{Row, Simd, Vector};

/// Exceeds the maximum by `softness` where the two are equal, and by nothing once they are twice that apart.
#[inline(always)]
fn soft_max<V: Vector>(a: V, b: V, softness: V) -> V {
    a.max(b).max(a.mean(b).add(softness))
}

/// A [`Profile`] with its soft prices. They differ from true makespans by at most twice the softness.
pub(crate) struct SoftProfile<S: Simd> {
    profile: Profile<S>,
    softness: Value,
    /// At each gap, by how much the soft maximum exceeds the makespan.
    excess: Row<S>,
    removals: Row<S>,
    has_excess: bool,
    has_removals: bool,
    shortened: Removals<S>,
}

impl<S: Simd> SoftProfile<S> {
    pub(crate) fn new(simd: S, machines: usize) -> Self {
        Self {
            profile: Profile::new(simd, machines),
            softness: 0,
            excess: Row::new(simd),
            removals: Row::new(simd),
            has_excess: false,
            has_removals: false,
            shortened: Removals::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn jobs(&self) -> &[Job] {
        self.profile.jobs()
    }

    #[inline(always)]
    pub(crate) fn makespan(&self) -> Value {
        self.profile.makespan()
    }

    pub(crate) fn soften(&mut self, softness: Value) {
        if softness != self.softness {
            (self.softness, self.has_excess, self.has_removals) = (softness, false, false);
        }
    }

    /// See [`Profile::assign`].
    pub(crate) fn assign(&mut self, times: &Times<S>, jobs: &[Job]) {
        self.profile.assign(times, jobs);
        self.forget();
    }

    /// See [`Profile::edit`]. The softness becomes that of `base`.
    #[inline(always)]
    pub(crate) fn edit(
        &mut self,
        times: &Times<S>,
        base: &Self,
        at: usize,
        remove: bool,
        insert: Option<Job>,
    ) {
        self.profile.edit(times, &base.profile, at, remove, insert);
        self.softness = base.softness;
        self.forget();
    }

    #[inline]
    fn forget(&mut self) {
        (self.has_excess, self.has_removals) = (false, false);
        self.shortened.forget();
    }

    /// The soft maximum of the paths that cross each gap from `column` on, leaving out `skipped` jobs.
    #[inline(always)]
    fn crossing(&self, column: usize, skipped: usize) -> S::Vector {
        let (profile, simd) = (&self.profile, self.profile.simd);
        let (heads, tails) = (profile.heads(column, S::WIDTH), profile.tails(column + skipped, S::WIDTH));
        let (mut longest, softness) = (simd.zero(), simd.all(self.softness));
        for machine in 0..profile.machines() {
            let path = simd.load(heads.row(machine), 0).add(simd.load(tails.row(machine), 0));
            longest = soft_max(longest, path, softness);
        }
        longest
    }

    #[inline(always)]
    fn require_excess(&mut self) {
        if !mem::replace(&mut self.has_excess, true) {
            self.profile.simd.vectorize(
                #[inline(always)]
                move || {
                    self.excess.resize(self.jobs().len() + 1);
                    for column in self.excess.columns() {
                        let excess = self.crossing(column, 0).sub(self.profile.simd.all(self.makespan()));
                        self.excess.put(column, excess);
                    }
                },
            );
        }
    }

    /// The price of taking out each job.
    #[inline(always)]
    pub(crate) fn removals(&mut self) -> &Row<S> {
        if !mem::replace(&mut self.has_removals, true) {
            self.profile.simd.vectorize(
                #[inline(always)]
                || {
                    self.require_excess();
                    self.removals.resize(self.jobs().len());
                    for column in self.removals.columns() {
                        let price = self.crossing(column, 1).excess_over(self.excess.vector(column + 1));
                        self.removals.put(column, price);
                    }
                },
            );
        }
        &self.removals
    }

    /// The prices of putting a job of these `times` into each gap.
    #[inline(always)]
    pub(crate) fn insertions(&mut self, times: &[S::Cell], insertions: &mut Row<S>) {
        self.profile.simd.vectorize(
            #[inline(always)]
            move || self.price(times, insertions, None),
        );
    }

    /// Those, and the prices of putting it in the place of each job.
    #[inline(always)]
    pub(crate) fn placements(
        &mut self,
        times: &[S::Cell],
        insertions: &mut Row<S>,
        replacements: &mut Row<S>,
    ) {
        self.profile.simd.vectorize(
            #[inline(always)]
            move || self.price(times, insertions, Some(replacements)),
        );
    }

    #[inline(always)]
    fn price(&mut self, times: &[S::Cell], insertions: &mut Row<S>, mut replacements: Option<&mut Row<S>>) {
        self.require_excess();
        insertions.resize(self.jobs().len() + 1);
        if let Some(replacements) = &mut replacements {
            replacements.resize(self.jobs().len());
        }
        let (profile, simd) = (&self.profile, self.profile.simd);
        let (times, softness) = (&times[..profile.machines()], simd.all(self.softness));
        for column in insertions.columns() {
            let (heads, tails) = (profile.heads(column, S::WIDTH), profile.tails(column, S::WIDTH + 1));
            let (mut end, mut inserted, mut replaced) = (simd.zero(), simd.zero(), simd.zero());
            for (machine, &time) in times.iter().enumerate() {
                let tails = tails.row(machine);
                end = end.max(simd.load(heads.row(machine), 0)).add(simd.splat(time));
                inserted = soft_max(inserted, end.add(simd.load(tails, 0)), softness);
                if replacements.is_some() {
                    replaced = soft_max(replaced, end.add(simd.load(tails, 1)), softness);
                }
            }
            insertions.put(column, inserted.sub(self.excess.vector(column)));
            if let Some(replacements) = &mut replacements {
                replacements.put(column, replaced.excess_over(self.excess.vector(column + 1)));
            }
        }
    }

    /// The prices of putting each job of `other` in the place of the job at `position`.
    #[inline(always)]
    pub(crate) fn hostings(&mut self, position: usize, other: &Self, hostings: &mut Row<S>) {
        self.profile.simd.vectorize(
            #[inline(always)]
            move || {
                self.require_excess();
                hostings.resize(other.jobs().len());
                let (own, simd) = (&self.profile, self.profile.simd);
                assert_eq!(own.machines(), other.profile.machines());
                let (softness, excess) = (simd.all(self.softness), simd.all(self.excess.get(position + 1)));
                let (heads, tails) = (own.heads(position, 1), own.tails(position + 1, 1));
                for column in hostings.columns() {
                    let loads = other.profile.loads(column, S::WIDTH + 1);
                    let (mut end, mut longest) = (simd.zero(), simd.zero());
                    for machine in 0..own.machines() {
                        let time = simd.load(loads.row(machine), 0).sub(simd.load(loads.row(machine), 1));
                        end = end.max(simd.splat(heads.row(machine)[0])).add(time);
                        longest = soft_max(longest, end.add(simd.splat(tails.row(machine)[0])), softness);
                    }
                    hostings.put(column, longest.excess_over(excess));
                }
            },
        );
    }

    /// For each gap of `other`, the true makespans of the two if they trade all that follows that gap
    /// and the one at `position`.
    pub(crate) fn crossovers(
        &self,
        position: usize,
        other: &Self,
        own_row: &mut Row<S>,
        other_row: &mut Row<S>,
    ) {
        own_row.resize(other.jobs().len() + 1);
        other_row.resize(other.jobs().len() + 1);
        let (own, other, simd) = (&self.profile, &other.profile, self.profile.simd);
        simd.vectorize(
            #[inline(always)]
            || {
                for column in own_row.columns() {
                    let (heads, tails) = (other.heads(column, S::WIDTH), other.tails(column, S::WIDTH));
                    let (mut first, mut second) = (simd.zero(), simd.zero());
                    for (machine, (head, tail)) in
                        own.heads_at(position).zip(own.tails_at(position)).enumerate()
                    {
                        first = first.max(simd.splat(head).add(simd.load(tails.row(machine), 0)));
                        second = second.max(simd.load(heads.row(machine), 0).add(simd.splat(tail)));
                    }
                    own_row.put(column, first);
                    other_row.put(column, second);
                }
            },
        );
    }

    /// For each job of `other`, the true makespans of the two if it is traded for the job at `position`,
    /// both going to their best gaps. The cost grows with the square of the length.
    pub(crate) fn exchanges(
        &mut self,
        times: &Times<S>,
        position: usize,
        other: &mut Self,
        own_row: &mut Row<S>,
        other_row: &mut Row<S>,
    ) {
        let (simd, given) = (self.profile.simd, times.of(self.jobs()[position]));
        own_row.resize(other.jobs().len());
        other_row.resize(other.jobs().len());
        simd.vectorize(
            #[inline(always)]
            || {
                let giver = self.shortened.block(simd, times, &self.profile, position);
                for column in own_row.columns() {
                    let taker = other.shortened.block(simd, times, &other.profile, column);
                    own_row.put(column, giver.hosting(simd, position, taker));
                    other_row.put(column, taker.taking(simd, given));
                }
            },
        );
    }
}
