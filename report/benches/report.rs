//! The time of a full HTML report on 43,200 runs, and on ten times as many instances.
//!
//!     cargo bench -p flowfleet-report --bench report

#[path = "../tests/report/fixture.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod fixture;

use std::{hint::black_box, path::Path, process::ExitCode, time::Instant};

use cpu_time::ProcessTime;
use fixture::{Experiment, Method, Task};
use flowfleet_report::{Format, Options, render};
use rusqlite::Connection;

const MOST_SECONDS: f64 = 2.0;
/// Linear, with room for the logarithm of sorting and for caches.
const MOST_GROWTH: f64 = 12.0;

/// Seconds by the wall clock and of CPU.
type Timing = (f64, f64);

fn store(path: &Path, instances: usize) {
    let methods = ["a", "b", "c", "d"].map(Method::search).to_vec();
    let (limits, usual) = (vec![0.5, 1.0, 2.0], Experiment::new(instances, methods));
    let value = |task: Task| Some(995 + task.noise(40) + 5 * task.method as i64);
    Experiment { limits, seeds: 5, trace_points: 25, ..usual }.store(Connection::open(path).unwrap(), value);
}

/// The best of three reports, each on a new connection.
fn time(path: &Path, at_limits: &[f64]) -> Timing {
    let mut options = Options::default();
    (options.format, options.at_limits) = (Format::Html, at_limits.to_vec());
    let once = |_| {
        let (wall, cpu) = (Instant::now(), ProcessTime::now());
        black_box(render(&Connection::open(path).unwrap(), "test", &options).unwrap());
        (wall.elapsed().as_secs_f64(), cpu.elapsed().as_secs_f64())
    };
    (0..3).map(once).reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap()
}

fn main() -> ExitCode {
    let shown = |(wall, cpu): Timing| format!("{wall:.3} s ({cpu:.3} s of CPU)");
    let [small, large] = [720, 7200].map(|instances| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bench.db");
        store(&path, instances);
        let (full, from_traces) = (time(&path, &[]), time(&path, &[0.25]));
        println!("{:6} runs: {}; with --at-t 0.25, {}", instances * 60, shown(full), shown(from_traces));
        full
    });
    let growth = large.1 / small.1;
    println!("ten times the runs take {growth:.1} times the CPU time");
    if small.0 < MOST_SECONDS && growth < MOST_GROWTH { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
