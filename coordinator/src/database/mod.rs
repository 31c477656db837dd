//! Opening the database file, and refusing what must not be opened.

mod filesystem;
mod lock;

use std::{
    ffi::OsString,
    fs,
    path::{self, Path, PathBuf},
    time::Duration,
};

use flowfleet_migrations::SchemaError;
pub use lock::{Holder, Lock, is_held};
use rusqlite::{Connection, ErrorCode, OpenFlags, config::DbConfig};

use crate::{Error, Result};

/// Checking so much takes a few tenths of a second. A larger file is checked while work goes on.
const CHECKED_AT_ONCE_BYTES: u64 = 64 << 20;

/// The path with `suffix` added to its name.
pub fn beside(file: &Path, suffix: &str) -> PathBuf {
    let mut path = OsString::from(file);
    path.push(suffix);
    path.into()
}

/// A database file and the way to open it.
#[derive(Clone, Debug)]
pub struct Database {
    pub path: PathBuf,
    /// Why no other process may open it at the same time, if so.
    pub exclusive: Option<String>,
}

impl Database {
    pub fn at(path: &Path, exclusive: bool) -> Self {
        let detected =
            filesystem::network_type(path).map(|kind| format!("is on a network file system ({kind})"));
        Self {
            path: path.to_owned(),
            exclusive: detected.or(exclusive.then(|| "is to be exclusive".to_owned())),
        }
    }

    /// Opens it for its one writer, creating or migrating it.
    pub fn own(&self, holder: Holder) -> Result<(Connection, Lock)> {
        let lock = Lock::take(&self.path, holder)?;
        let checked = self.connect(OpenFlags::SQLITE_OPEN_CREATE).and_then(|connection| {
            self.version(&connection)?;
            if self.is_checked_at_once() {
                check_pages(&connection)?;
            }
            Ok(connection)
        });
        let mut connection = match checked {
            Ok(connection) => connection,
            Err(error) => {
                lock.withdraw();
                return Err(error);
            }
        };
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
        flowfleet_migrations::migrate(&mut connection).map_err(|cause| self.refusal(cause))?;
        connection.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 67108864;
             PRAGMA cache_size = -16000",
        )?;
        connection.set_prepared_statement_cache_capacity(64);
        // Nobody else should write, and no reader is worth waiting for.
        connection.busy_timeout(Duration::from_millis(50))?;
        Ok((connection, lock))
    }

    /// Opens it for reading, if this build can use it. An older schema is left for a coordinator to migrate.
    pub fn read(&self) -> Result<Connection> {
        if !self.path.exists() {
            return Err(Error::Missing(self.path.clone()));
        }
        // Opened for writing, or it could neither share an exclusive lock nor tidy up the -wal file.
        let mut connection = self.connect(OpenFlags::empty())?;
        let mut version = self.version(&connection);
        if self.is_archived(&version) {
            connection = self.connect_immutable()?;
            version = self.version(&connection);
        }
        if version? == 0 {
            return Err(Error::Missing(self.path.clone()));
        }
        connection.pragma_update(None, "query_only", true)?;
        Ok(connection)
    }

    pub fn is_checked_at_once(&self) -> bool {
        let size = |path: &Path| fs::metadata(path).map_or(0, |file| file.len());
        size(&self.path).max(size(&beside(&self.path, "-wal"))) <= CHECKED_AT_ONCE_BYTES
    }

    fn has_log(&self) -> bool {
        beside(&self.path, "-wal").exists()
    }

    fn connect(&self, create: OpenFlags) -> Result<Connection> {
        // An absolute path cannot be mistaken for `:memory:` or a URI.
        let path = path::absolute(&self.path).map_err(Error::file("open", &self.path))?;
        if path.is_dir() {
            return Err(Error::file("open", &self.path)(std::io::ErrorKind::IsADirectory.into()));
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX | create;
        let had_log = self.has_log();
        // `unix-excl` locks out other processes and keeps the log's index in memory, not in a shared file.
        let connection = if self.exclusive.is_some() && cfg!(unix) {
            Connection::open_with_flags_and_vfs(path, flags, "unix-excl")
        } else {
            Connection::open_with_flags(path, flags)
        };
        let connection = connection.map_err(|cause| self.refusal(cause.into()))?;
        // Closing must not fold someone else's log into a file that may yet be refused.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, had_log)?;
        connection.busy_timeout(Duration::from_secs(5))?;
        Ok(connection)
    }

    /// Whether it lies complete in a folder where SQLite cannot make its side files.
    fn is_archived(&self, version: &Result<u32>) -> bool {
        let Err(Error::Sqlite(error)) = version else { return false };
        matches!(error.sqlite_error_code(), Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly))
            && !self.has_log()
    }

    fn connect_immutable(&self) -> Result<Connection> {
        let path = self.path.as_os_str().as_encoded_bytes();
        let escaped: String = path.iter().map(|byte| format!("%{byte:02x}")).collect();
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Ok(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?)
    }

    fn version(&self, connection: &Connection) -> Result<u32> {
        // SQLite takes a file of one byte for an empty database, and would overwrite it.
        if fs::metadata(&self.path).is_ok_and(|file| file.len() == 1) {
            return Err(self.refusal(SchemaError::Foreign));
        }
        flowfleet_migrations::version(connection).map_err(|cause| self.refusal(cause))
    }

    fn refusal(&self, cause: SchemaError) -> Error {
        let path = self.path.clone();
        let SchemaError::Sqlite(error) = cause else { return Error::Refused { path, cause } };
        match error.sqlite_error_code() {
            // With an access file beside it, it has been a database.
            Some(ErrorCode::NotADatabase) if !flowfleet_shared::Access::path_for(&path).exists() => {
                Error::Refused { path, cause: SchemaError::Foreign }
            }
            Some(ErrorCode::NotADatabase) => {
                Error::Damaged(format!("{} is not a flowfleet database any more", path.display()))
            }
            Some(ErrorCode::DatabaseCorrupt) => Error::Damaged(format!("{}: {error}", path.display())),
            _ => error.into(),
        }
    }
}

/// Reads every page, to find zeroed or missing blocks.
pub fn check_pages(connection: &Connection) -> Result<()> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    match verdict.lines().last() {
        Some("ok") => Ok(()),
        fault => Err(Error::Damaged(format!(
            "{}: {}",
            connection.path().unwrap_or_default(),
            fault.unwrap_or_default()
        ))),
    }
}
