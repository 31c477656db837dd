//! The stateless flowfleet worker: it leases tasks, solves them on its slots, and keeps each result
//! until the coordinator has stored it.
//!
//! ```no_run
//! # async fn example() -> Result<(), flowfleet_worker::Error> {
//! use flowfleet_worker::{Options, Worker};
//!
//! let stop = tokio_util::sync::CancellationToken::new();
//! Worker::new(Options::default())?.run("flowfleet.db.access".as_ref(), stop).await?;
//! # Ok(()) }
//! ```

mod error;
mod external;
mod hardware;
mod ledger;
mod link;
mod matrices;
mod profile;
mod slots;
pub mod slurm;

use std::{
    num::NonZeroUsize,
    path::Path,
    pin::pin,
    sync::Arc,
    time::{Duration, Instant},
};

use flowfleet_shared::campaign::Solvers;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

pub use error::Error;
pub use external::{SUPERVISE, supervise};
pub use hardware::cpu_model;

use crate::{
    ledger::Contact,
    link::Link,
    profile::Profile,
    slots::{Desk, Slots},
};

/// The most slots that a worker accepts.
pub const MOST_SLOTS: usize = 4096;

/// With [`SLOTS_END_WITHIN`], less than the second in which a worker promises to stop.
const FAREWELL_WITHIN: Duration = Duration::from_millis(500);
const SLOTS_END_WITHIN: Duration = Duration::from_millis(200);
const WATCH_INTERVAL: Duration = Duration::from_millis(100);
/// Even the shortest `idle_exit` leaves the coordinator time to offer a task.
const LEAST_IDLE: Duration = Duration::from_secs(1);
/// How long a worker with `idle_exit` keeps undelivered results for a coordinator that has gone.
const HOLD_RESULTS: Duration = Duration::from_secs(600);

/// How to set a worker up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Tasks to run at once; by default, one for each physical core that the process may use.
    pub slots: Option<NonZeroUsize>,
    /// The `worker` column; by default the host and the process's id, or the Slurm node and job.
    pub name: Option<String>,
    /// Words that a campaign may require.
    pub labels: Vec<String>,
    /// The external solvers on offer. The running program must then answer to [`SUPERVISE`].
    pub solvers: Option<Solvers>,
    /// Ends the worker once it has had nothing to do for so long.
    pub idle_exit: Option<Duration>,
    /// Ends the worker then. It is given no task that would take longer.
    pub ends_at: Option<Instant>,
}

/// Why a worker ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It was asked to.
    Stopped,
    /// [`Options::idle_exit`] passed.
    Idle,
    /// [`Options::ends_at`] came.
    OutOfTime,
}

/// A worker that has sized up its machine and is ready to connect. It prints as a line about itself.
#[derive(Debug)]
pub struct Worker {
    profile: Arc<Profile>,
    idle_exit: Option<Duration>,
}

impl Worker {
    /// Checks the options, and measures the machine for about 100 ms.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { idle_exit: options.idle_exit, profile: Arc::new(Profile::new(options)?) })
    }

    /// How many tasks it runs at once.
    pub fn slots(&self) -> usize {
        self.profile.placement.slots
    }

    /// Each external solver on offer, as `external:NAME`, with its revision.
    pub fn solvers(&self) -> Vec<(String, String)> {
        self.profile.programs.revisions()
    }

    /// Works for the coordinator that `access_file` leads to, and finds it again whenever it is lost.
    ///
    /// Within a second of `stop`, it has delivered what is finished and handed back the rest.
    pub async fn run(self, access_file: &Path, stop: CancellationToken) -> Result<Ending, Error> {
        let slots = Slots::start(&self.profile)?;
        let leave = CancellationToken::new();
        let mut link = pin!(Link::new(&self.profile, slots.desk(), access_file).keep(&leave));
        let ending = tokio::select! {
            refusal = &mut link => return refusal.map(|()| Ending::Stopped),
            () = stop.cancelled() => Ok(Ending::Stopped),
            ending = self.own_ending(slots.desk()) => ending,
        };
        leave.cancel();
        // Whatever is not delivered by then is solved again by someone else.
        let _ = timeout(FAREWELL_WITHIN, link).await;
        let _ = timeout(SLOTS_END_WITHIN, slots.end()).await;
        ending
    }

    async fn own_ending(&self, desk: &Desk) -> Result<Ending, Error> {
        let began = Instant::now();
        loop {
            sleep(WATCH_INTERVAL).await;
            if self.profile.ends_at.is_some_and(|end| Instant::now() >= end) {
                return Ok(Ending::OutOfTime);
            }
            let Some(patience) = self.idle_exit.map(|idle| idle.max(LEAST_IDLE)) else { continue };
            let ledger = desk.ledger();
            let idle = ledger.idle_since().is_some_and(|since| since.elapsed() >= patience);
            match &ledger.contact {
                Contact::Never(None) => {}
                Contact::Never(Some(cause)) if began.elapsed() >= patience => {
                    return Err(Error::Unreachable(cause.clone()));
                }
                Contact::Up | Contact::Lost(..) if idle => return Ok(Ending::Idle),
                Contact::Lost(since, cause)
                    if since.elapsed() >= patience.max(HOLD_RESULTS) && !ledger.is_solving() =>
                {
                    return Err(Error::Unreachable(cause.clone()));
                }
                _ => {}
            }
        }
    }
}

impl std::fmt::Display for Worker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.profile.fmt(f)
    }
}
