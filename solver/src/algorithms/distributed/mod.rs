//! Makespan methods for any number of factories.

mod bsig;
mod ig;
mod neh;
mod solution;

use crate::Algorithm;

pub(super) const FAMILIES: &[&[Algorithm]] = &[neh::FAMILY, bsig::FAMILY, ig::FAMILY];
