use std::io;

use flowfleet_solver::KernelError;

use crate::MOST_SLOTS;

/// Why a worker cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The environment forces a kernel that this CPU cannot run.
    #[error(transparent)]
    Kernel(#[from] KernelError),
    /// More slots than [`MOST_SLOTS`].
    #[error("a worker can have at most {MOST_SLOTS} slots, not {0}")]
    TooManySlots(usize),
    /// An external solver cannot be run here.
    #[error("external solver `{name}`: {cause}")]
    Solver {
        /// Its name in the solvers file.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// The system gave no thread for a slot.
    #[error("cannot start a slot: {0}")]
    Thread(io::Error),
    /// The coordinator will not have this worker: its token is wrong, or its protocol.
    #[error("the coordinator refused this worker: {0}")]
    Refused(String),
    /// The coordinator stayed away for longer than a worker with `idle_exit` waits.
    #[error("gave up waiting: {0}")]
    Unreachable(String),
}
