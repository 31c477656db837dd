//! One coordinator a database. The lock is the kernel's, so it dies with the process.

use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use super::beside;
use crate::{Error, Result};

/// Long enough for a coordinator that was just killed to be gone, or for a `pause` without one to end.
const PATIENCE: Duration = Duration::from_secs(2);

/// A file of its own is locked, since closing any handle to the database would drop SQLite's locks.
fn lock_path(database: &Path) -> PathBuf {
    beside(&fs::canonicalize(database).unwrap_or_else(|_| database.to_owned()), ".lock")
}

#[derive(Debug)]
pub struct Lock {
    _file: File,
    /// The lock file, if this lock made it.
    created: Option<PathBuf>,
}

impl Lock {
    pub fn take(database: &Path) -> Result<Self> {
        let path = lock_path(database);
        let created = (!path.exists()).then(|| path.clone());
        let file = File::options().create(true).truncate(false).write(true).open(&path);
        let file = file.map_err(Error::file("open", database))?;
        let start = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Self { _file: file, created }),
                Err(TryLockError::Error(cause)) => return Err(Error::file("lock", path)(cause)),
                Err(TryLockError::WouldBlock) if start.elapsed() > PATIENCE => {
                    return Err(Error::Held(database.to_owned()));
                }
                Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(10)),
            }
        }
    }

    /// Leaves nothing beside a file that turned out not to be ours.
    pub fn withdraw(self) {
        if let Some(path) = &self.created {
            let _ = fs::remove_file(path);
        }
    }
}

/// Whether a coordinator holds the database right now.
pub fn is_held(database: &Path) -> bool {
    File::open(lock_path(database))
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}
