//! The largest inputs accepted. Those on instances keep a total flowtime within an SQLite integer.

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
/// Most bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: u64 = 256 << 20;
/// Most instances in one file, or from one range or glob.
pub const INSTANCES: usize = 20_000;
/// Most rows in a table of reference values.
pub const TABLE_ROWS: usize = 200_000;
