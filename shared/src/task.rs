//! One run to be made.

use flowfleet_flowshop::{ContentHash, Objective};
use flowfleet_proto::Ticket;
use flowfleet_solver::{Kernel, Limit};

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
