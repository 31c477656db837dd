//! The moves of the annealing. Each tries one job at all nearby positions at once, and takes the best.

use std::{mem, ops::Range};

use flowfleet_flowshop::{Instance, Job, Schedule, Value};

use crate::{
    Budget, Chance, Kernel, Search,
    kernels::flowtime::{Moves, Order, Priced, Sequence},
};

/// How many positions a move looks either way. Good sequences run from short jobs to long ones, so a
/// job seldom gains from going far, in its own factory or another.
const REACH: usize = 7;

/// A sequence for each factory that can be of use.
pub(super) struct Fleet {
    factories: Vec<Sequence>,
    spares: [Sequence; 2],
    flowtime: Value,
}

impl Fleet {
    pub(super) fn new(instance: &Instance, kernel: Kernel) -> Self {
        let empty = Sequence::new(instance, kernel);
        let factories = (0..instance.factories().min(instance.jobs())).map(|_| empty.sibling()).collect();
        Self { factories, spares: [empty.sibling(), empty], flowtime: 0 }
    }

    pub(super) fn factories(&self) -> usize {
        self.factories.len()
    }

    pub(super) fn flowtime(&self) -> Value {
        self.flowtime
    }

    /// Gives the jobs to the factories in turn.
    pub(super) fn deal(&mut self, order: &[Job]) {
        let count = self.factories();
        let hands = (0..count).map(|first| order[first..].iter().step_by(count).copied().collect());
        self.load(&Schedule::new(hands.collect()));
    }

    pub(super) fn load(&mut self, schedule: &Schedule) {
        for (factory, jobs) in self.factories.iter_mut().zip(schedule.sequences()) {
            factory.set(jobs);
        }
        self.flowtime = self.factories.iter().map(Sequence::flowtime).sum();
    }

    pub(super) fn offer(&self, search: &mut Search) {
        search.offer(self.flowtime, &self.factories);
    }

    /// Draws a job and a kind of move, and makes the best such move if it costs at most `allowance`.
    pub(super) fn step(&mut self, allowance: Value, chance: &mut Chance, budget: &Budget) {
        let (count, from) = (self.factories(), chance.below(self.factories()));
        if self.factories[from].len() == 0 {
            return;
        }
        let position = chance.below(self.factories[from].len());
        let kind = chance.below(if count > 1 { 12 } else { 4 });
        let (own, mut other) = if kind < 4 {
            (&mut self.factories[from], None)
        } else {
            let pair = [from, chance.other_than(from, count)];
            let [own, other] = self.factories.get_disjoint_mut(pair).expect("the factories differ");
            (own, Some(other))
        };
        let before = own.flowtime() + other.as_deref().map_or(0, Sequence::flowtime);
        let bound = before + allowance + 1;
        let mut step = Step { own, position, bound, spares: &mut self.spares, budget };
        match (kind, other.as_deref_mut()) {
            (0..2, None) => step.shift(),
            (_, None) => step.swap(),
            (4, Some(other)) => step.transfer(other),
            (5, Some(other)) => step.trade_tails(other, chance.below(2)),
            (6..8, Some(other)) => step.trade_and_place(other),
            (_, Some(other)) => step.trade(other),
        };
        self.flowtime = self.flowtime - before + own.flowtime() + other.map_or(0, |other| other.flowtime());
    }
}

/// A move of the job at `position` of `own`. It is made only if the factories that it touches then sum
/// to less than `bound`; each method gives `None` otherwise.
struct Step<'a> {
    own: &'a mut Sequence,
    position: usize,
    bound: Value,
    spares: &'a mut [Sequence; 2],
    budget: &'a Budget<'a>,
}

/// The indices below `count` that are near `position`.
fn near(position: usize, count: usize) -> (Range<usize>, Order) {
    let start = position.saturating_sub(REACH).min(count.saturating_sub(2 * REACH + 1));
    (start..count.min(start + 2 * REACH + 1), Order::Ascending)
}

/// The best of `moves` near `position`, but for the one there, which changes nothing.
fn best_change(
    sequence: &mut Sequence,
    moves: Moves,
    (position, count): (usize, usize),
    mut bound: Value,
    budget: &Budget,
) -> Option<usize> {
    let mut best = None;
    sequence.scan(moves, near(position, count), bound, budget, |priced| {
        if priced.index != position {
            (best, bound) = (Some(priced.index), priced.flowtime);
        }
        bound
    });
    best
}

impl Step<'_> {
    fn job(&self) -> Job {
        self.own.jobs()[self.position]
    }

    fn shift(&mut self) -> Option<()> {
        let (job, place, [rest, _]) = (self.job(), (self.position, self.own.len()), &mut *self.spares);
        rest.set_without(self.own.jobs(), self.position);
        let to = best_change(rest, Moves::Insert(job), place, self.bound, self.budget)?;
        rest.edit(|jobs| jobs.insert(to, job));
        mem::swap(self.own, rest);
        Some(())
    }

    fn swap(&mut self) -> Option<()> {
        let place = (self.position, self.own.len());
        let partner = best_change(self.own, Moves::Swap(self.position), place, self.bound, self.budget)?;
        self.own.edit(|jobs| jobs.swap(self.position, partner));
        Some(())
    }

    fn transfer(&mut self, other: &mut Sequence) -> Option<()> {
        let (job, [rest, _]) = (self.job(), &mut *self.spares);
        rest.set_without(self.own.jobs(), self.position);
        let places = near(self.position, other.len() + 1);
        let best = other.best(Moves::Insert(job), places, self.bound - rest.flowtime(), self.budget)?;
        other.edit(|jobs| jobs.insert(best.index, job));
        mem::swap(self.own, rest);
        Some(())
    }

    /// The job of `other` that is best to change places with, if the two flowtimes sum to less than `bound`.
    fn best_partner(&mut self, other: &mut Sequence, mut bound: Value) -> Option<usize> {
        let partners = near(self.position, other.len());
        let (first, mut hosting) = (partners.0.start, [Value::MAX; 2 * REACH + 1]);
        let moves = Moves::Host { position: self.position, guests: other.jobs() };
        self.own.scan(moves, partners.clone(), bound, self.budget, |Priced { index, flowtime }| {
            hosting[index - first] = flowtime;
            bound
        });
        let (least, mut best) = (hosting.into_iter().min()?, None);
        other.scan(Moves::Replace(self.job()), partners, bound.checked_sub(least)?, self.budget, |priced| {
            let both = priced.flowtime.saturating_add(hosting[priced.index - first]);
            if both < bound {
                (best, bound) = (Some(priced.index), both);
            }
            bound - least
        });
        best
    }

    fn trade(&mut self, other: &mut Sequence) -> Option<()> {
        let partner = self.best_partner(other, self.bound)?;
        self.own.edit(|own| other.edit(|other| mem::swap(&mut own[self.position], &mut other[partner])));
        Some(())
    }

    /// The most promising trade, with each job going to its best place.
    fn trade_and_place(&mut self, other: &mut Sequence) -> Option<()> {
        let partner = self.best_partner(other, Value::MAX)?;
        let (given, taken, [here, there]) = (self.job(), other.jobs()[partner], &mut *self.spares);
        here.set_without(self.own.jobs(), self.position);
        there.set_without(other.jobs(), partner);
        let places = near(self.position, self.own.len());
        let arrival = here.best(Moves::Insert(taken), places, self.bound - there.flowtime(), self.budget)?;
        let places = near(partner, other.len());
        let departure =
            there.best(Moves::Insert(given), places, self.bound - arrival.flowtime, self.budget)?;
        here.edit(|jobs| jobs.insert(arrival.index, taken));
        there.edit(|jobs| jobs.insert(departure.index, given));
        self.adopt_spares(other)
    }

    /// Trades the jobs from this one on for as many at the end of `other`, less `fewer`.
    fn trade_tails(&mut self, other: &mut Sequence, fewer: usize) -> Option<()> {
        let (head, tail) = self.own.jobs().split_at(self.position);
        let (other_head, other_tail) = other.jobs().split_at(other.len().checked_sub(tail.len() - fewer)?);
        for (spare, parts) in self.spares.iter_mut().zip([[head, other_tail], [other_head, tail]]) {
            spare.edit(|jobs| {
                jobs.clear();
                parts.into_iter().for_each(|part| jobs.extend_from_slice(part));
            });
        }
        self.adopt_spares(other)
    }

    fn adopt_spares(&mut self, other: &mut Sequence) -> Option<()> {
        let [here, there] = &mut *self.spares;
        (here.flowtime() + there.flowtime() < self.bound).then(|| {
            mem::swap(self.own, here);
            mem::swap(other, there);
        })
    }
}
