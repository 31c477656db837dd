//! The small instances of Naderi and Ruiz, with the optima that Gogos (2023) proved.

use std::fs;

use flowfleet_flowshop::{Instance, Objective, Time, Value};
use serde::Deserialize;

use crate::{
    exact::{exact, is_proven},
    solve,
};

#[derive(Deserialize)]
struct Solved {
    name: String,
    factories: usize,
    times: Vec<Vec<Time>>,
    optimum: Value,
}

fn small_set() -> Vec<(Instance, Solved)> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/dpfsp-small.jsonl");
    let read = |line| {
        let solved: Solved = serde_json::from_str(line).unwrap();
        (Instance::from_rows(&solved.times).unwrap().with_factories(solved.factories).unwrap(), solved)
    };
    let text = fs::read_to_string(path).unwrap();
    let set: Vec<_> = text.lines().map(read).collect();
    assert_eq!(set.len(), 336);
    set
}

#[test]
#[ignore = "needs ../shared"]
fn exact_proves_every_optimum() {
    for (instance, Solved { name, optimum, .. }) in small_set() {
        let outcome = exact(&instance, Objective::Makespan, u64::MAX);
        assert_eq!((outcome.value, is_proven(&outcome)), (optimum, true), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn bsig_and_ig2s_reach_97_percent_of_the_optima() {
    let set = small_set();
    for label in ["bsig", "ig2s"] {
        let reached =
            set.iter().filter(|(instance, solved)| solve(instance, label, 3000).value == solved.optimum);
        let reached = reached.count();
        assert!(100 * reached >= 97 * set.len(), "{label} reached {reached}");
    }
}
