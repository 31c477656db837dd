//! What a user can ask of a report.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// How to report. The default is text: mean RPD from the best-known values, by size and by factories.
///
/// Where an algorithm is named, it is by its label, or by `NAME:*` for all its variants.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The format of [`Output::text`](crate::Output::text).
    pub format: Format,
    /// The sections; if empty, those usual for the format.
    pub sections: Vec<Section>,
    /// Whether to add [`Section::Tests`] to those, as `comparisons` also do.
    pub tests: bool,
    /// Whether to fill [`Output::plots`](crate::Output::plots).
    pub plots: bool,
    /// The rows of each table of means: `size`, `factories`, `jobs`, `machines`, `instance`, `t` or a
    /// parameter, or several of these joined by commas.
    pub by: Vec<String>,
    /// What tables, tests and plots measure.
    pub metric: Metric,
    /// How a table sums up the instances of a row.
    pub aggregate: Aggregate,
    /// What RPD deviates from.
    pub reference: Reference,
    /// Whether an instance counts with its best seed, rather than the mean of its seeds.
    pub best_of_seeds: bool,
    /// The algorithms to compare, in order; if empty, all.
    pub algorithms: Vec<String>,
    /// The limits to show; if empty, all.
    pub limits: Vec<f64>,
    /// Smaller limits to read from the traces, in place of those that were run.
    pub at_limits: Vec<f64>,
    /// Whether to average over the limits, rather than show each.
    pub pool_limits: bool,
    /// Pairs to test in place of the usual ones. Each side is `LABEL` or `LABEL@LIMIT`.
    pub comparisons: Vec<[String; 2]>,
}

/// A word that names no value of an option.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{found}` is not one of {known}")]
pub struct UnknownWord {
    found: String,
    known: String,
}

/// An enum whose values users type. The first word of each is its name, and any other an alias.
macro_rules! words {
    ($(#[$outer:meta])* $type:ident { $($(#[$inner:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)+ }) => {
        $(#[$outer])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$inner])* #[serde(rename = $name)] $variant,)+
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word for it on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl FromStr for $type {
            type Err = UnknownWord;

            fn from_str(word: &str) -> Result<Self, UnknownWord> {
                match word.trim().to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(UnknownWord { found: word.to_owned(), known: [$($name),+].join(", ") }),
                }
            }
        }
    };
}

words! {
    /// The form of a report. It parses from a name or a file extension.
    #[derive(Default)]
    Format {
        /// For a terminal.
        #[default]
        Text = "text" | "txt",
        /// With GitHub's tables.
        Markdown = "md" | "markdown",
        /// The tables only.
        Csv = "csv",
        /// With booktabs.
        Latex = "latex" | "tex",
        /// One file, plots included.
        Html = "html" | "htm",
        /// With unrounded numbers.
        Json = "json",
    }
}

words! {
    /// A part of a report.
    Section {
        /// Tables of the metric.
        Means = "means",
        /// Wins, ties and losses.
        Wins = "wins",
        /// The plots, which only HTML can hold.
        Plots = "plots",
        /// Tests of significance.
        Tests = "tests",
        /// Results below the best-known table.
        Below = "below",
        /// The paragraph on how the experiment was run.
        Methods = "methods",
    }
}

words! {
    /// How the instances of a row become one number.
    #[derive(Default)]
    Aggregate {
        /// Their mean.
        #[default]
        Mean = "mean",
        /// Their median.
        Median = "median",
        /// The least.
        Min = "min",
        /// The greatest.
        Max = "max",
        /// Their sum.
        Sum = "sum",
    }
}

impl Format {
    pub(crate) fn usual_sections(self) -> &'static [Section] {
        match self {
            Self::Csv | Self::Latex => &[Section::Means],
            Self::Text | Self::Markdown => &[Section::Means, Section::Wins, Section::Below, Section::Methods],
            Self::Html | Self::Json => Section::ALL,
        }
    }
}

impl Section {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Means => "Tables",
            Self::Wins => "Wins, ties and losses",
            Self::Plots => "Plots",
            Self::Tests => "Statistical tests",
            Self::Below => "Below the best-known table",
            Self::Methods => "Methods",
        }
    }
}

/// What is measured of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Metric {
    /// The relative percentage deviation from the reference.
    #[default]
    Rpd,
    /// The makespan or flowtime.
    Value,
    /// CPU time.
    CpuMs,
    /// Wall-clock time.
    WallMs,
    /// Passes of the main loop.
    Iterations,
    /// A counter of `stats`; a flag counts 0 or 1.
    Counter(String),
    /// One counter as a percentage of another.
    Share(String, String),
}

/// Any word that names no other metric names a counter, as does one that begins with `stats.`.
impl From<&str> for Metric {
    fn from(word: &str) -> Self {
        let counter = |name: &str| name.trim().trim_start_matches("stats.").to_owned();
        match (word.trim().to_ascii_lowercase().replace('-', "_").as_str(), word.split_once('/')) {
            ("rpd", _) => Self::Rpd,
            ("value", _) => Self::Value,
            ("cpu" | "cpu_ms" | "cpu_time", _) => Self::CpuMs,
            ("wall" | "wall_ms" | "wall_time", _) => Self::WallMs,
            ("iterations", _) => Self::Iterations,
            (_, Some((part, whole))) => Self::Share(counter(part), counter(whole)),
            (_, None) => Self::Counter(counter(word)),
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rpd => f.write_str("RPD (%)"),
            Self::Value => f.write_str("objective value"),
            Self::CpuMs => f.write_str("CPU time (ms)"),
            Self::WallMs => f.write_str("wall time (ms)"),
            Self::Iterations => f.write_str("iterations"),
            Self::Counter(name) => f.write_str(name),
            Self::Share(part, whole) => write!(f, "{part} / {whole} (%)"),
        }
    }
}

/// The value from which an instance's RPD is taken. Where there is none, the campaign's best stands in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reference {
    /// The best-known value.
    #[default]
    BestKnown,
    /// The least value that any of the compared algorithms found.
    Campaign,
    /// The lesser of those two.
    BestOfBoth,
    /// The result of this algorithm at the same limit. Other metrics become percentages above its own.
    Algorithm(String),
    /// The user's own table of values.
    File {
        /// What to call it.
        name: String,
        /// Its bytes.
        content: Vec<u8>,
    },
}
