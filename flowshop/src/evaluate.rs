//! The plain evaluator. It judges the solvers, so it shares no code with them.

use crate::{Instance, Objective, Schedule, ScheduleError, Value};

/// What a valid schedule achieves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// When the last job ends.
    pub makespan: Value,
    /// The sum of the jobs' completion times.
    pub flowtime: Value,
    /// When each factory of the schedule ends; 0 for an empty one.
    pub factory_makespans: Vec<Value>,
}

impl Evaluation {
    /// The value under `objective`.
    pub fn of(&self, objective: Objective) -> Value {
        match objective {
            Objective::Makespan => self.makespan,
            Objective::Flowtime => self.flowtime,
        }
    }
}

/// Validates `schedule` and runs it, every operation starting as early as it can.
pub fn evaluate(instance: &Instance, schedule: &Schedule) -> Result<Evaluation, ScheduleError> {
    schedule.validate(instance)?;
    let mut flowtime = 0;
    let mut factory_makespans = Vec::new();
    for sequence in schedule.sequences() {
        let mut free_at: Vec<Value> = vec![0; instance.machines()];
        let mut end = 0;
        for &job in sequence {
            end = 0;
            for (free_at, &time) in free_at.iter_mut().zip(instance.times_of(job)) {
                end = end.max(*free_at) + Value::from(time);
                *free_at = end;
            }
            flowtime += end;
        }
        factory_makespans.push(end);
    }
    let makespan = factory_makespans.iter().copied().max().unwrap_or(0);
    Ok(Evaluation { makespan, flowtime, factory_makespans })
}
