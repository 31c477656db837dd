//! The flowtime kernel. Total flowtime has no counterpart of Taillard's acceleration, so each move is
//! simulated: a different one in each lane, from the first position that it changes, and only until
//! its result is known or known to be too high.

mod engine;
mod profile;
mod sequence;
#[cfg(test)]
mod tests;
mod trials;

pub(crate) use sequence::{Moves, Order, Priced, Sequence};
