//! Flowshop heuristics on vector kernels, under a CPU limit, replayable bit for bit.
//!
//! ```
//! use flowfleet_flowshop::Instance;
//! use flowfleet_solver::{Limit, Method, Request};
//!
//! let instance = Instance::from_rows(&[[3, 2], [1, 4], [2, 2], [5, 1]])?.with_factories(2)?;
//! let method: Method = "bsig:d=2".parse()?;
//! let outcome = Request::new(&instance, &method).limit(Limit::Iterations(50)).solve()?;
//! assert_eq!(outcome.value, 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod algorithms;
mod budget;
mod chance;
pub mod kernels;
mod method;
mod parameter;
mod request;
mod search;

pub use algorithm::{Algorithm, Fidelity};
pub use algorithms::catalogue;
pub use budget::{Budget, ClockLog, Limit};
pub use chance::Chance;
pub use kernels::{Kernel, KernelError};
pub use method::{Method, MethodError, Misfit};
pub use parameter::{Domain, Parameter, Setting};
pub use request::{Outcome, Request, SolveError};
pub use search::{Search, Stat, Stats, TracePoint};
