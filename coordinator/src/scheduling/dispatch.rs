//! Handing tasks out, and calling prefetched ones back.

use std::{collections::HashSet, mem};

use flowfleet_proto::Ticket;

use super::{Entry, Lane, Lease, Order, Place, Queue, Scheduler, Seat};
use crate::ids::{TaskId, WorkerId};

/// A round trip is nothing beside a longer task, so it waits for a slot that is really free.
const LONGEST_PREFETCH_MS: f64 = 5_000.0;
/// What even the shortest task counts for in a campaign's share.
const OVERHEAD_MS: f64 = 0.05;

impl Scheduler {
    /// Fills idle slots, then prefetches. `issue` makes the ticket of each new lease.
    pub fn dispatch<E>(
        &mut self,
        mut issue: impl FnMut(WorkerId, TaskId) -> Result<Ticket, E>,
    ) -> Result<(), E> {
        self.deal(|_, seat| seat.idle_slots() > 0, f64::INFINITY, &mut issue)?;
        self.deal(Self::may_prefetch, LONGEST_PREFETCH_MS, &mut issue)?;
        self.recall_for_idle_slots();
        Ok(())
    }

    fn may_prefetch(&self, seat: &Seat) -> bool {
        let is_suspect = |lease: &Lease| self.suspects.contains(&lease.entry.place.task);
        seat.wants_prefetch() && !seat.running().any(is_suspect)
    }

    /// Deals like cards, one task to each worker in turn, until none wants or can take another.
    fn deal<E>(
        &mut self,
        wants: impl Fn(&Self, &Seat) -> bool,
        longest_ms: f64,
        issue: &mut impl FnMut(WorkerId, TaskId) -> Result<Ticket, E>,
    ) -> Result<(), E> {
        if !self.queues.values().any(Queue::has_work) {
            return Ok(());
        }
        let mut workers: Vec<_> = self.seats.keys().copied().collect();
        while !workers.is_empty() {
            for worker in mem::take(&mut workers) {
                let next = wants(self, &self.seats[&worker]).then(|| self.next_for(worker)).flatten();
                if let Some(entry) = next.filter(|entry| entry.place.cost_ms() <= longest_ms) {
                    self.lease(worker, Lease::new(issue(worker, entry.place.task)?, entry));
                    workers.push(worker);
                }
            }
        }
        Ok(())
    }

    /// The first task that the worker can take, of the campaign whose turn it is.
    fn next_for(&self, worker: WorkerId) -> Option<Entry> {
        let seat = &self.seats[&worker];
        let most_ms = seat.longest_task_ms(self.now);
        let offers =
            self.queues.iter().filter(|(_, queue)| queue.has_work()).filter_map(|(&campaign, queue)| {
                let (place, lane) = (queue.lanes.iter())
                    .filter(|lane| seat.offer.lack(&queue.conditions, &lane.algorithm).is_none())
                    .filter_map(|lane| Some((lane.first_within(most_ms)?, lane)))
                    .filter(|&(place, lane)| !self.is_better_left(worker, queue, lane, place))
                    .min_by_key(|&(place, _)| place)?;
                Some((queue.turn_ms, Entry { campaign, algorithm: lane.algorithm.clone(), place }))
            });
        offers.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, entry)| entry)
    }

    /// One bad machine must not use up a task's attempts while another could try.
    fn is_better_left(&self, worker: WorkerId, queue: &Queue, lane: &Lane, place: Place) -> bool {
        lane.failed_by == Some(worker)
            && self.seats.iter().any(|(&other, seat)| {
                other != worker
                    && seat.present
                    && seat.offer.lack(&queue.conditions, &lane.algorithm).is_none()
                    && place.cost_ms() <= seat.longest_task_ms(self.now)
            })
    }

    fn lease(&mut self, worker: WorkerId, lease: Lease) {
        // Start-time fair queueing: a campaign that has waited gains no credit with which to crowd others out.
        if let Some(queue) = self.queues.get_mut(&lease.entry.campaign) {
            self.turn_ms = self.turn_ms.max(queue.turn_ms);
            queue.turn_ms = self.turn_ms + lease.entry.place.cost_ms() + OVERHEAD_MS;
        }
        self.claim(&lease.entry);
        self.seats.entry(worker).and_modify(|seat| seat.push(lease));
    }

    /// For each slot that still stands idle, recalls a task that waits behind a busy one.
    fn recall_for_idle_slots(&mut self) {
        let (idle, busy): (Vec<_>, Vec<_>) =
            self.seats.iter_mut().partition(|(_, seat)| seat.idle_slots() > 0);
        let mut takers: Vec<_> = idle.iter().map(|(_, seat)| (seat.idle_slots(), &**seat)).collect();
        let mut unwanted = HashSet::new();
        for (&worker, seat) in busy.into_iter().filter(|(_, seat)| seat.present) {
            for lease in seat.waiting().rev() {
                let Entry { campaign, algorithm, place } = &lease.entry;
                let kind = (*campaign, algorithm.clone());
                let Some(queue) = self.queues.get(campaign) else { continue };
                if takers.is_empty() || unwanted.contains(&kind) {
                    break;
                }
                let Some(index) = takers.iter().position(|(_, taker)| {
                    taker.offer.lack(&queue.conditions, algorithm).is_none()
                        && place.cost_ms() <= taker.longest_task_ms(self.now)
                }) else {
                    unwanted.insert(kind);
                    continue;
                };
                takers[index].0 -= 1;
                if takers[index].0 == 0 {
                    takers.swap_remove(index);
                }
                if !mem::replace(&mut lease.recalled, true) {
                    self.orders.push((worker, Order::Recall, lease.ticket));
                }
            }
        }
    }
}
