//! The largest instances accepted. Together these keep a total flowtime within an SQLite integer.

use crate::Time;

/// Most jobs in an instance.
pub const JOBS: usize = 50_000;
/// Most machines in a factory.
pub const MACHINES: usize = 1_000;
/// Most factories.
pub const FACTORIES: usize = 1_000;
/// Most operations: jobs times machines.
pub const OPERATIONS: usize = 10_000_000;
/// Longest processing time.
pub const TIME: Time = 1_000_000_000;
/// Largest file read.
pub const FILE_BYTES: u64 = 64 << 20;
/// Most decimal places in a time.
pub const DECIMALS: u32 = 6;
