//! The time of a full HTML report on 43,200 runs, and on ten times as many instances.
//!
//!     cargo bench -p flowfleet-report --bench report

#[path = "../tests/report/fixture.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod fixture;

use std::{process::ExitCode, time::Instant};

use fixture::{Experiment, Method};
use flowfleet_report::{Format, Options, render};
use rusqlite::Connection;

const MOST_SECONDS: f64 = 2.0;
/// Linear, with room for the logarithm of sorting and for caches.
const MOST_GROWTH: f64 = 12.0;

/// The best of three reports, each on a new connection to a file.
fn seconds(instances: usize, at_limits: &[f64]) -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bench.db");
    let methods = ["a", "b", "c", "d"].map(Method::search).to_vec();
    let experiment = Experiment {
        limits: vec![0.5, 1.0, 2.0],
        seeds: 5,
        trace_points: 25,
        ..Experiment::new(instances, methods)
    };
    experiment
        .store(Connection::open(&path).unwrap(), |task| Some(995 + task.noise(40) + 5 * task.method as i64));

    [&[], at_limits].map(|at_limits| {
        let mut options = Options::default();
        (options.format, options.at_limits) = (Format::Html, at_limits.to_vec());
        let once = |_| {
            let start = Instant::now();
            std::hint::black_box(render(&Connection::open(&path).unwrap(), "test", &options).unwrap());
            start.elapsed().as_secs_f64()
        };
        (0..3).map(once).fold(f64::INFINITY, f64::min)
    })
}

fn main() -> ExitCode {
    println!("   runs  HTML report  with --at-t 0.25");
    let [small, large] = [720, 7200].map(|instances| {
        let [full, from_traces] = seconds(instances, &[0.25]);
        println!("{:7}  {full:9.3} s  {from_traces:14.3} s", instances * 60);
        full
    });
    println!("ten times the runs take {:.1} times as long", large / small);
    if small < MOST_SECONDS && large / small < MOST_GROWTH { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
