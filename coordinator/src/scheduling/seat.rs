//! One worker and the leases it holds.

use std::{collections::VecDeque, time::Duration};

use flowfleet_proto::Ticket;

use super::{Entry, Offer, longest_task_ms};

/// Work to have waiting behind each slot, so that it outlasts a round trip and a slow commit.
const PREFETCH_MS: f64 = 100.0;
const PREFETCH_TASKS: usize = 512;

#[derive(Clone, Debug)]
pub struct Lease {
    pub ticket: Ticket,
    pub entry: Entry,
    pub(super) recalled: bool,
}

impl Lease {
    pub fn new(ticket: Ticket, entry: Entry) -> Self {
        Self { ticket, entry, recalled: false }
    }
}

#[derive(Debug)]
pub(super) struct Seat {
    pub offer: Offer,
    /// False while its leases are only kept for its return.
    pub present: bool,
    /// When its leases lapse, by the clock that stops while the coordinator does.
    pub lapses_at: Duration,
    /// When it must stop, in seconds by the real clock.
    pub ends_at: f64,
    /// Whether its leases have changed since the running ones were last listed.
    pub changed: bool,
    /// In the order in which the worker starts them.
    leases: VecDeque<Lease>,
    held_ms: f64,
}

impl Seat {
    pub fn new(offer: Offer, present: bool, lapses_at: Duration, ends_at: f64) -> Self {
        Self { offer, present, lapses_at, ends_at, changed: true, leases: VecDeque::new(), held_ms: 0.0 }
    }

    pub fn leases(&self) -> impl Iterator<Item = &Lease> {
        self.leases.iter()
    }

    pub fn running(&self) -> impl Iterator<Item = &Lease> {
        self.leases.iter().take(self.offer.slots)
    }

    pub fn waiting(&mut self) -> impl DoubleEndedIterator<Item = &mut Lease> {
        self.leases.iter_mut().skip(self.offer.slots)
    }

    pub fn into_leases(self) -> VecDeque<Lease> {
        self.leases
    }

    pub fn push(&mut self, lease: Lease) {
        self.held_ms += lease.entry.place.cost_ms();
        self.changed = true;
        self.leases.push_back(lease);
    }

    pub fn take(&mut self, is_it: impl Fn(&Lease) -> bool) -> Option<Lease> {
        let lease = self.leases.remove(self.leases.iter().position(is_it)?)?;
        // Starting from zero again keeps rounding errors from adding up.
        self.held_ms = if self.leases.is_empty() { 0.0 } else { self.held_ms - lease.entry.place.cost_ms() };
        self.changed = true;
        Some(lease)
    }

    pub fn idle_slots(&self) -> usize {
        if self.present { self.offer.slots.saturating_sub(self.leases.len()) } else { 0 }
    }

    /// Whether all its slots are busy, with too little waiting behind them.
    pub fn wants_prefetch(&self) -> bool {
        let slots = self.offer.slots;
        let running_ms = || self.running().map(|lease| lease.entry.place.cost_ms()).sum::<f64>();
        self.present
            && (slots..slots * (1 + PREFETCH_TASKS)).contains(&self.leases.len())
            && self.held_ms - running_ms() < slots as f64 * PREFETCH_MS
    }

    /// The longest task that it could still finish, behind those it holds.
    pub fn longest_task_ms(&self, now: Duration) -> f64 {
        let wait_ms = if self.idle_slots() > 0 { 0.0 } else { self.held_ms / self.offer.slots as f64 };
        longest_task_ms(self.ends_at - now.as_secs_f64()) - wait_ms
    }
}
