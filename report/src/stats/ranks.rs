//! Tests on the ranks of several samples, corrected for ties.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{Verdict, mean, squares_about, two_sided_normal};

pub(super) struct Ranks {
    /// From 1 for the least value; equal values share their mean rank.
    pub ranks: Vec<f64>,
    /// The sum of t³ - t over the groups of t equal values.
    pub ties: f64,
}

impl Ranks {
    pub fn of(values: &[f64]) -> Self {
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        let (mut ranks, mut ties, mut before) = (vec![0.0; values.len()], 0.0, 0.0);
        for equals in order.chunk_by(|&a, &b| values[a] == values[b]) {
            let count = equals.len() as f64;
            equals.iter().for_each(|&index| ranks[index] = before + (count + 1.0) / 2.0);
            ties += count.powi(3) - count;
            before += count;
        }
        Self { ranks, ties }
    }
}

/// `correction` is the share of the ranks' variance that ties leave: 0 if all values are equal.
fn chi_squared(uncorrected: f64, correction: f64, samples: usize) -> Option<Verdict> {
    let degrees = samples.checked_sub(1)?;
    let distribution = ChiSquared::new(degrees as f64).ok()?;
    let statistic = (correction > 0.0).then(|| uncorrected / correction)?;
    Some(Verdict { statistic, degrees, p: distribution.sf(statistic) })
}

/// The Kruskal-Wallis test of independent, non-empty groups.
pub(crate) fn kruskal_wallis(groups: &[Vec<f64>]) -> Option<Verdict> {
    let Ranks { ranks, ties } = Ranks::of(&groups.concat());
    let n = ranks.len() as f64;
    let (mut rest, mut between) = (ranks.as_slice(), 0.0);
    for group in groups {
        let own = rest.split_off(..group.len())?;
        between += own.len() as f64 * (mean(own) - (n + 1.0) / 2.0).powi(2);
    }
    chi_squared(12.0 * between / (n * (n + 1.0)), 1.0 - ties / (n.powi(3) - n), groups.len())
}

/// Friedman's test of samples that are paired by position.
pub(crate) struct Friedman {
    pub verdict: Verdict,
    pub mean_ranks: Vec<f64>,
    blocks: usize,
}

/// One sample against the control.
pub(crate) struct PostHoc {
    pub z: f64,
    pub p: f64,
    pub holm_p: f64,
}

impl Friedman {
    pub fn of(samples: &[Vec<f64>]) -> Option<Self> {
        let blocks = samples.first()?.len();
        let (n, k) = (blocks as f64, samples.len() as f64);
        let (mut sums, mut ties) = (vec![0.0; samples.len()], 0.0);
        for block in 0..blocks {
            let ranked = Ranks::of(&samples.iter().map(|sample| sample[block]).collect::<Vec<_>>());
            sums.iter_mut().zip(ranked.ranks).for_each(|(sum, rank)| *sum += rank);
            ties += ranked.ties;
        }
        let mean_ranks: Vec<f64> = sums.iter().map(|sum| sum / n).collect();
        let uncorrected = 12.0 * n * squares_about((k + 1.0) / 2.0, &mean_ranks) / (k * (k + 1.0));
        let verdict = chi_squared(uncorrected, 1.0 - ties / (n * (k.powi(3) - k)), samples.len())?;
        Some(Self { verdict, mean_ranks, blocks })
    }

    /// Tests every other sample's mean rank against that of `control`, whose own entry is `None`.
    pub fn against(&self, control: usize) -> Vec<Option<PostHoc>> {
        let k = self.mean_ranks.len();
        let error = ((k * (k + 1)) as f64 / (6 * self.blocks) as f64).sqrt();
        let z = |sample: usize| (self.mean_ranks[sample] - self.mean_ranks[control]) / error;
        let mut others: Vec<usize> = (0..k).filter(|&sample| sample != control).collect();
        others.sort_by(|&a, &b| z(b).abs().total_cmp(&z(a).abs()));

        let mut tests: Vec<Option<PostHoc>> = (0..k).map(|_| None).collect();
        let mut holm_p: f64 = 0.0;
        for (step, &sample) in others.iter().enumerate() {
            let p = two_sided_normal(z(sample));
            holm_p = holm_p.max(p * (others.len() - step) as f64).min(1.0);
            tests[sample] = Some(PostHoc { z: z(sample), p, holm_p });
        }
        tests
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_share_a_rank() {
        let Ranks { ranks, ties } = Ranks::of(&[7.0, 1.0, 7.0, 7.0, 0.0, -0.0]);
        assert_eq!((ranks, ties), (vec![5.0, 3.0, 5.0, 5.0, 1.5, 1.5], 30.0));
    }

    #[test]
    fn equal_samples_have_no_test() {
        let samples = vec![vec![2.0; 4]; 3];
        assert!(kruskal_wallis(&samples).is_none());
        assert!(Friedman::of(&samples).is_none());
    }
}
