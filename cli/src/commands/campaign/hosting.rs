//! What `serve` and `run` have in common: being the coordinator.

use std::{path::PathBuf, time::Duration};

use flowfleet_coordinator::{Config, Coordinator, Dashboard};
use flowfleet_shared::Access;

use super::{Judge, target::USUAL_DATABASE, wording::quoted};
use crate::{failure::Result, output};

#[derive(Debug, clap::Args)]
pub struct Hosting {
    /// The database; it is created if need be
    #[arg(long, value_name = "FILE", default_value = USUAL_DATABASE)]
    pub db: PathBuf,
    /// Where workers connect, such as 0.0.0.0:7070; beyond loopback it is TLS [default: a port on loopback]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// The HOST or HOST:PORT to put in the access file [default: the address, or this host's name]
    #[arg(long, value_name = "HOST", value_parser = host)]
    advertise: Option<String>,
    /// How long a worker may be silent before its tasks go to others
    #[arg(long, value_name = "SECONDS", default_value_t = Config::LEASE_TIMEOUT_SECONDS, value_parser = timeout)]
    lease_timeout: f64,
    /// Lock other programs out of the database, for a network file system that is not recognised as one
    #[arg(long)]
    exclusive: bool,
    /// Also serve the read-only dashboard, at HOST:PORT or a port on loopback; port 0 picks a free one
    #[arg(long, value_name = "ADDR")]
    dashboard: Option<String>,
}

fn timeout(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.1..=1e9).contains(seconds));
    seconds.ok_or("it must be a number of seconds, 0.1 or more")
}

fn host(text: &str) -> Result<String, &'static str> {
    let fits = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_.:[]".contains(c));
    fits.then(|| text.to_owned()).ok_or("it must be a host's name or address, with or without a port")
}

impl Hosting {
    pub async fn start(&self, resume_all: bool) -> Result<Coordinator> {
        let mut config = Config::new(&self.db);
        config.listen = self.listen.clone();
        config.advertise = self.advertise.clone();
        config.lease_timeout = Duration::from_secs_f64(self.lease_timeout);
        config.exclusive = self.exclusive;
        config.resume_all = resume_all;
        // Bound first, so that a bad address leaves the database alone.
        let dashboard = match &self.dashboard {
            Some(address) => Some(Dashboard::bind(address).await.judged()?),
            None => None,
        };
        let coordinator = Coordinator::start(config).await.judged()?;
        if let Some(dashboard) = dashboard {
            output::note(format_args!("Dashboard: {}", dashboard.link()));
            tokio::spawn(dashboard.serve(coordinator.reader()));
        }
        Ok(coordinator)
    }

    /// Says how workers can join.
    pub fn announce(&self, coordinator: &Coordinator) {
        let reach = if coordinator.is_loopback_only() {
            "for this machine only (--listen 0.0.0.0:7070 lets others in)"
        } else {
            "with TLS"
        };
        output::note(format_args!(
            "Listening on {}, {reach}.\nAdd workers with: flowfleet worker --coordinator {}",
            coordinator.address(),
            quoted(&Access::path_for(&self.db).to_string_lossy()),
        ));
    }
}
