//! Where each of a worker's tasks stands. A task is in exactly one place: waiting, running, declined,
//! finished and unsent, or sent and unacknowledged.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    mem,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Instant,
};

use flowfleet_flowshop::ContentHash;
use flowfleet_proto::{TaskResult, Ticket, task_result::Outcome};
use flowfleet_shared::Task;

use crate::matrices::Matrix;

/// A task with its processing times, which may still be on their way.
#[derive(Debug)]
pub(crate) struct Job {
    pub task: Task,
    pub matrix: Matrix,
}

/// How things stand with the coordinator, and the cause if badly.
#[derive(Debug)]
pub(crate) enum Contact {
    Never(Option<String>),
    Up,
    Lost(Instant, String),
}

#[derive(Debug)]
pub(crate) struct Ledger {
    pub contact: Contact,
    waiting: VecDeque<Job>,
    /// Oldest first, each with the flag that cancels it.
    running: Vec<(Ticket, Arc<AtomicBool>)>,
    declined: Vec<Ticket>,
    unsent: Vec<TaskResult>,
    unacknowledged: HashMap<Ticket, TaskResult>,
    /// When it last held a task, or was first welcomed.
    active_at: Instant,
    closed: bool,
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            contact: Contact::Never(None),
            waiting: VecDeque::new(),
            running: Vec::new(),
            declined: Vec::new(),
            unsent: Vec::new(),
            unacknowledged: HashMap::new(),
            active_at: Instant::now(),
            closed: false,
        }
    }

    pub fn welcomed(&mut self) {
        if matches!(mem::replace(&mut self.contact, Contact::Up), Contact::Never(_)) {
            self.active_at = Instant::now();
        }
    }

    pub fn queue(&mut self, jobs: Vec<Job>) {
        self.waiting.extend(jobs);
    }

    /// Starts the next job if its times are here. None overtakes it, since the coordinator takes the
    /// oldest leases for the running ones.
    pub fn start(&mut self) -> Option<(Job, Arc<AtomicBool>)> {
        self.waiting.front()?.matrix.get()?;
        let (job, cancel) = (self.waiting.pop_front()?, Arc::<AtomicBool>::default());
        self.running.push((job.task.ticket, Arc::clone(&cancel)));
        Some((job, cancel))
    }

    /// Records the end of the job that was started with `cancel`, unless it has been cancelled.
    pub fn finish(&mut self, cancel: &Arc<AtomicBool>, outcome: Outcome) {
        if let Some(ticket) = self.end(cancel) {
            self.record(ticket, outcome);
        }
    }

    /// Like [`Ledger::finish`], for a job that is to be handed back untried.
    pub fn decline(&mut self, cancel: &Arc<AtomicBool>) {
        let ticket = self.end(cancel);
        self.declined.extend(ticket);
    }

    fn end(&mut self, cancel: &Arc<AtomicBool>) -> Option<Ticket> {
        let place = self.running.iter().position(|(_, flag)| Arc::ptr_eq(flag, cancel))?;
        self.active_at = Instant::now();
        Some(self.running.remove(place).0)
    }

    pub fn take_declined(&mut self) -> Vec<Ticket> {
        mem::take(&mut self.declined)
    }

    pub fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        self.unsent.push(TaskResult { ticket: Some(ticket), outcome: Some(outcome) });
    }

    /// The results to send now. Copies stay until they are acknowledged.
    pub fn take_unsent(&mut self) -> Vec<TaskResult> {
        let copies = self.unsent.iter().filter_map(|result| Some((result.ticket?, result.clone())));
        self.unacknowledged.extend(copies);
        mem::take(&mut self.unsent)
    }

    pub fn acknowledge(&mut self, tickets: &[Ticket]) {
        for ticket in tickets {
            self.unacknowledged.remove(ticket);
        }
        self.active_at = Instant::now();
    }

    /// Gives up those of `tickets` that have not started.
    pub fn recall(&mut self, tickets: &[Ticket]) -> Vec<Ticket> {
        let wanted: HashSet<_> = tickets.iter().collect();
        let returned = self.waiting_tickets().filter(|ticket| wanted.contains(ticket)).collect();
        self.waiting.retain(|job| !wanted.contains(&job.task.ticket));
        self.active_at = Instant::now();
        returned
    }

    /// Stops and forgets `tickets`, wherever they stand.
    pub fn revoke(&mut self, tickets: &[Ticket]) {
        self.recall(tickets);
        self.acknowledge(tickets);
        let unwanted: HashSet<_> = tickets.iter().collect();
        self.unsent.retain(|result| result.ticket.is_some_and(|ticket| !unwanted.contains(&ticket)));
        for (_, cancel) in self.running.extract_if(.., |(ticket, _)| unwanted.contains(ticket)) {
            cancel.store(true, Ordering::Relaxed);
        }
    }

    /// Prepares for a new stream, on which every result is to be sent again. Gives the tasks held, and
    /// those finished.
    pub fn declare(&mut self) -> (Vec<Ticket>, Vec<Ticket>) {
        self.declined.clear();
        self.unsent.extend(self.unacknowledged.drain().map(|(_, result)| result));
        (self.held(), self.unsent.iter().filter_map(|result| result.ticket).collect())
    }

    /// Stops all solving for good, and gives the tasks that are left undone.
    pub fn close(&mut self) -> Vec<Ticket> {
        let undone = self.held();
        self.revoke(&undone);
        self.closed = true;
        undone
    }

    /// The times that waiting jobs still lack, each once.
    pub fn missing_matrices(&self) -> HashMap<ContentHash, Vec<Matrix>> {
        let mut missing = HashMap::<_, Vec<_>>::new();
        for job in self.waiting.iter().filter(|job| job.matrix.get().is_none()) {
            missing.entry(job.task.identity.matrix).or_default().push(Arc::clone(&job.matrix));
        }
        missing
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn is_solving(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn has_results(&self) -> bool {
        !self.unsent.is_empty() || !self.unacknowledged.is_empty()
    }

    /// Since when it has held nothing at all.
    pub fn idle_since(&self) -> Option<Instant> {
        (self.waiting.is_empty() && !self.is_solving() && !self.has_results()).then_some(self.active_at)
    }

    fn held(&self) -> Vec<Ticket> {
        self.running.iter().map(|(ticket, _)| *ticket).chain(self.waiting_tickets()).collect()
    }

    fn waiting_tickets(&self) -> impl Iterator<Item = Ticket> {
        self.waiting.iter().map(|job| job.task.ticket)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use flowfleet_flowshop::{Instance, Objective};
    use flowfleet_shared::{Identity, campaign::Contender};
    use flowfleet_solver::Limit;

    use super::*;

    fn ticket(task_id: i64) -> Ticket {
        Ticket { task_id, ..Ticket::default() }
    }

    pub fn job(task_id: i64, contender: Contender) -> Job {
        let instance = Instance::from_rows(&[[3, 2], [1, 4]]).unwrap();
        let identity = Identity {
            matrix: instance.hash(),
            factories: 1,
            objective: Objective::Makespan,
            contender,
            seed: None,
            limit: Limit::None,
            kernel: None,
        };
        let task = Task::new(ticket(task_id), identity, Default::default(), 1.0);
        Job { task, matrix: Arc::new(Ok(instance).into()) }
    }

    fn holding(count: i64) -> Ledger {
        let mut ledger = Ledger::new();
        ledger.queue((1..=count).map(|id| job(id, "external:any".parse().unwrap())).collect());
        ledger
    }

    fn finish_next(ledger: &mut Ledger) {
        let (_, cancel) = ledger.start().unwrap();
        ledger.finish(&cancel, Outcome::Error(String::new()));
    }

    #[test]
    fn results_are_resent_until_acknowledged() {
        let mut ledger = holding(4);
        finish_next(&mut ledger);
        finish_next(&mut ledger);
        ledger.start().unwrap();
        assert_eq!(ledger.take_unsent().len(), 2);
        assert!(ledger.take_unsent().is_empty());
        ledger.acknowledge(&[ticket(1)]);

        assert_eq!(ledger.declare(), (vec![ticket(3), ticket(4)], vec![ticket(2)]));
        assert_eq!(ledger.take_unsent()[0].ticket, Some(ticket(2)));
        assert_eq!(ledger.close(), [ticket(3), ticket(4)]);
        assert_eq!(ledger.idle_since(), None);
        ledger.acknowledge(&[ticket(2)]);
        assert!(ledger.idle_since().is_some());
    }

    #[test]
    fn a_recall_spares_what_has_started() {
        let mut ledger = holding(3);
        let (_, cancel) = ledger.start().unwrap();
        assert_eq!(ledger.recall(&[ticket(1), ticket(3), ticket(9)]), [ticket(3)]);
        assert!(!cancel.load(Ordering::Relaxed));
        assert_eq!(ledger.declare().0, [ticket(1), ticket(2)]);
    }

    #[test]
    fn a_revoked_run_gives_no_result_even_if_its_task_comes_back() {
        let mut ledger = holding(1);
        let (job, first) = ledger.start().unwrap();
        ledger.revoke(&[ticket(1)]);
        assert!(first.load(Ordering::Relaxed));
        ledger.queue(vec![job]);
        ledger.start().unwrap();
        ledger.finish(&first, Outcome::Error("cut short".into()));
        assert_eq!(ledger.declare(), (vec![ticket(1)], vec![]));
    }

    #[test]
    fn no_job_overtakes_one_that_waits_for_its_times() {
        let mut ledger = holding(2);
        ledger.waiting[0].matrix = Matrix::default();
        assert!(ledger.start().is_none());
        assert_eq!(ledger.missing_matrices().len(), 1);
    }
}
