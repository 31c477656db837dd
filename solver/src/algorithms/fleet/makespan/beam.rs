//! Beam search for one factory. Where a machine is a bottleneck it often proves the optimum at once,
//! and on long sequences it finds an order that annealing would take far longer to reach.

use flowfleet_flowshop::{Job, Value};

use crate::{
    Search,
    algorithms::{
        fleet::clock::Clock,
        permutation::beam::{Guide, Pass},
    },
};

/// No pass starts after this share of the limit. Each takes as long as all before it, so the last one
/// ends by about twice this.
const LAST_START: f64 = 0.25;

/// Doubles the width while there is time. Says whether a pass has ruled out every better sequence.
pub(super) fn run(search: &mut Search, clock: &mut Clock, floor: Value) -> bool {
    let (instance, kernel) = (search.instance, search.kernel);
    let jobs: Vec<Job> = (0..instance.jobs()).collect();
    let mut pass =
        Pass { instance, kernel, jobs: &jobs, width: 1, bound: search.best_value(), must_finish: false };
    while pass.bound > floor && pass.width <= pass.widest() && clock.read(&mut search.budget) < LAST_START {
        // Counting by width keeps iterations of about one size, and so an iteration limit meaningful.
        if !(0..pass.width).all(|_| search.budget.next_iteration()) {
            break;
        }
        let Some(found) = pass.makespan(Guide::Gap, &mut search.budget) else { break };
        if let Some((value, sequence)) = found.best {
            search.offer(value, [sequence]);
        }
        if found.exhaustive {
            return true;
        }
        pass = Pass { width: 2 * pass.width, bound: search.best_value(), ..pass };
    }
    false
}
