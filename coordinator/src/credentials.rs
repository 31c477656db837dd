//! The secrets that outlast a restart, in `<db>.key`, and the access files made from them.

use std::{
    fs, io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    path::{Path, PathBuf},
};

use flowfleet_shared::{Access, Token, host_name, write_private};
use rand::{TryRng, rngs::SysRng};
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;

use crate::{Error, Result, database::beside};

/// The access file for the coordinator's own machine, which may not reach it under its advertised name.
pub fn local_access_path(database: &Path) -> PathBuf {
    beside(database, ".access-local")
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Credentials {
    token: Token,
    pub certificate: String,
    pub key: String,
    /// Where the last coordinator listened. The next tries the same port, so that copies of the access file hold.
    pub bound: Option<SocketAddr>,
    advertised: String,
}

impl Credentials {
    /// Those of the last coordinator, or else new ones.
    pub fn load(database: &Path) -> Result<Self> {
        let path = beside(database, ".key");
        match fs::read(&path).map(|bytes| serde_json::from_slice(&bytes)) {
            Ok(Ok(credentials)) => Ok(credentials),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::file("read", path)(cause)),
            _ => Self::generate(),
        }
    }

    fn generate() -> Result<Self> {
        let certified = rcgen::generate_simple_self_signed([Access::SERVER_NAME.to_owned()])
            .map_err(|error| Error::Tls(error.to_string()))?;
        let (certificate, key) = (certified.cert.pem(), certified.signing_key.serialize_pem());
        Ok(Self { token: new_token()?, certificate, key, bound: None, advertised: String::new() })
    }

    /// Whether `header` holds the token. The time taken does not tell how much of it was right.
    pub fn admit(&self, header: &[u8]) -> bool {
        self.token.header().as_bytes().ct_eq(header).into()
    }

    /// Notes where the coordinator listens. `advertise` is a host, with or without a port.
    pub fn listen_on(&mut self, bound: SocketAddr, advertise: Option<&str>) {
        self.advertised = match advertise {
            Some(address) => with_port(address, bound.port()),
            None if bound.ip().is_unspecified() => with_port(&host_name(), bound.port()),
            None => bound.to_string(),
        };
        self.bound = Some(bound);
    }

    pub fn advertised(&self) -> &str {
        &self.advertised
    }

    pub fn uses_tls(&self) -> bool {
        self.bound.is_some_and(|bound| !bound.ip().to_canonical().is_loopback())
    }

    /// Replaces the token, here and in the files.
    pub fn rotate(&mut self, database: &Path) -> Result<()> {
        let rotated = Self { token: new_token()?, ..self.clone() };
        rotated.save(database)?;
        *self = rotated;
        Ok(())
    }

    pub fn save(&self, database: &Path) -> Result<()> {
        let path = beside(database, ".key");
        let contents = serde_json::to_vec(self).expect("text and an address are JSON");
        write_private(&path, &contents).map_err(Error::file("write", path))?;

        let Some(mut local) = self.bound else { return Ok(()) };
        if local.ip().is_unspecified() {
            local.set_ip(if local.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        let write = |address: String, path: PathBuf| {
            let access = Access::new(address, self.uses_tls(), self.token.clone(), self.certificate.clone());
            access.write(&path).map_err(Error::file("write", path))
        };
        if local.to_string() == self.advertised {
            let _ = fs::remove_file(local_access_path(database));
        } else {
            write(local.to_string(), local_access_path(database))?;
        }
        write(self.advertised.clone(), Access::path_for(database))
    }
}

fn new_token() -> Result<Token> {
    let mut secret = [0; 32];
    SysRng.try_fill_bytes(&mut secret).map_err(|error| Error::Tls(error.to_string()))?;
    Ok(Token::new(hex::encode(secret)))
}

/// `address` as `host:port`, whether it is a host, an IP address or complete already.
pub fn with_port(address: &str, port: u16) -> String {
    match (address.parse::<IpAddr>(), address.rsplit_once(':')) {
        (Ok(ip), _) => SocketAddr::new(ip, port).to_string(),
        (_, Some((_, last))) if !last.ends_with(']') => address.to_owned(),
        _ => format!("{address}:{port}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_added_only_where_there_is_none() {
        let complete =
            ["node", "node:9", "127.0.0.1", "::1", "[::1]", "[::1]:9"].map(|text| with_port(text, 7));
        assert_eq!(complete, ["node:7", "node:9", "127.0.0.1:7", "[::1]:7", "[::1]:7", "[::1]:9"]);
    }
}
