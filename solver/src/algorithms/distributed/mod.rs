//! Makespan methods for any number of factories.

mod balancing;
mod bottleneck;
pub(super) mod bsig;
pub(super) mod earliest_completion;
mod eda;
mod hga;
pub(super) mod ig;
mod mig;
mod neh;
mod roulette;
mod solution;
mod ss;
mod ts;
mod vnd;

pub(super) use neh::neh2;

use crate::Algorithm;

pub(super) const FAMILIES: &[&[Algorithm]] = &[
    neh::FAMILY,
    vnd::FAMILY,
    bsig::FAMILY,
    mig::FAMILY,
    hga::FAMILY,
    eda::FAMILY,
    ts::FAMILY,
    ss::FAMILY,
    ig::FAMILY,
];
