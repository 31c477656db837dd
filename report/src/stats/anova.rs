//! Analysis of variance of samples that are paired by position: the positions are the blocks.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::{UPPER_QUANTILE, Verdict, is_rounding_error, mean, squares_about, student};

/// A source of variation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub squares: f64,
    pub degrees: usize,
}

impl Source {
    fn mean_square(self) -> f64 {
        self.squares / self.degrees as f64
    }

    /// The F-test of this source against `error`.
    pub fn against(self, error: Self) -> Option<Verdict> {
        let distribution = FisherSnedecor::new(self.degrees as f64, error.degrees as f64).ok()?;
        let statistic = self.mean_square() / error.mean_square();
        Some(Verdict { statistic, degrees: self.degrees, p: distribution.sf(statistic) })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Anova {
    pub means: Vec<f64>,
    pub treatments: Source,
    pub blocks: Source,
    pub residual: Source,
    /// Fisher's least significant difference between two means, at 95%.
    pub lsd: f64,
}

impl Anova {
    /// `None` unless something is left over once treatments and blocks are accounted for.
    pub fn of(samples: &[Vec<f64>]) -> Option<Self> {
        let (k, n) = (samples.len(), samples.first()?.len());
        let degrees = (k - 1) * n.checked_sub(1)?;
        let distribution = student(degrees)?;
        let means: Vec<f64> = samples.iter().map(|sample| mean(sample)).collect();
        let block_means: Vec<f64> =
            (0..n).map(|block| samples.iter().map(|sample| sample[block]).sum::<f64>() / k as f64).collect();
        let grand = mean(&means);

        let (mut squares, mut scale) = (0.0, 0.0);
        for (sample, mean) in samples.iter().zip(&means) {
            for (value, block_mean) in sample.iter().zip(&block_means) {
                squares += (value - mean - block_mean + grand).powi(2);
                scale += value * value;
            }
        }
        if is_rounding_error(squares, scale) {
            return None;
        }
        let residual = Source { squares, degrees };
        Some(Self {
            treatments: Source { squares: n as f64 * squares_about(grand, &means), degrees: k - 1 },
            blocks: Source { squares: k as f64 * squares_about(grand, &block_means), degrees: n - 1 },
            lsd: distribution.inverse_cdf(UPPER_QUANTILE) * (2.0 * residual.mean_square() / n as f64).sqrt(),
            residual,
            means,
        })
    }

    /// The test of the treatments that ignores the blocks.
    pub fn one_way(&self) -> Option<Verdict> {
        let Self { blocks, residual, .. } = self;
        let degrees = blocks.degrees + residual.degrees;
        self.treatments.against(Source { squares: blocks.squares + residual.squares, degrees })
    }
}
