use flowfleet_flowshop::ReadError;

/// Why there is no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it all")]
pub enum Error {
    #[error("there is no campaign `{name}`; the database holds {known}")]
    UnknownCampaign { name: String, known: String },
    #[error("the campaign has no algorithm `{name}`; it has {known}")]
    UnknownAlgorithm { name: String, known: String },
    #[error("`{name}` stands for several algorithms; name one of {matches}")]
    AmbiguousAlgorithm { name: String, matches: String },
    #[error("`{0}` is not among the compared algorithms, or has no result yet")]
    NotCompared(String),
    #[error("the report has no limit {limit}; it has {known}")]
    UnknownLimit { limit: String, known: String },
    #[error("cannot make a table by `{name}`; choose from {known}")]
    UnknownGrouping { name: String, known: String },
    #[error(
        "no run has the metric `{name}`; choose from rpd, value, cpu, wall, iterations and the counters of \
         `stats` (here: {known})"
    )]
    UnknownCounter { name: String, known: String },
    #[error("cannot read results at a smaller limit: {0}")]
    Traces(String),
    #[error(transparent)]
    ReferenceFile(#[from] ReadError),
    #[error("{file} has no value for any instance of the campaign, such as `{example}`")]
    ForeignReference { file: String, example: String },
    #[error("cannot read the database: {0}")]
    Database(#[from] rusqlite::Error),
}

impl Error {
    /// Whether the request is at fault, rather than the database.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Database(_))
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
