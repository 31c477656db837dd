use std::collections::BTreeMap;

use flowfleet_flowshop::{Instance, Job, Objective, Schedule, Value};
use serde::{Deserialize, Serialize};

use crate::{Budget, Chance, Kernel, Method, Setting};

/// Everything an algorithm works with during one run.
pub struct Search<'a> {
    /// The problem.
    pub instance: &'a Instance,
    /// What to minimise.
    pub objective: Objective,
    /// The instruction set to hand to the kernels. The course must not depend on it.
    pub kernel: Kernel,
    /// The clock.
    pub budget: Budget<'a>,
    /// The random stream.
    pub chance: Chance,
    pub(crate) method: &'a Method,
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) best: Vec<Vec<Job>>,
    pub(crate) trace: Vec<TracePoint>,
    pub(crate) stats: Stats,
}

/// The entry of [`Stats`] that marks a proven optimum.
pub(crate) const OPTIMAL: &str = "optimal";

pub(crate) type Observer<'a> = &'a (dyn Fn(TracePoint) + Sync);

/// An improvement of the best value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracePoint {
    /// CPU time since the run began.
    pub cpu_ms: f64,
    /// The new best value.
    pub value: Value,
}

/// What an algorithm counted, by name.
pub type Stats = BTreeMap<String, Stat>;

/// One entry of [`Stats`]; in JSON, the bare value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Stat {
    /// How often something happened.
    Count(u64),
    /// Whether something holds.
    Flag(bool),
}

impl Search<'_> {
    /// The least value offered so far, or `Value::MAX`.
    #[inline]
    pub fn best_value(&self) -> Value {
        self.trace.last().map_or(Value::MAX, |point| point.value)
    }

    /// The schedule of [`Search::best_value`], with a sequence for every factory.
    pub fn best_schedule(&self) -> Schedule {
        Schedule::new(self.best.clone())
    }

    /// Hands in a complete schedule, and says whether it is the best so far. The best is the run's result.
    #[inline]
    pub fn offer<S: AsRef<[Job]>>(&mut self, value: Value, sequences: impl IntoIterator<Item = S>) -> bool {
        if value >= self.best_value() {
            return false;
        }
        self.best.iter_mut().for_each(Vec::clear);
        for (kept, sequence) in self.best.iter_mut().zip(sequences) {
            kept.extend_from_slice(sequence.as_ref());
        }
        let point = TracePoint { cpu_ms: self.budget.cpu_ms(), value };
        self.trace.push(point);
        if let Some(observer) = self.observer {
            observer(point);
        }
        true
    }

    /// Reports a counter in the run's `stats`.
    pub fn report(&mut self, name: &str, count: u64) {
        self.stats.insert(name.to_owned(), Stat::Count(count));
    }

    /// Reports that the best value is proven optimal.
    pub fn report_optimal(&mut self) {
        self.stats.insert(OPTIMAL.to_owned(), Stat::Flag(true));
    }

    /// The value of a non-negative integer parameter. Panics if the algorithm declares none such.
    pub fn integer(&self, name: &str) -> usize {
        match self.method.setting(name) {
            Some(Setting::Integer(number @ 0..)) => number as usize,
            other => undeclared(name, other),
        }
    }

    /// The value of a real parameter. Panics if the algorithm declares none such.
    pub fn real(&self, name: &str) -> f64 {
        match self.method.setting(name) {
            Some(Setting::Real(number)) => number,
            other => undeclared(name, other),
        }
    }

    /// The value of a switch. Panics if the algorithm declares none such.
    pub fn switch(&self, name: &str) -> bool {
        match self.method.setting(name) {
            Some(Setting::Switch(on)) => on,
            other => undeclared(name, other),
        }
    }

    /// The value of a choice. Panics if the algorithm declares none such.
    pub fn choice(&self, name: &str) -> String {
        match self.method.setting(name) {
            Some(Setting::Word(word)) => word,
            other => undeclared(name, other),
        }
    }
}

fn undeclared(name: &str, found: Option<Setting>) -> ! {
    panic!("the algorithm reads parameter `{name}` as a type that it does not declare (found {found:?})")
}
