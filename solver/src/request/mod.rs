mod parallel;

use std::{num::NonZeroUsize, sync::atomic::AtomicBool};

use flowfleet_flowshop::{Instance, Objective, Schedule, Value};

use crate::{
    Budget, Chance, ClockLog, Kernel, KernelError, Limit, Method, Misfit, Search, Stats, TracePoint,
    search::Observer,
};

/// One run, ready to be solved. It uses the calling thread, unless given [`Request::threads`].
#[derive(Clone, Copy)]
#[must_use]
pub struct Request<'a> {
    instance: &'a Instance,
    method: &'a Method,
    objective: Objective,
    seed: u64,
    limit: Limit,
    kernel: Option<Kernel>,
    cancel: Option<&'a AtomicBool>,
    script: Option<&'a ClockLog>,
    observer: Option<Observer<'a>>,
    threads: NonZeroUsize,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best schedule found, with a sequence for every factory.
    pub schedule: Schedule,
    /// Its value, as the algorithm computed it.
    pub value: Value,
    /// Passes of the algorithm's main loop.
    pub iterations: u64,
    /// CPU time of the solving thread.
    pub cpu_ms: f64,
    /// Time by the wall clock.
    pub wall_ms: f64,
    /// Every improvement of the best value.
    pub trace: Vec<TracePoint>,
    /// The algorithm's own counters.
    pub stats: Stats,
    /// What [`Request::replaying`] needs to repeat the run.
    pub clock_log: ClockLog,
    /// The instruction set used.
    pub kernel: Kernel,
    /// Whether the run was cancelled. It is then neither comparable nor replayable.
    pub cancelled: bool,
}

/// Why a request gave no schedule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The algorithm is not made for the problem.
    #[error(transparent)]
    Misfit(#[from] Misfit),
    /// The kernel is unknown or beyond this CPU.
    #[error(transparent)]
    Kernel(#[from] KernelError),
    /// The algorithm would never end.
    #[error("`{0}` needs a limit: a finite CPU time or a number of iterations")]
    NeedsLimit(&'static str),
    /// The run was cancelled before it had a schedule.
    #[error("cancelled before the first schedule was complete")]
    Cancelled,
    /// The algorithm has a fault.
    #[error("`{0}` ended without offering a schedule")]
    NoSchedule(&'static str),
    /// The system refused a thread.
    #[error("cannot start that many threads: {0}")]
    Threads(String),
}

impl<'a> Request<'a> {
    /// For makespan, with seed 1, no limit and [`Kernel::from_env`].
    pub fn new(instance: &'a Instance, method: &'a Method) -> Self {
        Self {
            instance,
            method,
            objective: Objective::Makespan,
            seed: 1,
            limit: Limit::None,
            kernel: None,
            cancel: None,
            script: None,
            observer: None,
            threads: NonZeroUsize::MIN,
        }
    }

    /// Sets what to minimise.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the limit.
    pub fn limit(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    /// Forces a kernel.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel: Some(kernel), ..self }
    }

    /// Ends the run soon after `flag` is set, with the best schedule so far.
    pub fn cancelled_by(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Repeats an earlier run of the same request, taking the clock's decisions from its log.
    pub fn replaying(self, log: &'a ClockLog) -> Self {
        Self { script: Some(log), ..self }
    }

    /// Calls `observer` at every improvement, on the solving thread and at its expense.
    pub fn observed_by(self, observer: &'a (dyn Fn(TracePoint) + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Searches on this many threads, each with its own random stream and the whole limit, and keeps the
    /// best schedule. The outcome's CPU time and iterations are sums, and its clock log replays nothing.
    /// An algorithm that uses no chance stays on one thread.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Runs the algorithm.
    pub fn solve(self) -> Result<Outcome, SolveError> {
        let algorithm = self.method.algorithm();
        self.method.check_fit(self.objective, self.instance.factories())?;
        let kernel = self.kernel.map_or_else(Kernel::from_env, Kernel::require)?;
        let limit = match self.limit {
            _ if !algorithm.uses_clock => Limit::None,
            Limit::CpuMs(ms) if ms.is_finite() => self.limit,
            Limit::Iterations(_) => self.limit,
            _ => return Err(SolveError::NeedsLimit(algorithm.name)),
        };
        if self.threads.get() > 1 && algorithm.uses_chance && self.script.is_none() {
            return parallel::solve(self);
        }
        let mut search = Search {
            instance: self.instance,
            objective: self.objective,
            kernel,
            chance: Chance::new(self.seed, self.instance),
            method: self.method,
            observer: self.observer,
            best: vec![Vec::new(); self.instance.factories()],
            trace: Vec::new(),
            stats: Stats::new(),
            budget: Budget::start(limit, self.cancel, self.script),
        };
        (algorithm.run)(&mut search);

        let Search { mut budget, best, trace, stats, .. } = search;
        let (cpu_ms, wall_ms, cancelled) = (budget.cpu_ms(), budget.wall_ms(), budget.cancelled());
        let Some(&TracePoint { value, .. }) = trace.last() else {
            return Err(if cancelled {
                SolveError::Cancelled
            } else {
                SolveError::NoSchedule(algorithm.name)
            });
        };
        Ok(Outcome {
            schedule: Schedule::new(best),
            value,
            iterations: budget.iterations(),
            cpu_ms,
            wall_ms,
            trace,
            stats,
            clock_log: budget.into_log(),
            kernel,
            cancelled,
        })
    }
}
