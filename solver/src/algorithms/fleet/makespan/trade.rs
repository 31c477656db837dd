//! Moves between two factories.

use flowfleet_flowshop::Value;

use super::{
    annealer::{Annealer, Rows, Step},
    energy::Energy,
};
use crate::kernels::lanes::{Row, Simd, Vector};

/// The most partners that are priced for one exchange.
const CANDIDATES: usize = 3;

/// The most energy that the two factories of a move may have after it.
#[derive(Clone, Copy)]
struct Bound {
    exact: i64,
    /// On the scale of the lanes' energies.
    screen: i64,
}

impl<S: Simd> Annealer<'_, '_, S> {
    fn bound(&self, step: Step, other: usize) -> Bound {
        let [a, b] = [step.factory, other].map(|factory| self.factories[factory].makespan() as i64);
        let energy = &self.energy;
        Bound {
            exact: energy.of(a) + energy.of(b) + step.tolerance,
            screen: energy.within_reach(a) + energy.within_reach(b) + step.tolerance,
        }
    }

    fn allows(&self, bound: Bound, own: i64, other: i64) -> bool {
        self.energy.of(own) + self.energy.of(other) <= bound.exact
    }

    /// The position of the least of `scores`, if that is at most `most`.
    fn best_score(&mut self, most: i64) -> Option<usize> {
        let score = self.rows.scores.least().filter(|&score| score as i64 <= most)?;
        Some(self.rows.scores.pick(score, &mut self.search.chance))
    }

    /// Gives the job to `other`: for nothing, for a job in place, or for a job that is placed anew.
    pub(super) fn trade(&mut self, step: Step, other: usize) -> bool {
        let bound = self.bound(step, other);
        let without = self.factories[step.factory].removals().get(step.position);
        let Rows { insertions, replacements, .. } = &mut self.rows;
        let taker = &mut self.factories[other];
        taker.placements(self.times.of(step.job), insertions, replacements);
        let inserted = insertions.least().expect("every sequence has a gap");
        let rise = inserted - taker.makespan();
        self.fitness.observe(other, step.job, rise);
        if self.allows(bound, without as i64, inserted as i64) {
            let gap = self.rows.insertions.pick(inserted, &mut self.search.chance);
            self.edit(other, gap, false, Some(step.job));
            self.edit(step.factory, step.position, true, None);
            return true;
        }
        self.swap_in_place(step, other, bound) || self.exchange(step, other, bound, without, rise)
    }

    fn swap_in_place(&mut self, step: Step, other: usize, bound: Bound) -> bool {
        let Rows { replacements, counterparts, scores, .. } = &mut self.rows;
        let [giver, taker] = self.factories.get_disjoint_mut([step.factory, other]).expect("two factories");
        giver.hostings(step.position, taker, counterparts);
        score_pairs(self.simd, &self.energy, [counterparts, replacements], taker.jobs().len(), scores);
        let Some(partner) = self.best_score(bound.screen) else { return false };
        if !self.allows(
            bound,
            self.rows.counterparts.get(partner) as i64,
            self.rows.replacements.get(partner) as i64,
        ) {
            return false;
        }
        self.edit(step.factory, step.position, true, Some(self.factories[other].jobs()[partner]));
        self.edit(other, partner, true, Some(step.job));
        true
    }

    /// Pricing an exchange takes a new profile, so only the partners with the best estimates get one.
    /// `without` is the price of the job's removal, and `rise` what its best insertion adds to `other`.
    fn exchange(&mut self, step: Step, other: usize, bound: Bound, without: Value, rise: Value) -> bool {
        let (simd, energy) = (self.simd, self.energy);
        let rise = rise.min(self.scale.reach);
        let Rows { replacements, counterparts, scores, .. } = &mut self.rows;
        let taker = &mut self.factories[other];
        self.fitness.expect(step.factory, taker.jobs(), counterparts);
        scores.resize(taker.jobs().len());
        let removals = taker.removals();
        simd.vectorize(
            #[inline(always)]
            || {
                for column in scores.columns() {
                    let own = counterparts.vector(column).add(simd.all(without));
                    let theirs = replacements.vector(column).min(removals.vector(column).add(simd.all(rise)));
                    scores.put(column, energy.of_lanes(simd, own).add(energy.of_lanes(simd, theirs)));
                }
            },
        );

        for _ in 0..CANDIDATES {
            let Some(partner) = self.best_score(bound.screen + self.tuning.exchange_slack) else { break };
            self.rows.scores.strike(partner);
            if self.exchange_for(step, other, partner, bound, Some(rise)) {
                return true;
            }
        }
        false
    }

    /// Makes one exchange if its soft prices allow. With the `rise` of the job's insertion in `other`, and
    /// its replacements priced, the job may also take its partner's place, and poor prospects are skipped.
    fn exchange_for(
        &mut self,
        step: Step,
        other: usize,
        partner: usize,
        bound: Bound,
        rise: Option<Value>,
    ) -> bool {
        self.lift(step);
        let taken = self.factories[other].jobs()[partner];
        self.rest.insertions(self.times.of(taken), &mut self.rows.counterparts);
        let price = self.rows.counterparts.least().expect("every sequence has a gap");
        self.fitness.observe(step.factory, taken, price - self.rest.makespan());
        let own = self.factories[step.factory].removals().get(step.position) + price - self.rest.makespan();
        let most = bound.exact - self.energy.of(own as i64);
        let traded = match rise {
            Some(rise) => self.receive(step, other, partner, most, rise),
            None => self.receive_anew(step, other, partner, most),
        };
        if traded {
            let gap = self.rows.counterparts.pick(price, &mut self.search.chance);
            self.settle(step, gap, taken);
        }
        traded
    }

    /// Has `other` take the step's job for the one at `partner`, if its energy can stay within `most`.
    fn receive(&mut self, step: Step, other: usize, partner: usize, most: i64, rise: Value) -> bool {
        let in_place = self.rows.replacements.get(partner);
        if self.energy.of(in_place as i64) <= most {
            self.edit(other, partner, true, Some(step.job));
            return true;
        }
        let taker = &mut self.factories[other];
        let without = taker.removals().get(partner);
        if without + rise >= in_place
            || self.energy.of((without + rise) as i64) > most + self.tuning.receiving_slack
        {
            return false;
        }
        self.receive_anew(step, other, partner, most)
    }

    /// The same, with the job going to its best gap.
    fn receive_anew(&mut self, step: Step, other: usize, partner: usize, most: i64) -> bool {
        let taker = &mut self.factories[other];
        let without = taker.removals().get(partner);
        self.spare.edit(&self.times, taker, partner, true, None);
        self.spare.insertions(self.times.of(step.job), &mut self.rows.insertions);
        let price = self.rows.insertions.least().expect("every sequence has a gap");
        if self.energy.of((without + price - self.spare.makespan()) as i64) > most {
            return false;
        }
        let gap = self.rows.insertions.pick(price, &mut self.search.chance);
        taker.edit(&self.times, &self.spare, gap, false, Some(step.job));
        true
    }

    /// Prices the exchange with every job of `other` in full, which pays while factories are short.
    pub(super) fn exchange_exactly(&mut self, step: Step, other: usize) -> bool {
        let bound = self.bound(step, other);
        let Rows { replacements: own, counterparts: theirs, scores, .. } = &mut self.rows;
        let [giver, taker] = self.factories.get_disjoint_mut([step.factory, other]).expect("two factories");
        giver.exchanges(&self.times, step.position, taker, own, theirs);
        score_pairs(self.simd, &self.energy, [own, theirs], taker.jobs().len(), scores);
        self.best_score(bound.screen)
            .is_some_and(|partner| self.exchange_for(step, other, partner, bound, None))
    }

    /// Trades everything from the job on for the best end of `other`'s sequence.
    pub(super) fn cross_over(&mut self, step: Step, other: usize) -> bool {
        if step.position == 0 {
            return false;
        }
        let bound = self.bound(step, other);
        let Rows { replacements: own, counterparts: theirs, scores, .. } = &mut self.rows;
        let (first, second) = (&self.factories[step.factory], &self.factories[other]);
        first.crossovers(step.position, second, own, theirs);
        score_pairs(self.simd, &self.energy, [own, theirs], second.jobs().len() + 1, scores);
        let Some(gap) = self.best_score(bound.screen) else { return false };
        if !self.allows(bound, self.rows.replacements.get(gap) as i64, self.rows.counterparts.get(gap) as i64)
        {
            return false;
        }
        let first = self.factories[step.factory].jobs().split_at(step.position);
        let second = self.factories[other].jobs().split_at(gap);
        for (factory, jobs) in
            [(step.factory, [first.0, second.1].concat()), (other, [second.0, first.1].concat())]
        {
            self.factories[factory].assign(&self.times, &jobs);
        }
        true
    }
}

/// Sets `scores` to the joint energy of two rows of makespans.
fn score_pairs<S: Simd>(simd: S, energy: &Energy, [a, b]: [&Row<S>; 2], len: usize, scores: &mut Row<S>) {
    scores.resize(len);
    simd.vectorize(
        #[inline(always)]
        || {
            for column in scores.columns() {
                scores.put(
                    column,
                    energy.of_lanes(simd, a.vector(column)).add(energy.of_lanes(simd, b.vector(column))),
                );
            }
        },
    );
}
