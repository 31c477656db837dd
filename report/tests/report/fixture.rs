//! Databases in the real schema, with results that a test dictates.

use rusqlite::{Connection, params};
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Instance {
    pub name: String,
    pub jobs: u32,
    pub factories: u32,
    pub best_known: Option<i64>,
}

#[derive(Clone)]
pub struct Method {
    pub label: String,
    pub settings: Value,
    pub fidelity: &'static str,
    pub uses_chance: bool,
    pub uses_clock: bool,
    pub course_ignores_limit: bool,
}

impl Method {
    /// With chance and a clock.
    pub fn search(label: &str) -> Self {
        Self {
            label: label.to_owned(),
            settings: json!({}),
            fidelity: "paper",
            uses_chance: true,
            uses_clock: true,
            course_ignores_limit: true,
        }
    }

    pub fn constructive(label: &str) -> Self {
        Self { uses_chance: false, uses_clock: false, ..Self::search(label) }
    }

    fn algorithm(&self) -> &str {
        self.label.split(':').next().unwrap()
    }
}

/// Methods and instances count from 0.
#[derive(Clone, Copy)]
pub struct Task {
    pub method: usize,
    pub instance: usize,
    pub seed: Option<i64>,
    pub t: Option<f64>,
}

impl Task {
    /// A number below `bound` that depends on the task alone.
    pub fn noise(&self, bound: u64) -> i64 {
        let parts = [self.method as u64, self.instance as u64, self.seed.unwrap_or(0) as u64];
        let mix = |hash: u64, part: u64| (hash ^ (hash >> 29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((parts.into_iter().chain([self.t.unwrap_or(0.0).to_bits() >> 40, 0]).fold(7, mix) >> 32) % bound)
            as i64
    }
}

pub struct Experiment {
    pub name: String,
    pub instances: Vec<Instance>,
    pub methods: Vec<Method>,
    pub limits: Vec<f64>,
    pub seeds: i64,
    /// A run's trace loses 1 for each halving of its limit, for so many points.
    pub trace_points: i32,
}

impl Experiment {
    /// Instances `i1`, `i2`, ... alternate between 20x5 and 100x5, and by pairs between 2 and 3 factories.
    /// The best-known value of each is 1000.
    pub fn new(instances: usize, methods: Vec<Method>) -> Self {
        let instance = |index: usize| Instance {
            name: format!("i{}", index + 1),
            jobs: [20, 100][index % 2],
            factories: [2, 3][index / 2 % 2],
            best_known: Some(1000),
        };
        let instances = (0..instances).map(instance).collect();
        Self { name: "test".to_owned(), instances, methods, limits: vec![1.0], seeds: 1, trace_points: 4 }
    }

    /// A task without a value stays queued.
    pub fn store(&self, mut database: Connection, value: impl Fn(Task) -> Option<i64>) -> Connection {
        flowfleet_migrations::migrate(&mut database).unwrap();
        let transaction = database.transaction().unwrap();
        self.declare(&transaction);
        for (instance, method) in
            (0..self.instances.len()).flat_map(|i| (0..self.methods.len()).map(move |m| (i, m)))
        {
            let Method { uses_chance, uses_clock, .. } = self.methods[method];
            let seeds = if uses_chance { (1..=self.seeds).map(Some).collect() } else { vec![None] };
            let limits =
                if uses_clock { self.limits.iter().copied().map(Some).collect() } else { vec![None] };
            for task in
                seeds.iter().flat_map(|&seed| limits.iter().map(move |&t| Task { method, instance, seed, t }))
            {
                self.add(&transaction, task, value(task));
            }
        }
        recount(&transaction);
        transaction.commit().unwrap();
        database
    }

    fn declare(&self, database: &Connection) {
        let campaign =
            "INSERT INTO campaign (campaign_id, name, objective, grace_percent, grace_ms, created_at)
                        VALUES (1, ?, 'makespan', 2, 50, 0)";
        database.execute(campaign, [&self.name]).unwrap();
        let worker = "INSERT INTO worker (worker_id, session, name, host, slots, cpu_model, kernel, mixed_cores,
                      pinned, version, connected, joined_at, labels, kernels, algorithms)
                      VALUES (?1, ?1, 'node' || ?1, 'host', 1, ?2, 'avx2', 0, 0, '0.1.0', 0, 0, '[]', '[]', '{}')";
        for (id, cpu_model) in [(1, "Quick CPU"), (2, "Slow CPU")] {
            database.execute(worker, params![id, cpu_model]).unwrap();
        }
        for (id, instance) in (0..).zip(&self.instances) {
            database.execute("INSERT INTO matrix (hash, times) VALUES (?, '[]')", [id]).unwrap();
            let problem = "INSERT INTO problem (problem_id, campaign_id, hash, position, objective, machines, labels,
                           name, jobs, factories, best_known) VALUES (?1, 1, ?1, ?1, 'makespan', 5, '{}', ?, ?, ?, ?)";
            let Instance { name, jobs, factories, best_known } = instance;
            database.execute(problem, params![id, name, jobs, factories, best_known]).unwrap();
        }
        for (id, method) in (0..).zip(&self.methods) {
            let insert =
                "INSERT INTO method (method_id, campaign_id, position, forced_kernel, citation, algorithm,
                          label, params, settings, fidelity, course_ignores_limit)
                          VALUES (?1, 1, ?1, '', 'Author (2020)', ?2, ?3, ?4, ?4, ?5, ?6)";
            let Method { label, settings, fidelity, course_ignores_limit, .. } = method;
            let values =
                params![id, method.algorithm(), label, settings.to_string(), fidelity, course_ignores_limit];
            database.execute(insert, values).unwrap();
        }
    }

    fn add(&self, database: &Connection, task: Task, value: Option<i64>) {
        let insert = |sql: &str, values: &[&dyn rusqlite::ToSql]| {
            database.prepare_cached(sql).unwrap().insert(values).unwrap()
        };
        let Instance { jobs, factories, .. } = self.instances[task.instance];
        let limit_ms = task.t.map(|t| f64::from(jobs * 5 * factories) * t);
        let state = if value.is_some() { "done" } else { "pending" };
        let task_id = insert(
            "INSERT INTO task (campaign_id, limit_iterations, cost_ms, problem_id, method_id, seed, limit_ms,
             limit_kind, limit_value, state) VALUES (1, -1, 1, ?, ?, ifnull(?, -1), ifnull(?, -1), ?, ?, ?)",
            params![
                task.instance as i64,
                task.method as i64,
                task.seed,
                limit_ms,
                task.t.map(|_| "t"),
                task.t,
                state
            ],
        );
        let Some(value) = value else { return };
        let (cpu_ms, iterations) = (limit_ms.unwrap_or(0.5), 100 + 50 * task.method as i64);
        let stats = json!({ "considered": 200, "discarded": 50 + task.method }).to_string();
        let run_id = insert(
            "INSERT INTO run (campaign_id, worker_id, kernel, revision, finished_at, task_id, value, cpu_ms, wall_ms,
             iterations, stats) VALUES (1, 1, 'avx2', 1, 0, ?1, ?2, ?3, 2 * ?3, ?4, ?5)",
            params![task_id, value, cpu_ms, iterations, stats],
        );
        let schedule = json!([(1..=jobs).collect::<Vec<_>>()]).to_string();
        insert("INSERT INTO solution (run_id, schedule) VALUES (?, ?)", params![run_id, schedule]);
        let points = if task.t.is_some() { self.trace_points } else { 1 };
        let mut trace = database
            .prepare_cached("INSERT INTO trace (run_id, step, cpu_ms, value) VALUES (?, ?, ?, ?)")
            .unwrap();
        for (step, halvings) in (0..).zip((0..points).rev()) {
            let point =
                params![run_id, step, 0.9 * cpu_ms / 2f64.powi(halvings), value + i64::from(halvings)];
            trace.execute(point).unwrap();
        }
    }
}

/// Brings the running totals up to date.
pub fn recount(database: &Connection) {
    let totals = "
        DELETE FROM tally;
        INSERT INTO tally (method_id, pending, done, failed, cancelled, cost_ms, pending_ms, longest_ms)
        SELECT method_id, sum(state = 'pending'), sum(state = 'done'), 0, 0, 0, 0, 0 FROM task GROUP BY 1;
        DELETE FROM origin;
        INSERT INTO origin (method_id, worker_id, kernel, revision, runs)
        SELECT method_id, worker_id, kernel, revision, count(*) FROM run JOIN task USING (task_id) GROUP BY 1, 2, 3, 4";
    database.execute_batch(totals).unwrap();
}
