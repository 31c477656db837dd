use std::{fmt, str::FromStr};

/// How a file arranges its times. It needs stating only where two readings remain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The numbers of jobs and machines, then a row of times for each machine, as Taillard has it.
    MachineMajor,
    /// The numbers of jobs and machines, then a row of times for each job.
    JobMajor,
    /// The numbers of jobs and machines, then a row of machine and time pairs for each job.
    Pairs,
    /// A planner's table: a row for each job, perhaps with names, and no line of sizes.
    Table,
}

/// The names that layouts go by in the literature.
const ALIASES: &[(&str, Layout)] = &[
    ("taillard", Layout::MachineMajor),
    ("taillard-text", Layout::MachineMajor),
    ("taillard-numbers", Layout::MachineMajor),
    ("naderi2023", Layout::JobMajor),
    ("naderi2023-distributed", Layout::JobMajor),
    ("vrf", Layout::Pairs),
    ("orlib", Layout::Pairs),
    ("orlib-multi", Layout::Pairs),
    ("naderi-ruiz", Layout::Pairs),
    ("naderi-ruiz-duedates", Layout::Pairs),
];

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::MachineMajor, Self::JobMajor, Self::Pairs, Self::Table];

    /// The word used in commands and campaign files.
    pub fn name(self) -> &'static str {
        match self {
            Self::MachineMajor => "machine-major",
            Self::JobMajor => "job-major",
            Self::Pairs => "pairs",
            Self::Table => "table",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let mut known =
            Self::ALL.iter().map(|&layout| (layout.name(), layout)).chain(ALIASES.iter().copied());
        known.find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, layout)| layout).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|layout| layout.name()).collect();
            format!("unknown layout `{word}`: use one of {}", names.join(", "))
        })
    }
}
