use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// What a schedule is judged by. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Objective {
    /// The time at which the last job ends, in any factory.
    #[default]
    Makespan,
    /// The sum of all jobs' completion times.
    Flowtime,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::Makespan, Self::Flowtime];

    /// The word used in files, commands and the database.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "makespan",
            Self::Flowtime => "flowtime",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        Self::ALL
            .iter()
            .copied()
            .find(|objective| objective.name().eq_ignore_ascii_case(word))
            .ok_or_else(|| format!("unknown objective `{word}`: use `makespan` or `flowtime`"))
    }
}
