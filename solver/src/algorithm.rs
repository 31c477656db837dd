use flowfleet_flowshop::{Instance, Objective};
use serde::Serialize;

use crate::{Parameter, Search};

/// An entry of the catalogue. Build one with [`Algorithm::new`] and its `const` methods.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Algorithm {
    /// The name in campaign files and commands.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// Where it was published.
    pub citation: &'static str,
    /// How close it is to that publication.
    pub fidelity: Fidelity,
    /// What it can minimise.
    pub objectives: &'static [Objective],
    /// What can be set. Released defaults never change.
    pub parameters: &'static [Parameter],
    /// Whether the seed matters.
    pub uses_chance: bool,
    /// Whether it needs a limit.
    pub uses_clock: bool,
    /// Whether a run is the beginning of any longer one, so that its trace answers for shorter limits.
    pub course_ignores_limit: bool,
    /// Whether it needs F = 1.
    pub one_factory: bool,
    /// Rises whenever the same request would give another course.
    pub revision: u32,
    #[serde(skip)]
    cost_ms: fn(&Instance) -> f64,
    #[serde(skip)]
    pub(crate) run: fn(&mut Search),
}

/// How far an implementation can be taken for the published method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Fidelity {
    /// Written from the paper.
    Paper,
    /// Written from others' descriptions or programs.
    Secondary,
    /// Essential parts were not available and had to be chosen.
    Reconstruction,
    /// No published method: its author's own.
    Original,
}

impl Fidelity {
    /// The word used in listings and the database.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Secondary => "secondary",
            Self::Reconstruction => "reconstruction",
            Self::Original => "original",
        }
    }
}

impl Algorithm {
    /// An original makespan method for any F, without parameters, chance or clock, at revision 1.
    pub const fn new(name: &'static str, summary: &'static str, run: fn(&mut Search)) -> Self {
        Self {
            name,
            summary,
            citation: "",
            fidelity: Fidelity::Original,
            objectives: &[Objective::Makespan],
            parameters: &[],
            uses_chance: false,
            uses_clock: false,
            course_ignores_limit: true,
            one_factory: false,
            revision: 1,
            cost_ms: |instance| 0.01 + (instance.jobs() * instance.times().len()) as f64 * 2e-7,
            run,
        }
    }

    /// Names the publication.
    pub const fn source(self, citation: &'static str, fidelity: Fidelity) -> Self {
        Self { citation, fidelity, ..self }
    }

    /// Replaces the objectives.
    pub const fn objectives(self, objectives: &'static [Objective]) -> Self {
        Self { objectives, ..self }
    }

    /// Declares the parameters.
    pub const fn parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// Declares that it draws from [`Search::chance`].
    pub const fn with_chance(self) -> Self {
        Self { uses_chance: true, ..self }
    }

    /// Declares that it runs until [`Search::budget`] ends, and asks it nothing else.
    pub const fn with_clock(self) -> Self {
        Self { uses_clock: true, ..self }
    }

    /// Declares that it plans by the share of the limit that has passed.
    pub const fn with_phases(self) -> Self {
        Self { uses_clock: true, course_ignores_limit: false, ..self }
    }

    /// Declares that it needs F = 1.
    pub const fn for_one_factory(self) -> Self {
        Self { one_factory: true, ..self }
    }

    /// Sets the revision.
    pub const fn revision(self, revision: u32) -> Self {
        Self { revision, ..self }
    }

    /// Replaces the estimate behind [`Algorithm::rough_cost_ms`], which by default is that of NEH.
    pub const fn cost(self, cost_ms: fn(&Instance) -> f64) -> Self {
        Self { cost_ms, ..self }
    }

    /// Roughly the CPU time of a run without a clock, or of one iteration of a run with one.
    pub fn rough_cost_ms(&self, instance: &Instance) -> f64 {
        (self.cost_ms)(instance)
    }

    /// Whether it can take on such a problem.
    pub fn fits(&self, objective: Objective, factories: usize) -> bool {
        self.objectives.contains(&objective) && (factories == 1 || !self.one_factory)
    }
}
