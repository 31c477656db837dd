use std::{io, path::PathBuf};

use flowfleet_migrations::SchemaError;
use rusqlite::ErrorCode;
use tonic::Code;

/// The result of anything in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the coordinator, or a reader of its database, cannot do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it all")]
pub enum Error {
    #[error("there is no database {0}; `run`, `serve` and `submit` create one, and --db names another")]
    Missing(PathBuf),
    #[error("another coordinator holds {0}; give it work with `flowfleet submit`, or stop it first")]
    Held(PathBuf),
    #[error("a coordinator holds {0}, but does not answer; is it frozen, or its access file out of reach?")]
    Unanswered(PathBuf),
    #[error("cannot use {path}: {cause}")]
    Refused { path: PathBuf, cause: SchemaError },
    #[error(
        "the database is damaged: {0}\nNothing more is written to it. Restore a backup, or copy it with its -wal \
         file and salvage the results with: sqlite3 COPY.db 'PRAGMA writable_schema = ON' '.clone salvaged.db'"
    )]
    Damaged(String),
    #[error("cannot write to the database: {0}; the disk may be full, or a quota used up")]
    Unwritable(String),
    #[error("cannot {action} {path}: {cause}")]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("cannot listen on {address}: {cause}")]
    Listen { address: String, cause: io::Error },
    #[error("cannot set up TLS: {0}")]
    Tls(String),
    #[error("there is no campaign `{name}`; the database has {known}")]
    UnknownCampaign { name: String, known: String },
    #[error("there is no run {0}; the `runs` view lists them")]
    UnknownRun(i64),
    /// A submission or an order makes no sense.
    #[error("{0}")]
    BadRequest(String),
    /// A user's query is wrong, or not allowed.
    #[error("{0}")]
    Query(String),
    #[error("the query was stopped: {0}")]
    QueryTooCostly(String),
    #[error("the coordinator is stopping")]
    Stopping,
    /// The coordinator at the other end said so.
    #[error("{}", .0.message())]
    Remote(Box<tonic::Status>),
    #[error(transparent)]
    Connect(#[from] flowfleet_shared::ConnectError),
    #[error(transparent)]
    Report(#[from] flowfleet_report::Error),
    #[error("database error: {0}")]
    Sqlite(rusqlite::Error),
}

impl Error {
    /// Whether the user can mend it by asking differently.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.code(), Code::InvalidArgument | Code::NotFound | Code::FailedPrecondition)
    }

    /// Whether the coordinator is out of reach, and may come back.
    pub fn is_unreachable(&self) -> bool {
        matches!(self.code(), Code::Unavailable | Code::Unknown | Code::Cancelled | Code::DeadlineExceeded)
    }

    /// Whether connecting anew may help: the coordinator is out of reach, or the token has changed.
    pub fn is_transient(&self) -> bool {
        self.is_unreachable() || self.code() == Code::Unauthenticated
    }

    fn code(&self) -> Code {
        match self {
            Self::Missing(_) | Self::UnknownCampaign { .. } | Self::UnknownRun(_) => Code::NotFound,
            Self::Held(_) | Self::Refused { .. } | Self::Damaged(_) => Code::FailedPrecondition,
            Self::BadRequest(_) | Self::Query(_) | Self::Listen { .. } => Code::InvalidArgument,
            Self::Connect(flowfleet_shared::ConnectError::Access(_)) => Code::InvalidArgument,
            Self::Report(error) if error.is_bad_input() => Code::InvalidArgument,
            Self::File { cause, .. } if is_wrong_path(cause) => Code::InvalidArgument,
            Self::Unwritable(_) | Self::QueryTooCostly(_) => Code::ResourceExhausted,
            Self::Stopping | Self::Unanswered(_) | Self::Connect(_) => Code::Unavailable,
            Self::Remote(status) => status.code(),
            Self::File { .. } | Self::Tls(_) | Self::Report(_) | Self::Sqlite(_) => Code::Internal,
        }
    }

    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.into(), cause }
    }
}

fn is_wrong_path(error: &io::Error) -> bool {
    use io::ErrorKind::{AlreadyExists, IsADirectory, NotADirectory, NotFound, PermissionDenied};
    matches!(error.kind(), AlreadyExists | IsADirectory | NotADirectory | NotFound | PermissionDenied)
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ffi::{SQLITE_IOERR_FSYNC, SQLITE_IOERR_SHMSIZE, SQLITE_IOERR_WRITE};
        let extended = error.sqlite_error().map(|error| error.extended_code.get());
        match (error.sqlite_error_code(), extended) {
            (Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase), _) => {
                Self::Damaged(error.to_string())
            }
            (Some(ErrorCode::DiskFull), _)
            | (_, Some(SQLITE_IOERR_WRITE | SQLITE_IOERR_FSYNC | SQLITE_IOERR_SHMSIZE)) => {
                Self::Unwritable(error.to_string())
            }
            _ => Self::Sqlite(error),
        }
    }
}

impl From<flowfleet_shared::WireError> for Error {
    fn from(error: flowfleet_shared::WireError) -> Self {
        Self::BadRequest(error.to_string())
    }
}

impl From<tonic::Status> for Error {
    fn from(status: tonic::Status) -> Self {
        // A status with a source was made on this side, from a broken connection.
        let broken = std::error::Error::source(&status).is_some();
        Self::Remote(Box::new(if broken {
            tonic::Status::unavailable(format!(
                "lost the connection to the coordinator: {}",
                status.message()
            ))
        } else {
            status
        }))
    }
}

impl From<Error> for tonic::Status {
    fn from(error: Error) -> Self {
        Self::new(error.code(), error.to_string())
    }
}
