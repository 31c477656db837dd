//! Scheduler and store in step. Events come in as calls, and messages leave through an outbox, so that
//! a test can play any history without a network or a clock.

#[cfg(test)]
mod simulation;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    mem,
    time::Duration,
};

use flowfleet_proto::{
    self as proto, Hello, SteerRequest, Steered, Submitted, TaskResult, Ticket, Tickets, from_worker,
    task_result::Outcome, to_worker::Message,
};
use flowfleet_shared::campaign::Campaign;
use tracing::{info, warn};

use crate::{
    Result,
    ids::{CampaignId, TaskId, WorkerId},
    scheduling::{Offer, Order, Scheduler},
    store::{Attempt, Change, Ending, Store, Verdict, unix_now},
};

/// A worker's end is stored again once it has moved by this many seconds.
const END_DRIFT: f64 = 10.0;

#[derive(Debug)]
struct Member {
    name: String,
    session: String,
    stored_end: Option<f64>,
}

#[derive(Debug)]
pub struct Ledger {
    store: Store,
    scheduler: Scheduler,
    /// Whether there may be workers beside the one in this process, which is not worth a line in the log.
    expect_workers: bool,
    /// Everyone who has joined this coordinator.
    members: HashMap<WorkerId, Member>,
    last_worker: WorkerId,
    /// Who was last counted as vanishing under a task, in case they come back with it.
    blamed: HashMap<TaskId, WorkerId>,
    uncommitted: Vec<Change>,
    outbox: Vec<(WorkerId, Message)>,
}

impl Ledger {
    /// Starting and recovering are one path. No campaign is served until it is loaded.
    pub fn new(store: Store, lease_timeout: Duration, expect_workers: bool, now: Duration) -> Result<Self> {
        let mut scheduler = Scheduler::new(lease_timeout, now);
        let mut uncommitted = Vec::new();
        for (worker, leases) in store.stranded()? {
            uncommitted.push(Change::Left(worker));
            if expect_workers && !leases.is_empty() {
                scheduler.expect(worker, leases);
            }
        }
        let (members, blamed, last_worker) = (HashMap::new(), HashMap::new(), store.last_worker()?);
        Ok(Self {
            store,
            scheduler,
            expect_workers,
            members,
            last_worker,
            blamed,
            uncommitted,
            outbox: Vec::new(),
        })
    }

    pub fn load_unfinished(&mut self) -> Result<()> {
        self.store.unfinished_campaigns()?.into_iter().try_for_each(|campaign| self.load(campaign))
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn advance(&mut self, now: Duration) {
        self.scheduler.advance(now);
    }

    pub fn join(&mut self, hello: Hello) -> Result<WorkerId> {
        let worker = self.identify(&hello.session)?;
        let mut declared = HashSet::new();
        let mut held = Vec::new();
        let mut revoked = Vec::new();
        for (index, &ticket) in hello.held.iter().chain(&hello.finished).enumerate() {
            match self.store.lease(ticket)? {
                Some(lease) if declared.insert(ticket) => held.push(lease),
                None if index < hello.held.len() => revoked.push(ticket),
                _ => {}
            }
        }
        for task in held.iter().map(|lease| lease.entry.place.task) {
            if self.blamed.get(&task) == Some(&worker) {
                self.blamed.remove(&task);
                self.uncommitted.push(Change::Found(task));
            }
        }
        if !revoked.is_empty() {
            self.outbox.push((worker, Message::Revoked(Tickets { tickets: revoked })));
        }

        if self.expect_workers {
            info!("worker {:?} joined from {:?} with {} slots", hello.name, hello.host, hello.slots);
        }
        let offer = Offer {
            slots: hello.slots as usize,
            cpu_model: hello.cpu_model.clone(),
            labels: hello.labels.clone(),
            kernels: hello.kernels.clone(),
            algorithms: hello.algorithms.clone().into_iter().collect(),
        };
        self.scheduler.join(worker, offer, hello.seconds_left, held);
        let (name, session) = (hello.name.clone(), hello.session.clone());
        self.members.insert(worker, Member { name, session, stored_end: end_after(hello.seconds_left) });
        self.uncommitted.push(Change::Joined(worker, Box::new(hello)));
        Ok(worker)
    }

    fn identify(&mut self, session: &str) -> Result<WorkerId> {
        let member = self.members.iter().find(|(_, member)| member.session == session).map(|(&id, _)| id);
        Ok(member.or(self.store.worker_of_session(session)?).unwrap_or_else(|| {
            self.last_worker.0 += 1;
            self.last_worker
        }))
    }

    pub fn hear(&mut self, worker: WorkerId, message: from_worker::Message) {
        self.scheduler.heard(worker);
        match message {
            from_worker::Message::Hello(_) => {}
            from_worker::Message::Heartbeat(beat) => self.move_end(worker, beat.seconds_left),
            from_worker::Message::Returned(Tickets { tickets }) => {
                tickets.into_iter().for_each(|ticket| self.scheduler.give_back(worker, ticket));
            }
            from_worker::Message::Results(proto::Results { results }) => {
                for TaskResult { ticket, outcome } in results {
                    let ending = match outcome {
                        Some(Outcome::Solution(solution)) => Ending::Solved(solution),
                        Some(Outcome::Error(error)) => Ending::Failed(error),
                        None => Ending::Failed("the worker's result was empty".to_owned()),
                    };
                    let ticket = ticket.unwrap_or_default();
                    let lease = self.scheduler.end_lease(worker, ticket).map(|lease| lease.entry);
                    self.uncommitted.push(Change::Ended(Box::new(Attempt { worker, ticket, lease, ending })));
                }
            }
        }
    }

    fn move_end(&mut self, worker: WorkerId, seconds_left: Option<f64>) {
        self.scheduler.set_time_left(worker, seconds_left);
        let Some(Member { stored_end, .. }) = self.members.get_mut(&worker) else { return };
        let end = end_after(seconds_left);
        if (end.unwrap_or(0.0) - stored_end.unwrap_or(0.0)).abs() > END_DRIFT {
            *stored_end = end;
            self.uncommitted.push(Change::EndMoved(worker, seconds_left));
        }
    }

    /// The worker's stream has closed.
    pub fn leave(&mut self, worker: WorkerId) {
        let lost = self.scheduler.leave(worker);
        match (self.members.get(&worker), lost.len()) {
            (None, _) => {}
            (Some(_), 0) if !self.expect_workers => {}
            (Some(member), 0) => info!("worker {:?} left", member.name),
            (Some(member), count) => {
                warn!("worker {:?} vanished; tasks to be run again: {count}", member.name)
            }
        }
        for lease in lost {
            self.blamed.insert(lease.entry.place.task, worker);
            let attempt =
                Attempt { worker, ticket: lease.ticket, lease: Some(lease.entry), ending: Ending::Lost };
            self.uncommitted.push(Change::Ended(Box::new(attempt)));
        }
        self.uncommitted.push(Change::Left(worker));
    }

    /// The coordinator has closed the worker's stream, and expects it back.
    pub fn await_return(&mut self, worker: WorkerId) {
        self.scheduler.await_return(worker);
    }

    /// Dismisses the workers whose leases have lapsed, and returns them, for their streams to be closed.
    pub fn expire(&mut self) -> Vec<WorkerId> {
        let lapsed = self.scheduler.lapsed();
        lapsed.iter().for_each(|&worker| self.leave(worker));
        lapsed
    }

    pub fn dispatch(&mut self) -> Result<()> {
        let mut dealt: BTreeMap<WorkerId, Vec<proto::Task>> = BTreeMap::new();
        self.post_orders();
        let outcome = self.store.reading(|| {
            self.scheduler.dispatch(|worker, task| {
                let (ticket, message) = self.store.issue(task)?;
                dealt.entry(worker).or_default().push(message);
                Ok(ticket)
            })
        });
        self.outbox.extend(
            dealt.into_iter().map(|(worker, tasks)| (worker, Message::Tasks(proto::Tasks { tasks }))),
        );
        outcome
    }

    fn post_orders(&mut self) {
        let mut grouped: BTreeMap<_, Vec<Ticket>> = BTreeMap::new();
        for (worker, order, ticket) in self.scheduler.take_orders() {
            grouped.entry((worker, order)).or_default().push(ticket);
        }
        self.outbox.extend(grouped.into_iter().map(|((worker, order), tickets)| match order {
            Order::Revoke => (worker, Message::Revoked(Tickets { tickets })),
            Order::Recall => (worker, Message::Recalled(Tickets { tickets })),
        }));
    }

    /// Whether there is anything to commit.
    pub fn gather(&mut self) -> bool {
        let running = self.scheduler.take_running().into_iter();
        self.uncommitted.extend(running.map(|(worker, tasks)| Change::Running(worker, tasks)));
        !self.uncommitted.is_empty()
    }

    /// Commits what has happened, and only then acknowledges it. After an error it all waits for the next try.
    pub fn commit(&mut self) -> Result<()> {
        let verdicts = self.store.commit(&self.uncommitted)?;
        let attempts = mem::take(&mut self.uncommitted).into_iter().filter_map(|change| match change {
            Change::Ended(attempt) => Some(attempt),
            _ => None,
        });
        let mut acknowledged: BTreeMap<WorkerId, Vec<Ticket>> = BTreeMap::new();
        for (attempt, verdict) in attempts.zip(verdicts) {
            self.settle(&attempt, verdict);
            if !matches!(attempt.ending, Ending::Lost) {
                acknowledged.entry(attempt.worker).or_default().push(attempt.ticket);
            }
        }
        for (worker, tickets) in acknowledged {
            self.outbox.push((worker, Message::Acknowledged(Tickets { tickets })));
        }
        Ok(())
    }

    fn settle(&mut self, attempt: &Attempt, Verdict { task, rejection, failure }: Verdict) {
        let Attempt { worker, ticket, lease, ending } = attempt;
        let name = self.members.get(worker).map_or("", |member| &member.name);
        if let Some(flaw) = rejection {
            warn!("rejected the result of task {} from worker {name:?}: {flaw}", ticket.task_id);
        }
        if let Some(error) = failure {
            warn!(
                "task {} failed for good: {}",
                ticket.task_id,
                error.lines().next().unwrap_or("").escape_debug()
            );
        }
        let Some((entry, fate)) = task else { return };
        if !matches!(ending, Ending::Lost) {
            self.blamed.remove(&entry.place.task);
            // It may have declared this ticket on a new stream since; acknowledged, it will not send it again.
            if let Some(again) = self.scheduler.end_lease(*worker, *ticket) {
                self.scheduler.settle(*worker, &again.entry, true, fate);
            }
        }
        self.scheduler.settle(*worker, &entry, lease.is_some(), fate);
    }

    pub fn submit(&mut self, plan: &Campaign) -> Result<Submitted> {
        self.commit()?;
        let (campaign, submitted) = self.store.submit(plan)?;
        self.load(campaign).map(|()| submitted)
    }

    pub fn steer(&mut self, request: &SteerRequest) -> Result<Steered> {
        self.commit()?;
        let (campaign, steered) = self.store.steer(request)?;
        self.load(campaign).map(|()| steered)
    }

    /// Makes the scheduler's view of a campaign that of the store. No attempt may be waiting for a commit.
    fn load(&mut self, campaign: CampaignId) -> Result<()> {
        for lease in self.scheduler.leases_of(campaign) {
            if self.store.lease(lease.ticket)?.is_none() {
                self.scheduler.close(&lease.entry, false);
            }
        }
        self.scheduler.load(campaign, self.store.queue(campaign)?);
        Ok(())
    }

    pub fn take_outbox(&mut self) -> Vec<(WorkerId, Message)> {
        self.post_orders();
        mem::take(&mut self.outbox)
    }
}

fn end_after(seconds_left: Option<f64>) -> Option<f64> {
    seconds_left.map(|seconds| unix_now() + seconds)
}
