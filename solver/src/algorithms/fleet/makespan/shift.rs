//! Moves within one factory.

use std::mem;

use flowfleet_flowshop::Job;

use super::{
    annealer::{Annealer, Rows},
    visit::Step,
};
use crate::kernels::lanes::{Simd, Vector};

/// The most jobs that a chain displaces.
const LINKS: usize = 3;

impl<S: Simd> Annealer<'_, '_, S> {
    /// Moves the job to its best other gap. Failing that, it displaces the job where it fits best, which
    /// then looks for a gap in turn: a chain that gets through where no single shift does. That uses up
    /// `rest`, so this is a job's last step.
    #[inline(always)]
    pub(super) fn shift(&mut self, step: Step) -> bool {
        let (energy, makespan) =
            (self.energies[step.factory], self.factories[step.factory].makespan() as i64);
        let bound = energy.of(makespan) + step.tolerance;
        self.lift(step);
        let mut job = step.job;
        let mut taken = [0; LINKS];
        // Prices start from the true makespan of `rest`; this makes them comparable with the start.
        let mut drift = 0;
        for link in 0..=LINKS {
            let Rows { insertions, replacements, counterparts, scores, .. } = &mut self.rows;
            self.rest.placements(self.times.of(job), insertions, replacements);
            if link == 0 {
                drift = makespan - insertions.get(step.position) as i64;
                insertions.strike(step.position);
            }
            let Some(price) = insertions.least() else { return false };
            if link > 0 {
                self.fitness.observe(step.factory, job, price - self.rest.makespan());
            }
            if energy.of(price as i64 + drift) <= bound {
                let gap = insertions.pick(price, &mut self.search.chance);
                if !restores(self.factories[step.factory].jobs(), self.rest.jobs(), gap, job) {
                    self.settle(step, gap, job);
                    return true;
                }
            }
            if link == LINKS {
                break;
            }

            self.fitness.expect(step.factory, self.rest.jobs(), counterparts);
            scores.resize(self.rest.jobs().len());
            for column in scores.columns() {
                scores.put(column, replacements.vector(column).add(counterparts.vector(column)));
            }
            // Displacing a neighbour is a shift by one, and displacing a job of the chain undoes it.
            let neighbours = [step.position.saturating_sub(1), step.position];
            let barred = if link == 0 { &neighbours } else { &taken[..link] };
            barred.iter().for_each(|&position| scores.strike(position));
            let Some(score) = scores.least() else { break };
            if energy.of(score as i64 + drift - self.tuning.chain_slack) > bound {
                break;
            }
            let position = scores.pick(score, &mut self.search.chance);
            self.spare.edit(&self.times, &self.rest, position, true, Some(job));
            drift += replacements.get(position) as i64 - self.spare.makespan() as i64;
            (job, taken[link]) = (self.rest.jobs()[position], position);
            mem::swap(&mut self.rest, &mut self.spare);
        }
        false
    }
}

/// Whether `rest` with `job` in `gap` is `original` again.
fn restores(original: &[Job], rest: &[Job], gap: usize, job: Job) -> bool {
    original[gap] == job && original[..gap] == rest[..gap] && original[gap + 1..] == rest[gap..]
}
