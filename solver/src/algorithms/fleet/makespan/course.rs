//! The plan of a run: when an annealing cools, splits into rivals, falls back and starts anew.

use std::ops::ControlFlow;

use flowfleet_flowshop::Value;

use super::{annealer::Annealer, rivals::Rivals};
use crate::{algorithms::fleet::clock::Clock, kernels::lanes::Simd};

/// Visits in an iteration, during which temperature, softness and energies stay the same.
const VISITS: usize = 64;
/// The share of the limit at which annealing is over, early enough for the clock's last step to show it.
const END: f64 = 0.975;
/// The age by which the pace is known, and so how many rivals there is time for.
const SPLIT: f64 = 1.0 / 64.0;
/// The ages of the run at which it goes on from the best schedule: by then it is too cold to find its way back.
const FALLBACKS: [f64; 3] = [0.7, 0.8, 0.9];
/// Rivals are judged by their mean makespan, plus this share of the way to the largest.
const UNEVENNESS: f64 = 0.3;
/// A handover that is due later than this share of the limit leaves too little time, and is passed up.
const LAST_HANDOVER: f64 = 0.25;

impl<S: Simd> Annealer<'_, '_, S> {
    /// Anneals, over and over if there is time, until the makespan is down to `floor`, or the budget ends.
    /// An annealing ages by its visits or by the clock, whichever would end it sooner.
    ///
    /// Breaks off after `handover` visits in all, if most of the limit is left by then.
    pub(super) fn run(&mut self, mut clock: Clock, floor: Value, handover: Option<usize>) -> ControlFlow<()> {
        let start = clock.read(&mut self.search.budget);
        let by_clock = |began: f64, now: f64| if now < END { (now - began) / (END - began) } else { 1.0 };
        let (mut began, mut visits, mut rivals) = (start, 0.0, None);
        let mut fallbacks = FALLBACKS.into_iter().peekable();
        let mut all_visits = 0;
        while self.search.best_value() > floor && self.search.budget.next_iteration() {
            let now = clock.read(&mut self.search.budget);
            if visits > self.tuning.visits {
                (began, visits, rivals) = (now, 0.0, None);
                self.scatter();
            }
            visits += VISITS as f64;
            let age = by_clock(began, now).max(visits / self.tuning.visits).min(1.0);
            if age >= SPLIT {
                let rivals = rivals
                    .get_or_insert_with(|| Rivals::new(self.tuning.rivals(visits / age), self.suspend()));
                let mean = self.mean_makespan();
                if rivals.ends_turn(mean + UNEVENNESS * (self.makespan() as f64 - mean)) {
                    self.resume(rivals.pass(self.suspend(), age));
                }
            }
            if fallbacks.next_if(|&due| due <= by_clock(start, now)).is_some() {
                self.return_to_best();
            }
            self.iterate(age);
            all_visits += VISITS;
            if now < LAST_HANDOVER && handover.is_some_and(|due| all_visits >= due) {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn iterate(&mut self, age: f64) {
        let (temperature, cells) = (self.age_to(age), self.search.instance.times().len());
        self.simd.vectorize(
            #[inline(always)]
            move || {
                for _ in 0..VISITS {
                    if self.visit(temperature) {
                        self.record();
                    }
                    if self.search.budget.expired_after(cells) {
                        break;
                    }
                }
            },
        );
    }
}
