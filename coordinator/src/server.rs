//! Starting and stopping a coordinator.

use std::{
    io,
    net::{SocketAddr, TcpListener, ToSocketAddrs},
    path::{Path, PathBuf},
    sync::mpsc::{self, Sender},
    thread,
    time::Duration,
};

use flowfleet_proto::{DESCRIPTORS, MESSAGE_BYTES, coordinator_server::CoordinatorServer};
use flowfleet_shared::Access;
use tokio::{
    sync::{oneshot, watch},
    task::JoinHandle,
};
use tonic::{
    Request,
    service::{InterceptorLayer, Routes},
    transport::{Identity, Server, ServerTlsConfig, server::TcpIncoming},
};
use tracing::warn;

use crate::{
    Error, Reader, Result, blocking,
    credentials::{Credentials, local_access_path, with_port},
    database::{Database, Holder, check_pages},
    engine::{Engine, Event},
    ledger::Ledger,
    service::{Gate, Service},
    store::Store,
};

/// How to run a coordinator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The database, which is created if need be.
    pub database: PathBuf,
    /// `host:port` or `host`; loopback if `None`. Without a port, or with 0, the last one is used if it is free.
    pub listen: Option<String>,
    /// The host, or `host:port`, to name in the access file.
    pub advertise: Option<String>,
    /// How long a worker may be silent before its tasks go to others.
    pub lease_timeout: Duration,
    /// Whether to keep other processes out of the database, as is done anyway on a network file system.
    pub exclusive: bool,
    /// Whether to take up the unfinished campaigns, or only those that are submitted or steered from now on.
    pub resume_all: bool,
}

impl Config {
    /// The usual lease timeout, in seconds.
    pub const LEASE_TIMEOUT_SECONDS: f64 = 30.0;

    /// On loopback, serving every campaign.
    pub fn new(database: impl Into<PathBuf>) -> Self {
        Self {
            database: database.into(),
            listen: None,
            advertise: None,
            lease_timeout: Duration::from_secs_f64(Self::LEASE_TIMEOUT_SECONDS),
            exclusive: false,
            resume_all: true,
        }
    }
}

/// A running coordinator. Dropping it stops it, without waiting.
#[derive(Debug)]
pub struct Coordinator {
    database: PathBuf,
    address: String,
    loopback_only: bool,
    reader: Reader,
    events: Sender<Event>,
    ended: oneshot::Receiver<Result<()>>,
    server: JoinHandle<Result<(), tonic::transport::Error>>,
}

impl Coordinator {
    /// Takes the database, listens, and writes the access file.
    pub async fn start(config: Config) -> Result<Self> {
        let addresses = resolve(config.listen.as_deref())?;
        survive_file_size_limit();
        let database = Database::at(&config.database, config.exclusive);
        let ledger = blocking::call({
            let (database, config) = (database.clone(), config.clone());
            move || recover(&database, &config)
        });
        let ledger = ledger.await?;
        if let Some(reason) = &database.exclusive {
            warn!(
                "{} {reason}, so it is locked exclusively: read it with flowfleet's commands, which go through \
                 this coordinator, or give other programs a `flowfleet backup`",
                database.path.display()
            );
        }

        let mut credentials = Credentials::load(&database.path)?;
        let cannot_listen = |cause| Error::Listen { address: addresses[0].to_string(), cause };
        let (listener, bound) = bind(&addresses, credentials.bound).map_err(cannot_listen)?;
        credentials.listen_on(bound, config.advertise.as_deref());
        let builder = builder(&credentials)?;
        credentials.save(&database.path)?;
        let (address, loopback_only) = (credentials.advertised().to_owned(), !credentials.uses_tls());

        let (events, inbox) = mpsc::channel();
        let (stall, stalled) = watch::channel(None);
        let (end, ended) = oneshot::channel();
        let engine = Engine::new(ledger, config.lease_timeout, stall);
        thread::spawn(move || end.send(engine.run(&inbox)));
        if !database.is_checked_at_once() {
            check_in_background(database.clone(), events.clone());
        }

        let reader = Reader::live(database, stalled);
        let gate = Gate::new(credentials);
        let routes =
            routes(Service::new(config.database.clone(), events.clone(), reader.clone(), gate.clone())).await;
        let admit = move |request: Request<()>| gate.check(request.metadata()).map(|()| request);
        let incoming = TcpIncoming::from(listener).with_nodelay(Some(true)).with_keepalive(Some(KEEPALIVE));
        let server = tokio::spawn(
            builder.layer(InterceptorLayer::new(admit)).add_routes(routes).serve_with_incoming(incoming),
        );
        Ok(Self { database: config.database, address, loopback_only, reader, events, ended, server })
    }

    /// The address in the access file.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Whether only this machine can connect.
    pub fn is_loopback_only(&self) -> bool {
        self.loopback_only
    }

    /// The access file for clients on this machine.
    pub fn local_access(&self) -> PathBuf {
        access_files(&self.database).next().unwrap_or_else(|| Access::path_for(&self.database))
    }

    /// Reads the database without holding up its commits.
    pub fn reader(&self) -> Reader {
        self.reader.clone()
    }

    /// Serves until `stop` is ready, and then commits what has come. Only a damaged database ends it earlier.
    pub async fn serve_until(mut self, stop: impl Future<Output = ()>) -> Result<()> {
        let ended = tokio::select! {
            ended = &mut self.ended => ended,
            () = stop => {
                let _ = self.events.send(Event::Stop(Ok(())));
                (&mut self.ended).await
            }
        };
        ended.unwrap_or(Err(Error::Stopping))
    }
}

impl Drop for Coordinator {
    fn drop(&mut self) {
        let _ = self.events.send(Event::Stop(Ok(())));
        self.server.abort();
    }
}

/// TCP's own, which the kernel answers: HTTP/2 pings would time out whenever this process is paused.
const KEEPALIVE: Duration = Duration::from_secs(60);

/// The access files of a database, the one for this machine first.
pub(crate) fn access_files(database: &Path) -> impl Iterator<Item = PathBuf> {
    [local_access_path(database), Access::path_for(database)].into_iter().filter(|path| path.exists())
}

fn recover(database: &Database, config: &Config) -> Result<Ledger> {
    let expect_workers = config.resume_all || config.listen.is_some();
    let mut ledger = Ledger::new(
        Store::open(database, Holder::Coordinator)?,
        config.lease_timeout,
        expect_workers,
        Duration::ZERO,
    )?;
    if config.resume_all {
        ledger.load_unfinished().inspect_err(|_| ledger.store().abandon())?;
    }
    Ok(ledger)
}

fn check_in_background(database: Database, events: Sender<Event>) {
    thread::spawn(move || {
        if let Err(damage @ Error::Damaged(_)) =
            database.read().and_then(|connection| check_pages(&connection))
        {
            let _ = events.send(Event::Stop(Err(damage)));
        }
    });
}

fn resolve(listen: Option<&str>) -> Result<Vec<SocketAddr>> {
    let address = listen.unwrap_or("127.0.0.1");
    let complete = match address.parse::<u16>() {
        Ok(port) => format!("127.0.0.1:{port}"),
        Err(_) if address.starts_with(':') && !address.starts_with("::") => format!("0.0.0.0{address}"),
        Err(_) => with_port(address, 0),
    };
    let found = complete
        .to_socket_addrs()
        .map(Vec::from_iter)
        .and_then(|found| if found.is_empty() { Err(io::ErrorKind::NotFound.into()) } else { Ok(found) });
    found.map_err(|cause| Error::Listen { address: address.to_owned(), cause })
}

fn bind(
    addresses: &[SocketAddr],
    last: Option<SocketAddr>,
) -> io::Result<(tokio::net::TcpListener, SocketAddr)> {
    let on_last_port = addresses.iter().filter(|address| address.port() == 0);
    let on_last_port = on_last_port.filter_map(|address| Some(SocketAddr::new(address.ip(), last?.port())));
    let listener = TcpListener::bind(&on_last_port.chain(addresses.iter().copied()).collect::<Vec<_>>()[..])?;
    listener.set_nonblocking(true)?;
    make_room_for_workers(&listener);
    let bound = listener.local_addr()?;
    Ok((tokio::net::TcpListener::from_std(listener)?, bound))
}

/// The usual 1,024 open files and backlog of 128 are too few when a cluster's workers all come at once.
#[cfg(unix)]
fn make_room_for_workers(listener: &TcpListener) {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(65_536);
    if current.is_some_and(|current| current < wanted) {
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
    let _ = rustix::net::listen(listener, 4096);
}

#[cfg(not(unix))]
fn make_room_for_workers(_: &TcpListener) {}

/// Past `ulimit -f`, a write should fail as it does on a full disk, rather than kill the process.
fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = tokio::signal::unix::signal(rustix::process::Signal::XFSZ.as_raw().into());
}

fn builder(credentials: &Credentials) -> Result<Server> {
    if !credentials.uses_tls() {
        return Ok(Server::builder());
    }
    let identity = Identity::from_pem(&credentials.certificate, &credentials.key);
    let tls = ServerTlsConfig::new().identity(identity).timeout(Duration::from_secs(20));
    Server::builder().tls_config(tls).map_err(|error| Error::Tls(error.to_string()))
}

async fn routes(service: Service) -> Routes {
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_serving::<CoordinatorServer<Service>>().await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    Routes::new(CoordinatorServer::new(service).max_decoding_message_size(MESSAGE_BYTES))
        .add_service(health)
        .add_service(reflection().build_v1().expect("the descriptors are built in"))
        .add_service(reflection().build_v1alpha().expect("the descriptors are built in"))
}
