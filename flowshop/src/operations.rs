use crate::{Instance, Job, Schedule, ScheduleError, Value};

/// One job's stay on one machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Operation {
    pub factory: usize,
    pub job: Job,
    pub machine: usize,
    pub start: Value,
    pub end: Value,
}

/// Validates `schedule` and times every operation: factory by factory, job by job, machine by machine.
///
/// ```
/// use flowfleet_flowshop::{Instance, Schedule, operations};
///
/// let instance = Instance::from_rows(&[[3, 2], [1, 4]])?;
/// let last = operations(&instance, &Schedule::new(vec![vec![1, 0]]))?.pop().unwrap();
/// assert_eq!((last.job, last.machine, last.start, last.end), (0, 1, 5, 7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn operations(instance: &Instance, schedule: &Schedule) -> Result<Vec<Operation>, ScheduleError> {
    schedule.validate(instance)?;
    let mut operations = Vec::with_capacity(instance.times().len());
    for (factory, sequence) in schedule.sequences().iter().enumerate() {
        let mut free_at: Vec<Value> = vec![0; instance.machines()];
        for &job in sequence {
            let mut end = 0;
            for (machine, &time) in instance.times_of(job).iter().enumerate() {
                let start = free_at[machine].max(end);
                end = start + Value::from(time);
                free_at[machine] = end;
                operations.push(Operation { factory, job, machine, start, end });
            }
        }
    }
    Ok(operations)
}
