//! The x86-64 kernels, and the choice among them.

mod avx2;
mod avx512;
mod macros;

use flowfleet_flowshop::Value;

use self::{avx2::Avx2, avx512::Avx512};
use super::{WithSimd, scalar::Scalar};
use crate::Kernel;

pub(crate) fn supports(kernel: Kernel) -> bool {
    match kernel {
        Kernel::Scalar => true,
        Kernel::Avx2 => Avx2::detect().is_some(),
        Kernel::Avx512 => Avx512::detect().is_some(),
    }
}

/// Runs `work` on the narrowest lanes of `kernel` whose maximum exceeds `largest`. Values beyond
/// 32 bits, and kernels that the CPU lacks, get scalar lanes.
pub(crate) fn dispatch<W: WithSimd>(kernel: Kernel, largest: Value, work: W) -> W::Output {
    let (narrow, wide) = (largest < u16::MAX.into(), largest < u32::MAX.into());
    match (kernel, Avx512::detect(), Avx2::detect()) {
        (Kernel::Avx512, Some(cpu), _) if narrow => work.run(avx512::Narrow(cpu)),
        (Kernel::Avx512, Some(cpu), _) if wide => work.run(avx512::Wide(cpu)),
        (Kernel::Avx2, _, Some(cpu)) if narrow => work.run(avx2::Narrow(cpu)),
        (Kernel::Avx2, _, Some(cpu)) if wide => work.run(avx2::Wide(cpu)),
        _ => work.run(Scalar),
    }
}
