//! The only clock that an algorithm sees.
//!
//! Every question is a numbered check. A run's course depends on the clock only through which checks
//! were answered yes, so those numbers are all that a replay needs.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

/// When a run ends. Algorithms that use no clock ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// No limit, for algorithms that end by themselves.
    #[default]
    None,
    /// Milliseconds of the solving thread's CPU time.
    CpuMs(f64),
    /// Passes of the algorithm's main loop.
    Iterations(u64),
}

/// What the clock decided in a run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClockLog {
    /// How many checks the run made; a replay that strays stops there.
    checks: u64,
    /// The checks answered yes, ascending.
    passed: Vec<u64>,
}

/// Matrix cells to evaluate between two looks at the clock: some microseconds' worth on any kernel.
const CELLS_PER_CHECK: usize = 50_000;

/// Tells an algorithm when to stop or to change phase.
///
/// What an algorithm asks, and in which order, must not depend on the kernel.
#[derive(Debug)]
pub struct Budget<'a> {
    limit: Limit,
    stopwatch: Stopwatch,
    cancel: Option<&'a AtomicBool>,
    script: Option<&'a ClockLog>,
    log: ClockLog,
    iterations: u64,
    unchecked_cells: usize,
    ended: bool,
}

impl<'a> Budget<'a> {
    pub(crate) fn start(limit: Limit, cancel: Option<&'a AtomicBool>, script: Option<&'a ClockLog>) -> Self {
        Self {
            limit,
            stopwatch: Stopwatch::start(),
            cancel,
            script,
            log: ClockLog::default(),
            iterations: 0,
            unchecked_cells: 0,
            ended: false,
        }
    }

    /// Starts another pass of the main loop, unless the run is over: `while budget.next_iteration() {}`.
    #[inline]
    pub fn next_iteration(&mut self) -> bool {
        self.ended |= matches!(self.limit, Limit::Iterations(most) if self.iterations >= most);
        let go_on = !self.expired();
        self.iterations += u64::from(go_on);
        go_on
    }

    /// Whether the time is up or the run is cancelled. Once true, it stays so.
    #[inline]
    pub fn expired(&mut self) -> bool {
        self.unchecked_cells = 0;
        self.ended = self.ended || self.check(1.0) || self.cancelled();
        self.ended
    }

    /// [`Budget::expired`] for inner loops: it looks only once enough work has added up.
    ///
    /// `cells` is what a scalar program would have evaluated since the last call, roughly.
    #[inline]
    pub fn expired_after(&mut self, cells: usize) -> bool {
        self.unchecked_cells += cells;
        if self.unchecked_cells >= CELLS_PER_CHECK { self.expired() } else { self.ended }
    }

    /// Whether `share` of the limit is used. Every yes is stored with the run, so act on it and ask no more.
    pub fn passed(&mut self, share: f64) -> bool {
        match self.limit {
            _ if self.ended => true,
            Limit::Iterations(most) => self.iterations as f64 > share * most as f64,
            _ => self.check(share),
        }
    }

    /// Whether the result is no longer wanted. Unlike the limit, this may cut the first schedule short.
    #[inline]
    pub fn cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Passes of the main loop begun so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    #[inline]
    fn check(&mut self, share: f64) -> bool {
        let Limit::CpuMs(limit_ms) = self.limit else { return false };
        self.log.checks += 1;
        let yes = match self.script {
            Some(script) => {
                script.passed.get(self.log.passed.len()) == Some(&self.log.checks)
                    || self.log.checks > script.checks
            }
            None => self.stopwatch.has_reached(share * limit_ms),
        };
        if yes {
            self.log.passed.push(self.log.checks);
        }
        yes
    }

    pub(crate) fn cpu_ms(&mut self) -> f64 {
        self.stopwatch.cpu_ms()
    }

    pub(crate) fn wall_ms(&self) -> f64 {
        self.stopwatch.wall_ms()
    }

    pub(crate) fn into_log(self) -> ClockLog {
        self.log
    }
}

/// The thread's CPU time. Reading it is a system call, twenty times the cost of the wall clock.
#[derive(Debug)]
struct Stopwatch {
    wall: Instant,
    cpu: ThreadTime,
    /// How far CPU time was behind wall time at the last reading. The gap can only grow.
    lag_ms: f64,
}

impl Stopwatch {
    fn start() -> Self {
        Self { wall: Instant::now(), cpu: ThreadTime::now(), lag_ms: 0.0 }
    }

    fn wall_ms(&self) -> f64 {
        self.wall.elapsed().as_secs_f64() * 1e3
    }

    fn cpu_ms(&mut self) -> f64 {
        // Wall time first: a pause between the two readings then shrinks the lag, which is safe.
        let wall_ms = self.wall_ms();
        let cpu_ms = self.cpu.elapsed().as_nanos() as f64 / 1e6;
        self.lag_ms = wall_ms - cpu_ms;
        cpu_ms
    }

    #[inline]
    fn has_reached(&mut self, cpu_ms: f64) -> bool {
        self.wall_ms() - self.lag_ms >= cpu_ms && self.cpu_ms() >= cpu_ms
    }
}

#[cfg(test)]
mod tests {
    use std::{thread, time::Duration};

    use super::*;

    fn two_phases(budget: &mut Budget) -> (u64, u64) {
        while !budget.passed(0.5) && budget.next_iteration() {}
        let first = budget.iterations();
        while budget.next_iteration() {}
        (first, budget.iterations())
    }

    #[test]
    fn sleeping_costs_nothing() {
        let mut budget = Budget::start(Limit::CpuMs(50.0), None, None);
        thread::sleep(Duration::from_millis(80));
        assert!(!budget.expired());
        while budget.next_iteration() {}
        assert!(budget.cpu_ms() >= 50.0);
    }

    #[test]
    fn a_log_repeats_phase_changes_and_the_end() {
        let mut live = Budget::start(Limit::CpuMs(2.0), None, None);
        let course = two_phases(&mut live);
        let log = live.into_log();
        let mut replay = Budget::start(Limit::CpuMs(1e9), None, Some(&log));
        assert_eq!(two_phases(&mut replay), course);
        assert_eq!(replay.into_log(), log);
    }

    #[test]
    fn a_replay_cannot_outlast_its_log() {
        let log = ClockLog { checks: 7, passed: vec![] };
        let mut replay = Budget::start(Limit::CpuMs(1e9), None, Some(&log));
        while replay.next_iteration() {}
        assert_eq!(replay.iterations(), 7);
    }

    #[test]
    fn an_iteration_limit_is_exact() {
        assert_eq!(two_phases(&mut Budget::start(Limit::Iterations(10), None, None)), (6, 10));
    }

    #[test]
    fn cancelling_ends_a_run_without_a_limit() {
        let flag = AtomicBool::new(false);
        let mut budget = Budget::start(Limit::None, Some(&flag), None);
        assert!(budget.next_iteration());
        flag.store(true, Ordering::Relaxed);
        assert!(!budget.next_iteration());
    }
}
