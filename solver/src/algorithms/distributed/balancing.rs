//! Gao and Chen's local search, which `hga` and `ts` share: it reorders factories at random, and
//! moves or swaps jobs from the critical factory to earlier ones.

use std::mem;

use flowfleet_flowshop::{Instance, Job, Value};

use super::solution::{Solution, insert_best, swap_blocks};
use crate::{
    Parameter, Search,
    kernels::{Evaluator, Factory},
};

/// The paper repeats until a round moves no job between factories. Reordering undoes what such moves
/// gain, so with long sequences that round hardly ever comes.
pub(super) const PATIENCE: Parameter =
    Parameter::integer("patience", 10, 1, 1_000_000, "rounds without a gain that end a local search");

pub(super) struct Balancing {
    pub(super) evaluator: Evaluator,
    /// How many of the other factories may relieve the critical one, the earliest first.
    reach: usize,
    patience: usize,
    partners: Vec<usize>,
    changed: Vec<bool>,
    snapshot: Vec<Job>,
}

impl Balancing {
    pub(super) fn new(search: &Search, reach: usize) -> Self {
        Self {
            evaluator: Evaluator::new(search.instance, search.kernel),
            reach,
            patience: search.integer(PATIENCE.name),
            partners: Vec::new(),
            changed: vec![false; search.instance.factories()],
            snapshot: Vec::new(),
        }
    }

    pub(super) fn cost_ms(instance: &Instance) -> f64 {
        let per_factory = instance.jobs().div_ceil(instance.factories());
        0.005 + ((per_factory + 20) * instance.times().len()) as f64 * 2e-5
    }

    /// The result may be worse than what the search passed on its way, all of which it offers.
    pub(super) fn run(&mut self, solution: &mut Solution, search: &mut Search) {
        self.changed.fill(true);
        let (mut least, mut idle_rounds) = (Value::MAX, 0);
        while self.changed.contains(&true) && idle_rounds < self.patience {
            for (index, factory) in solution.iter_mut().enumerate() {
                if mem::take(&mut self.changed[index]) {
                    self.reorder(factory, search);
                }
            }
            solution.offer(search);
            while self.relieve_critical(solution, search, try_move) {}
            while self.relieve_critical(solution, search, try_swap) {}
            solution.offer(search);
            idle_rounds = if solution.makespan() < least { 0 } else { idle_rounds + 1 };
            least = least.min(solution.makespan());
        }
    }

    /// Takes out each job in turn with a random other, and reinserts both, for better or worse.
    fn reorder(&mut self, factory: &mut Factory, search: &mut Search) {
        let len = factory.len();
        if len < 2 {
            return;
        }
        factory.jobs().clone_into(&mut self.snapshot);
        for &job in &self.snapshot {
            if search.budget.expired_after(4 * len * search.instance.machines()) {
                return;
            }
            let position = factory.jobs().iter().position(|&held| held == job).expect("jobs stay here");
            self.evaluator.remove(factory, position);
            let other = self.evaluator.remove(factory, search.chance.below(len - 1));
            insert_best(factory, &mut self.evaluator, job);
            insert_best(factory, &mut self.evaluator, other);
        }
    }

    /// Makes the first step that succeeds, and says whether there was one.
    fn relieve_critical(&mut self, solution: &mut Solution, search: &mut Search, step: Step) -> bool {
        let critical = solution.critical();
        self.partners.clear();
        self.partners.extend(solution.others(critical));
        self.partners.sort_by_key(|&partner| solution[partner].makespan());
        for &partner in self.partners.iter().take(self.reach) {
            let [giver, taker] = solution.get_disjoint_mut([critical, partner]).expect("they differ");
            for position in 0..giver.len() {
                if search.budget.expired_after(2 * (taker.len() + 1) * search.instance.machines()) {
                    return false;
                }
                if step(giver, position, taker, &mut self.evaluator) {
                    (self.changed[critical], self.changed[partner]) = (true, true);
                    return true;
                }
            }
        }
        false
    }
}

/// Tries to relieve the first factory of the job at a position, with the help of the second.
type Step = fn(&mut Factory, usize, &mut Factory, &mut Evaluator) -> bool;

fn try_move(giver: &mut Factory, position: usize, taker: &mut Factory, evaluator: &mut Evaluator) -> bool {
    let placement = evaluator.best_insertion(taker, giver.jobs()[position]);
    let gains = placement.makespan < giver.makespan();
    if gains {
        taker.insert(evaluator.remove(giver, position), placement);
    }
    gains
}

fn try_swap(giver: &mut Factory, position: usize, taker: &mut Factory, evaluator: &mut Evaluator) -> bool {
    let best = evaluator.best_swap(giver, position, taker);
    let Some(swap) = best.filter(|swap| swap.makespan < giver.makespan()) else { return false };
    swap_blocks((giver, position), (taker, swap.partner), 1, evaluator);
    true
}
