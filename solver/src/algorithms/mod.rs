//! The catalogue: one file for each method or family.

mod acceptance;
mod distributed;
mod exact;
mod fleet;
mod permutation;

use crate::Algorithm;

const GROUPS: &[&[&[Algorithm]]] =
    &[&[fleet::FAMILY], distributed::FAMILIES, permutation::FAMILIES, &[exact::FAMILY]];

/// Every built-in algorithm.
pub fn catalogue() -> impl Iterator<Item = &'static Algorithm> + Clone {
    GROUPS.iter().copied().flatten().copied().flatten()
}
