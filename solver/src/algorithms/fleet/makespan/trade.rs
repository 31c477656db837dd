//! Moves between two factories.

use flowfleet_flowshop::Value;

use super::{
    annealer::{Annealer, Rows},
    visit::Step,
};
use crate::kernels::lanes::{Simd, Vector};

/// The most partners that are priced for one exchange.
const CANDIDATES: usize = 4;

/// A step towards another factory, with the most energy that the two may have after it.
#[derive(Clone, Copy)]
pub(super) struct Deal {
    step: Step,
    other: usize,
    bound: i64,
    /// The same on the scale of the lanes' energies.
    lane_bound: i64,
}

impl<S: Simd> Annealer<'_, '_, S> {
    #[inline(always)]
    pub(super) fn deal(&self, step: Step, other: usize) -> Deal {
        let mut deal = Deal { step, other, bound: step.tolerance, lane_bound: step.tolerance };
        for factory in [step.factory, other] {
            let (energy, makespan) = (&self.energies[factory], self.factories[factory].makespan() as i64);
            deal.bound += energy.of(makespan);
            deal.lane_bound += energy.within_reach(makespan);
        }
        deal
    }

    #[inline(always)]
    fn allows(&self, deal: Deal, own: Value, theirs: Value) -> bool {
        self.energies[deal.step.factory].of(own as i64) + self.energies[deal.other].of(theirs as i64)
            <= deal.bound
    }

    /// The best of `len` moves that leave the step's factory at `hostings` and the other at `replacements`,
    /// if the deal allows it.
    #[inline(always)]
    fn best_pair(&mut self, deal: Deal, len: usize) -> Option<usize> {
        let (simd, own, theirs) = (self.simd, self.energies[deal.step.factory], self.energies[deal.other]);
        let Rows { hostings, replacements, scores, .. } = &mut self.rows;
        scores.resize(len);
        for column in scores.columns() {
            let own = own.of_lanes(simd, hostings.vector(column));
            scores.put(column, own.add(theirs.of_lanes(simd, replacements.vector(column))));
        }
        let best = self.best_score(deal.lane_bound)?;
        self.allows(deal, self.rows.hostings.get(best), self.rows.replacements.get(best)).then_some(best)
    }

    /// The position of the least of `scores`, if that is at most `most`.
    #[inline(always)]
    fn best_score(&mut self, most: i64) -> Option<usize> {
        let score = self.rows.scores.least().filter(|&score| score as i64 <= most)?;
        Some(self.rows.scores.pick(score, &mut self.search.chance))
    }

    /// Gives the job to `other`: for nothing, for a job in place, or for a job that is placed anew.
    #[inline(always)]
    pub(super) fn trade(&mut self, deal @ Deal { step, other, .. }: Deal) -> bool {
        let without = self.factories[step.factory].removals().get(step.position);
        let Rows { insertions, replacements, .. } = &mut self.rows;
        let taker = &mut self.factories[other];
        taker.placements(self.times.of(step.job), insertions, replacements);
        let inserted = insertions.least().expect("every sequence has a gap");
        let rise = inserted - taker.makespan();
        self.fitness.observe(other, step.job, rise);
        if self.allows(deal, without, inserted) {
            let gap = self.rows.insertions.pick(inserted, &mut self.search.chance);
            self.edit(other, gap, false, Some(step.job));
            self.edit(step.factory, step.position, true, None);
            return true;
        }
        self.swap_in_place(deal) || self.exchange(deal, without, rise)
    }

    #[inline(always)]
    fn swap_in_place(&mut self, deal @ Deal { step, other, .. }: Deal) -> bool {
        let [giver, taker] = self.factories.get_disjoint_mut([step.factory, other]).expect("two factories");
        giver.hostings(step.position, taker, &mut self.rows.hostings);
        let Some(partner) = self.best_pair(deal, self.factories[other].jobs().len()) else { return false };
        self.edit(step.factory, step.position, true, Some(self.factories[other].jobs()[partner]));
        self.edit(other, partner, true, Some(step.job));
        true
    }

    /// Pricing an exchange takes a new profile, so only the partners with the best estimates get one.
    /// `without` is the price of the job's removal, and `rise` what its best insertion adds to `other`.
    #[inline(always)]
    fn exchange(&mut self, deal @ Deal { step, other, .. }: Deal, without: Value, rise: Value) -> bool {
        let (simd, first, second) = (self.simd, self.energies[step.factory], self.energies[other]);
        let rise = rise.min(self.scale.reach);
        let Rows { replacements, counterparts, hostings, scores, .. } = &mut self.rows;
        let taker = &mut self.factories[other];
        self.fitness.expect(step.factory, taker.jobs(), counterparts);
        scores.resize(taker.jobs().len());
        let removals = taker.removals();
        for column in scores.columns() {
            let own = hostings.vector(column).min(counterparts.vector(column).add(simd.all(without)));
            let theirs = replacements.vector(column).min(removals.vector(column).add(simd.all(rise)));
            scores.put(column, first.of_lanes(simd, own).add(second.of_lanes(simd, theirs)));
        }

        for _ in 0..CANDIDATES {
            let Some(partner) = self.best_score(deal.lane_bound + self.tuning.exchange_slack) else { break };
            self.rows.scores.strike(partner);
            if self.exchange_for(deal, partner, Some(rise)) {
                return true;
            }
        }
        false
    }

    /// Makes one exchange if its soft prices allow. With the `rise` of the job's insertion in `other`, and
    /// its replacements priced, the job may also take its partner's place, and poor prospects are skipped.
    #[inline(always)]
    fn exchange_for(
        &mut self,
        deal @ Deal { step, other, .. }: Deal,
        partner: usize,
        rise: Option<Value>,
    ) -> bool {
        self.lift(step);
        let taken = self.factories[other].jobs()[partner];
        self.rest.insertions(self.times.of(taken), &mut self.rows.counterparts);
        let price = self.rows.counterparts.least().expect("every sequence has a gap");
        self.fitness.observe(step.factory, taken, price - self.rest.makespan());
        let own = self.factories[step.factory].removals().get(step.position) + price - self.rest.makespan();
        let most = deal.bound - self.energies[step.factory].of(own as i64);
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
    #[inline(always)]
    fn receive(&mut self, step: Step, other: usize, partner: usize, most: i64, rise: Value) -> bool {
        let in_place = self.rows.replacements.get(partner);
        if self.energies[other].of(in_place as i64) <= most {
            self.edit(other, partner, true, Some(step.job));
            return true;
        }
        let taker = &mut self.factories[other];
        let without = taker.removals().get(partner);
        if without + rise >= in_place
            || self.energies[other].of((without + rise) as i64) > most + self.tuning.receiving_slack
        {
            return false;
        }
        self.receive_anew(step, other, partner, most)
    }

    /// The same, with the job going to its best gap.
    #[inline(always)]
    fn receive_anew(&mut self, step: Step, other: usize, partner: usize, most: i64) -> bool {
        let taker = &mut self.factories[other];
        let without = taker.removals().get(partner);
        self.spare.edit(&self.times, taker, partner, true, None);
        self.spare.insertions(self.times.of(step.job), &mut self.rows.insertions);
        let price = self.rows.insertions.least().expect("every sequence has a gap");
        if self.energies[other].of((without + price - self.spare.makespan()) as i64) > most {
            return false;
        }
        let gap = self.rows.insertions.pick(price, &mut self.search.chance);
        taker.edit(&self.times, &self.spare, gap, false, Some(step.job));
        true
    }

    /// Prices the exchange with every job of `other` in full, which pays while factories are short.
    #[inline(always)]
    pub(super) fn exchange_exactly(&mut self, deal @ Deal { step, other, .. }: Deal) -> bool {
        let [giver, taker] = self.factories.get_disjoint_mut([step.factory, other]).expect("two factories");
        giver.exchanges(
            &self.times,
            step.position,
            taker,
            &mut self.rows.hostings,
            &mut self.rows.replacements,
        );
        let Some(partner) = self.best_pair(deal, self.factories[other].jobs().len()) else { return false };
        self.exchange_for(deal, partner, None)
    }

    /// Trades everything from the job on for the best end of `other`'s sequence.
    #[inline(always)]
    pub(super) fn cross_over(&mut self, deal @ Deal { step, other, .. }: Deal) -> bool {
        if step.position == 0 {
            return false;
        }
        let (first, second) = (&self.factories[step.factory], &self.factories[other]);
        first.crossovers(step.position, second, &mut self.rows.hostings, &mut self.rows.replacements);
        let Some(gap) = self.best_pair(deal, second.jobs().len() + 1) else { return false };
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
