//! The earliest-completion-factory rule of Wang, Wang, Liu and Xu, which turns one order of all jobs
//! into a schedule.

use flowfleet_flowshop::{Job, Time, Value};

use crate::Search;

/// A schedule with its two values.
pub(crate) struct Dispatched {
    pub(crate) sequences: Vec<Vec<Job>>,
    pub(crate) makespan: Value,
    pub(crate) flowtime: Value,
}

/// Gives each factory one job, then appends every job where it ends first. `None` if the budget ended;
/// a run's first schedule gives way to cancellation only.
pub(crate) fn dispatch(order: &[Job], search: &mut Search) -> Option<Dispatched> {
    let instance = search.instance;
    let (factories, machines) = (instance.factories(), instance.machines());
    let must_finish = search.best_value() == Value::MAX;
    let mut result = Dispatched { sequences: vec![Vec::new(); factories], makespan: 0, flowtime: 0 };
    let mut fronts = vec![0; factories * machines];
    for (index, &job) in order.iter().enumerate() {
        let budget = &mut search.budget;
        if if must_finish { budget.cancelled() } else { budget.expired_after(fronts.len()) } {
            return None;
        }
        let times = instance.times_of(job);
        let ends = fronts.chunks_exact(machines).map(|front| end_after(front, times));
        let factory = if index < factories { index } else { ends.enumerate().min_by_key(|&(_, end)| end)?.0 };
        let end = append(&mut fronts[factory * machines..][..machines], times);
        result.sequences[factory].push(job);
        result.makespan = result.makespan.max(end);
        result.flowtime += end;
    }
    Some(result)
}

/// When a job of these `times` would end, if the machines are busy until `front`.
#[inline]
fn end_after(front: &[Value], times: &[Time]) -> Value {
    front.iter().zip(times).fold(0, |end, (&free, &time)| end.max(free) + Value::from(time))
}

/// Moves `front` past a job of these `times`, and says when that ends.
#[inline]
pub(crate) fn append(front: &mut [Value], times: &[Time]) -> Value {
    front.iter_mut().zip(times).fold(0, |end, (free, &time)| {
        *free = end.max(*free) + Value::from(time);
        *free
    })
}
