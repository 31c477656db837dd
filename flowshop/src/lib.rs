//! The permutation flowshop and its distributed version: instances, schedules and their evaluation.
//!
//! Jobs, machines and factories count from 0 in this API, and from 1 in everything a user reads.
//!
//! ```
//! use flowfleet_flowshop::{Instance, Objective, Schedule, evaluate};
//!
//! let instance = Instance::from_rows(&[[3, 2], [1, 4]])?;
//! let schedule = Schedule::new(vec![vec![1, 0]]);
//! assert_eq!(evaluate(&instance, &schedule)?.of(Objective::Makespan), 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best_known;
mod bounds;
mod builtin;
mod cells;
mod error;
mod evaluate;
mod formats;
mod generate;
mod instance;
pub mod limits;
mod named;
mod notes;
mod number;
mod objective;
mod operations;
mod references;
mod schedule;
mod schedule_file;
mod source;
pub mod text;

pub use best_known::{best_known, published_name};
pub use bounds::lower_bound;
pub use builtin::{SETS, Set};
pub use error::ReadError;
pub use evaluate::{Evaluation, evaluate};
pub use formats::{Layout, parse, to_naderi_ruiz};
pub use generate::{taillard, uniform};
pub use instance::{ContentHash, Instance, InstanceError};
pub use named::{Labels, NamedInstance};
pub use objective::Objective;
pub use operations::{Operation, operations};
pub use references::References;
pub use schedule::{Schedule, ScheduleError};
pub use schedule_file::ScheduleFile;
pub use source::{Loaded, load};

/// A job's index, from 0.
pub type Job = usize;
/// The processing time of one operation.
pub type Time = u32;
/// A completion time or a sum of them. Within [`limits`], every value also fits an `i64`.
pub type Value = u64;
