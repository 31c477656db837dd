//! A program's hash, kept up to date: solvers get recompiled under running workers.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

use sha2::{Digest, Sha256};

const HASH_BYTES: usize = 8;

#[derive(Debug)]
pub(super) struct Revision {
    files: Vec<PathBuf>,
    known: Mutex<Known>,
}

#[derive(Debug, Default)]
struct Known {
    /// The size and time of each file when it was hashed.
    stamps: Vec<(u64, SystemTime)>,
    hash: String,
}

impl Revision {
    pub fn of(files: Vec<PathBuf>) -> Result<Self, String> {
        let revision = Self { files, known: Mutex::default() };
        revision.current().map(|_| revision)
    }

    /// The start of the SHA-256 of the files, one after the other.
    pub fn current(&self) -> Result<String, String> {
        let stamps = self
            .for_each_file(|file| fs::metadata(file).and_then(|meta| Ok((meta.len(), meta.modified()?))))?;
        let mut known = self.known();
        if known.stamps != stamps {
            let mut hasher = Sha256::new();
            self.for_each_file(|file| io::copy(&mut File::open(file)?, &mut hasher))?;
            *known = Known { stamps, hash: hex::encode(&hasher.finalize()[..HASH_BYTES]) };
        }
        Ok(known.hash.clone())
    }

    pub fn last(&self) -> String {
        self.known().hash.clone()
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn for_each_file<T>(&self, mut read: impl FnMut(&Path) -> io::Result<T>) -> Result<Vec<T>, String> {
        let read =
            |file: &PathBuf| read(file).map_err(|error| format!("cannot read {}: {error}", file.display()));
        self.files.iter().map(read).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_sha256_and_follows_the_file() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "abc").unwrap();
        let revision = Revision::of(vec![file.path().to_owned()]).unwrap();
        assert_eq!(revision.last(), "ba7816bf8f01cfea");
        fs::write(&file, "").unwrap();
        assert_eq!(revision.current().unwrap(), "e3b0c44298fc1c14");
    }
}
