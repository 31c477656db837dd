//! What the x86 lane types have in common.

/// Declares the proof that the CPU has some features, and the function that compiles work for them.
macro_rules! cpu {
    ($cpu:ident: $($feature:tt),*) => {
        #[derive(Clone, Copy)]
        pub(super) struct $cpu(());

        impl $cpu {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            $(#[target_feature(enable = $feature)])*
            fn enable<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
        }
    };
}

/// Declares a [`Simd`](crate::kernels::lanes::Simd) and its vector. Each operation is an expression of intrinsics that
/// need only the CPU's features and touch no memory.
macro_rules! lanes {
    (
        $simd:ident($cpu:ident): $vector:ident($register:ty) = [$cell:ty; $width:literal], mask $mask:ty;
        splat($splatted:ident) = $splat:expr;
        $($name:ident($this:ident $(, $argument:ident: $type:ty)*) -> $result:ty = $body:expr;)*
    ) => {
        #[derive(Clone, Copy)]
        pub(super) struct $simd(pub(super) $cpu);

        #[derive(Clone, Copy)]
        pub(super) struct $vector($register);

        const _: () = assert!(size_of::<$register>() == size_of::<[$cell; $width]>());

        impl $crate::kernels::lanes::Simd for $simd {
            type Cell = $cell;
            type Vector = $vector;
            const WIDTH: usize = $width;

            #[inline(always)]
            fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
                // SAFETY: `self` holds the proof that the CPU has the features.
                unsafe { $cpu::enable(work) }
            }

            #[inline(always)]
            fn splat(self, $splatted: $cell) -> $vector {
                // SAFETY: `self` holds the proof that the CPU has the features.
                $vector(unsafe { $splat })
            }

            #[inline(always)]
            fn load(self, cells: &[$cell], at: usize) -> $vector {
                assert!(at < cells.len().saturating_sub($width - 1));
                // SAFETY: a register's worth of cells follows `at`, and any bits are a valid register.
                $vector(unsafe { cells.as_ptr().add(at).cast::<$register>().read_unaligned() })
            }

            #[inline(always)]
            fn lane_numbers(self) -> $vector {
                self.load(&std::array::from_fn::<$cell, $width, _>(|lane| lane as $cell), 0)
            }
        }

        impl $crate::kernels::lanes::Vector for $vector {
            type Cell = $cell;
            type Mask = $mask;

            #[inline(always)]
            fn store(self, cells: &mut [$cell], at: usize) {
                assert!(at < cells.len().saturating_sub($width - 1));
                // SAFETY: a register's worth of cells follows `at`, and any bits are valid cells.
                unsafe { cells.as_mut_ptr().add(at).cast::<$register>().write_unaligned(self.0) }
            }

            $(
                #[inline(always)]
                fn $name(self $(, $argument: $type)*) -> $result {
                    let $this = self.0;
                    // SAFETY: a vector is only made by its `Simd`, so the CPU has the features.
                    unsafe { $body }
                }
            )*
        }
    };
}

pub(super) use {cpu, lanes};
