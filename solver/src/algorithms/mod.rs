//! The catalogue: one file for each method or family.

use crate::Algorithm;

const FAMILIES: &[&[Algorithm]] = &[];

/// Every built-in algorithm.
pub fn catalogue() -> impl Iterator<Item = &'static Algorithm> + Clone {
    FAMILIES.iter().copied().flatten()
}
