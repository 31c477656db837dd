use std::{env, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// An instruction set for the inner loops. All give the same answers, ties included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kernel {
    /// One number at a time, on any CPU.
    Scalar,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64, with the F, BW, DQ and VL extensions.
    Avx512,
}

/// Why a kernel cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KernelError {
    /// No kernel has this name.
    #[error("there is no kernel `{0}`: use scalar, avx2 or avx512")]
    Unknown(String),
    /// This CPU lacks the instructions.
    #[error("this CPU cannot run the {0} kernel; its best is {best}", best = Kernel::best())]
    Unsupported(Kernel),
    /// The environment variable is at fault.
    #[error("{variable}: {0}", variable = Kernel::VARIABLE)]
    Environment(Box<KernelError>),
}

impl Kernel {
    /// Every kernel, slowest first.
    pub const ALL: &[Self] = &[Self::Scalar, Self::Avx2, Self::Avx512];
    /// The environment variable that forces a kernel.
    pub const VARIABLE: &str = "FLOWFLEET_KERNEL";

    /// The kernels that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|kernel| kernel.is_available())
    }

    /// The fastest kernel that this CPU can run.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }

    /// The kernel that `FLOWFLEET_KERNEL` names, or else the best.
    pub fn from_env() -> Result<Self, KernelError> {
        match env::var_os(Self::VARIABLE).filter(|name| !name.is_empty()) {
            Some(name) => (name.to_string_lossy().parse().and_then(Self::require))
                .map_err(|error| KernelError::Environment(Box::new(error))),
            None => Ok(Self::best()),
        }
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        super::lanes::supports(self)
    }

    /// Itself, if this CPU can run it.
    pub fn require(self) -> Result<Self, KernelError> {
        if self.is_available() { Ok(self) } else { Err(KernelError::Unsupported(self)) }
    }

    /// The word used in files, commands and the database.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kernel {
    type Err = KernelError;

    fn from_str(name: &str) -> Result<Self, KernelError> {
        let found = Self::ALL.iter().find(|kernel| kernel.name().eq_ignore_ascii_case(name.trim()));
        found.copied().ok_or_else(|| KernelError::Unknown(name.to_owned()))
    }
}
