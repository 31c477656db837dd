//! A cancelled run ends soon, with a valid schedule or with none.

use std::{
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use cpu_time::ThreadTime;
use flowfleet_flowshop::uniform;
use flowfleet_solver::{Kernel, Limit, Request, SolveError};

use crate::{checked, fitting};

/// Even NEH needs many times the allowance on this instance, so a method that does not poll fails.
#[test]
fn cancelling_cuts_a_construction_short() {
    const ALLOWANCE: Duration = Duration::from_secs(2);
    let instance = uniform(30_000, 10, 1..=99, 1).unwrap();
    for factories in [1, 4] {
        let instance = instance.with_factories(factories).unwrap();
        for (method, objective) in fitting(factories) {
            let flag = AtomicBool::new(false);
            let request = Request::new(&instance, &method).objective(objective).kernel(Kernel::Scalar);
            let (wall, cpu) = (Instant::now(), ThreadTime::now());
            let (result, cancelled_at) = thread::scope(|scope| {
                let canceller = scope.spawn(|| {
                    thread::sleep(Duration::from_millis(25));
                    flag.store(true, Relaxed);
                    wall.elapsed()
                });
                (request.limit(Limit::CpuMs(60_000.0)).cancelled_by(&flag).solve(), canceller.join().unwrap())
            });
            assert!(cpu.elapsed() < cancelled_at + ALLOWANCE, "{method} went on for {:?}", cpu.elapsed());
            match result {
                Ok(outcome) => drop(checked(&outcome, &instance, objective, &method.to_string())),
                Err(error) => assert_eq!(error, SolveError::Cancelled, "{method}"),
            }
        }
    }
}

/// This also puts the values along a trace before the plain evaluator, not only the last.
#[test]
fn cancelling_at_an_improvement_keeps_the_best_schedule_so_far() {
    for factories in [1, 3] {
        let instance = uniform(40, 10, 1..=99, 1).unwrap().with_factories(factories).unwrap();
        for (method, objective) in fitting(factories) {
            let request = Request::new(&instance, &method).objective(objective).limit(Limit::Iterations(5));
            let whole = checked(&request.solve().unwrap(), &instance, objective, &method.to_string());
            for stop in 0..whole.values.len().min(8) {
                let (flag, seen) = (AtomicBool::new(false), AtomicUsize::new(0));
                let observer = |_| flag.store(seen.fetch_add(1, Relaxed) >= stop, Relaxed);
                let outcome = request.cancelled_by(&flag).observed_by(&observer).solve().unwrap();
                let part = checked(&outcome, &instance, objective, &format!("{method}, cancelled at {stop}"));
                assert!(outcome.cancelled && part.values[..=stop] == whole.values[..=stop], "{method}");
            }
        }
    }
}

#[test]
fn a_run_cancelled_beforehand_makes_no_iteration() {
    let (instance, flag) = (uniform(40, 10, 1..=99, 1).unwrap(), AtomicBool::new(true));
    for (method, objective) in fitting(1) {
        let request = Request::new(&instance, &method).objective(objective).limit(Limit::Iterations(50));
        match request.cancelled_by(&flag).solve() {
            Ok(outcome) => {
                let course = checked(&outcome, &instance, objective, &method.to_string());
                assert!(outcome.cancelled && course.iterations == 0, "{method}");
            }
            Err(error) => assert_eq!(error, SolveError::Cancelled, "{method}"),
        }
    }
}
