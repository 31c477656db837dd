//! The access file: where a coordinator listens, and how to be let in.

use std::{
    ffi::OsString,
    fmt, fs,
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

/// Far above any access file, and small enough that naming a database by mistake costs nothing.
const MOST_BYTES: u64 = 1 << 16;

/// The secret that every call carries. It does not print.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Token(String);

impl Token {
    /// Wraps a secret.
    pub fn new(secret: String) -> Self {
        Self(secret)
    }

    /// The value of the `authorization` header.
    pub fn header(&self) -> String {
        format!("Bearer {}", self.0)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

/// The contents of `<db>.access`, a JSON object.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Access {
    /// `host:port`.
    pub address: String,
    /// Whether the coordinator speaks TLS, as it does unless it listens on loopback only.
    pub tls: bool,
    /// The secret.
    pub token: Token,
    /// The coordinator's self-signed certificate, in PEM. No other is trusted.
    pub certificate: String,
}

/// Why an access file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it all")]
pub enum AccessError {
    #[error("cannot read the access file {path}: {cause}")]
    Unreadable { path: PathBuf, cause: io::Error },
    // The parser's own message could quote the token.
    #[error("{path} is not an access file; `serve` and `run` write one beside the database, as <db>.access")]
    Malformed { path: PathBuf },
}

impl Access {
    /// The name in every coordinator's certificate, which therefore holds on any host.
    pub const SERVER_NAME: &str = "flowfleet";

    /// From the fields.
    pub fn new(address: String, tls: bool, token: Token, certificate: String) -> Self {
        Self { address, tls, token, certificate }
    }

    /// Where the coordinator of `database` writes its access file.
    pub fn path_for(database: &Path) -> PathBuf {
        let mut path = OsString::from(database);
        path.push(".access");
        path.into()
    }

    /// Reads an access file.
    pub fn read(path: &Path) -> Result<Self, AccessError> {
        let mut bytes = Vec::new();
        fs::File::open(path)
            .and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
            .map_err(|cause| AccessError::Unreadable { path: path.to_owned(), cause })?;
        serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
            .map_err(|_| AccessError::Malformed { path: path.to_owned() })
    }

    /// Writes an access file with [`write_private`].
    pub fn write(&self, path: &Path) -> io::Result<()> {
        write_private(path, (serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    /// Whether only the coordinator's own machine can connect.
    pub fn is_loopback_only(&self) -> bool {
        !self.tls
    }
}

/// This machine's name.
pub fn host_name() -> String {
    #[cfg(unix)]
    return rustix::system::uname().nodename().to_string_lossy().into_owned();
    #[cfg(not(unix))]
    std::env::var("COMPUTERNAME").unwrap_or_else(|_| "localhost".to_owned())
}

/// Replaces a file in one step with one that only its owner can read.
pub fn write_private(path: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::NamedTempFile::with_prefix_in(".flowfleet-", folder)?;
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_reaches_the_file_and_no_message() {
        let folder = tempfile::tempdir().unwrap();
        let path = Access::path_for(&folder.path().join("a.db"));
        let access = Access::new("node:7".into(), true, Token::new("s3cret".into()), "pem".into());
        access.write(&path).unwrap();
        let read = Access::read(&path).unwrap();
        assert_eq!(read.token.header(), "Bearer s3cret");
        assert!(!format!("{read:?}").contains("s3cret"));

        fs::write(&path, r#"{"tls": "s3cret"}"#).unwrap();
        let error = Access::read(&path).unwrap_err();
        assert!(error.to_string().contains("a.db.access is not an access file"));
        assert!(!format!("{error:?}").contains("s3cret"));
    }
}
