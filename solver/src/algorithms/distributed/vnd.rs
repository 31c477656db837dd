//! The variable neighbourhood descent of Naderi and Ruiz, with its two rules of acceptance.

use flowfleet_flowshop::{Instance, Value};

use super::{
    neh::{self, NADERI_RUIZ, neh2},
    solution::{Solution, descend},
};
use crate::{
    Algorithm, Fidelity, Search,
    kernels::{Evaluator, Placement},
};

pub(super) const FAMILY: &[Algorithm] = &[
    Algorithm::new(
        "vnd-a",
        "Descent from neh2; a job changes factory if both end before the makespan",
        |search| run(search, Acceptance::BothEndEarlier),
    )
    .source(NADERI_RUIZ, Fidelity::Paper)
    .cost(cost_ms),
    Algorithm::new(
        "vnd-b",
        "Descent from neh2; a job changes factory if the sum of their makespans falls",
        |search| run(search, Acceptance::SumFalls),
    )
    .source(NADERI_RUIZ, Fidelity::Paper)
    .cost(cost_ms),
];

pub(super) fn cost_ms(instance: &Instance) -> f64 {
    2.5 * neh::cost_ms(instance)
}

/// When a job may leave the critical factory.
#[derive(Clone, Copy)]
pub(super) enum Acceptance {
    BothEndEarlier,
    SumFalls,
}

fn run(search: &mut Search, acceptance: Acceptance) {
    let mut evaluator = Evaluator::new(search.instance, search.kernel);
    let Some(mut solution) = neh2(search, &mut evaluator) else { return };
    solution.offer(search);
    let transfers = vnd(&mut solution, &mut evaluator, search, acceptance);
    search.report("transfers", transfers);
}

/// A job of the critical factory going to another.
struct Transfer {
    position: usize,
    /// The critical factory's makespan without the job.
    rest: Value,
    to: usize,
    placement: Placement,
}

/// Descends until no transfer is accepted or the budget ends, offering the solution after each round.
/// Returns the number of transfers.
pub(super) fn vnd(
    solution: &mut Solution,
    evaluator: &mut Evaluator,
    search: &mut Search,
    acceptance: Acceptance,
) -> u64 {
    let machines = search.instance.machines();
    for factory in solution.iter_mut() {
        descend(factory, evaluator, &mut search.budget, machines);
    }
    let mut transfers = 0;
    loop {
        solution.offer(search);
        let from = solution.critical();
        let Some(Transfer { position, rest, to, placement }) =
            best_transfer(solution, from, evaluator, search)
        else {
            return transfers;
        };
        let makespan = solution[from].makespan();
        let accepted = match acceptance {
            Acceptance::BothEndEarlier => rest.max(placement.makespan) < makespan,
            Acceptance::SumFalls => rest + placement.makespan < makespan + solution[to].makespan(),
        };
        if !accepted {
            return transfers;
        }
        solution.relocate(evaluator, (from, position), (to, placement));
        transfers += 1;
        for changed in [from, to] {
            descend(&mut solution[changed], evaluator, &mut search.budget, machines);
        }
    }
}

/// LS2: the first transfer after which the later of the two factories ends earliest.
fn best_transfer(
    solution: &Solution,
    from: usize,
    evaluator: &mut Evaluator,
    search: &mut Search,
) -> Option<Transfer> {
    let (mut best, mut least) = (None, Value::MAX);
    for (position, &job) in solution[from].jobs().iter().enumerate() {
        if search.budget.expired_after(search.instance.times().len()) {
            return None;
        }
        let rest = evaluator.makespan_without(&solution[from], position);
        for to in solution.others(from) {
            if rest >= least {
                break;
            }
            let placement = evaluator.best_insertion(&solution[to], job);
            if placement.makespan < least {
                least = placement.makespan.max(rest);
                best = Some(Transfer { position, rest, to, placement });
            }
        }
    }
    best
}
