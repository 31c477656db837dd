use flowfleet_flowshop::{Instance, Job, Value};

use crate::{
    Kernel,
    kernels::lanes::{Cell, Simd},
};

/// No sequence of the instance's jobs ends later than this.
///
/// A critical path enters each job once and each machine once, and every operation on it is the first
/// of its job or the first of its machine.
pub(crate) fn makespan_bound(instance: &Instance) -> Value {
    let mut longest_on = vec![0; instance.machines()];
    let mut bound = 0;
    for times in instance.times().chunks_exact(instance.machines()) {
        bound += times.iter().copied().max().map_or(0, Value::from);
        longest_on.iter_mut().zip(times).for_each(|(longest, &time)| *longest = time.max(*longest));
    }
    bound + longest_on.into_iter().map(Value::from).sum::<Value>()
}

/// The kernel to run in the place of `kernel`, for values up to `largest`. Short factories fit half of a
/// 512-bit vector, and many CPUs work twice as fast on halves.
pub(crate) fn kernel_for(instance: &Instance, kernel: Kernel, largest: Value) -> Kernel {
    const SHORT_FACTORY: usize = 15;
    let fits = instance.jobs().div_ceil(instance.factories()) <= SHORT_FACTORY && largest < u16::MAX.into();
    if fits && Kernel::Avx2.is_available() { kernel.min(Kernel::Avx2) } else { kernel }
}

/// An instance's times in the lanes' own type.
pub(crate) struct Times<S: Simd> {
    machines: usize,
    /// Job-major, with a last row of zeros.
    cells: Vec<S::Cell>,
}

impl<S: Simd> Times<S> {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self::scaled(instance, 1)
    }

    /// With every time multiplied by `scale`.
    pub(crate) fn scaled(instance: &Instance, scale: Value) -> Self {
        let mut cells: Vec<_> =
            instance.times().iter().map(|&time| Cell::wrap(scale * Value::from(time))).collect();
        cells.resize(cells.len() + instance.machines(), Cell::ZERO);
        Self { machines: instance.machines(), cells }
    }

    pub(crate) fn jobs(&self) -> usize {
        self.cells.len() / self.machines - 1
    }

    #[inline(always)]
    pub(crate) fn machines(&self) -> usize {
        self.machines
    }

    #[inline(always)]
    pub(crate) fn of(&self, job: Job) -> &[S::Cell] {
        &self.cells[job * self.machines..][..self.machines]
    }

    /// The times of `job`, or zeros for none.
    #[inline(always)]
    pub(crate) fn or_none(&self, job: Option<Job>) -> &[S::Cell] {
        job.map_or(&self.cells[self.cells.len() - self.machines..], |job| self.of(job))
    }

    #[inline(always)]
    pub(crate) fn at(&self, job: Job, machine: usize) -> S::Cell {
        self.cells[job * self.machines + machine]
    }
}
