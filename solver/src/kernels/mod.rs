//! The inner loops, written once over a lane abstraction and chosen at run time.
//!
//! Algorithms keep plain [`Factory`] sequences and ask an [`Evaluator`] what a move would cost.

pub(crate) mod flowtime;
mod kernel;
pub(crate) mod lanes;
pub(crate) mod makespan;

pub use kernel::{Kernel, KernelError};
pub use makespan::{Evaluator, Factory, Placement, Swap};
