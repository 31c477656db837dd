//! One stream with the coordinator, from greeting to farewell.

use std::{collections::HashMap, mem, sync::Arc, time::Duration};

use flowfleet_flowshop::{ContentHash, Instance};
use flowfleet_proto::{
    self as proto, FromWorker, Heartbeat, Hello, Results, Ticket, Tickets, ToWorker,
    from_worker::Message as Up, task_result::Outcome, to_worker::Message as Down,
};
use flowfleet_shared::{Client, Task};
use prost::Message;
use tokio::{
    sync::mpsc,
    task::JoinSet,
    time::{Instant, MissedTickBehavior, interval, sleep_until},
};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::{Status, Streaming};

use super::Breakdown;
use crate::{
    ledger::{Job, Ledger},
    matrices::{self, Cache, Matrix},
    profile::Profile,
    slots::Desk,
};

/// Results that follow each other more closely travel together. A message costs more than a trivial task.
const BATCH_INTERVAL: Duration = Duration::from_millis(1);
const BATCH_BYTES: usize = 1 << 20;

type Fetched = (ContentHash, Result<Result<Instance, String>, Status>);

pub(super) struct Conversation<'a> {
    client: Client,
    up: mpsc::UnboundedSender<FromWorker>,
    down: Streaming<ToWorker>,
    heartbeat: Duration,
    profile: &'a Profile,
    desk: &'a Desk,
    cache: &'a mut Cache,
    /// The places that each fetch will fill.
    awaited: HashMap<ContentHash, Vec<Matrix>>,
    fetches: JoinSet<Fetched>,
}

impl<'a> Conversation<'a> {
    pub async fn open(
        mut client: Client,
        profile: &'a Profile,
        desk: &'a Desk,
        cache: &'a mut Cache,
    ) -> Result<Self, Breakdown> {
        let (up, outgoing) = mpsc::unbounded_channel();
        let (held, finished) = desk.ledger().declare();
        send(&up, Up::Hello(Hello { held, finished, ..profile.hello() }));
        let mut down = client.work(UnboundedReceiverStream::new(outgoing)).await?.into_inner();
        let Some(ToWorker { message: Some(Down::Welcome(welcome)) }) = down.message().await? else {
            return Err(Breakdown::NoWelcome);
        };
        let heartbeat = Duration::try_from_secs_f64(welcome.heartbeat_seconds.clamp(0.01, 60.0));
        Ok(Self {
            client,
            up,
            down,
            heartbeat: heartbeat.map_err(|_| Breakdown::NoWelcome)?,
            profile,
            desk,
            cache,
            awaited: HashMap::new(),
            fetches: JoinSet::new(),
        })
    }

    pub async fn hold(mut self, leave: &CancellationToken) -> Result<(), Breakdown> {
        self.send_results();
        let missing = self.desk.ledger().missing_matrices();
        for (hash, places) in missing {
            self.await_matrix(hash).extend(places);
        }
        let mut heartbeats = interval(self.heartbeat);
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (desk, mut next_batch) = (self.desk, Instant::now());
        loop {
            tokio::select! {
                () = leave.cancelled() => return self.take_leave().await,
                message = self.down.message() => self.receive(message?.ok_or(Breakdown::Closed)?),
                Some(Ok((hash, fetched))) = self.fetches.join_next() => self.deliver_matrix(hash, fetched?),
                () = async { sleep_until(next_batch).await; desk.job_finished().await } => {
                    self.send_results();
                    next_batch = Instant::now() + BATCH_INTERVAL;
                }
                _ = heartbeats.tick() => {
                    send(&self.up, Up::Heartbeat(Heartbeat { seconds_left: self.profile.seconds_left() }));
                }
            }
        }
    }

    fn receive(&mut self, message: ToWorker) {
        match message.message {
            Some(Down::Tasks(batch)) => self.accept(&batch.tasks),
            Some(Down::Acknowledged(Tickets { tickets })) => self.desk.ledger().acknowledge(&tickets),
            Some(Down::Recalled(Tickets { tickets })) => {
                self.give_back(self.desk.offer(|ledger| ledger.recall(&tickets)));
            }
            Some(Down::Revoked(Tickets { tickets })) => self.desk.offer(|ledger| ledger.revoke(&tickets)),
            // A newer coordinator may say more than this build knows.
            Some(Down::Welcome(_)) | None => {}
        }
    }

    fn accept(&mut self, tasks: &[proto::Task]) {
        let mut jobs = Vec::with_capacity(tasks.len());
        for message in tasks {
            match (Task::try_from(message), message.ticket) {
                (Ok(task), _) => jobs.push(Job { matrix: self.matrix(task.identity.matrix), task }),
                (Err(error), Some(ticket)) => {
                    self.desk
                        .ledger()
                        .record(ticket, Outcome::Error(format!("the worker cannot run it: {error}")));
                    self.send_results();
                }
                (Err(error), None) => tracing::warn!("{error}"),
            }
        }
        self.desk.offer(|ledger| ledger.queue(jobs));
    }

    fn matrix(&mut self, hash: ContentHash) -> Matrix {
        if let Some(instance) = self.cache.get(hash) {
            return Arc::new(Ok(instance).into());
        }
        let place = Matrix::default();
        self.await_matrix(hash).push(Arc::clone(&place));
        place
    }

    fn await_matrix(&mut self, hash: ContentHash) -> &mut Vec<Matrix> {
        self.awaited.entry(hash).or_insert_with(|| {
            let client = self.client.clone();
            self.fetches.spawn(async move { (hash, matrices::fetch(client, hash).await) });
            Vec::new()
        })
    }

    fn deliver_matrix(&mut self, hash: ContentHash, fetched: Result<Instance, String>) {
        let places = self.awaited.remove(&hash).unwrap_or_default();
        // Under the ledger's lock, or a slot could look, miss the wake-up, and sleep.
        self.desk.offer(|_| {
            for place in places {
                place.get_or_init(|| fetched.clone());
            }
        });
        if let Ok(instance) = fetched {
            self.cache.insert(instance);
        }
    }

    fn send_results(&self) {
        let (unsent, declined) = {
            let mut ledger = self.desk.ledger();
            (ledger.take_unsent(), ledger.take_declined())
        };
        let (mut results, mut bytes) = (Vec::new(), 0);
        for result in unsent {
            bytes += result.encoded_len();
            results.push(result);
            if bytes >= BATCH_BYTES {
                send(&self.up, Up::Results(Results { results: mem::take(&mut results) }));
                bytes = 0;
            }
        }
        if !results.is_empty() {
            send(&self.up, Up::Results(Results { results }));
        }
        self.give_back(declined);
    }

    fn give_back(&self, tickets: Vec<Ticket>) {
        if !tickets.is_empty() {
            send(&self.up, Up::Returned(Tickets { tickets }));
        }
    }

    /// Hands everything back, and waits until the coordinator has heard it all.
    async fn take_leave(mut self) -> Result<(), Breakdown> {
        send(&self.up, Up::Heartbeat(Heartbeat { seconds_left: Some(0.0) }));
        self.give_back(self.desk.offer(Ledger::close));
        self.send_results();
        while self.desk.ledger().has_results() {
            match self.down.message().await?.ok_or(Breakdown::Closed)?.message {
                Some(Down::Tasks(batch)) => {
                    self.give_back(batch.tasks.iter().filter_map(|task| task.ticket).collect());
                }
                message => self.receive(ToWorker { message }),
            }
        }
        drop(self.up);
        while self.down.message().await?.is_some() {}
        Ok(())
    }
}

fn send(up: &mpsc::UnboundedSender<FromWorker>, message: Up) {
    // If the stream has broken, its other half says why, and the ledger still holds what matters.
    let _ = up.send(FromWorker { message: Some(message) });
}
