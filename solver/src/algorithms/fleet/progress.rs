use crate::Budget;

/// Each step is stored with the run, so there are few.
const STEPS: u32 = 64;

/// How much of the limit is used, in steps coarse enough to replay.
#[derive(Default)]
pub(super) struct Progress {
    steps: u32,
}

impl Progress {
    /// The share of the limit that the completed steps make up: from 0 to just under 1.
    pub(super) fn share(&mut self, budget: &mut Budget) -> f64 {
        while self.steps + 1 < STEPS && budget.passed(f64::from(self.steps + 1) / f64::from(STEPS)) {
            self.steps += 1;
        }
        f64::from(self.steps) / f64::from(STEPS)
    }

    /// How far the run is from the share `start` to its last step: from 0 to 1.
    pub(super) fn since(&mut self, start: f64, budget: &mut Budget) -> f64 {
        let (now, last) = (self.share(budget), f64::from(STEPS - 1) / f64::from(STEPS));
        if now < last { (now - start) / (last - start) } else { 1.0 }
    }
}
