//! Who runs what, as a plain state machine: no I/O, and time is an argument.
//!
//! A pending task is either in its campaign's queue or claimed. A claim is a worker's lease, or a lease
//! that has ended and waits for [`Scheduler::settle`] to say what the store made of it. A task has
//! several claims when a worker comes back with one that has meanwhile gone to another.

mod dispatch;
mod fit;
mod queue;
mod seat;
#[cfg(test)]
mod tests;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    mem,
    time::Duration,
};

pub use fit::{Conditions, Lack, Offer, longest_task_ms};
use flowfleet_proto::Ticket;
pub use queue::{Entry, Lane, Place, Queue};
pub use seat::Lease;
use seat::Seat;

use crate::ids::{CampaignId, TaskId, WorkerId};

/// The most that one step of the clock counts against a lease: a longer gap is the coordinator's own pause.
const LONGEST_STEP: Duration = Duration::from_millis(250);
/// A pause of the coordinator after which workers may have given up on their streams.
const LONG_PAUSE: Duration = Duration::from_secs(5);
/// How long leases are kept for a worker that the coordinator itself left waiting.
const RETURN_GRACE: Duration = Duration::from_secs(3);

/// What a worker is to be told about a lease.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    Revoke,
    Recall,
}

/// What the store made of an attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The task needs no more attempts.
    Closed,
    /// It is still to be done.
    Open,
    /// It is still to be done, preferably by another worker.
    Failed,
    /// It is still to be done, and workers keep vanishing under it.
    Suspect,
}

#[derive(Debug, Default)]
pub struct Scheduler {
    lease_timeout: Duration,
    now: Duration,
    /// A clock that stops while the coordinator does.
    awake: Duration,
    /// Until then, a closed stream is put down to the coordinator's own pause.
    lenient_until: Duration,
    queues: BTreeMap<CampaignId, Queue>,
    /// The turn of the campaign served last.
    turn_ms: f64,
    seats: BTreeMap<WorkerId, Seat>,
    claims: HashMap<TaskId, u32>,
    /// Nothing waits behind these, so that the next loss is blamed on the right task.
    suspects: HashSet<TaskId>,
    orders: Vec<(WorkerId, Order, Ticket)>,
}

impl Scheduler {
    pub fn new(lease_timeout: Duration, now: Duration) -> Self {
        Self { lease_timeout, now, ..Self::default() }
    }

    /// Moves the clock; call it several times a second.
    pub fn advance(&mut self, now: Duration) {
        let step = now.saturating_sub(mem::replace(&mut self.now, now));
        self.awake += step.min(LONGEST_STEP);
        if step >= LONG_PAUSE {
            self.lenient_until = self.awake + RETURN_GRACE;
        }
    }

    /// Replaces a campaign's queue with all its pending tasks, claimed ones included.
    pub fn load(&mut self, campaign: CampaignId, mut queue: Queue) {
        self.leases_of(campaign).iter().for_each(|lease| queue.remove(&lease.entry));
        self.queues.insert(campaign, queue);
        let workers: Vec<_> = self.seats.keys().copied().collect();
        workers.into_iter().for_each(|worker| self.recall_paused(worker));
    }

    pub fn leases_of(&self, campaign: CampaignId) -> Vec<Lease> {
        let leases = self.seats.values().flat_map(Seat::leases);
        leases.filter(|lease| lease.entry.campaign == campaign).cloned().collect()
    }

    /// Seats a worker with what it says it holds. Whatever else it was given is free again.
    pub fn join(&mut self, worker: WorkerId, offer: Offer, seconds_left: Option<f64>, held: Vec<Lease>) {
        self.seat(worker, Seat::new(offer, true, Duration::ZERO, f64::INFINITY), held);
        self.heard(worker);
        self.set_time_left(worker, seconds_left);
        self.recall_paused(worker);
    }

    /// Keeps the leases of an earlier coordinator's worker for a moment.
    pub fn expect(&mut self, worker: WorkerId, held: Vec<Lease>) {
        self.seat(worker, Seat::new(Offer::default(), false, self.grace_end(), f64::INFINITY), held);
    }

    fn seat(&mut self, worker: WorkerId, mut seat: Seat, held: Vec<Lease>) {
        for lease in held {
            self.claim(&lease.entry);
            seat.push(lease);
        }
        for lease in self.seats.insert(worker, seat).into_iter().flat_map(Seat::into_leases) {
            self.release(&lease.entry, None);
        }
    }

    /// Keeps the leases of a worker that has lost its stream through no fault of its own for a moment.
    pub fn await_return(&mut self, worker: WorkerId) {
        let lapses_at = self.grace_end();
        self.seats.entry(worker).and_modify(|seat| (seat.present, seat.lapses_at) = (false, lapses_at));
    }

    fn grace_end(&self) -> Duration {
        self.awake + RETURN_GRACE.min(self.lease_timeout)
    }

    pub fn heard(&mut self, worker: WorkerId) {
        if let Some(seat) = self.seats.get_mut(&worker) {
            seat.lapses_at = self.awake.saturating_add(self.lease_timeout);
        }
    }

    pub fn set_time_left(&mut self, worker: WorkerId, seconds_left: Option<f64>) {
        if let Some(seat) = self.seats.get_mut(&worker) {
            seat.ends_at = self.now.as_secs_f64() + seconds_left.unwrap_or(f64::INFINITY);
        }
    }

    /// The workers that have been silent for too long. Each is then to [`Scheduler::leave`].
    pub fn lapsed(&self) -> Vec<WorkerId> {
        self.seats.iter().filter(|(_, seat)| seat.lapses_at <= self.awake).map(|(&id, _)| id).collect()
    }

    /// Frees a worker's leases, but for those it vanished under, which are returned to be settled.
    pub fn leave(&mut self, worker: WorkerId) -> Vec<Lease> {
        let is_excused = |seat: &Seat| seat.present && self.awake < self.lenient_until.min(seat.lapses_at);
        if self.seats.get(&worker).is_some_and(is_excused) {
            self.await_return(worker);
            return Vec::new();
        }
        let Some(seat) = self.seats.remove(&worker) else { return Vec::new() };
        let blamed = if seat.present { seat.running().count() } else { 0 };
        let mut leases = Vec::from(seat.into_leases());
        leases.drain(blamed..).for_each(|lease| self.release(&lease.entry, None));
        leases
    }

    /// Ends a lease because its result has come, and says whether there was one. The claim stays.
    pub fn end_lease(&mut self, worker: WorkerId, ticket: Ticket) -> Option<Lease> {
        self.seats.get_mut(&worker)?.take(|lease| lease.ticket == ticket)
    }

    pub fn give_back(&mut self, worker: WorkerId, ticket: Ticket) {
        if let Some(lease) = self.end_lease(worker, ticket) {
            self.release(&lease.entry, None);
        }
    }

    /// Acts on what the store made of a worker's attempt; `claimed` says whether it ended a lease.
    pub fn settle(&mut self, worker: WorkerId, entry: &Entry, claimed: bool, fate: Fate) {
        if fate == Fate::Suspect {
            self.suspects.insert(entry.place.task);
        }
        if fate == Fate::Closed {
            self.close(entry, claimed);
        } else if claimed {
            self.release(entry, (fate == Fate::Failed).then_some(worker));
        }
    }

    /// Forgets a task, and stops whoever still works on it.
    pub fn close(&mut self, entry: &Entry, claimed: bool) {
        let task = entry.place.task;
        self.suspects.remove(&task);
        match self.claims.remove(&task) {
            None => self.unqueue(entry),
            Some(1) if claimed => {}
            Some(_) => {
                for (&worker, seat) in &mut self.seats {
                    while let Some(lease) = seat.take(|lease| lease.entry.place.task == task) {
                        self.orders.push((worker, Order::Revoke, lease.ticket));
                    }
                }
            }
        }
    }

    fn claim(&mut self, entry: &Entry) {
        *self.claims.entry(entry.place.task).or_default() += 1;
        self.unqueue(entry);
    }

    fn release(&mut self, entry: &Entry, failed_by: Option<WorkerId>) {
        let Some(claims) = self.claims.get_mut(&entry.place.task) else { return };
        *claims -= 1;
        if *claims == 0 {
            self.claims.remove(&entry.place.task);
            if let Some(queue) = self.queues.get_mut(&entry.campaign) {
                queue.insert(entry, failed_by);
            }
        }
    }

    fn unqueue(&mut self, entry: &Entry) {
        if let Some(queue) = self.queues.get_mut(&entry.campaign) {
            queue.remove(entry);
        }
    }

    fn recall_paused(&mut self, worker: WorkerId) {
        for lease in self.seats.get_mut(&worker).into_iter().flat_map(Seat::waiting) {
            let paused = self.queues.get(&lease.entry.campaign).is_some_and(|queue| queue.paused);
            if paused && !mem::replace(&mut lease.recalled, true) {
                self.orders.push((worker, Order::Recall, lease.ticket));
            }
        }
    }

    pub fn take_orders(&mut self) -> Vec<(WorkerId, Order, Ticket)> {
        mem::take(&mut self.orders)
    }

    /// What now runs on each worker whose leases have changed since the last call.
    pub fn take_running(&mut self) -> Vec<(WorkerId, Vec<TaskId>)> {
        let changed = self.seats.iter_mut().filter(|(_, seat)| seat.changed && seat.present);
        let list = |(&worker, seat): (&WorkerId, &mut Seat)| {
            seat.changed = false;
            (worker, seat.running().map(|lease| lease.entry.place.task).collect())
        };
        changed.map(list).collect()
    }
}
