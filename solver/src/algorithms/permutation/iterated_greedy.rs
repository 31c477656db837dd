//! Iterated greedy for one factory: Ruiz and Stützle's, and the one that also searches partial sequences.

use std::mem;

use flowfleet_flowshop::Job;

use super::{
    cost,
    neh::{Inserter, Ties, insertion_order, neh},
};
use crate::{
    Algorithm, Fidelity, Parameter, Search,
    algorithms::acceptance::{accepts, temperature},
    kernels::Factory,
};

pub(super) const FAMILY: &[Algorithm] = &[
    Algorithm::new("ig-rs", "Iterated greedy with an insertion search", |search| {
        run(search, if search.switch("local_search") { Searched::Complete } else { Searched::Nothing });
    })
    .source("Ruiz and Stützle (2007), European Journal of Operational Research 177", Fidelity::Paper)
    .parameters(&[
        removed(4),
        heat(0.4),
        tie_breaking(false),
        Parameter::switch("local_search", true, "search after each reconstruction"),
    ])
    .cost(|instance| cost(instance, 2, 5e-4))
    .for_one_factory()
    .with_chance()
    .with_clock(),
    Algorithm::new("ig-partial", "Iterated greedy that also searches the shortened sequence", |search| {
        run(search, Searched::Partial);
    })
    .source(
        "Dubois-Lacoste, Pagnozzi and Stützle (2017), Computers & Operations Research 81",
        Fidelity::Reconstruction,
    )
    .parameters(&[removed(2), heat(0.7), tie_breaking(true)])
    .cost(|instance| cost(instance, 2, 1e-3))
    .for_one_factory()
    .with_chance()
    .with_clock(),
];

const fn removed(default: i64) -> Parameter {
    Parameter::integer("d", default, 1, 1000, "jobs removed in each iteration")
}

const fn heat(default: f64) -> Parameter {
    Parameter::real("temperature", default, 0.0, 100.0, "in tenths of the mean processing time")
}

const fn tie_breaking(default: bool) -> Parameter {
    Parameter::switch("tie_breaking", default, "break ties by idle time, as neh-ff does")
}

/// The sequences that get a local search; each level includes the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Searched {
    Nothing,
    Complete,
    Partial,
}

fn run(search: &mut Search, searched: Searched) {
    let ties = if search.switch("tie_breaking") { Ties::LeastIdle } else { Ties::First };
    let mut inserter = Inserter::new(search);
    // A start with searches takes long, so plain NEH gives the first schedule in any case.
    let Some(start) = neh(search, &mut inserter, ties) else { return };
    let position_of = vec![0; search.instance.jobs()];
    Greedy { search, inserter, ties, searched, order: Vec::new(), position_of }.iterate(start);
}

struct Greedy<'s, 'a> {
    search: &'s mut Search<'a>,
    inserter: Inserter<'a>,
    ties: Ties,
    searched: Searched,
    order: Vec<Job>,
    position_of: Vec<usize>,
}

/// Steps give `None` once the budget has ended.
impl Greedy<'_, '_> {
    fn iterate(&mut self, mut current: Factory) -> Option<()> {
        let instance = self.search.instance;
        let destroyed = self.search.integer("d").min(instance.jobs());
        let temperature = temperature(instance, self.search.real("temperature"));
        if self.searched == Searched::Partial {
            current = Factory::new(0);
            for (job, ties) in insertion_order(instance, self.ties) {
                self.insert(&mut current, job, ties)?;
                if current.len() < instance.jobs() {
                    self.descend(&mut current)?;
                }
            }
        }
        self.finish(&mut current);

        let (mut trial, mut removed) = (current.clone(), Vec::new());
        while self.search.budget.next_iteration() {
            trial.clone_from(&current);
            self.inserter.evaluator.edit(&mut trial, |jobs| {
                removed.extend((0..destroyed).map(|_| jobs.remove(self.search.chance.below(jobs.len()))));
            });
            if self.searched == Searched::Partial {
                self.descend(&mut trial)?;
            }
            for job in removed.drain(..) {
                self.insert(&mut trial, job, self.ties)?;
            }
            self.finish(&mut trial);
            if accepts(trial.makespan(), current.makespan(), temperature, &mut self.search.chance) {
                mem::swap(&mut current, &mut trial);
            }
        }
        None
    }

    fn spend(&mut self, factory: &Factory) -> Option<()> {
        let cells = (factory.len() + 1) * self.search.instance.machines();
        (!self.search.budget.expired_after(cells)).then_some(())
    }

    fn insert(&mut self, factory: &mut Factory, job: Job, ties: Ties) -> Option<()> {
        self.spend(factory)?;
        self.inserter.insert(factory, job, ties);
        Some(())
    }

    /// Searches a complete sequence as far as the budget goes, and offers it.
    fn finish(&mut self, factory: &mut Factory) {
        if self.searched >= Searched::Complete {
            self.descend(factory);
        }
        self.search.offer(factory.makespan(), [factory]);
    }

    /// Passes over the jobs in random order, moving each that gains, until a pass moves none.
    fn descend(&mut self, factory: &mut Factory) -> Option<()> {
        let mut before = None;
        while before.replace(factory.makespan()) != Some(factory.makespan()) {
            factory.jobs().clone_into(&mut self.order);
            self.search.chance.shuffle(&mut self.order);
            self.locate(factory);
            for index in 0..self.order.len() {
                self.spend(factory)?;
                let position = self.position_of[self.order[index]];
                let upcoming = self.order[index + 1..].iter().map(|&job| self.position_of[job]);
                let placement = self.inserter.evaluator.best_shift(factory, position, upcoming);
                if placement.makespan >= factory.makespan() {
                    continue;
                }
                if self.ties == Ties::First {
                    factory.shift(position, placement);
                } else {
                    let job = self.inserter.evaluator.remove(factory, position);
                    self.inserter.insert(factory, job, self.ties);
                }
                self.locate(factory);
            }
        }
        Some(())
    }

    fn locate(&mut self, factory: &Factory) {
        for (position, &job) in factory.jobs().iter().enumerate() {
            self.position_of[job] = position;
        }
    }
}
