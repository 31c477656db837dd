//! No result is stored on a worker's word.

use flowfleet_flowshop::{Instance, Objective, Schedule, ScheduleError, Value, evaluate};
use flowfleet_proto::Solution;
use flowfleet_shared::wire;

/// Why a solution is not stored.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Flaw {
    #[error("its schedule is invalid: {0}")]
    Schedule(#[from] ScheduleError),
    #[error("it claims the value {claimed}, but its schedule has {actual}")]
    Value { claimed: Value, actual: Value },
    #[error("its times or its count of iterations are impossible")]
    Measures,
    #[error("its trace does not descend to its value")]
    Trace,
    #[error("its counters are not a JSON object")]
    Stats,
    #[error("it was not made with the {0} kernel, which the campaign forces")]
    Kernel(String),
}

/// Recomputes a solution with the plain evaluator. The schedule returned has a sequence for every factory.
pub fn verify(
    instance: &Instance,
    objective: Objective,
    forced_kernel: Option<&str>,
    solution: &Solution,
) -> Result<Schedule, Flaw> {
    let Solution { value, cpu_ms, wall_ms, iterations, trace, stats, kernel, .. } = solution;
    let mut sequences = wire::decode_schedule(&solution.schedule).sequences().to_vec();
    sequences.resize(sequences.len().max(instance.factories()), Vec::new());
    let schedule = Schedule::new(sequences);
    let actual = evaluate(instance, &schedule)?.of(objective);
    if actual != *value {
        return Err(Flaw::Value { claimed: *value, actual });
    }

    let is_time = |ms: f64| ms.is_finite() && ms >= 0.0;
    let is_storable = |number: u64| i64::try_from(number).is_ok();
    if !(is_time(*cpu_ms) && is_time(*wall_ms) && iterations.is_none_or(is_storable)) {
        return Err(Flaw::Measures);
    }
    let descends = trace.iter().all(|point| is_time(point.cpu_ms) && is_storable(point.value))
        && trace.is_sorted_by(|earlier, later| earlier.value >= later.value)
        && trace.last().is_none_or(|point| point.value == actual);
    if !descends {
        return Err(Flaw::Trace);
    }
    if !stats.is_empty() && serde_json::from_str::<serde_json::Map<_, _>>(stats).is_err() {
        return Err(Flaw::Stats);
    }
    match forced_kernel {
        Some(forced) if kernel.as_deref() != Some(forced) => Err(Flaw::Kernel(forced.to_owned())),
        _ => Ok(schedule),
    }
}

#[cfg(test)]
mod tests {
    use flowfleet_proto::{Sequence, TracePoint};

    use super::*;

    fn check(spoil: impl FnOnce(&mut Solution)) -> Result<Schedule, Flaw> {
        let instance = Instance::from_rows(&[[3, 2], [1, 4]]).unwrap().with_factories(2).unwrap();
        let mut solution = Solution {
            schedule: vec![Sequence { jobs: vec![1, 0] }],
            value: 7,
            trace: vec![TracePoint { cpu_ms: 0.0, value: 9 }, TracePoint { cpu_ms: 1.0, value: 7 }],
            kernel: Some("scalar".into()),
            ..Solution::default()
        };
        spoil(&mut solution);
        verify(&instance, Objective::Makespan, Some("scalar"), &solution)
    }

    #[test]
    fn a_sound_solution_gets_its_empty_factories() {
        assert_eq!(check(|_| ()), Ok(Schedule::new(vec![vec![1, 0], vec![]])));
    }

    #[test]
    fn every_part_is_checked() {
        assert_eq!(check(|s| s.value = 6), Err(Flaw::Value { claimed: 6, actual: 7 }));
        assert_eq!(check(|s| s.schedule[0].jobs = vec![1]), Err(ScheduleError::MissingJob(1).into()));
        assert_eq!(check(|s| s.cpu_ms = f64::NAN), Err(Flaw::Measures));
        assert_eq!(check(|s| s.iterations = Some(u64::MAX)), Err(Flaw::Measures));
        assert_eq!(check(|s| s.trace[0].value = 1), Err(Flaw::Trace));
        assert_eq!(check(|s| s.trace[1].value = 1), Err(Flaw::Trace));
        assert_eq!(check(|s| s.stats = "[1]".into()), Err(Flaw::Stats));
        assert_eq!(check(|s| s.kernel = None), Err(Flaw::Kernel("scalar".into())));
    }
}
