//! Beam search for one factory. Where a machine is a bottleneck it often proves the optimum at once,
//! and on long sequences it finds an order that annealing would take far longer to reach.

use flowfleet_flowshop::Job;

use super::super::{progress::Progress, tune::par};
use crate::{
    Search,
    algorithms::permutation::beam::{Guide, Pass},
};

/// Doubles the width while its share of the limit lasts. Says whether the best value is proven optimal.
pub(super) fn run(search: &mut Search, progress: &mut Progress) -> bool {
    let (instance, kernel) = (search.instance, search.kernel);
    let jobs: Vec<Job> = (0..instance.jobs()).collect();
    let mut width = 1;
    loop {
        for guide in [Guide::Gap, Guide::Walpha] {
            if matches!(guide, Guide::Walpha) && par("walpha", 0.) < 0.5 {
                continue;
            }
            let pass =
                Pass { instance, kernel, jobs: &jobs, width, bound: search.best_value(), must_finish: false };
            if width > pass.widest()
                || progress.share(&mut search.budget) >= par("beam", 0.15)
                || !search.budget.next_iteration()
            {
                return false;
            }
            let Some(found) = pass.makespan(guide, &mut search.budget) else { return false };
            if let Some((value, sequence)) = found.best {
                search.offer(value, [sequence]);
            }
            if found.exhaustive {
                return true;
            }
        }
        width *= par("grow", 2.) as usize;
    }
}
