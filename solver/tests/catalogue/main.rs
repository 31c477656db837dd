//! What every algorithm must do. A new entry of the catalogue is tested here without further ado.

mod cancellation;
mod courses;
mod edge_cases;
mod manual;
mod sources;

use std::{env, fs, path::Path};

use flowfleet_flowshop::{Instance, Objective, Schedule, Value, evaluate, lower_bound};
use flowfleet_solver::{Method, Outcome, Stats, catalogue};

/// Every algorithm with every objective that it takes for this many factories.
fn fitting(factories: usize) -> impl Iterator<Item = (Method, Objective)> {
    catalogue().flat_map(move |algorithm| {
        let objectives =
            Objective::ALL.iter().filter(move |&&objective| algorithm.fits(objective, factories));
        objectives.map(move |&objective| (Method::new(algorithm), objective))
    })
}

/// All of an outcome that may depend on neither the kernel nor the machine.
#[derive(Debug, PartialEq)]
struct Course {
    schedule: Schedule,
    values: Vec<Value>,
    iterations: u64,
    stats: Stats,
}

/// Holds an outcome to the plain evaluator.
fn checked(outcome: &Outcome, instance: &Instance, objective: Objective, context: &str) -> Course {
    let evaluation =
        evaluate(instance, &outcome.schedule).unwrap_or_else(|error| panic!("{context}: {error}"));
    let values: Vec<Value> = outcome.trace.iter().map(|point| point.value).collect();
    assert_eq!(evaluation.of(objective), outcome.value, "{context}");
    assert_eq!(outcome.schedule.sequences().len(), instance.factories(), "{context}");
    assert!(outcome.value >= lower_bound(instance, objective), "{context}");
    assert!(
        values.is_sorted_by(|a, b| a > b) && values.last() == Some(&outcome.value),
        "{context}: {values:?}"
    );
    assert!(outcome.trace.iter().map(|point| point.cpu_ms).chain([outcome.cpu_ms]).is_sorted(), "{context}");
    let Outcome { schedule, iterations, stats, .. } = outcome.clone();
    Course { schedule, values, iterations, stats }
}

/// A file's text, by its path from this crate's folder.
fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        .replace("\r\n", "\n")
}

/// Fails unless a generated file is current; with `BLESS=1`, makes it so.
fn assert_current(path: &str, expected: &str) {
    if env::var_os("BLESS").is_some() {
        fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), expected).unwrap();
    }
    assert!(
        read(path) == expected,
        "{path} is stale: run `BLESS=1 cargo test -p flowfleet-solver --test catalogue`"
    );
}
