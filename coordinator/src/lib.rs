//! The flowfleet coordinator: it owns a database, leases its tasks to workers and verifies their results.
//!
//! [`Coordinator`] runs one. [`Control`] reads and steers campaigns from outside, and [`Reader`] reads a
//! database in this process.

mod blocking;
mod control;
mod credentials;
mod dashboard;
mod database;
mod engine;
mod error;
mod ids;
mod ledger;
mod reader;
mod scheduling;
mod server;
mod service;
mod store;
mod verify;

pub use control::{Control, RowStream};
pub use dashboard::Dashboard;
pub use error::{Error, Result};
pub use reader::{
    CampaignStatus, FailedTask, QueryLimits, Reader, Status, StoredRun, Unservable, WorkerStatus,
    cell_to_json,
};
pub use server::{Config, Coordinator};

const VERSION: &str = env!("CARGO_PKG_VERSION");
