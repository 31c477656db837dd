//! Campaigns end to end, with real processes, SQLite and gRPC.

#![cfg(target_os = "linux")]

mod chaos;
mod database;
mod disks;
mod editing;
mod network;
mod puppet;
mod results;
mod running;
mod security;
mod sql;
mod steering;
#[path = "../support/mod.rs"]
mod support;

use support::Lab;

/// Two tasks that take no time.
const TINY: &str = "instances = ['ta001_2', 'ta002_2']\nalgorithms = 'neh2'";

/// `tasks` runs of `cpu_ms` each.
fn timed(tasks: u32, cpu_ms: u32) -> String {
    format!("instances = 'ta001_2'\nalgorithms = 'bsig'\nseeds = {tasks}\ncpu_ms = {cpu_ms}")
}

/// A lab with the campaign `c` in `c.toml`.
fn lab_with(keys: &str) -> Lab {
    let lab = Lab::new();
    lab.campaign("c", keys);
    lab
}

/// Every stored run, in a form that shows any change to it.
fn stored(lab: &Lab) -> Vec<String> {
    lab.column(
        "SELECT json_array(run_id, task_id, value, cpu_ms, finished_at, schedule) FROM runs ORDER BY run_id",
    )
}

#[track_caller]
fn assert_one_result_each(lab: &Lab, tasks: i64) {
    let counts = ["tasks", "tasks WHERE state = 'done'", "runs", "(SELECT DISTINCT task_id FROM runs)"];
    assert_eq!(counts.map(|rows| lab.count(rows)), [tasks; 4]);
    assert_eq!(lab.column::<i64>("SELECT sum(done) FROM campaigns"), [tasks]);
}
