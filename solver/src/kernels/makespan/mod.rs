//! Makespan kernels, all built on Taillard's acceleration: with the heads and tails of a sequence,
//! putting a job anywhere in it costs one pass over the machines.

mod best;
mod engine;
mod evaluator;
mod exchange;
mod factory;
mod memo;
mod profile;
mod shift;
mod slot;
mod soft;
mod stamp;
mod subsets;
#[cfg(test)]
mod tests;
mod times;

pub use evaluator::{Evaluator, Swap};
pub use factory::{Factory, Placement};
pub(crate) use {
    profile::Profile,
    soft::SoftProfile,
    subsets::{Fronts, Subset, jobs_of},
    times::{Times, kernel_for, makespan_bound},
};
