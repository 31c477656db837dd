//! Every accelerated method gives the schedule of its naive version, on every kernel.

use flowfleet_flowshop::{
    Instance, Job,
    Objective::{self, Flowtime, Makespan},
    Time, uniform,
};
use flowfleet_solver::{Kernel, Limit, Method, Request, Stat, catalogue};

use crate::{naive, solve_on};

/// Times that vanish, tie, or need each lane size.
fn instances(shapes: &[(usize, usize)]) -> impl Iterator<Item = Instance> {
    let longest: [Time; 5] = [0, 3, 99, 100_000, 1_000_000_000];
    shapes.iter().flat_map(move |&(jobs, machines)| {
        longest.map(|longest| uniform(jobs, machines, 0..=longest, jobs as u64).unwrap())
    })
}

/// One job, one machine, and more jobs than a vector has lanes.
const SHAPES: &[(usize, usize)] = &[(1, 3), (2, 2), (3, 4), (7, 1), (11, 6), (18, 3), (35, 4)];

fn check(instance: &Instance, label: &str, objective: Objective, limit: Limit, expected: &[Job]) {
    for kernel in Kernel::available() {
        let outcome = solve_on(kernel, instance, label, objective, limit);
        assert_eq!(outcome.schedule.sequences(), [expected], "{label} on {kernel}, {instance:?}");
    }
}

#[test]
fn flowtime_heuristics() {
    let defaults =
        catalogue().filter(|method| method.fits(Flowtime, 1) && method.one_factory && !method.uses_clock);
    let names: Vec<&str> = defaults.map(|method| method.name).collect();
    assert_eq!(names.len(), 20);
    for instance in instances(SHAPES) {
        let starts = (instance.jobs() / instance.machines()).max(1);
        for name in &names {
            check(&instance, name, Flowtime, Limit::None, &naive::flowtime(&instance, name, starts, 20));
        }
        check(
            &instance,
            "ech2:x=5,rounds=1",
            Flowtime,
            Limit::None,
            &naive::flowtime(&instance, "ech2", 5, 1),
        );
    }
}

#[test]
fn makespan_constructions() {
    for instance in instances(SHAPES) {
        for label in ["neh", "neh-last", "neh-ff", "sg", "sg-job1", "sg-all", "sg-random:runs=4"] {
            // With equal times every pair ties, which takes the naive version too long.
            if label != "sg-all" || instance.jobs() < 12 {
                check(&instance, label, Makespan, Limit::None, &naive::construction(&instance, label));
            }
        }
    }
}

#[test]
fn iterated_greedy() {
    let rs = naive::Greedy { removed: 4, temperature: 0.4, idle_ties: false, search: true, partial: false };
    let variants = [
        ("ig-rs", rs),
        ("ig-rs:local_search=off,d=9", naive::Greedy { removed: 9, search: false, ..rs }),
        ("ig-rs:tie_breaking=on,temperature=5", naive::Greedy { temperature: 5.0, idle_ties: true, ..rs }),
        (
            "ig-partial",
            naive::Greedy { removed: 2, temperature: 0.7, idle_ties: true, search: true, partial: true },
        ),
    ];
    for instance in instances(SHAPES) {
        for (label, variant) in variants {
            check(&instance, label, Makespan, Limit::Iterations(25), &variant.run(&instance, 25));
        }
    }
}

const BEAMS: [(&str, Objective); 3] = [("ibs", Flowtime), ("ibs", Makespan), ("ibs:guide=gap", Makespan)];

#[test]
fn beam_search() {
    for instance in instances(SHAPES).chain(instances(&[(70, 5)])) {
        for (label, objective) in BEAMS {
            let expected = naive::ibs(&instance, objective, label.ends_with("gap"), 5);
            check(&instance, label, objective, Limit::Iterations(5), &expected);
        }
    }
}

#[test]
fn beam_search_proves_true_optima() {
    for instance in instances(&[(1, 1), (4, 3), (7, 2), (8, 5)]) {
        for (label, objective) in BEAMS {
            let outcome = solve_on(Kernel::best(), &instance, label, objective, Limit::Iterations(20));
            assert_eq!(outcome.stats.get("optimal"), Some(&Stat::Flag(true)));
            assert_eq!(outcome.value, naive::optimum(&instance, objective));
        }
    }
}

#[test]
fn johnsons_rule_is_optimal_for_two_machines() {
    for instance in instances(&[(5, 2), (8, 2)]) {
        for label in ["johnson", "cds", "ch"] {
            let outcome = solve_on(Kernel::best(), &instance, label, Makespan, Limit::None);
            assert_eq!(outcome.value, naive::optimum(&instance, Makespan));
        }
    }
}

#[test]
fn timed_runs_make_the_same_checks_on_every_kernel() {
    let instance = uniform(70, 8, 1..=99, 1).unwrap();
    for (label, objective) in BEAMS.into_iter().chain([("ig-rs", Makespan), ("ig-partial", Makespan)]) {
        let method: Method = label.parse().unwrap();
        let request = Request::new(&instance, &method).objective(objective).limit(Limit::CpuMs(15.0));
        let live = request.solve().unwrap();
        for kernel in Kernel::available() {
            let replay = request.kernel(kernel).replaying(&live.clock_log).solve().unwrap();
            assert_eq!(
                (&replay.schedule, replay.iterations, &replay.clock_log),
                (&live.schedule, live.iterations, &live.clock_log),
                "{label} on {kernel}"
            );
        }
    }
}
