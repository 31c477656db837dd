//! The SQLite schema of flowfleet: numbered SQL files, applied in order. A released file never changes.
//!
//! ```
//! let mut database = rusqlite::Connection::open_in_memory()?;
//! flowfleet_migrations::migrate(&mut database)?;
//! assert_eq!(database.query_row("SELECT count(*) FROM runs", [], |row| row.get::<_, i64>(0))?, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rusqlite::{Connection, TransactionBehavior};

const MIGRATIONS: &[&str] = &[include_str!("../sql/0001_initial.sql")];

/// The schema version that this build writes, kept in `PRAGMA user_version`.
pub const LATEST: u32 = MIGRATIONS.len() as u32;

/// Marks a file as flowfleet's, in `PRAGMA application_id`.
pub const APPLICATION_ID: i32 = i32::from_be_bytes(*b"FlFl");

/// Why a database cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SchemaError {
    /// Another program's database.
    #[error("it is not a flowfleet database")]
    Foreign,
    /// Its schema is beyond [`LATEST`].
    #[error("a newer flowfleet wrote it (schema {0}; this version knows up to {LATEST}): upgrade flowfleet")]
    Newer(u32),
    /// SQLite failed.
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
}

/// The schema version of a database that this build can use; 0 for an empty one. It writes nothing.
pub fn version(database: &Connection) -> Result<u32, SchemaError> {
    let (application, version, objects): (i32, i32, i64) = database.query_row(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| row.try_into(),
    )?;
    match (application, u32::try_from(version)) {
        (0, Ok(0)) if objects == 0 => Ok(0),
        (APPLICATION_ID, Ok(version @ 1..=LATEST)) => Ok(version),
        (APPLICATION_ID, Ok(version @ 1..)) => Err(SchemaError::Newer(version)),
        _ => Err(SchemaError::Foreign),
    }
}

/// Brings an empty or older database up to [`LATEST`], in one transaction.
pub fn migrate(database: &mut Connection) -> Result<(), SchemaError> {
    let found = version(database)?;
    if found == LATEST {
        return Ok(());
    }
    let transaction = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for migration in &MIGRATIONS[found as usize..] {
        transaction.execute_batch(migration)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", LATEST)?;
    Ok(transaction.commit()?)
}
