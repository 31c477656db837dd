//! One run to be made.

use flowfleet_flowshop::{ContentHash, Objective};
use flowfleet_proto::Ticket;
use flowfleet_solver::{Kernel, Limit};
use sha2::{Digest, Sha256};

use crate::campaign::{Contender, Grace};

/// Everything that makes a task the task it is. It is unique within a campaign.
#[derive(Clone, Debug, PartialEq)]
pub struct Identity {
    /// The processing times.
    pub matrix: ContentHash,
    /// F.
    pub factories: usize,
    /// What to minimise.
    pub objective: Objective,
    /// The algorithm and its parameters.
    pub contender: Contender,
    /// `None` for a method that uses neither chance nor clock.
    pub seed: Option<u64>,
    /// When to stop.
    pub limit: Limit,
    /// The kernel that the campaign forces.
    pub kernel: Option<Kernel>,
}

impl Identity {
    /// What a [`Ticket`] carries of it.
    pub fn digest(&self) -> u64 {
        let Self { matrix, factories, objective, contender, seed, limit, kernel } = self;
        let limit = match limit {
            Limit::CpuMs(ms) => format!("{ms} ms"),
            Limit::Iterations(count) => format!("{count} iterations"),
            _ => String::new(),
        };
        let seed = seed.map_or(-1, i128::from);
        let kernel = kernel.map_or("", Kernel::name);
        let rest = format!("{factories}\n{objective}\n{contender}\n{seed}\n{limit}\n{kernel}");
        let digest = Sha256::new().chain_update(matrix.0).chain_update(rest).finalize();
        digest[..8].iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
}

/// A task as it is leased to a worker.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Task {
    /// Names this attempt in every message about it.
    pub ticket: Ticket,
    /// What to solve, and how.
    pub identity: Identity,
    /// How long an external solver may overrun.
    pub grace: Grace,
    /// The expected CPU time.
    pub cost_ms: f64,
}

impl Task {
    /// From the fields.
    pub fn new(ticket: Ticket, identity: Identity, grace: Grace, cost_ms: f64) -> Self {
        Self { ticket, identity, grace, cost_ms }
    }
}
