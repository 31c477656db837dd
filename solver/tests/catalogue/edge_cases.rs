//! Odd instances and extreme parameters, on every kernel and through replay.

use std::ops::RangeInclusive;

use flowfleet_flowshop::{Instance, Objective, Time, limits, uniform};
use flowfleet_solver::{Domain, Kernel, Limit, Method, Request, Setting};

use crate::{Course, checked, fitting};

fn edge_cases() -> Vec<(String, Instance)> {
    let cases: [(&str, usize, usize, RangeInclusive<Time>); 12] = [
        ("one operation", 1, 1, 1..=99),
        ("one job", 1, 4, 1..=99),
        ("two jobs", 2, 3, 1..=99),
        ("one machine", 7, 1, 1..=99),
        ("two machines", 8, 2, 1..=99),
        ("all times zero", 6, 3, 0..=0),
        ("many zeros", 11, 4, 0..=1),
        ("equal jobs", 9, 3, 5..=5),
        ("more jobs than lanes", 34, 3, 1..=99),
        ("at the edge of 16 bits", 12, 4, 4000..=4368),
        ("beyond 16 bits", 10, 4, 1..=70_000),
        ("beyond 32 bits", 10, 4, limits::TIME / 2..=limits::TIME),
    ];
    let with_factories = |(name, jobs, machines, times)| {
        let instance = uniform(jobs, machines, times, 1).unwrap();
        [1, 3, jobs + 2].map(|f| (format!("{name}, F = {f}"), instance.with_factories(f).unwrap()))
    };
    cases.into_iter().flat_map(with_factories).collect()
}

/// Runs `test` on every pair of an edge case and a method that fits it.
fn for_every_pair(mut test: impl FnMut(&Instance, &Method, Objective, &str)) {
    for (name, instance) in edge_cases() {
        for (method, objective) in fitting(instance.factories()) {
            test(&instance, &method, objective, &format!("{method} for {objective} on {name}"));
        }
    }
}

#[test]
fn every_kernel_takes_the_same_valid_course() {
    for_every_pair(|instance, method, objective, context| {
        for iterations in if method.algorithm().uses_clock { &[0, 3][..] } else { &[0] } {
            let request =
                Request::new(instance, method).objective(objective).limit(Limit::Iterations(*iterations));
            let on = |kernel| checked(&request.kernel(kernel).solve().unwrap(), instance, objective, context);
            let scalar = on(Kernel::Scalar);
            Kernel::available()
                .skip(1)
                .for_each(|kernel| assert_eq!(on(kernel), scalar, "{context}, {kernel}"));
        }
    });
}

/// Records a run on each kernel and replays it on the next.
fn replay(instance: &Instance, method: &Method, objective: Objective, ms: f64, context: &str) {
    let kernels: Vec<Kernel> = Kernel::available().collect();
    let request = Request::new(instance, method).objective(objective).seed(7).limit(Limit::CpuMs(ms));
    for (&first, &second) in kernels.iter().zip(kernels.iter().cycle().skip(1)) {
        let live = request.kernel(first).solve().unwrap();
        let replayed = request.kernel(second).replaying(&live.clock_log).solve().unwrap();
        let [expected, found] =
            [&live, &replayed].map(|outcome| checked(outcome, instance, objective, context));
        assert_eq!((found, replayed.clock_log), (expected, live.clock_log), "{context}, {first} on {second}");
    }
}

#[test]
fn edge_cases_replay_on_another_kernel() {
    for_every_pair(|instance, method, objective, context| replay(instance, method, objective, 0.3, context));
}

/// Here the limit falls inside constructions and local searches, not just between iterations.
#[test]
fn runs_that_end_at_any_point_replay_on_another_kernel() {
    for factories in [1, 2, 6] {
        let instance = uniform(90, 12, 1..=99, 1).unwrap().with_factories(factories).unwrap();
        for (method, objective) in fitting(factories).filter(|(method, _)| method.algorithm().uses_clock) {
            for ms in [0.0, 1.0, 8.0] {
                replay(&instance, &method, objective, ms, &format!("{method}, F = {factories}, {ms} ms"));
            }
        }
    }
}

#[test]
fn a_proof_of_optimality_is_never_beaten() {
    for (name, instance) in edge_cases() {
        for &objective in Objective::ALL {
            let methods = fitting(instance.factories()).filter(|(_, fits)| *fits == objective);
            let outcomes = methods.map(|(method, _)| {
                let iterations = if method.algorithm().name == "exact" { 20_000 } else { 3 };
                let request = Request::new(&instance, &method).objective(objective);
                (request.limit(Limit::Iterations(iterations)).solve().unwrap(), method)
            });
            let outcomes: Vec<_> = outcomes.collect();
            let least = outcomes.iter().map(|(outcome, _)| outcome.value).min().unwrap();
            for (outcome, method) in
                outcomes.iter().filter(|(outcome, _)| outcome.stats.contains_key("optimal"))
            {
                assert_eq!(outcome.value, least, "{method} for {objective} on {name}");
            }
        }
    }
}

#[test]
fn only_methods_that_declare_chance_depend_on_the_seed() {
    let instance = uniform(20, 6, 1..=99, 1).unwrap();
    for (method, objective) in fitting(1).filter(|(method, _)| !method.algorithm().uses_chance) {
        let request = Request::new(&instance, &method).objective(objective).limit(Limit::Iterations(3));
        let with =
            |seed| -> Course { checked(&request.seed(seed).solve().unwrap(), &instance, objective, "") };
        assert_eq!(with(1), with(2), "{method}");
    }
}

#[test]
fn every_parameter_works_at_both_ends_of_its_range() {
    for factories in [1, 3] {
        let instance = uniform(8, 3, 1..=99, 1).unwrap().with_factories(factories).unwrap();
        for (method, objective) in fitting(factories) {
            for parameter in method.algorithm().parameters {
                let settings = match parameter.domain {
                    // Without a clock, a large number of repeats would take as long as it says.
                    Domain::Integer { min, max, .. } if !method.algorithm().uses_clock => {
                        [min, max.min(1000)].map(Setting::Integer).to_vec()
                    }
                    Domain::Integer { min, max, .. } => [min, max].map(Setting::Integer).to_vec(),
                    Domain::Real { min, max, .. } => [min, max].map(Setting::Real).to_vec(),
                    Domain::Switch { default } => vec![Setting::Switch(!default)],
                    Domain::Choice { options, .. } => {
                        options.iter().map(|&word| Setting::Word(word.into())).collect()
                    }
                    other => panic!("no test knows the ends of {other:?}"),
                };
                for setting in settings {
                    let method = method.clone().with(parameter.name, &setting).unwrap();
                    let request =
                        Request::new(&instance, &method).objective(objective).limit(Limit::CpuMs(4.0));
                    checked(&request.solve().unwrap(), &instance, objective, &method.to_string());
                }
            }
        }
    }
}
