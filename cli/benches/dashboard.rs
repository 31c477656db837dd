//! How long a campaign of 43,200 short tasks takes on all cores, with and without an open dashboard.
//!
//!     cargo bench -p flowfleet --bench dashboard
//!
//! The page is played by its requests, since the browser usually runs on another machine.

#[path = "../tests/support/mod.rs"]
mod support;

use std::{
    process::ExitCode,
    thread,
    time::{Duration, Instant},
};

use support::Lab;

const ROUNDS: usize = 3;
const MOST_RATIO: f64 = 1.02;
const CAMPAIGN: &str = "instances = 'dpfsp-large'\nalgorithms = ['bsig', 'mig', 'ig1s', 'ig2s']\n\
                        seeds = 5\ncpu_ms = [0.25, 0.5, 1]";
const POLLED: [&str; 3] = ["status?", "means?campaign=bench&", "runs?campaign=bench&"];

fn seconds(is_watched: bool) -> f64 {
    let lab = Lab::new();
    lab.campaign("bench", CAMPAIGN);
    let start = Instant::now();
    let mut run = lab.spawn("run bench.toml --dashboard 0");
    run.await_log("tasks");
    let log = run.log();
    let link = log.split_whitespace().find(|word| word.starts_with("http://")).unwrap();
    let (mut due, mut answers) = (start, 0);
    while run.is_running() {
        if is_watched && Instant::now() >= due {
            let ask = |request| minreq::get(link.replace('?', &format!("api/{request}"))).send();
            answers +=
                POLLED.into_iter().flat_map(ask).filter(|response| response.status_code == 200).count();
            due = Instant::now() + Duration::from_secs(1);
        }
        thread::sleep(Duration::from_millis(10));
    }
    let seconds = start.elapsed().as_secs_f64();
    run.wait().expect(0);
    assert_eq!(is_watched, answers > POLLED.len(), "the dashboard must have answered");
    seconds
}

fn main() -> ExitCode {
    let (mut closed, mut open) = (f64::INFINITY, f64::INFINITY);
    for round in 1..=ROUNDS {
        let [without, with] = [false, true].map(seconds);
        println!("round {round}: {without:.2} s closed, {with:.2} s open");
        (closed, open) = (closed.min(without), open.min(with));
    }
    println!("the best time with an open dashboard is {:.3} times the best without", open / closed);
    if open / closed < MOST_RATIO { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
