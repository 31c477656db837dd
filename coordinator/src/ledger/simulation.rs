//! Seeded histories of crashes, delays, duplicates and restarts, against the real scheduler and store.

use std::{
    collections::VecDeque,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use flowfleet_flowshop::{Objective, Schedule, evaluate};
use flowfleet_proto::{Empty, Heartbeat, Rerun, Results, Solution, steer_request::Action};
use flowfleet_shared::wire;
use flowfleet_solver::Chance;

use super::{from_worker::Message as Up, *};

const HISTORIES: u64 = 2_000;
const STEPS: usize = 80;
const TASKS: i64 = 8;
const LEASE_TIMEOUT: Duration = Duration::from_secs(1);
const CAMPAIGN: &str = r#"name = "c"
    generate = { name = "g", jobs = 3, machines = 2, replicates = 1, seed = 1 }
    algorithms = "bsig"
    seeds = 8
    cpu_ms = 60"#;

/// A worker and its stream. Messages keep their order, and take any time.
#[derive(Default)]
struct Node {
    session: u64,
    held: VecDeque<Ticket>,
    unacknowledged: Vec<TaskResult>,
    /// Whom the coordinator takes the stream for, once it has read the greeting.
    seated: Option<WorkerId>,
    connected: bool,
    up: VecDeque<Up>,
    down: VecDeque<Message>,
}

struct World {
    chance: Chance,
    ledger: Ledger,
    disk_is_full: Arc<AtomicBool>,
    now: Duration,
    nodes: [Node; 3],
    solution: Solution,
    /// The runs that stood for a task when a worker was told to forget its solution.
    acknowledged: Vec<(i64, i64)>,
    /// Valid solutions that the coordinator has read.
    solved: HashSet<(WorkerId, Ticket)>,
}

fn start(store: Store, now: Duration) -> Ledger {
    let mut ledger = Ledger::new(store, LEASE_TIMEOUT, true, now).unwrap();
    ledger.load_unfinished().unwrap();
    ledger
}

fn slots(node: usize) -> usize {
    1 + node % 2
}

impl World {
    fn number(&self, sql: &str, parameters: impl rusqlite::Params) -> i64 {
        let mut select = self.ledger.store.connection().prepare_cached(sql).unwrap();
        select.query_row(parameters, |row| row.get(0)).unwrap()
    }

    fn connect(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        let hello = Hello {
            session: format!("{index}-{}", node.session),
            slots: slots(index) as u32,
            algorithms: [("bsig".to_owned(), "1".to_owned())].into(),
            held: node.held.iter().copied().collect(),
            finished: node.unacknowledged.iter().filter_map(|result| result.ticket).collect(),
            ..Hello::default()
        };
        node.up = [Up::Hello(hello), Up::Results(Results { results: node.unacknowledged.clone() })].into();
        node.connected = true;
    }

    /// What is under way is lost. Unless `noticed`, the coordinator goes on believing in the stream.
    fn cut(&mut self, index: usize, noticed: bool) {
        let node = &mut self.nodes[index];
        (node.connected, node.up, node.down) = Default::default();
        if let Some(worker) = node.seated.take().filter(|_| noticed) {
            self.ledger.leave(worker);
        }
    }

    fn deliver_up(&mut self, index: usize) {
        match (self.nodes[index].up.pop_front(), self.nodes[index].seated) {
            (Some(Up::Hello(hello)), _) => self.nodes[index].seated = Some(self.ledger.join(hello).unwrap()),
            (Some(message), Some(worker)) => {
                if let Up::Results(Results { results }) = &message {
                    let valid = Some(Outcome::Solution(self.solution.clone()));
                    let valid = results.iter().filter(|result| result.outcome == valid);
                    self.solved.extend(valid.map(|result| (worker, result.ticket.unwrap())));
                }
                self.ledger.hear(worker, message);
            }
            _ => {}
        }
    }

    fn deliver_down(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        let forget = |results: &mut Vec<TaskResult>, tickets: &[Ticket]| {
            results.retain(|result| !tickets.contains(&result.ticket.unwrap()));
        };
        match node.down.pop_front() {
            Some(Message::Tasks(batch)) => {
                node.held.extend(batch.tasks.iter().filter_map(|task| task.ticket))
            }
            Some(Message::Acknowledged(Tickets { tickets })) => forget(&mut node.unacknowledged, &tickets),
            Some(Message::Revoked(Tickets { tickets })) => {
                node.held.retain(|ticket| !tickets.contains(ticket));
                forget(&mut node.unacknowledged, &tickets);
            }
            Some(Message::Recalled(Tickets { mut tickets })) => {
                tickets.retain(|ticket| node.held.iter().skip(slots(index)).any(|waiting| waiting == ticket));
                node.held.retain(|ticket| !tickets.contains(ticket));
                node.up.push_back(Up::Returned(Tickets { tickets }));
            }
            Some(Message::Welcome(_)) | None => {}
        }
    }

    fn finish(&mut self, index: usize, outcome: Outcome) {
        let node = &mut self.nodes[index];
        let running = node.held.len().min(slots(index));
        if let Some(ticket) = node.held.remove(self.chance.below(running)) {
            let result = TaskResult { ticket: Some(ticket), outcome: Some(outcome) };
            node.unacknowledged.push(result.clone());
            node.up.push_back(Up::Results(Results { results: vec![result] }));
        }
    }

    /// The coordinator's turn: it dismisses the silent, deals, and sends.
    fn coordinate(&mut self) {
        for worker in self.ledger.expire() {
            if let Some(index) = self.nodes.iter().position(|node| node.seated == Some(worker)) {
                self.cut(index, false);
            }
        }
        self.ledger.dispatch().unwrap();
        for (worker, message) in self.ledger.take_outbox() {
            if let Message::Acknowledged(Tickets { tickets }) = &message {
                tickets.iter().for_each(|&ticket| self.check_acknowledgement(worker, ticket));
            }
            if let Some(node) = self.nodes.iter_mut().find(|node| node.seated == Some(worker)) {
                node.down.push_back(message);
            }
        }
    }

    fn check_acknowledgement(&mut self, worker: WorkerId, ticket: Ticket) {
        let round = self.number("SELECT round FROM task WHERE task_id = ?", [ticket.task_id]);
        if self.solved.remove(&(worker, ticket)) && round == i64::from(ticket.round) {
            let stored = "SELECT coalesce(max(run_id), 0) FROM runs WHERE task_id = ?";
            let run = self.number(stored, [ticket.task_id]);
            assert!(run > 0, "task {} was acknowledged before it was stored", ticket.task_id);
            self.acknowledged.push((run, ticket.task_id));
        }
    }

    fn commit(&mut self, disk_is_full: bool) {
        if self.ledger.gather() {
            // A refused commit rolls back what it had written.
            self.disk_is_full.store(disk_is_full, Ordering::Relaxed);
            assert!(self.ledger.commit().is_ok() || disk_is_full);
            self.disk_is_full.store(false, Ordering::Relaxed);
        }
    }

    fn steer(&mut self, action: Action) {
        self.ledger.steer(&SteerRequest { campaign: "c".to_owned(), action: Some(action) }).unwrap();
    }

    fn pass(&mut self, time: Duration) {
        self.now += time;
        self.ledger.advance(self.now);
    }

    fn restart(mut self) -> Self {
        (0..self.nodes.len()).for_each(|index| self.cut(index, false));
        Self { ledger: start(self.ledger.store, self.now), solved: HashSet::new(), ..self }
    }

    fn step(mut self) -> Self {
        let (index, coin) = (self.chance.below(self.nodes.len()), self.chance.coin());
        match self.chance.below(100) {
            _ if !self.nodes[index].connected && coin => self.connect(index),
            ..26 => self.deliver_up(index),
            26..48 => self.deliver_down(index),
            48..62 => self.finish(index, Outcome::Solution(self.solution.clone())),
            62..67 => self.finish(index, Outcome::Error("crashed".to_owned())),
            67..70 => self.finish(index, Outcome::Solution(Solution { value: 0, ..self.solution.clone() })),
            70..73 => {
                let node = &mut self.nodes[index];
                node.up.push_back(Up::Results(Results { results: node.unacknowledged.clone() }));
            }
            73..83 => self.commit(false),
            83..85 => self.commit(true),
            85..90 => self.pass(if coin { Duration::from_millis(250) } else { Duration::from_secs(60) }),
            90..94 => self.cut(index, coin),
            94..96 => {
                self.cut(index, coin);
                self.nodes[index] = Node { session: self.nodes[index].session + 1, ..Node::default() };
            }
            96..98 => return self.restart(),
            _ => {
                let rerun = Action::Rerun(Rerun { algorithm: Some("bsig".to_owned()), worker: None });
                let plain =
                    [Action::Pause, Action::Resume, Action::Cancel, Action::Retry].map(|it| it(Empty {}));
                let action = plain.get(self.chance.below(5)).cloned().unwrap_or(rerun);
                self.steer(action);
            }
        }
        self.coordinate();
        self
    }

    /// Without faults, everything pending must get done: a task that the scheduler has mislaid shows here.
    fn calm_down(&mut self) {
        for _ in 0..100 {
            if self.number("SELECT total(pending) > 0 AND NOT paused FROM tally, campaign", []) == 0 {
                return;
            }
            self.pass(Duration::from_millis(250));
            for index in 0..self.nodes.len() {
                if !self.nodes[index].connected {
                    self.connect(index);
                }
                while !self.nodes[index].down.is_empty() {
                    self.deliver_down(index);
                }
                while !self.nodes[index].held.is_empty() {
                    self.finish(index, Outcome::Solution(self.solution.clone()));
                }
                self.nodes[index].up.push_back(Up::Heartbeat(Heartbeat::default()));
                while !self.nodes[index].up.is_empty() {
                    self.deliver_up(index);
                }
            }
            self.commit(false);
            self.coordinate();
        }
        panic!("the campaign does not finish");
    }

    fn check_the_end(&self) {
        let right = "SELECT count(DISTINCT task_id) FROM runs WHERE value = ?";
        assert_eq!(self.number(right, [self.solution.value as i64]), TASKS);
        assert_eq!(self.number("SELECT count(*) FROM runs", []), TASKS);
        assert_eq!(
            self.number("SELECT done FROM campaigns WHERE state = 'done' AND tasks = done", []),
            TASKS
        );
        assert_eq!(self.number("SELECT sum(runs) FROM origins", []), TASKS);
        assert_eq!(
            self.number("SELECT count(*) FROM tasks WHERE state = 'done' AND failures <= 3", []),
            TASKS
        );
        for &run in &self.acknowledged {
            assert_eq!(self.number("SELECT count(*) FROM all_runs WHERE run_id = ? AND task_id = ?", run), 1);
        }
    }
}

#[test]
fn every_history_ends_with_one_verified_result_for_each_task() {
    let campaign = Campaign::parse(CAMPAIGN.as_bytes(), Path::new("c.toml")).unwrap();
    let schedule = Schedule::new(vec![vec![0, 1, 2]]);
    let value = evaluate(&campaign.instances[0].named.instance, &schedule).unwrap().of(Objective::Makespan);
    let solution = Solution { schedule: wire::encode_schedule(&schedule), value, ..Solution::default() };

    // One database serves all histories, since making the schema takes longer than playing one.
    let disk_is_full = Arc::new(AtomicBool::new(false));
    let mut store = Store::in_memory(disk_is_full.clone());
    let (mut acknowledged, mut retired) = (0, 0);
    for seed in 0..HISTORIES {
        let mut world = World {
            chance: Chance::from_seed(seed),
            ledger: start(store, Duration::ZERO),
            disk_is_full: disk_is_full.clone(),
            now: Duration::ZERO,
            nodes: Default::default(),
            solution: solution.clone(),
            acknowledged: Vec::new(),
            solved: HashSet::new(),
        };
        println!("history {seed}");
        world.ledger.submit(&campaign).unwrap();
        (0..world.nodes.len()).for_each(|index| world.connect(index));
        world = (0..STEPS).fold(world, |world, _| world.step());
        acknowledged += world.acknowledged.len();
        world.calm_down();
        if world.number("SELECT done FROM tally", []) < TASKS
            || world.number("SELECT paused FROM campaign", []) > 0
        {
            world.steer(Action::Retry(Empty {}));
            world.steer(Action::Resume(Empty {}));
            world.calm_down();
        }
        world.check_the_end();
        retired += world.number("SELECT count(*) FROM retired_runs", []);

        store = world.ledger.store;
        for table in ["trace", "solution", "origin", "run", "lease", "worker", "task", "tally"] {
            store.connection().prepare_cached(&format!("DELETE FROM {table}")).unwrap().execute([]).unwrap();
        }
        store.connection().execute("UPDATE campaign SET plan_digest = NULL", []).unwrap();
    }
    assert!(acknowledged as u64 > HISTORIES && retired > 0, "too tame: {acknowledged}, {retired}");
}
