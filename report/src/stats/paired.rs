//! Two-sided tests on the differences between two algorithms.

use statrs::distribution::ContinuousCDF;

use super::{
    UPPER_QUANTILE, is_rounding_error, mean, ranks::Ranks, squares_about, student, two_sided_normal,
};

/// Student's paired t-test.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PairedT {
    pub deviation: f64,
    /// The 95% confidence interval of the mean difference.
    pub interval: (f64, f64),
    pub t: f64,
    pub p: f64,
}

impl PairedT {
    /// `None` unless the differences vary.
    pub fn of(differences: &[f64]) -> Option<Self> {
        let degrees = differences.len().checked_sub(1)?;
        let (distribution, mean) = (student(degrees)?, mean(differences));
        let squares = squares_about(mean, differences);
        if is_rounding_error(squares, squares_about(0.0, differences)) {
            return None;
        }
        let deviation = (squares / degrees as f64).sqrt();
        let error = deviation / (differences.len() as f64).sqrt();
        let (t, margin) = (mean / error, distribution.inverse_cdf(UPPER_QUANTILE) * error);
        let p = 2.0 * distribution.sf(t.abs());
        Some(Self { deviation, interval: (mean - margin, mean + margin), t, p })
    }
}

/// Wilcoxon's signed-rank test, with the defaults of SciPy 1.15 and later.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wilcoxon {
    /// The lesser of the two rank sums.
    pub w: f64,
    pub p: f64,
}

const EXACT_PAIRS: usize = 50;
const EXACT_PAIRS_WITH_TIES: usize = 13;

impl Wilcoxon {
    /// Zero differences are dropped; `None` if no other remains.
    pub fn of(differences: &[f64]) -> Option<Self> {
        let signed: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
        if signed.is_empty() {
            return None;
        }
        let Ranks { ranks, ties } = Ranks::of(&signed.iter().map(|value| value.abs()).collect::<Vec<_>>());
        let n = signed.len() as f64;
        let all = n * (n + 1.0) / 2.0;
        let positive: f64 = signed.iter().zip(&ranks).filter(|pair| *pair.0 > 0.0).map(|pair| pair.1).sum();
        let w = positive.min(all - positive);

        let tied = ties > 0.0 || signed.len() < differences.len();
        let p = if differences.len() <= if tied { EXACT_PAIRS_WITH_TIES } else { EXACT_PAIRS } {
            2.0 * chance_of_sum_up_to(w, &ranks)
        } else {
            let variance = (all * (2.0 * n + 1.0) - ties / 4.0) / 12.0;
            two_sided_normal((w - all / 2.0) / variance.sqrt())
        };
        Some(Self { w, p: p.min(1.0) })
    }
}

/// The share of the subsets of `ranks` whose sum is at most `most`. Doubled, mean ranks are whole.
fn chance_of_sum_up_to(most: f64, ranks: &[f64]) -> f64 {
    let mut subsets = vec![0.0; (2.0 * most) as usize + 1];
    subsets[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (rank..subsets.len()).rev() {
            subsets[sum] += subsets[sum - rank];
        }
    }
    subsets.iter().sum::<f64>() / 2f64.powi(ranks.len() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_gains_in_five_pairs_are_two_of_32_sign_patterns() {
        let test = Wilcoxon::of(&[1.0, 2.0, 0.0, 3.0, 3.0, 5.0]).unwrap();
        assert_eq!((test.w, test.p), (0.0, 2.0 / 32.0));
    }

    #[test]
    fn differences_that_do_not_vary_have_no_t_test() {
        assert!(PairedT::of(&[]).is_none());
        assert!(PairedT::of(&[4.0]).is_none());
        assert!(PairedT::of(&[0.1; 7]).is_none());
        assert!(Wilcoxon::of(&[0.0; 7]).is_none());
    }
}
