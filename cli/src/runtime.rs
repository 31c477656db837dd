//! Async code and signals, for the commands that talk over the network.

use std::io;

use crate::failure::Result;

/// Runs `work` on this thread; solving and SQLite have threads of their own.
pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let ended = runtime.block_on(work);
    // A query or a name lookup that is still going must not hold up the exit.
    runtime.shutdown_background();
    ended
}

/// Listens from now on. The future tells whether it was Ctrl-C, rather than a service manager's request.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = bool>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => true,
            _ = terminate.recv() => false,
        }
    })
}

#[cfg(not(unix))]
pub fn stop_signal() -> io::Result<impl Future<Output = bool>> {
    Ok(async { tokio::signal::ctrl_c().await.is_ok() })
}
