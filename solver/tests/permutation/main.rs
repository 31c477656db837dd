//! The one-factory methods against published figures and against naive versions of themselves.

mod agreement;
mod naive;
mod published;

use flowfleet_flowshop::{Instance, Objective, evaluate};
use flowfleet_solver::{Kernel, Limit, Method, Outcome, Request};

/// Solves with seed 1, and checks the value against the plain evaluator.
fn solve_on(kernel: Kernel, instance: &Instance, label: &str, objective: Objective, limit: Limit) -> Outcome {
    let method: Method = label.parse().unwrap();
    let outcome =
        Request::new(instance, &method).objective(objective).limit(limit).kernel(kernel).solve().unwrap();
    assert_eq!(evaluate(instance, &outcome.schedule).unwrap().of(objective), outcome.value, "{label}");
    outcome
}
