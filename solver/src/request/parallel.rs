//! Independent searches on several threads. They share nothing, so a run limited by iterations gives
//! the same value every time.

use std::{
    num::NonZeroUsize,
    panic,
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use flowfleet_flowshop::Value;

use super::{Outcome, Request, SolveError};
use crate::{Chance, ClockLog, TracePoint, search::OPTIMAL};

/// How often the caller's cancellation is passed on.
const POLL: Duration = Duration::from_millis(10);

pub(super) fn solve(request: Request) -> Result<Outcome, SolveError> {
    let (stop, best) = (AtomicBool::new(false), AtomicU64::new(Value::MAX));
    let observer = |point: TracePoint| {
        if let Some(observer) =
            request.observer.filter(|_| point.value < best.fetch_min(point.value, Relaxed))
        {
            observer(point);
        }
    };
    let cancelled = || request.cancel.is_some_and(|flag| flag.load(Relaxed));
    let single = request.threads(NonZeroUsize::MIN).cancelled_by(&stop).observed_by(&observer);
    // The first thread keeps the seed, so that more threads never do worse at equal iterations.
    let mut seeds = Chance::from_seed(request.seed);
    let seeds = (0..request.threads.get()).map(|index| if index == 0 { request.seed } else { seeds.bits() });

    let results = thread::scope(|scope| {
        let (done, finished) = mpsc::channel();
        let spawn = |seed| {
            let done = done.clone();
            thread::Builder::new().spawn_scoped(scope, move || {
                let result = single.seed(seed).solve();
                done.send(result.as_ref().is_ok_and(is_optimal)).expect("the receiver outlives its senders");
                result
            })
        };
        let searches: Result<Vec<_>, _> = seeds.map(spawn).collect();
        drop(done);
        loop {
            match finished.recv_timeout(POLL) {
                Err(RecvTimeoutError::Disconnected) => break,
                proof if proof == Ok(true) || cancelled() || searches.is_err() => stop.store(true, Relaxed),
                _ => {}
            }
        }
        let searches = searches.map_err(|error| SolveError::Threads(error.to_string()))?;
        let join = |search: thread::ScopedJoinHandle<_>| {
            search.join().unwrap_or_else(|fault| panic::resume_unwind(fault))
        };
        Ok::<Vec<Result<Outcome, SolveError>>, SolveError>(searches.into_iter().map(join).collect())
    })?;

    let merged = results.into_iter().reduce(|first, second| match (first, second) {
        (Ok(first), Ok(second)) => Ok(merge(first, second)),
        (first, second) => first.or(second),
    });
    let outcome = merged.expect("there is a thread")?;
    Ok(Outcome { cancelled: cancelled(), clock_log: ClockLog::default(), ..outcome })
}

fn is_optimal(outcome: &Outcome) -> bool {
    outcome.stats.contains_key(OPTIMAL)
}

/// The better outcome, with the effort of both and the improvements of either.
fn merge(first: Outcome, second: Outcome) -> Outcome {
    let rank = |outcome: &Outcome| (outcome.value, !is_optimal(outcome));
    let (mut kept, other) = if rank(&second) < rank(&first) { (second, first) } else { (first, second) };
    kept.iterations += other.iterations;
    kept.cpu_ms += other.cpu_ms;
    kept.wall_ms = kept.wall_ms.max(other.wall_ms);
    kept.trace.extend(other.trace);
    kept.trace.sort_by(|a, b| a.cpu_ms.total_cmp(&b.cpu_ms));
    kept.trace.dedup_by(|later, earlier| later.value >= earlier.value);
    kept
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use flowfleet_flowshop::{evaluate, taillard};

    use super::*;
    use crate::{Limit, Method};

    const THREE: NonZeroUsize = NonZeroUsize::new(3).unwrap();

    #[test]
    fn threads_keep_the_best_of_different_searches() {
        let (instance, method) =
            (taillard(51).unwrap().with_factories(3).unwrap(), Method::named("bsig").unwrap());
        let mut gains = 0;
        for seed in 1..=8 {
            let request = Request::new(&instance, &method).seed(seed).limit(Limit::Iterations(20));
            let seen = Mutex::new(Vec::new());
            let observer = |point: TracePoint| seen.lock().unwrap().push(point.value);
            let (one, three) =
                (request.solve().unwrap(), request.threads(THREE).observed_by(&observer).solve().unwrap());
            assert!(three.value <= one.value);
            gains += usize::from(three.value < one.value);
            assert_eq!(evaluate(&instance, &three.schedule).unwrap().makespan, three.value);
            assert_eq!((three.iterations, three.cancelled), (60, false));
            assert!(three.trace.is_sorted_by(|a, b| a.value > b.value && a.cpu_ms <= b.cpu_ms));
            assert_eq!(three.trace.last().unwrap().value, three.value);
            assert_eq!(seen.lock().unwrap().iter().min(), Some(&three.value));
        }
        assert!(gains > 0, "every thread drew the same stream");
    }

    #[test]
    fn cancelling_stops_every_thread_and_keeps_the_best() {
        let (instance, method) = (taillard(51).unwrap(), Method::named("bsig").unwrap());
        let flag = AtomicBool::new(false);
        let observer = |_| flag.store(true, Relaxed);
        let request = Request::new(&instance, &method).limit(Limit::Iterations(u64::MAX)).threads(THREE);
        let outcome = request.cancelled_by(&flag).observed_by(&observer).solve().unwrap();
        assert!(outcome.cancelled);
        assert_eq!(evaluate(&instance, &outcome.schedule).unwrap().makespan, outcome.value);
    }
}
