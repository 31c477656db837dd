//! The choice of lanes in a build without vector kernels.

use flowfleet_flowshop::Value;

use super::{WithSimd, scalar::Scalar};
use crate::Kernel;

pub(crate) fn supports(kernel: Kernel) -> bool {
    kernel == Kernel::Scalar
}

pub(crate) fn dispatch<W: WithSimd>(_kernel: Kernel, _largest: Value, work: W) -> W::Output {
    work.run(Scalar)
}
