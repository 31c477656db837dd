//! Statistics on plain numbers. A test that the data leave undefined gives `None`, never NaN.

mod anova;
mod paired;
mod ranks;

pub(crate) use anova::Anova;
pub(crate) use paired::{PairedT, Wilcoxon};
pub(crate) use ranks::{Friedman, kruskal_wallis};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// A test statistic and its p-value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict {
    pub statistic: f64,
    pub degrees: usize,
    pub p: f64,
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(crate) fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// Interpolates linearly between ranks, as NumPy and R do by default.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}

fn squares_about(centre: f64, values: &[f64]) -> f64 {
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// Whether a sum of squared deviations is only rounding error in numbers whose squares sum to `scale`.
fn is_rounding_error(squares: f64, scale: f64) -> bool {
    squares <= scale * 1e-24
}

fn two_sided_normal(z: f64) -> f64 {
    2.0 * Normal::standard().sf(z.abs())
}

fn student(degrees: usize) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, degrees as f64).ok()
}

/// The quantile that bounds a two-sided 95% interval.
const UPPER_QUANTILE: f64 = 0.975;
