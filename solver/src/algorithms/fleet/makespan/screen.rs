//! Which trades are worth pricing.
//!
//! A job's promise for another factory is what its own would gain without it, less what the other is
//! expected to lose. The most promising tenth of all trades holds about two thirds of those that succeed.

/// The bar moves by about the mean luck in this many trials.
const PATIENCE: f64 = 128.0;

/// Passes a fixed share of the promises that it sees, the higher the likelier.
pub(super) struct Screen {
    bar: f64,
    /// How the bar moves after a refusal and after a pass.
    steps: [f64; 2],
    /// The mean of a random bonus, which lets any job through at times and so renews its estimate.
    luck: f64,
}

impl Screen {
    pub(super) fn new(share: f64, luck: f64) -> Self {
        Self { bar: 0.0, steps: [-share, 1.0 - share].map(|step| step * luck / PATIENCE), luck }
    }

    /// `draw` is random, with a mean of 1.
    #[inline(always)]
    pub(super) fn passes(&mut self, promise: f64, draw: f64) -> bool {
        let passes = promise + draw * self.luck >= self.bar;
        self.bar += self.steps[usize::from(passes)];
        passes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Chance;

    #[test]
    fn it_passes_its_share_and_favours_promise_on_any_scale() {
        for (unit, centre) in [(1.0, -40.0), (1e6, 3e8)] {
            let (mut screen, mut chance) = (Screen::new(0.25, 10.0 * unit), Chance::from_seed(1));
            let mut passed = [0; 2];
            for trial in 0..60_000 {
                let promise = centre + (trial % 2) as f64 * 20.0 * unit;
                let passes = screen.passes(promise, -(1.0 - chance.unit()).ln());
                passed[trial % 2] += usize::from(passes && trial >= 20_000);
            }
            assert!((passed[0] + passed[1]).abs_diff(10_000) < 200, "{passed:?}");
            assert!(passed[0] > 500 && passed[1] > 5 * passed[0], "{passed:?}");
        }
    }
}
