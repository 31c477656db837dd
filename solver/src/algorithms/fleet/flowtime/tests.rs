use flowfleet_flowshop::{Instance, Objective::Flowtime, best_known, evaluate, taillard, uniform};

use crate::{Kernel, Limit, Method, Outcome, Request, Stat};

fn solve(instance: &Instance, method: &Method, limit: Limit, kernel: Kernel) -> Outcome {
    let outcome =
        Request::new(instance, method).objective(Flowtime).limit(limit).kernel(kernel).solve().unwrap();
    assert_eq!(evaluate(instance, &outcome.schedule).unwrap().flowtime, outcome.value);
    outcome
}

fn run(instance: &Instance, iterations: u64) -> Outcome {
    solve(instance, &Method::named("fleet").unwrap(), Limit::Iterations(iterations), Kernel::best())
}

#[test]
fn any_shape_and_scale_replays_on_every_kernel() {
    let method = Method::named("fleet").unwrap();
    for (jobs, machines, factories) in
        [(1, 1, 1), (2, 3, 5), (7, 1, 2), (13, 4, 12), (40, 5, 1), (45, 3, 2), (70, 6, 7)]
    {
        for longest in [0, 1, 99, 100_000, 1_000_000_000] {
            let instance =
                uniform(jobs, machines, 0..=longest, 1).unwrap().with_factories(factories).unwrap();
            for limit in [Limit::Iterations(0), Limit::Iterations(30), Limit::CpuMs(4.0)] {
                let live = solve(&instance, &method, limit, Kernel::best());
                for kernel in Kernel::available() {
                    let request =
                        Request::new(&instance, &method).objective(Flowtime).limit(limit).kernel(kernel);
                    let replay = request.replaying(&live.clock_log).solve().unwrap();
                    assert_eq!((&replay.schedule, &replay.clock_log), (&live.schedule, &live.clock_log));
                }
            }
        }
    }
}

#[test]
fn small_instances_end_at_the_optimum_that_branch_and_bound_proves() {
    let exact = Method::named("exact").unwrap();
    for (jobs, machines, factories) in [(9, 5, 1), (11, 4, 1), (11, 3, 2), (12, 4, 3)] {
        let instance = uniform(jobs, machines, 1..=99, 2).unwrap().with_factories(factories).unwrap();
        let proof = solve(&instance, &exact, Limit::Iterations(u64::MAX), Kernel::best());
        assert_eq!(run(&instance, 2000).value, proof.value);
    }
}

#[test]
fn it_stops_once_the_optimum_is_proven() {
    // By the lower bound with one machine or a factory for each job, and else by branch and bound.
    for (jobs, machines, factories) in [(200, 1, 3), (9, 4, 9), (8, 4, 1), (8, 4, 2)] {
        let instance = uniform(jobs, machines, 1..=99, 3).unwrap().with_factories(factories).unwrap();
        let outcome = run(&instance, 100_000);
        assert_eq!(outcome.stats.get("optimal"), Some(&Stat::Flag(true)));
        assert!(outcome.iterations < 50_000);
    }
    assert!(run(&taillard(1).unwrap(), 100).stats.is_empty());
}

#[test]
fn a_short_run_comes_close_to_the_best_known_value() {
    for number in [37, 67, 77] {
        let instance = taillard(number).unwrap();
        let (found, best) = (run(&instance, 2000).value, best_known(&instance, Flowtime).unwrap());
        assert!(found * 1000 < best * 1006, "ta{number}: {found} against {best}");
    }
}
