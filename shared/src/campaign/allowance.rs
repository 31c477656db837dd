use flowfleet_flowshop::Instance;
use flowfleet_solver::Limit;

/// A limit as a campaign states it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Allowance {
    /// n·m·F·t ms of CPU.
    T(f64),
    /// n·m·t ms of CPU.
    TNm(f64),
    /// So many ms of CPU.
    CpuMs(f64),
    /// So many passes of the main loop.
    Iterations(u64),
}

impl Allowance {
    /// The key in a campaign file: `t`, `t_nm`, `cpu_ms` or `iterations`.
    pub fn key(self) -> &'static str {
        match self {
            Self::T(_) => "t",
            Self::TNm(_) => "t_nm",
            Self::CpuMs(_) => "cpu_ms",
            Self::Iterations(_) => "iterations",
        }
    }

    /// The number in the campaign file.
    pub fn amount(self) -> f64 {
        match self {
            Self::T(amount) | Self::TNm(amount) | Self::CpuMs(amount) => amount,
            Self::Iterations(count) => count as f64,
        }
    }

    /// The factor, if the limit grows with the instance.
    pub fn t(self) -> Option<f64> {
        match self {
            Self::T(t) | Self::TNm(t) => Some(t),
            Self::CpuMs(_) | Self::Iterations(_) => None,
        }
    }

    /// What it comes to on `instance`.
    pub fn limit(self, instance: &Instance) -> Limit {
        let operations = instance.times().len() as f64;
        let ms = match self {
            Self::T(t) => operations * instance.factories() as f64 * t,
            Self::TNm(t) => operations * t,
            Self::CpuMs(ms) => ms,
            Self::Iterations(count) => return Limit::Iterations(count),
        };
        // To the nanosecond, so that 300 x 0.07 is 21 and equal limits make equal tasks.
        Limit::CpuMs((ms * 1e6).round() / 1e6)
    }
}
