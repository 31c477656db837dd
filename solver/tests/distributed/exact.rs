//! `exact` against enumeration.

use flowfleet_flowshop::{Instance, Objective, Schedule, Value, evaluate, taillard, uniform};
use flowfleet_solver::{Kernel, Limit, Outcome, Request, Stat};

use crate::method;

pub fn exact(instance: &Instance, objective: Objective, iterations: u64) -> Outcome {
    let method = method("exact");
    let request = Request::new(instance, &method).objective(objective).limit(Limit::Iterations(iterations));
    let outcome = request.solve().unwrap();
    assert_eq!(evaluate(instance, &outcome.schedule).unwrap().of(objective), outcome.value);
    outcome
}

pub fn is_proven(outcome: &Outcome) -> bool {
    outcome.stats.get("optimal") == Some(&Stat::Flag(true))
}

/// The least value of all schedules that add `job` and the later jobs to `sequences`.
fn enumerate(instance: &Instance, objective: Objective, sequences: &mut [Vec<usize>], job: usize) -> Value {
    if job == instance.jobs() {
        return evaluate(instance, &Schedule::new(sequences.to_vec())).unwrap().of(objective);
    }
    let mut least = Value::MAX;
    for factory in 0..sequences.len() {
        for position in 0..=sequences[factory].len() {
            sequences[factory].insert(position, job);
            least = least.min(enumerate(instance, objective, sequences, job + 1));
            sequences[factory].remove(position);
        }
        if sequences[factory].is_empty() {
            break;
        }
    }
    least
}

/// Without its heuristic, so that the trees have to find the optimum as well as prove it.
#[test]
fn the_trees_find_and_prove_what_enumeration_finds() {
    let method = method("exact:warm_up=0");
    for seed in 0..360 {
        let draw = seed as usize;
        let (jobs, machines, factories) = (3 + draw % 5, 1 + draw / 5 % 6, 1 + draw / 30 % 4);
        let times = [1..=99, 0..=3, 1..=1_000_000_000][draw / 120].clone();
        let instance = uniform(jobs, machines, times, seed).unwrap().with_factories(factories).unwrap();
        for &objective in Objective::ALL {
            let optimum = enumerate(&instance, objective, &mut vec![Vec::new(); factories], 0);
            let request = Request::new(&instance, &method).objective(objective);
            let outcome = request.limit(Limit::Iterations(u64::MAX)).solve().unwrap();
            let value = evaluate(&instance, &outcome.schedule).unwrap().of(objective);
            assert_eq!(
                (outcome.value, value, is_proven(&outcome)),
                (optimum, optimum, true),
                "{objective}: {instance:?}"
            );
        }
    }
}

#[test]
fn the_optimum_does_not_depend_on_the_first_bound() {
    let method = method("exact:warm_up=0");
    for (seed, factories) in (0..24).zip((1..=4).cycle()) {
        let instance = uniform(11, 6, 1..=99, seed).unwrap().with_factories(factories).unwrap();
        for &objective in Objective::ALL {
            let request = Request::new(&instance, &method).objective(objective);
            let cold = request.limit(Limit::Iterations(u64::MAX)).solve().unwrap();
            assert_eq!(cold.value, exact(&instance, objective, u64::MAX).value, "{objective}: {instance:?}");
        }
    }
}

/// The least makespan of the jobs whose bits are set, in one factory.
fn alone(instance: &Instance, subset: usize) -> Value {
    let jobs = (0..instance.jobs()).filter(|job| subset >> job & 1 == 1);
    let rows: Vec<_> = jobs.map(|job| instance.times_of(job)).collect();
    exact(&Instance::from_rows(&rows).unwrap(), Objective::Makespan, u64::MAX).value
}

/// Two factories have a search of their own, which shares no bound with that for one.
#[test]
fn two_factories_get_the_best_of_all_splits_on_every_kernel() {
    let method = method("exact:warm_up=0");
    for seed in 0..24 {
        let (jobs, machines) = (8 + seed as usize % 3, [2, 7][seed as usize / 12]);
        let times = [1..=99, 0..=4, 1..=100_000, 1..=1_000_000_000][seed as usize % 4].clone();
        let instance = uniform(jobs, machines, times, seed).unwrap().with_factories(2).unwrap();
        let split = |first| alone(&instance, first).max(alone(&instance, !first));
        let optimum = (1..1 << (jobs - 1)).map(split).min().unwrap();
        let request = Request::new(&instance, &method).limit(Limit::Iterations(u64::MAX));
        let outcome = request.solve().unwrap();
        let value = evaluate(&instance, &outcome.schedule).unwrap().makespan;
        assert_eq!((outcome.value, value, is_proven(&outcome)), (optimum, optimum, true), "{instance:?}");
        for kernel in Kernel::available() {
            let again = request.kernel(kernel).solve().unwrap();
            assert_eq!((&again.schedule, again.iterations), (&outcome.schedule, outcome.iterations));
        }
    }
}

#[test]
fn published_optima_are_proven() {
    for (number, factories, optimum) in [(1, 1, 1278), (11, 1, 1582), (1, 2, 746)] {
        let instance = taillard(number).unwrap().with_factories(factories).unwrap();
        let outcome = exact(&instance, Objective::Makespan, u64::MAX);
        assert_eq!((outcome.value, is_proven(&outcome)), (optimum, true));
    }
}

#[test]
fn a_search_cut_short_claims_nothing() {
    let instance = uniform(10, 8, 1..=99, 1).unwrap();
    for factories in 1..=3 {
        let instance = instance.with_factories(factories).unwrap();
        for &objective in Objective::ALL {
            let needed = exact(&instance, objective, u64::MAX).iterations;
            assert!(is_proven(&exact(&instance, objective, needed)));
            for iterations in [0, 1, needed / 2, needed - 1] {
                assert!(!is_proven(&exact(&instance, objective, iterations)), "{objective}, {iterations}");
            }
        }
    }
}

#[test]
fn beyond_its_trees_it_still_improves_and_stops_at_a_lower_bound() {
    let instance = uniform(150, 4, 1..=99, 1).unwrap().with_factories(3).unwrap();
    let alike = uniform(150, 4, 7..=7, 1).unwrap().with_factories(3).unwrap();
    for &objective in Objective::ALL {
        let outcome = exact(&instance, objective, 200);
        assert!(outcome.value < outcome.trace[0].value && !is_proven(&outcome));
        assert!(is_proven(&exact(&alike, objective, u64::MAX)));
    }
}
