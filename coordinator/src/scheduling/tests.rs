use std::convert::Infallible;

use flowfleet_shared::campaign::Requirements;

use super::*;

const TIMEOUT: Duration = Duration::from_secs(10);
const LONG_MS: f64 = 60_000.0;
const A: WorkerId = WorkerId(1);
const B: WorkerId = WorkerId(2);

/// A scheduler with its clock. Tasks are numbered from 1 as they are queued.
struct Scene {
    scheduler: Scheduler,
    now: Duration,
    entries: Vec<Entry>,
}

fn ticket(task_id: i64) -> Ticket {
    Ticket { task_id, ..Ticket::default() }
}

fn offer(slots: usize) -> Offer {
    Offer { slots, algorithms: [("bsig".to_owned(), "1".to_owned())].into(), ..Offer::default() }
}

impl Scene {
    /// With one campaign of tasks, each a seed and a cost.
    fn new(tasks: &[(i64, f64)]) -> Self {
        let now = Duration::ZERO;
        let mut scene = Self { scheduler: Scheduler::new(TIMEOUT, now), now, entries: Vec::new() };
        scene.campaign(1, Conditions::default(), tasks);
        scene
    }

    fn campaign(&mut self, id: i64, conditions: Conditions, tasks: &[(i64, f64)]) {
        let numbered = tasks.iter().zip(self.entries.len() as i64 + 1..);
        let places: Vec<_> =
            numbered.map(|(&(seed, cost), task)| Place::new(seed, cost, TaskId(task))).collect();
        let campaign = CampaignId(id);
        self.entries.extend(places.iter().map(|&place| Entry { campaign, algorithm: "bsig".into(), place }));
        self.scheduler.load(campaign, Queue::new(conditions, false, vec![Lane::new("bsig".into(), places)]));
    }

    fn lease(&self, task: i64) -> Lease {
        Lease::new(ticket(task), self.entries[task as usize - 1].clone())
    }

    fn join(&mut self, worker: WorkerId, slots: usize) {
        self.scheduler.join(worker, offer(slots), None, Vec::new());
    }

    fn deal(&mut self) -> Vec<(WorkerId, i64)> {
        let mut dealt = Vec::new();
        let Ok(()) = self.scheduler.dispatch(|worker, task| {
            dealt.push((worker, task.0));
            Ok::<_, Infallible>(ticket(task.0))
        });
        dealt
    }

    fn tasks(&mut self) -> Vec<i64> {
        self.deal().into_iter().map(|(_, task)| task).collect()
    }

    fn end(&mut self, worker: WorkerId, task: i64, fate: Fate) {
        let claimed = self.scheduler.end_lease(worker, ticket(task)).is_some();
        self.scheduler.settle(worker, &self.lease(task).entry, claimed, fate);
    }

    /// Returns the tasks that the worker is blamed for.
    fn vanish(&mut self, worker: WorkerId, fate: Fate) -> Vec<i64> {
        let lost = self.scheduler.leave(worker);
        lost.iter().for_each(|lease| self.scheduler.settle(worker, &lease.entry, true, fate));
        lost.iter().map(|lease| lease.ticket.task_id).collect()
    }

    fn pass(&mut self, time: Duration) {
        for _ in 0..time.as_millis() / 100 {
            self.jump(Duration::from_millis(100));
        }
    }

    fn jump(&mut self, time: Duration) {
        self.now += time;
        self.scheduler.advance(self.now);
    }
}

#[test]
fn tasks_go_seed_by_seed_and_longest_first() {
    let mut scene = Scene::new(&[(2, 9.0), (1, 1.0), (1, 5.0), (1, 5.0), (-1, 0.1)]);
    scene.join(A, 5);
    assert_eq!(scene.tasks(), [5, 3, 4, 2, 1]);
}

#[test]
fn idle_slots_are_filled_in_turn_before_anything_is_prefetched() {
    let mut scene = Scene::new(&[(1, 50.0); 20]);
    scene.join(A, 2);
    scene.join(B, 1);
    let dealt = scene.deal();
    assert_eq!(dealt[..3], [(A, 1), (B, 2), (A, 3)]);
    assert_eq!(dealt.len(), 3 * 3, "100 ms wait behind each slot");
}

#[test]
fn long_tasks_are_not_prefetched() {
    let mut scene = Scene::new(&[(1, LONG_MS); 3]);
    scene.join(A, 1);
    assert_eq!(scene.tasks(), [1]);
}

#[test]
fn an_idle_slot_gets_a_prefetched_task_back() {
    let mut scene = Scene::new(&[(1, 50.0); 3]);
    scene.join(A, 1);
    assert_eq!(scene.tasks(), [1, 2, 3]);
    scene.join(B, 1);
    assert_eq!((scene.tasks(), scene.tasks()), (vec![], vec![]));
    assert_eq!(scene.scheduler.take_orders(), [(A, Order::Recall, ticket(3))]);
    scene.scheduler.give_back(A, ticket(3));
    assert_eq!(scene.deal(), [(B, 3)]);
}

#[test]
fn campaigns_share_by_time_and_a_late_one_has_no_credit() {
    let mut scene = Scene::new(&[(1, 3.0 * LONG_MS); 100]);
    scene.join(A, 50);
    scene.deal();
    scene.campaign(2, Conditions::default(), &[(1, LONG_MS); 100]);
    scene.join(B, 40);
    assert_eq!(scene.tasks().iter().filter(|&&task| task > 100).count(), 30);
}

#[test]
fn a_worker_gets_only_what_it_can_finish_in_time() {
    let mut scene = Scene::new(&[(1, 2.0 * LONG_MS), (2, 2.0 * LONG_MS), (2, LONG_MS), (3, LONG_MS)]);
    scene.scheduler.join(A, offer(1), Some(65.0), Vec::new());
    assert_eq!(scene.tasks(), [3]);
    scene.pass(Duration::from_secs(5));
    scene.end(A, 3, Fate::Closed);
    assert_eq!(scene.tasks(), [0; 0]);
}

#[test]
fn requirements_kernels_and_algorithms_are_respected() {
    let mut scene = Scene::new(&[(1, LONG_MS)]);
    let labelled = Conditions { requires: Requirements::new(None, Some("big".into())), kernel: None };
    scene.campaign(2, labelled, &[(1, LONG_MS)]);
    scene.campaign(3, Conditions { kernel: Some("avx2".into()), ..Conditions::default() }, &[(1, LONG_MS)]);
    scene.scheduler.join(B, Offer { algorithms: BTreeMap::new(), ..offer(3) }, None, Vec::new());
    scene.join(A, 3);
    assert_eq!(scene.deal(), [(A, 1)]);
    let able = Offer { labels: vec!["big".into()], kernels: vec!["avx2".into()], ..offer(3) };
    scene.scheduler.join(B, able, None, Vec::new());
    assert_eq!(scene.deal(), [(B, 2), (B, 3)]);
}

#[test]
fn silence_ends_a_lease_but_the_coordinators_own_pause_does_not() {
    let mut scene = Scene::new(&[(1, LONG_MS)]);
    scene.join(A, 1);
    scene.deal();
    scene.jump(100 * TIMEOUT);
    scene.pass(TIMEOUT / 2);
    assert_eq!(scene.scheduler.lapsed(), []);
    scene.scheduler.heard(A);
    scene.pass(TIMEOUT);
    assert_eq!(scene.scheduler.lapsed(), [A]);
    assert_eq!(scene.vanish(A, Fate::Open), [1]);
}

#[test]
fn a_stream_that_closed_during_that_pause_is_given_time_to_return() {
    let mut scene = Scene::new(&[(1, LONG_MS)]);
    scene.join(A, 1);
    scene.deal();
    scene.join(B, 1);
    scene.jump(100 * TIMEOUT);
    assert_eq!((scene.vanish(A, Fate::Open), scene.tasks()), (vec![], vec![]));
    scene.pass(RETURN_GRACE);
    assert_eq!(scene.scheduler.lapsed(), [A]);
    assert_eq!((scene.vanish(A, Fate::Open), scene.deal()), (vec![], vec![(B, 1)]));
}

#[test]
fn after_a_restart_a_worker_keeps_what_it_declares() {
    let mut scene = Scene::new(&[(1, LONG_MS); 3]);
    scene.scheduler.expect(A, vec![scene.lease(1), scene.lease(2)]);
    scene.join(B, 3);
    assert_eq!(scene.deal(), [(B, 3)]);
    scene.scheduler.join(A, offer(1), None, vec![scene.lease(2)]);
    assert_eq!(scene.deal(), [(B, 1)]);
}

#[test]
fn the_first_result_stops_the_other_holder() {
    let mut scene = Scene::new(&[(1, LONG_MS)]);
    scene.join(B, 1);
    scene.deal();
    scene.scheduler.join(A, offer(1), None, vec![scene.lease(1)]);
    scene.end(A, 1, Fate::Closed);
    assert_eq!(scene.scheduler.take_orders(), [(B, Order::Revoke, ticket(1))]);
    assert_eq!(scene.tasks(), [0; 0]);
}

#[test]
fn a_failed_task_waits_for_another_worker_while_there_is_one() {
    let mut scene = Scene::new(&[(1, LONG_MS); 2]);
    scene.join(A, 1);
    scene.join(B, 1);
    scene.deal();
    scene.end(A, 1, Fate::Failed);
    assert_eq!(scene.deal(), []);
    scene.end(B, 2, Fate::Closed);
    assert_eq!(scene.deal(), [(B, 1)]);
    scene.end(B, 1, Fate::Failed);
    scene.vanish(A, Fate::Open);
    assert_eq!(scene.deal(), [(B, 1)]);
}

#[test]
fn only_running_tasks_are_blamed_and_nothing_waits_behind_a_suspect() {
    let mut scene = Scene::new(&[(1, 50.0); 3]);
    scene.join(A, 1);
    assert_eq!(scene.tasks(), [1, 2, 3]);
    assert_eq!(scene.vanish(A, Fate::Suspect), [1]);
    scene.join(B, 1);
    assert_eq!(scene.tasks(), [1]);
    scene.end(B, 1, Fate::Closed);
    assert_eq!(scene.tasks(), [2, 3]);
}
