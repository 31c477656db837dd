//! Stored runs replay only while an algorithm keeps its course, so a new course needs a new revision.

use std::{collections::BTreeMap, iter};

use flowfleet_flowshop::{Objective, Value, uniform};
use flowfleet_solver::{Algorithm, Domain, Limit, Method, Request, Setting, catalogue};

use crate::{assert_current, checked, read};

const PINS: &str = "tests/catalogue/courses.txt";
const HEADER: &str =
    "# Method, revision and objective: the values of some fixed runs, and a digest of their courses.\n";

/// Jobs, machines, factories and iterations.
const RUNS: [(usize, usize, usize, u64); 7] = [
    (9, 8, 1, 40),
    (35, 10, 1, 6),
    (10, 8, 3, 250),
    (24, 10, 4, 45),
    (70, 10, 2, 6),
    (50, 5, 6, 6),
    (56, 12, 2, 120),
];

/// FNV-1a, since the standard library's hashes may change.
fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xCBF2_9CE4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

/// The defaults, and one change at a time to reach the code that those use little or not at all.
fn variants(algorithm: &'static Algorithm) -> Vec<Method> {
    let changed = algorithm.parameters.iter().filter_map(|parameter| {
        let setting = match parameter.domain {
            Domain::Real { default, min, .. } => Setting::Real(default.midpoint(min)),
            Domain::Switch { default } => Setting::Switch(!default),
            Domain::Choice { options, .. } => Setting::Word(options[options.len() - 1].to_owned()),
            _ => return None,
        };
        Some(Method::new(algorithm).with(parameter.name, &setting).unwrap())
    });
    iter::once(Method::new(algorithm)).chain(changed).collect()
}

fn fingerprint(method: &Method, objective: Objective) -> String {
    let (algorithm, mut values, mut courses) = (method.algorithm(), Vec::<Value>::new(), String::new());
    for (jobs, machines, factories, iterations) in
        RUNS.into_iter().filter(|run| algorithm.fits(objective, run.2))
    {
        let instance = uniform(jobs, machines, 1..=99, 1).unwrap().with_factories(factories).unwrap();
        let request =
            Request::new(&instance, method).objective(objective).limit(Limit::Iterations(iterations));
        let outcome = request.solve().unwrap();
        let course = checked(&outcome, &instance, objective, algorithm.name);
        values.push(outcome.value);
        courses += &serde_json::to_string(&(course.schedule, course.values, course.iterations)).unwrap();
    }
    format!("{values:?} {:016x}", digest(&courses))
}

#[test]
fn a_revision_keeps_its_course() {
    let pins = read(PINS);
    let pins: BTreeMap<&str, &str> = pins.lines().filter_map(|line| line.split_once(": ")).collect();
    let (mut current, mut changed) = (HEADER.to_owned(), Vec::new());
    for method in catalogue().flat_map(variants) {
        for &objective in method.algorithm().objectives {
            let key = format!("{method} {} {objective}", method.algorithm().revision);
            let found = fingerprint(&method, objective);
            if pins.get(key.as_str()).is_some_and(|&pinned| pinned != found) {
                changed.push(key.clone());
            }
            current += &format!("{key}: {found}\n");
        }
    }
    assert!(changed.is_empty(), "these took another course, so raise their revisions: {changed:?}");
    assert_current(PINS, &current);
}
