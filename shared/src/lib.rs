//! Campaign files, tasks and access files: what flowfleet's coordinator and workers agree on.

mod access;
pub mod campaign;
mod client;
pub mod submission;
mod task;
pub mod wire;

pub use access::{Access, AccessError, Token, host_name, write_private};
pub use client::{Bearer, Client, ConnectError, connect};
pub use task::{Identity, Task};
pub use wire::WireError;
