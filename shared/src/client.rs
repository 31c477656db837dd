//! Reaching a coordinator.

use std::{error::Error, iter, path::Path, time::Duration};

use flowfleet_proto::{MESSAGE_BYTES, coordinator_client::CoordinatorClient};
use tonic::{
    Request, Status,
    metadata::AsciiMetadataValue,
    service::{Interceptor, interceptor::InterceptedService},
    transport::{Certificate, Channel, ClientTlsConfig, Endpoint},
};

use crate::{Access, AccessError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// With [`PING_TIMEOUT`], how long packets can vanish before every open call fails.
const PING_INTERVAL: Duration = Duration::from_secs(5);
const PING_TIMEOUT: Duration = Duration::from_secs(10);

/// A connection on which every call carries the token. Clones share it.
pub type Client = CoordinatorClient<InterceptedService<Channel, Bearer>>;

/// Adds the token to a call.
#[derive(Clone, Debug)]
pub struct Bearer(AsciiMetadataValue);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}

/// Why there is no connection.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it all")]
pub enum ConnectError {
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error("cannot reach the coordinator at {address}: {cause}")]
    Unreachable { address: String, cause: String },
}

/// Connects through the access file as it is now. Call it again after losing the connection: the
/// coordinator may have moved, or changed its token.
pub async fn connect(access_file: &Path) -> Result<Client, ConnectError> {
    let access = Access::read(access_file)?;
    let malformed = || AccessError::Malformed { path: access_file.to_owned() };
    let mut header: AsciiMetadataValue = access.token.header().parse().map_err(|_| malformed())?;
    header.set_sensitive(true);
    let endpoint = endpoint(&access).map_err(|_| malformed())?;

    let unreachable = |cause| ConnectError::Unreachable { address: access.address.clone(), cause };
    let channel = tokio::time::timeout(CONNECT_TIMEOUT, endpoint.connect())
        .await
        .map_err(|_| unreachable(format!("no answer within {} s", CONNECT_TIMEOUT.as_secs())))?
        .map_err(|error| unreachable(root_cause(&error)))?;
    Ok(CoordinatorClient::with_interceptor(channel, Bearer(header)).max_decoding_message_size(MESSAGE_BYTES))
}

fn endpoint(access: &Access) -> Result<Endpoint, tonic::transport::Error> {
    let scheme = if access.tls { "https" } else { "http" };
    let endpoint = Endpoint::from_shared(format!("{scheme}://{}", access.address))?
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(PING_TIMEOUT)
        .keep_alive_while_idle(true);
    if !access.tls {
        return Ok(endpoint);
    }
    let trusted = Certificate::from_pem(&access.certificate);
    endpoint.tls_config(ClientTlsConfig::new().ca_certificate(trusted).domain_name(Access::SERVER_NAME))
}

/// tonic's own message is only "transport error".
fn root_cause(error: &(dyn Error + 'static)) -> String {
    iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}
