//! The inner loops, written once over a lane abstraction and chosen at run time.

mod kernel;

pub use kernel::{Kernel, KernelError};
