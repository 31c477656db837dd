//! The methods for several factories, against published figures, naive versions and enumeration.

mod accelerated;
mod exact;
mod naive;
mod small_set;
mod vectors;

use flowfleet_flowshop::Instance;
use flowfleet_solver::{Limit, Method, Outcome, Request};

fn method(label: &str) -> Method {
    label.parse().unwrap()
}

fn solve(instance: &Instance, label: &str, iterations: u64) -> Outcome {
    Request::new(instance, &method(label)).limit(Limit::Iterations(iterations)).solve().unwrap()
}
