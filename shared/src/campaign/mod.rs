//! Campaign files: what to solve, with which algorithms, seeds and limits.

mod allowance;
mod conditions;
mod contender;
mod document;
mod error;
mod file;
mod generated;
mod instances;
pub mod limits;
mod methods;
mod own_values;
mod plan;
mod solvers;

use flowfleet_flowshop::{NamedInstance, Objective, Value};
use flowfleet_solver::Kernel;

pub use allowance::Allowance;
pub use conditions::{Grace, Requirements};
pub use contender::{Contender, ContenderError, External};
pub use error::FileError;
pub use plan::Planned;
pub use solvers::{Piece, Program, Solvers};

/// A valid campaign. No list is empty but `limits`, none holds anything twice, and every method fits
/// every instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// What commands call it.
    pub name: String,
    /// The text of its file.
    pub source: String,
    /// The problems. They differ in name, and in times or number of factories.
    pub instances: Vec<Entry>,
    /// What to minimise.
    pub objective: Objective,
    /// The algorithms, with their grids spelled out.
    pub methods: Vec<Contender>,
    /// The seeds, for methods that use chance. Each fits an `i64`.
    pub seeds: Vec<u64>,
    /// The limits, all of one kind. Empty only if no method uses the clock.
    pub limits: Vec<Allowance>,
    /// The kernel that built-in algorithms must use.
    pub kernel: Option<Kernel>,
    /// Which workers may take part.
    pub requires: Requirements,
    /// How long an external solver may overrun.
    pub grace: Grace,
    /// What its author should be told, such as how an ambiguous file was read.
    pub notes: Vec<String>,
}

/// One instance of a campaign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The instance, with its final name and number of factories.
    pub named: NamedInstance,
    /// For the campaign's objective: the campaign's own value, or else the published one.
    pub best_known: Option<Value>,
}
