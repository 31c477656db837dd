//! The one thread that owns the ledger: it takes events in batches and commits them in groups.

use std::{
    collections::HashMap,
    sync::mpsc::{Receiver, RecvTimeoutError},
    time::{Duration, Instant},
};

use flowfleet_proto::{
    Hello, PROTOCOL, SteerRequest, Steered, Submitted, ToWorker, Welcome, from_worker, to_worker,
};
use flowfleet_shared::campaign::Campaign;
use tokio::sync::{mpsc::UnboundedSender, oneshot, watch};
use tonic::Status;
use tracing::{error, info};

use crate::{Error, Result, VERSION, ids::WorkerId, ledger::Ledger};

const TICK: Duration = Duration::from_millis(100);
/// Only acknowledgements wait for a commit, never a slot, so gathering for this long costs nothing.
const COMMIT_INTERVAL: Duration = Duration::from_millis(20);
const RETRY_INTERVAL: Duration = Duration::from_millis(500);
/// Events to take before answering any, however many more there are.
const BATCH: usize = 4096;

pub type Downstream = UnboundedSender<Result<ToWorker, Status>>;

/// One connection of a worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StreamId(pub u64);

pub enum Event {
    Opened(StreamId, Box<Hello>, Downstream),
    Heard(StreamId, Box<from_worker::Message>),
    Closed(StreamId),
    Submit(Box<Campaign>, oneshot::Sender<Result<Submitted>>),
    Steer(SteerRequest, oneshot::Sender<Result<Steered>>),
    TokenChanged,
    /// With the reason, if it is a fault.
    Stop(Result<()>),
}

pub struct Engine {
    ledger: Ledger,
    started: Instant,
    heartbeat: Duration,
    workers: HashMap<StreamId, WorkerId>,
    streams: HashMap<WorkerId, (StreamId, Downstream)>,
    next_commit: Instant,
    /// Why nothing can be committed, while that lasts.
    stall: watch::Sender<Option<String>>,
}

impl Engine {
    /// The ledger's clock must stand at zero.
    pub fn new(ledger: Ledger, lease_timeout: Duration, stall: watch::Sender<Option<String>>) -> Self {
        let (started, heartbeat) = (Instant::now(), (lease_timeout / 5).min(Duration::from_secs(5)));
        let (workers, streams) = (HashMap::new(), HashMap::new());
        Self { ledger, started, heartbeat, workers, streams, next_commit: started, stall }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> Result<()> {
        let served = self.serve(events).and_then(|()| self.commit());
        if served.is_err() {
            self.ledger.store().abandon();
        } else if let Err(error) =
            self.ledger.store().disconnect_all().and_then(|()| self.ledger.store().checkpoint())
        {
            error!("{error}");
        }
        self.send();
        served
    }

    fn serve(&mut self, events: &Receiver<Event>) -> Result<()> {
        let mut wait = Duration::ZERO;
        loop {
            let first = match events.recv_timeout(wait) {
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                received => received.ok(),
            };
            self.ledger.advance(self.started.elapsed());
            for event in first.into_iter().chain(events.try_iter().take(BATCH)) {
                match event {
                    Event::Stop(outcome) => return outcome,
                    event => self.handle(event)?,
                }
            }
            for worker in self.ledger.expire() {
                self.close(
                    worker,
                    Status::unavailable("nothing was heard for longer than the lease timeout"),
                );
            }
            self.dispatch()?;
            if Instant::now() >= self.next_commit && self.ledger.gather() {
                self.commit()?;
                self.dispatch()?;
            }
            let until_commit = self.next_commit.saturating_duration_since(Instant::now());
            wait = if until_commit.is_zero() { TICK } else { until_commit.min(TICK) };
        }
    }

    fn handle(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Opened(stream, hello, downstream) => return self.open(stream, *hello, downstream),
            Event::Heard(stream, message) => {
                if let Some(&worker) = self.workers.get(&stream) {
                    self.ledger.hear(worker, *message);
                }
            }
            Event::Closed(stream) => {
                if let Some(worker) = self.workers.remove(&stream) {
                    self.streams.remove(&worker);
                    self.ledger.leave(worker);
                }
            }
            Event::Submit(campaign, reply) => return answer(reply, self.ledger.submit(&campaign)),
            Event::Steer(request, reply) => return answer(reply, self.ledger.steer(&request)),
            Event::TokenChanged => {
                for worker in self.workers.values().copied().collect::<Vec<_>>() {
                    self.close(worker, Status::unavailable("the token has changed"));
                    self.ledger.await_return(worker);
                }
            }
            Event::Stop(_) => {}
        }
        Ok(())
    }

    fn open(&mut self, stream: StreamId, hello: Hello, downstream: Downstream) -> Result<()> {
        // What is waiting to be sent was meant for the streams that are open now.
        self.send();
        let worker = match self.ledger.join(hello) {
            Ok(worker) => worker,
            Err(error) => return survive(error),
        };
        self.close(worker, Status::unavailable("this worker has opened a newer stream"));
        let heartbeat_seconds = self.heartbeat.as_secs_f64();
        let welcome = Welcome { protocol: PROTOCOL, version: VERSION.to_owned(), heartbeat_seconds };
        let _ = downstream.send(Ok(ToWorker { message: Some(to_worker::Message::Welcome(welcome)) }));
        self.workers.insert(stream, worker);
        self.streams.insert(worker, (stream, downstream));
        Ok(())
    }

    fn close(&mut self, worker: WorkerId, reason: Status) {
        if let Some((stream, downstream)) = self.streams.remove(&worker) {
            self.workers.remove(&stream);
            let _ = downstream.send(Err(reason));
        }
    }

    /// While nothing can be stored, nothing new is begun, which bounds what workers have to hold.
    fn dispatch(&mut self) -> Result<()> {
        if self.stall.borrow().is_none() {
            self.ledger.dispatch().or_else(survive)?;
        }
        self.send();
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        let begun = Instant::now();
        let stall = match self.ledger.commit() {
            Ok(()) => None,
            Err(error @ Error::Damaged(_)) => return Err(error),
            Err(error) => Some(format!(
                "{error}. Nothing is acknowledged: workers keep their results, and work goes on once writing works"
            )),
        };
        self.next_commit =
            if stall.is_some() { Instant::now() + RETRY_INTERVAL } else { begun + COMMIT_INTERVAL };
        match (self.stall.send_replace(stall.clone()), stall) {
            (None, Some(stall)) => error!("{stall}"),
            (Some(_), None) => info!("the database can be written again"),
            _ => {}
        }
        Ok(())
    }

    fn send(&mut self) {
        for (worker, message) in self.ledger.take_outbox() {
            if let Some((_, downstream)) = self.streams.get(&worker) {
                // If the stream is gone, the event that says so is on its way.
                let _ = downstream.send(Ok(ToWorker { message: Some(message) }));
            }
        }
    }
}

/// Only damage stops the coordinator: whatever else failed is tried again.
fn survive(error: Error) -> Result<()> {
    if matches!(error, Error::Damaged(_)) {
        return Err(error);
    }
    error!("{error}");
    Ok(())
}

fn answer<T>(reply: oneshot::Sender<Result<T>>, outcome: Result<T>) -> Result<()> {
    let damage = if let Err(Error::Damaged(damage)) = &outcome { Some(damage.clone()) } else { None };
    let _ = reply.send(outcome);
    damage.map_or(Ok(()), |damage| Err(Error::Damaged(damage)))
}
