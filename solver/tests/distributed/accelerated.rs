//! On every kernel, each method takes the same course as its naive version.

use flowfleet_flowshop::{Instance, uniform};
use flowfleet_solver::{Kernel, Limit, Outcome, Request, Stat};

use crate::{
    method,
    naive::{self, Run},
    solve,
};

/// Jobs, machines and factories: from empty factories to those longer than any vector.
const SHAPES: [(usize, usize, usize); 10] = [
    (1, 3, 2),
    (3, 2, 5),
    (7, 1, 2),
    (9, 4, 1),
    (12, 3, 2),
    (17, 5, 3),
    (23, 4, 7),
    (30, 8, 4),
    (36, 5, 1),
    (70, 4, 2),
];

/// Usual times; ties and zeros; times that need 32-bit lanes; and times that need more.
fn instances() -> impl Iterator<Item = Instance> {
    [1..=99, 0..=2, 1..=60_000, 1..=1_000_000_000].into_iter().flat_map(|times| {
        SHAPES.into_iter().zip(1..).map(move |((jobs, machines, factories), seed)| {
            uniform(jobs, machines, times.clone(), seed).unwrap().with_factories(factories).unwrap()
        })
    })
}

fn compare_on(instance: &Instance, label: &str, iterations: u64, naive: impl Fn(&mut Run)) {
    let (method, seed) = (method(label), instance.jobs() as u64);
    let mut run = Run::new(instance, seed, iterations);
    naive(&mut run);
    for kernel in Kernel::available() {
        let request = Request::new(instance, &method).seed(seed).limit(Limit::Iterations(iterations));
        let outcome = request.kernel(kernel).solve().unwrap();
        let trace: Vec<_> = outcome.trace.iter().map(|point| point.value).collect();
        assert_eq!(
            (&trace, outcome.schedule.sequences()),
            (&run.trace, &run.best[..]),
            "{label} on {kernel}: {instance:?}"
        );
    }
}

fn compare(label: &str, iterations: u64, naive: impl Fn(&mut Run)) {
    instances().for_each(|instance| compare_on(&instance, label, iterations, &naive));
}

#[test]
fn neh_family() {
    for label in ["neh1", "neh2", "neh-d", "neh-f", "neh-df"] {
        compare(label, 0, |run| {
            naive::constructive::neh(run, label);
        });
    }
}

#[test]
fn matching_picks_the_assignment_that_branch_and_bound_would() {
    for seed in 0..300 {
        let factories = 2 + seed as usize % 7;
        let times = 0..=[1, 4, 99][seed as usize % 3];
        let instance = uniform(4 * factories + 1, 3, times, seed).unwrap().with_factories(factories).unwrap();
        compare_on(&instance, "neh-f", 0, |run| {
            naive::constructive::neh(run, "neh-f");
        });
    }
}

#[test]
fn neh_f_copes_with_more_factories_than_assignments_could_be_tried_for() {
    let instance = uniform(600, 5, 1..=99, 1).unwrap().with_factories(150).unwrap();
    assert!(solve(&instance, "neh-f", 0).value < solve(&instance, "neh1", 0).value);
}

#[test]
fn vnd() {
    for (label, by_sum) in [("vnd-a", false), ("vnd-b", true)] {
        compare(label, 0, |run| {
            let mut solution = naive::constructive::neh(run, "neh2");
            naive::constructive::vnd(run, &mut solution, by_sum);
        });
    }
}

#[test]
fn bsig_with_and_without_its_bound() {
    compare("bsig", 25, |run| naive::bsig::bsig(run, 5, 0.4, 20));
    compare("bsig:bound=false", 25, |run| naive::bsig::bsig(run, 5, 0.4, 20));
    compare("bsig:d=2,temperature=3,swap_limit=5", 25, |run| naive::bsig::bsig(run, 2, 3.0, 5));
}

#[test]
fn bsig_counts_the_factories_that_its_bound_discards() {
    let instance = uniform(50, 5, 1..=99, 1).unwrap().with_factories(4).unwrap();
    let count = |outcome: &Outcome, name: &str| match outcome.stats[name] {
        Stat::Count(count) => count,
        other => panic!("{name} is {other:?}"),
    };
    let (bounded, unbounded) = (solve(&instance, "bsig", 50), solve(&instance, "bsig:bound=false", 50));
    assert_eq!(count(&bounded, "considered"), count(&unbounded, "considered"));
    assert!((1..count(&bounded, "considered")).contains(&count(&bounded, "discarded")));
    assert_eq!(count(&unbounded, "discarded"), 0);
}

#[test]
fn mig() {
    compare("mig", 200, |run| naive::greedy::mig(run, (2, 7), 5.0, 0.9, 1000));
    let label = "mig:d_min=1,d_max=3,temperature=50,cooling=0.5,period=20";
    compare(label, 200, |run| naive::greedy::mig(run, (1, 3), 50.0, 0.5, 20));
}

#[test]
fn ig1s_and_ig2s() {
    compare("ig1s", 40, |run| naive::greedy::ig(run, 5, 0.2, 1.0, 0));
    compare("ig2s", 60, |run| naive::greedy::ig(run, 5, 0.2, 0.95, 6));
    compare("ig2s:d=2,temperature=1,rho=0,d2=3", 40, |run| naive::greedy::ig(run, 2, 1.0, 0.0, 3));
}

#[test]
fn hga() {
    compare("hga", 5, |run| naive::gao_chen::hga(run, 20, 0.1));
    compare("hga:population=5,mutation=0.8", 8, |run| naive::gao_chen::hga(run, 5, 0.8));
}

#[test]
fn ts() {
    compare("ts", 15, |run| naive::gao_chen::ts(run, 20, 7));
    compare("ts:candidates=4,tenure=2", 15, |run| naive::gao_chen::ts(run, 4, 2));
}

#[test]
fn eda() {
    compare("eda", 3, |run| naive::eda::eda(run, 150, 15, 0.1, 200));
    compare("eda:population=12,elite=0.25,alpha=0.5,rounds=3", 30, |run| naive::eda::eda(run, 12, 3, 0.5, 3));
}

#[test]
fn ss() {
    compare("ss", 1, |run| naive::scatter::ss(run, (10, 10), 0.1, 40, 25));
    compare("ss:b=3,l=2,p=0.4,a=1,pool=4", 6, |run| naive::scatter::ss(run, (3, 2), 0.4, 1, 4));
}
