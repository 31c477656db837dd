//! Finding the coordinator, and finding it again.

mod conversation;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use flowfleet_shared::ConnectError;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};

use crate::{Error, ledger::Contact, matrices::Cache, profile::Profile, slots::Desk};
use conversation::Conversation;

const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const WELCOME_WITHIN: Duration = Duration::from_secs(30);
/// A network file system may show the old access file for a minute after the token has changed.
const NEW_TOKEN_WITHIN: Duration = Duration::from_secs(90);

/// Why a conversation ended or never began.
#[derive(Debug, thiserror::Error)]
enum Breakdown {
    #[error(transparent)]
    Connect(#[from] ConnectError),
    #[error("{}", .0.message())]
    Call(#[from] Status),
    #[error("the coordinator closed the connection")]
    Closed,
    #[error("the coordinator did not answer the greeting")]
    NoWelcome,
}

pub(crate) struct Link<'a> {
    profile: &'a Profile,
    desk: &'a Desk,
    access_file: &'a Path,
    cache: Cache,
    /// Since when every attempt has been refused for its token.
    locked_out_since: Option<Instant>,
}

impl<'a> Link<'a> {
    pub fn new(profile: &'a Profile, desk: &'a Desk, access_file: &'a Path) -> Self {
        Self { profile, desk, access_file, cache: Cache::default(), locked_out_since: None }
    }

    /// Stays connected until `leave`, and then takes leave. It fails only where trying again cannot help.
    pub async fn keep(mut self, leave: &CancellationToken) -> Result<(), Error> {
        // Workers that lost their coordinator together should not all come back together.
        let spread = 0.5 + (self.profile.session % 1000) as f64 / 2000.0;
        let mut pause = FIRST_PAUSE;
        loop {
            let began = Instant::now();
            let Err(breakdown) = self.converse(leave).await else { return Ok(()) };
            if leave.is_cancelled() {
                return Ok(());
            }
            self.note(breakdown)?;
            pause = if began.elapsed() > LONGEST_PAUSE { FIRST_PAUSE } else { LONGEST_PAUSE.min(2 * pause) };
            if leave.run_until_cancelled(sleep(pause.mul_f64(spread))).await.is_none() {
                return Ok(());
            }
        }
    }

    async fn converse(&mut self, leave: &CancellationToken) -> Result<(), Breakdown> {
        let opening = async {
            let client = flowfleet_shared::connect(self.access_file).await?;
            let greeting = Conversation::open(client, self.profile, self.desk, &mut self.cache);
            timeout(WELCOME_WITHIN, greeting).await.map_err(|_| Breakdown::NoWelcome)?
        };
        let Some(conversation) = leave.run_until_cancelled(opening).await.transpose()? else { return Ok(()) };
        self.locked_out_since = None;
        if !matches!(self.desk.ledger().contact, Contact::Never(None)) {
            tracing::info!("connected to the coordinator");
        }
        self.desk.ledger().welcomed();
        conversation.hold(leave).await
    }

    /// Records and logs a breakdown, each cause once, and decides whether it is final.
    fn note(&mut self, breakdown: Breakdown) -> Result<(), Error> {
        let cause = breakdown.to_string();
        let mut ledger = self.desk.ledger();
        let is_final = match &breakdown {
            Breakdown::Call(status) if status.code() == Code::Unauthenticated => {
                let since = self.locked_out_since.get_or_insert_with(Instant::now);
                matches!(ledger.contact, Contact::Never(_)) || since.elapsed() > NEW_TOKEN_WITHIN
            }
            Breakdown::Call(status) => matches!(
                status.code(),
                Code::FailedPrecondition
                    | Code::InvalidArgument
                    | Code::PermissionDenied
                    | Code::Unimplemented
            ),
            _ => false,
        };
        if is_final {
            return Err(Error::Refused(cause));
        }
        let (contact, earlier) = match &ledger.contact {
            Contact::Never(earlier) => (Contact::Never(Some(cause.clone())), earlier.as_ref()),
            Contact::Up => (Contact::Lost(Instant::now(), cause.clone()), None),
            Contact::Lost(since, earlier) => (Contact::Lost(*since, cause.clone()), Some(earlier)),
        };
        let is_news = earlier != Some(&cause);
        ledger.contact = contact;
        drop(ledger);
        if is_news {
            tracing::warn!("{cause}; trying again");
        }
        Ok(())
    }
}
