//! Reading a database, whether or not a coordinator is writing to it.

mod query;
mod status;
mod stored_run;
mod unservable;

use std::path::Path;

use flowfleet_flowshop::{ContentHash, Instance};
use flowfleet_proto::Rows;
pub use query::{QueryLimits, cell_to_json};
use rusqlite::Connection;
pub use status::{CampaignStatus, FailedTask, Status, WorkerStatus};
pub use stored_run::StoredRun;
use tempfile::NamedTempFile;
use tokio::sync::watch;
pub use unservable::Unservable;

use crate::{
    Error, Result,
    database::{Database, is_held},
    store::read_matrix,
};

/// Read-only access to a database. Every call blocks, has its own connection, and sees one moment.
#[derive(Clone, Debug)]
pub struct Reader {
    database: Database,
    /// Inside a coordinator: why it cannot commit, if so.
    stall: Option<watch::Receiver<Option<String>>>,
}

impl Reader {
    /// Checks that the file is a database that this version can read.
    pub fn open(path: &Path) -> Result<Self> {
        let reader = Self::unchecked(path);
        reader.database.read().map(|_| reader)
    }

    pub(crate) fn unchecked(path: &Path) -> Self {
        Self { database: Database::at(path, false), stall: None }
    }

    pub(crate) fn live(database: Database, stall: watch::Receiver<Option<String>>) -> Self {
        Self { database, stall: Some(stall) }
    }

    /// Calls `read` inside one transaction.
    pub fn read<T, E: Into<Error>>(&self, read: impl FnOnce(&Connection) -> Result<T, E>) -> Result<T> {
        let mut connection = self.database.read()?;
        read(&*connection.transaction()?).map_err(Into::into)
    }

    /// The state of one campaign or of all, and of the workers.
    pub fn status(&self, campaign: Option<&str>) -> Result<Status> {
        let serving = self.stall.is_some() || is_held(&self.database.path);
        let mut status = self.read(|connection| status::read(connection, campaign, serving))?;
        status.warnings.extend(self.stall.as_ref().and_then(|stall| stall.borrow().clone()));
        Ok(status)
    }

    /// Runs someone's statement within [`QueryLimits`], and hands its rows to `emit` in batches.
    ///
    /// The first batch names the columns. An error from `emit` ends the query.
    pub fn query(&self, sql: &str, emit: impl FnMut(Rows) -> Result<()>) -> Result<()> {
        query::run(self.database.read()?, sql, Some(QueryLimits::USUAL), emit)
    }

    /// For the database's own user, on their own time and memory.
    pub(crate) fn query_at_leisure(&self, sql: &str, emit: impl FnMut(Rows) -> Result<()>) -> Result<()> {
        query::run(self.database.read()?, sql, None, emit)
    }

    /// A run with its instance, even if it is retired.
    pub fn run(&self, run_id: i64) -> Result<StoredRun> {
        let mut cells = Vec::new();
        self.query_at_leisure(&StoredRun::sql(run_id), |batch| {
            cells.extend(batch.rows.into_iter().flat_map(|row| row.cells));
            Ok(())
        })?;
        let record = StoredRun::record(run_id, &cells)?;
        let matrix = self.matrix(record.matrix()?)?;
        record.with(&matrix)
    }

    /// A campaign's report.
    pub fn report(
        &self,
        campaign: &str,
        options: &flowfleet_report::Options,
    ) -> Result<flowfleet_report::Output> {
        self.read(|connection| flowfleet_report::render(connection, campaign, options))
    }

    pub(crate) fn matrix(&self, hash: ContentHash) -> Result<Instance> {
        let unknown = || tonic::Status::not_found(format!("this database has no instance {hash}")).into();
        self.read(|connection| read_matrix(connection, hash))?.ok_or_else(unknown)
    }

    /// A compact copy of the database in one file, in the folder of `neighbour`.
    pub(crate) fn copy_beside(&self, neighbour: &Path) -> Result<NamedTempFile> {
        let connection = self.database.read()?;
        let copy = temporary_beside(neighbour)?;
        connection.pragma_update(None, "query_only", false)?;
        connection.execute("VACUUM INTO CAST(? AS TEXT)", [copy.path().as_os_str().as_encoded_bytes()])?;
        Ok(copy)
    }
}

/// A file to be renamed to `target`, with the permissions of any new file.
pub(crate) fn temporary_beside(target: &Path) -> Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let made = tempfile::Builder::new()
        .prefix(".flowfleet-")
        .make_in(folder, |path| std::fs::File::create_new(path));
    made.map_err(Error::file("write in", folder))
}
