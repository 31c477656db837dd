//! The worker's side of a supervised run.

mod output;
mod supervisor;
mod tree;

use std::{
    io::{self, Read, Write},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use flowfleet_flowshop::Schedule;
use flowfleet_proto::{self as proto, Solution};
use flowfleet_shared::wire;
use flowfleet_solver::{Stats, TracePoint};
use rustix::{
    event::{PollFd, PollFlags, poll},
    io::Errno,
    process::{Pid, Signal, kill_process_group},
};
use serde::{Deserialize, Serialize};

use super::{Order, SUPERVISE};
pub(super) use supervisor::supervise;
pub(super) use tree::check_system;

const CANCEL_CHECK_INTERVAL: Duration = Duration::from_millis(25);

/// A line from the supervisor.
#[derive(Debug, Serialize, Deserialize)]
enum News {
    /// The solver runs, and leads this process group.
    Started(i32),
    Solved(Run),
    Failed(String),
}

#[derive(Debug, Serialize, Deserialize)]
struct Run {
    schedule: Schedule,
    trace: Vec<TracePoint>,
    iterations: Option<u64>,
    stats: Stats,
    cpu_ms: f64,
    wall_ms: f64,
}

/// Runs a solver to its end. The solution lacks its revision.
pub(super) fn run(order: &Order, cancel: &AtomicBool) -> Result<Solution, String> {
    let broken = |error| format!("cannot supervise the solver: {error}");
    // The link leads to the running program even after its file has been replaced. With a name and a
    // group of its own, the supervisor outlasts a signal meant for flowfleet's, and can clean up.
    let mut supervisor = Command::new("/proc/self/exe")
        .arg0("supervisor")
        .arg(SUPERVISE)
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(broken)?;
    let said = converse(&mut supervisor, order, cancel);
    let status = supervisor.wait().map_err(broken)?;

    match serde_json::Deserializer::from_slice(&said.map_err(broken)?)
        .into_iter()
        .map_while(Result::ok)
        .last()
    {
        Some(News::Solved(run)) => Ok(run.into()),
        Some(News::Failed(cause)) => Err(cause),
        unfinished => {
            if let Some(News::Started(group)) = unfinished
                && let Some(group) = Pid::from_raw(group)
            {
                // It may be gone already.
                let _ = kill_process_group(group, Signal::KILL);
            }
            Err(format!("the solver's supervisor ended early ({status})"))
        }
    }
}

/// Gives the order, and collects all that the supervisor says.
fn converse(supervisor: &mut Child, order: &Order, cancel: &AtomicBool) -> io::Result<Vec<u8>> {
    let pipes = supervisor.stdin.take().zip(supervisor.stdout.take());
    let (mut lifeline, mut news) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
    lifeline.write_all((serde_json::to_string(order)? + "\n").as_bytes())?;
    let (mut lifeline, mut said, mut chunk) = (Some(lifeline), Vec::new(), [0; 1 << 16]);
    loop {
        lifeline.take_if(|_| cancel.load(Ordering::Relaxed));
        if wait_for_any(&mut [PollFd::new(&news, PollFlags::IN)], CANCEL_CHECK_INTERVAL)? {
            match news.read(&mut chunk)? {
                0 => return Ok(said),
                count => said.extend_from_slice(&chunk[..count]),
            }
        }
    }
}

/// Whether any of `files` became ready in time.
fn wait_for_any(files: &mut [PollFd], patience: Duration) -> io::Result<bool> {
    match poll(files, Some(&patience.try_into().map_err(io::Error::other)?)) {
        Err(Errno::INTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}

impl From<Run> for Solution {
    fn from(Run { schedule, trace, iterations, stats, cpu_ms, wall_ms }: Run) -> Self {
        Self {
            schedule: wire::encode_schedule(&schedule),
            value: trace.last().map_or(0, |point| point.value),
            cpu_ms,
            wall_ms,
            iterations,
            trace: trace
                .iter()
                .map(|&TracePoint { cpu_ms, value }| proto::TracePoint { cpu_ms, value })
                .collect(),
            stats: serde_json::to_string(&stats).expect("flags are JSON"),
            ..Self::default()
        }
    }
}
