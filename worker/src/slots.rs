//! The threads that solve. They last as long as the worker, and never wait for the network.

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, atomic::AtomicBool},
    thread::{self, JoinHandle},
    time::Duration,
};

use flowfleet_proto::{Solution, task_result::Outcome};
use flowfleet_shared::{campaign::Contender, wire};
use flowfleet_solver::Request;
use tokio::sync::Notify;

use crate::{
    Error,
    ledger::{Job, Ledger},
    profile::Profile,
};

/// Searches may recurse once for each job. Only the pages that they touch are real.
const STACK_BYTES: usize = 64 << 20;

/// Where the slots and the link to the coordinator meet.
#[derive(Debug)]
pub(crate) struct Desk {
    ledger: Mutex<Ledger>,
    startable: Condvar,
    finished: Notify,
}

impl Desk {
    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change after which a job may be able to start.
    pub fn offer<T>(&self, change: impl FnOnce(&mut Ledger) -> T) -> T {
        let answer = change(&mut self.ledger());
        self.startable.notify_all();
        answer
    }

    /// Waits until a job has finished since the last call.
    pub async fn job_finished(&self) {
        self.finished.notified().await;
    }

    fn next_job(&self) -> Option<(Job, Arc<AtomicBool>)> {
        let mut ledger = self.ledger();
        while !ledger.is_closed() {
            if let Some(started) = ledger.start() {
                return Some(started);
            }
            ledger = self.startable.wait(ledger).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

/// Dropping it cancels whatever is running.
#[derive(Debug)]
pub(crate) struct Slots {
    desk: Arc<Desk>,
    threads: Vec<JoinHandle<()>>,
}

impl Slots {
    pub fn start(profile: &Arc<Profile>) -> Result<Self, Error> {
        let desk =
            Desk { ledger: Mutex::new(Ledger::new()), startable: Condvar::new(), finished: Notify::new() };
        let mut slots = Self { desk: Arc::new(desk), threads: Vec::new() };
        for slot in 0..profile.placement.slots {
            let (desk, profile) = (Arc::clone(&slots.desk), Arc::clone(profile));
            let builder = thread::Builder::new().name(format!("slot-{slot}")).stack_size(STACK_BYTES);
            slots.threads.push(builder.spawn(move || work(slot, &desk, &profile)).map_err(Error::Thread)?);
        }
        Ok(slots)
    }

    pub fn desk(&self) -> &Desk {
        &self.desk
    }

    /// Cancels whatever is running, and waits until it has ended.
    pub async fn end(&self) {
        self.desk.offer(Ledger::close);
        while !self.threads.iter().all(JoinHandle::is_finished) {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    }
}

impl Drop for Slots {
    fn drop(&mut self) {
        self.desk.offer(Ledger::close);
    }
}

fn work(slot: usize, desk: &Desk, profile: &Profile) {
    profile.placement.pin_this_thread(slot);
    while let Some((job, cancel)) = desk.next_job() {
        // Earlier tasks may have taken longer than the coordinator reckoned.
        if profile.seconds_left().is_some_and(|left| job.task.cost_ms > left * 1e3) {
            desk.ledger().decline(&cancel);
        } else {
            // A run shares nothing that it could leave half changed.
            let solved = panic::catch_unwind(AssertUnwindSafe(|| solve(&job, &cancel, profile)))
                .unwrap_or_else(|payload| Err(format!("the solver panicked: {}", panic_message(&*payload))));
            desk.ledger().finish(&cancel, solved.map_or_else(Outcome::Error, Outcome::Solution));
        }
        desk.finished.notify_one();
    }
}

fn solve(Job { task, matrix }: &Job, cancel: &AtomicBool, profile: &Profile) -> Result<Solution, String> {
    let identity = &task.identity;
    let instance =
        matrix.wait().as_ref()?.with_factories(identity.factories).map_err(|error| error.to_string())?;
    match &identity.contender {
        Contender::BuiltIn(method) => Request::new(&instance, method)
            .objective(identity.objective)
            .seed(identity.seed.unwrap_or(1))
            .limit(identity.limit)
            .kernel(identity.kernel.unwrap_or(profile.kernel))
            .cancelled_by(cancel)
            .solve()
            .map(|outcome| wire::encode_outcome(&outcome, method.algorithm()))
            .map_err(|error| error.to_string()),
        Contender::External(external) => profile.programs.solve(external, task, &instance, cancel),
    }
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("it gave no message")
}

#[cfg(test)]
mod tests {
    use flowfleet_solver::{Algorithm, Method};

    use super::*;
    use crate::{Options, ledger::tests::job};

    static FAULTY: Algorithm = Algorithm::new("faulty", "reads past the last job", |search| {
        let value = search.instance.total_time(search.instance.jobs());
        search.offer(value, [[0, 1]]);
    });

    #[tokio::test]
    async fn a_panic_fails_its_own_task_and_the_slot_goes_on() {
        let options = Options { slots: Some(1.try_into().unwrap()), ..Options::default() };
        let slots = Slots::start(&Arc::new(Profile::new(options).unwrap())).unwrap();
        let jobs = vec![job(1, Contender::BuiltIn(Method::new(&FAULTY))), job(2, "neh2".parse().unwrap())];
        slots.desk().offer(|ledger| ledger.queue(jobs));

        let mut outcomes = Vec::new();
        while outcomes.len() < 2 {
            tokio::time::timeout(Duration::from_secs(60), slots.desk().job_finished()).await.unwrap();
            outcomes
                .extend(slots.desk().ledger().take_unsent().into_iter().flat_map(|result| result.outcome));
        }
        let [Outcome::Error(message), Outcome::Solution(solution)] = &outcomes[..] else {
            panic!("{outcomes:?}")
        };
        assert!(
            message.starts_with("the solver panicked: ") && message.contains("out of range"),
            "{message}"
        );
        assert_eq!(solution.value, 7);
    }
}
