//! Values that no schedule can beat.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{Instance, Objective, Value};

/// A lower bound, computed from the times alone in O(nm log n). A schedule that meets it is optimal.
///
/// ```
/// use flowfleet_flowshop::{Instance, Objective, lower_bound};
///
/// let instance = Instance::from_rows(&[[3, 2], [1, 4]])?;
/// assert_eq!(lower_bound(&instance, Objective::Makespan), 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn lower_bound(instance: &Instance, objective: Objective) -> Value {
    let totals: Vec<Value> = (0..instance.jobs()).map(|job| instance.total_time(job)).collect();
    // An empty factory never helps while another holds two jobs, so some optimum uses this many.
    let factories = instance.factories().min(instance.jobs());
    let mut bound = match objective {
        Objective::Makespan => totals.iter().copied().max().unwrap_or(0),
        Objective::Flowtime => totals.iter().sum(),
    };
    let (mut heads, mut tails) = (vec![0; totals.len()], totals);
    for times in instance.machine_major() {
        let times: Vec<Value> = times.map(Value::from).collect();
        tails.iter_mut().zip(&times).for_each(|(tail, time)| *tail -= time);
        bound = bound.max(match objective {
            Objective::Makespan => makespan_through(&heads, &times, &tails, factories),
            Objective::Flowtime => flowtime_through(&heads, &times, &tails, factories),
        });
        heads.iter_mut().zip(&times).for_each(|(head, time)| *head += time);
    }
    bound
}

/// Each factory waits for its first job to reach the machine, works off its load there, and sees its last
/// job out. The latest factory ends no sooner than the average one.
fn makespan_through(heads: &[Value], times: &[Value], tails: &[Value], factories: usize) -> Value {
    let least = |values: &[Value]| {
        let mut values = values.to_vec();
        values.select_nth_unstable(factories - 1);
        values[..factories].iter().sum::<Value>()
    };
    (least(heads) + times.iter().sum::<Value>() + least(tails)).div_ceil(factories as Value)
}

/// Relaxes the shop to this machine's parallel copies, which open when the earliest jobs could reach them.
/// There, giving the shortest job to the first free copy minimises the sum of ends.
fn flowtime_through(heads: &[Value], times: &[Value], tails: &[Value], factories: usize) -> Value {
    let sorted = |values: &[Value]| {
        let mut values = values.to_vec();
        values.sort_unstable();
        values
    };
    let mut free_at: BinaryHeap<_> = sorted(heads).into_iter().take(factories).map(Reverse).collect();
    let mut sum = tails.iter().sum();
    for time in sorted(times) {
        let mut first_free = free_at.peek_mut().expect("there is a factory");
        first_free.0 += time;
        sum += first_free.0;
    }
    sum
}
