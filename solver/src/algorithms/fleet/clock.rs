use crate::Budget;

/// The share of the limit that has passed, in steps: fine ones at first, and then sixty-fourths.
/// Each step is stored with the run, so there are fewer than a hundred.
#[derive(Default)]
pub(super) struct Clock {
    passed: f64,
}

impl Clock {
    /// The last reading.
    pub(super) fn passed(&self) -> f64 {
        self.passed
    }

    /// How much more must pass before the reading changes.
    pub(super) fn step(&self) -> f64 {
        (self.passed / 2.0).clamp(1.0 / 2048.0, 1.0 / 64.0)
    }

    pub(super) fn read(&mut self, budget: &mut Budget) -> f64 {
        while self.passed + self.step() < 1.0 && budget.passed(self.passed + self.step()) {
            self.passed += self.step();
        }
        self.passed
    }
}
