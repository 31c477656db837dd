//! A worker's stream, turned into events for the engine.

use std::{
    sync::{
        atomic::{AtomicU64, Ordering},
        mpsc::Sender,
    },
    time::Duration,
};

use flowfleet_proto::{FromWorker, Hello, PROTOCOL, ToWorker, from_worker::Message};
use tokio::{sync::mpsc, time::timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};
use tracing::warn;

use crate::{
    Error, VERSION,
    engine::{Event, StreamId},
};

const HELLO_TIMEOUT: Duration = Duration::from_secs(30);
const MOST_SLOTS: u32 = 65_536;

pub type Orders = UnboundedReceiverStream<Result<ToWorker, Status>>;

/// `still_admitted` is asked once the worker has introduced itself, as the token may have changed meanwhile.
pub async fn open(
    mut upstream: Streaming<FromWorker>,
    events: Sender<Event>,
    still_admitted: impl FnOnce() -> Result<(), Status>,
) -> Result<Orders, Status> {
    static STREAMS: AtomicU64 = AtomicU64::new(0);

    let first = timeout(HELLO_TIMEOUT, upstream.message()).await.unwrap_or(Ok(None))?;
    let Some(FromWorker { message: Some(Message::Hello(hello)) }) = first else {
        return Err(Status::invalid_argument("a worker's stream must begin with Hello"));
    };
    check(&hello).inspect_err(|refusal| warn!("refused worker {:?}: {}", hello.name, refusal.message()))?;
    still_admitted()?;

    let stream = StreamId(STREAMS.fetch_add(1, Ordering::Relaxed));
    let (downstream, orders) = mpsc::unbounded_channel();
    events.send(Event::Opened(stream, Box::new(hello), downstream)).map_err(|_| Error::Stopping)?;
    tokio::spawn(async move {
        while let Ok(Some(FromWorker { message })) = upstream.message().await {
            if message.is_some_and(|message| events.send(Event::Heard(stream, Box::new(message))).is_err()) {
                return;
            }
        }
        let _ = events.send(Event::Closed(stream));
    });
    Ok(UnboundedReceiverStream::new(orders))
}

fn check(hello: &Hello) -> Result<(), Status> {
    if hello.protocol != PROTOCOL {
        return Err(Status::failed_precondition(format!(
            "the worker (flowfleet {}) speaks protocol {}, but the coordinator (flowfleet {VERSION}) speaks \
             protocol {PROTOCOL}; upgrade the older one",
            hello.version.escape_debug(),
            hello.protocol,
        )));
    }
    let is_sound = (1..=MOST_SLOTS).contains(&hello.slots)
        && !hello.session.is_empty()
        && !hello.seconds_left.is_some_and(f64::is_nan);
    is_sound.then_some(()).ok_or_else(|| {
        Status::failed_precondition(format!("a worker needs a session and from 1 to {MOST_SLOTS} slots"))
    })
}
