//! One coordinator a database. The lock is the kernel's, so it dies with the process.

use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use super::beside;
use crate::{Error, Result};

/// Long enough for a coordinator that was just killed to be gone.
const PATIENCE: Duration = Duration::from_secs(2);

/// A file of its own is locked, since closing any handle to the database would drop SQLite's locks.
fn lock_path(database: &Path) -> PathBuf {
    beside(&fs::canonicalize(database).unwrap_or_else(|_| database.to_owned()), ".lock")
}

/// Who takes the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Coordinator,
    /// One `submit` or `pause` without a coordinator. It soon ends, so others wait for it.
    Command,
}

/// The lock file is empty but while a command holds it. Its length can be set even on a full disk.
#[derive(Debug)]
pub struct Lock {
    file: File,
    /// The lock file, if this lock made it.
    created: Option<PathBuf>,
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = self.file.set_len(0);
    }
}

impl Lock {
    pub fn take(database: &Path, holder: Holder) -> Result<Self> {
        let path = lock_path(database);
        let created = (!path.exists()).then(|| path.clone());
        let file = File::options().create(true).truncate(false).write(true).open(&path);
        let file = file.map_err(Error::file("open", database))?;
        let mut since = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => break,
                Err(TryLockError::Error(cause)) => return Err(Error::file("lock", path)(cause)),
                Err(_) if file.metadata().is_ok_and(|it| it.len() > 0) => since = Instant::now(),
                Err(_) if since.elapsed() > PATIENCE => return Err(Error::Held(database.to_owned())),
                Err(_) => {}
            }
            thread::sleep(Duration::from_millis(10));
        }
        file.set_len(u64::from(holder == Holder::Command)).map_err(Error::file("lock", path))?;
        Ok(Self { file, created })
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
    File::open(lock_path(database)).is_ok_and(|file| {
        matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock))
            && file.metadata().is_ok_and(|it| it.len() == 0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coordinator_waits_for_a_command_however_long_it_takes() {
        let folder = tempfile::tempdir().unwrap();
        let database = folder.path().join("a.db");
        let command = Lock::take(&database, Holder::Command).unwrap();
        assert!(!is_held(&database));
        let coordinator = thread::scope(|scope| {
            let waiting = scope.spawn(|| Lock::take(&database, Holder::Coordinator));
            thread::sleep(PATIENCE + Duration::from_millis(200));
            drop(command);
            waiting.join().unwrap()
        });
        assert!(coordinator.is_ok() && is_held(&database));
    }
}
