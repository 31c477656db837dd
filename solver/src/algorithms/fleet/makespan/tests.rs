use flowfleet_flowshop::{Instance, Objective, best_known, evaluate, taillard, uniform};

use crate::{Kernel, Limit, Method, Outcome, Request, Stat};

fn solve(instance: &Instance, label: &str, iterations: u64) -> Outcome {
    let method: Method = label.parse().unwrap();
    let outcome = Request::new(instance, &method).limit(Limit::Iterations(iterations)).solve().unwrap();
    assert_eq!(evaluate(instance, &outcome.schedule).unwrap().makespan, outcome.value);
    outcome
}

#[test]
fn any_shape_and_scale_replays_on_every_kernel() {
    let method = Method::named("fleet").unwrap();
    for (jobs, machines, factories) in
        [(12, 1, 2), (14, 4, 12), (30, 3, 40), (45, 8, 1), (50, 4, 7), (140, 6, 2)]
    {
        for times in [0..=1, 40..=60, 1..=99, 0..=600, 1000..=1010, 0..=100_000, 0..=1_000_000_000] {
            let instance = uniform(jobs, machines, times, 1).unwrap().with_factories(factories).unwrap();
            for limit in [Limit::Iterations(0), Limit::Iterations(40), Limit::CpuMs(2.0)] {
                let request = Request::new(&instance, &method).limit(limit);
                let live = request.solve().unwrap();
                assert_eq!(evaluate(&instance, &live.schedule).unwrap().makespan, live.value);
                for kernel in Kernel::available() {
                    let replay = request.kernel(kernel).replaying(&live.clock_log).solve().unwrap();
                    assert_eq!((&replay.schedule, &replay.clock_log), (&live.schedule, &live.clock_log));
                }
            }
        }
    }
}

#[test]
fn it_stops_at_the_optimum_that_branch_and_bound_proves() {
    for (jobs, machines, factories) in [(9, 5, 1), (10, 4, 2), (14, 5, 4), (16, 3, 1)] {
        let instance = uniform(jobs, machines, 1..=99, 2).unwrap().with_factories(factories).unwrap();
        let outcome = solve(&instance, "fleet", 10_000_000);
        assert_eq!(outcome.stats.get("optimal"), Some(&Stat::Flag(true)));
        assert_eq!(outcome.value, solve(&instance, "exact", u64::MAX).value);
        assert!(outcome.iterations < 1_000_000);
    }
}

/// Annealing alone seldom finds this optimum.
#[test]
fn two_factories_hand_over_to_a_proof_if_there_is_time() {
    let instance = taillard(1).unwrap().with_factories(2).unwrap();
    let (ample, scarce) = (solve(&instance, "fleet", 100_000), solve(&instance, "fleet", 1000));
    assert_eq!((ample.value, ample.stats.get("optimal")), (746, Some(&Stat::Flag(true))));
    assert_eq!((scarce.iterations, scarce.stats.get("optimal")), (1000, None));
}

/// The plain sum of makespans is least with few factories in use, and a search that follows it ends at NEH2.
#[test]
fn short_factories_stay_level() {
    for number in 41..=46 {
        let instance = taillard(number).unwrap().with_factories(7).unwrap();
        let known = best_known(&instance, Objective::Makespan).unwrap();
        let annealed = solve(&instance, "fleet", 500).value;
        assert!(annealed * 100 < known * 102, "ta{number}: {annealed} against {known}");
    }
}

#[test]
fn the_unit_of_time_hardly_matters() {
    let instance = taillard(51).unwrap();
    let value = |factor: u32| {
        let times = instance.times().iter().map(|time| time * factor).collect();
        let scaled = Instance::from_job_major(50, 20, times).unwrap().with_factories(4).unwrap();
        solve(&scaled, "fleet", 1000).value as f64 / f64::from(factor)
    };
    for factor in [7, 1000, 10_000_000] {
        assert!((value(factor) / value(1) - 1.0).abs() < 0.01);
    }
}

/// Long enough for rivals on 40 jobs, and for many fresh starts on 24.
#[test]
fn rivals_and_fresh_starts_replay_on_every_kernel() {
    let method = Method::named("fleet").unwrap();
    for jobs in [24, 40] {
        let instance = uniform(jobs, 6, 1..=99, 3).unwrap().with_factories(3).unwrap();
        let request = Request::new(&instance, &method).limit(Limit::Iterations(1000));
        let first = request.solve().unwrap();
        assert_eq!(
            (evaluate(&instance, &first.schedule).unwrap().makespan, first.iterations),
            (first.value, 1000)
        );
        for kernel in Kernel::available() {
            assert_eq!(request.kernel(kernel).solve().unwrap().schedule, first.schedule);
        }
    }
}

/// Too long for the tree and too small for a long annealing.
#[test]
fn a_dozen_jobs_in_two_factories_reach_their_optimum() {
    for (jobs, seed) in [11, 12, 13, 14].into_iter().zip(1..) {
        let instance = uniform(jobs, 8, 1..=99, seed).unwrap().with_factories(2).unwrap();
        assert_eq!(solve(&instance, "fleet", 1000).value, solve(&instance, "exact", u64::MAX).value);
    }
}
