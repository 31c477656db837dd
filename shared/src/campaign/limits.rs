//! The largest campaigns accepted.

/// Most tasks.
pub const TASKS: u64 = 20_000_000;
/// Most instances, after `factories` has multiplied them.
pub const INSTANCES: usize = 200_000;
/// Most processing times in all instances together.
pub const OPERATIONS: u64 = 100_000_000;
/// Most methods, after grids are spelled out.
pub const METHODS: usize = 10_000;
/// Most seeds.
pub const SEEDS: u64 = 1_000_000;
/// Longest CPU limit of one run, in milliseconds: a year.
pub const LIMIT_MS: f64 = 365.0 * 24.0 * 3_600_000.0;
/// Longest name of a campaign, a label or an external solver, in characters.
pub const NAME_LENGTH: usize = 200;
/// Largest campaign or solvers file, in bytes.
pub const FILE_BYTES: u64 = 4 << 20;
