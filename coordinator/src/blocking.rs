//! SQLite's blocking calls, made from async code.

use std::panic;

use tokio::{sync::mpsc, task};
use tokio_stream::wrappers::ReceiverStream;

use crate::{Error, Result};

/// Hands an item on, waiting while the receiver is behind. It fails once nobody listens.
pub type Emit<'a, T> = &'a mut dyn FnMut(T) -> Result<()>;

pub async fn call<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    task::spawn_blocking(work).await.unwrap_or_else(|ended| match ended.try_into_panic() {
        Ok(payload) => panic::resume_unwind(payload),
        Err(_) => Err(Error::Stopping),
    })
}

/// What `work` emits, and then its error if it fails.
pub fn stream<T: Send + 'static>(
    work: impl FnOnce(Emit<T>) -> Result<()> + Send + 'static,
) -> ReceiverStream<Result<T>> {
    let (sender, receiver) = mpsc::channel(2);
    let items = sender.clone();
    let working = task::spawn_blocking(move || {
        work(&mut |item| items.blocking_send(Ok(item)).map_err(|_| Error::Stopping))
    });
    task::spawn(async move {
        // Even a panic must not pass for the end of a complete answer.
        let failure =
            working.await.unwrap_or_else(|ended| Err(tonic::Status::internal(ended.to_string()).into()));
        if let Err(error) = failure {
            let _ = sender.send(Err(error)).await;
        }
    });
    ReceiverStream::new(receiver)
}
