-- Tables have singular names and are the coordinator's own. Views have plural names and are for everyone.
-- Times are seconds since 1970 in tables, and UTC text in views.

CREATE TABLE campaign (
    campaign_id        INTEGER PRIMARY KEY,
    name               TEXT NOT NULL UNIQUE,
    objective          TEXT NOT NULL,
    paused             INTEGER NOT NULL DEFAULT 0,
    required_cpu_model TEXT,
    required_label     TEXT,
    grace_percent      REAL NOT NULL,
    grace_ms           REAL NOT NULL,
    limit_kind         TEXT,
    created_at         REAL NOT NULL,
    -- Of everything that decides its tasks: submitting the same again need not look at them.
    plan_digest        BLOB
);

CREATE TABLE campaign_file (
    campaign_id INTEGER PRIMARY KEY REFERENCES campaign,
    source      TEXT NOT NULL
);

CREATE TABLE matrix (
    hash  BLOB NOT NULL UNIQUE,
    -- JSON, a list of times for each job.
    times TEXT NOT NULL
);

-- An instance in a campaign. `position` is NULL once the file no longer names it, here and in `method`.
CREATE TABLE problem (
    problem_id  INTEGER PRIMARY KEY,
    campaign_id INTEGER NOT NULL REFERENCES campaign,
    hash        BLOB NOT NULL REFERENCES matrix (hash),
    factories   INTEGER NOT NULL,
    objective   TEXT NOT NULL,
    position    INTEGER,
    name        TEXT NOT NULL,
    jobs        INTEGER NOT NULL,
    machines    INTEGER NOT NULL,
    best_known  INTEGER,
    labels      TEXT NOT NULL,
    -- Times and values in tables are whole numbers: the user's, multiplied by this power of ten.
    scale       INTEGER NOT NULL DEFAULT 1,
    UNIQUE (campaign_id, hash, factories, objective)
);

CREATE TABLE method (
    method_id            INTEGER PRIMARY KEY,
    campaign_id          INTEGER NOT NULL REFERENCES campaign,
    algorithm            TEXT NOT NULL,
    params               TEXT NOT NULL,
    -- Empty if none is forced.
    forced_kernel        TEXT NOT NULL,
    position             INTEGER,
    label                TEXT NOT NULL,
    settings             TEXT NOT NULL,
    citation             TEXT NOT NULL,
    fidelity             TEXT NOT NULL,
    course_ignores_limit INTEGER NOT NULL,
    UNIQUE (campaign_id, algorithm, params, forced_kernel)
);

-- An absent seed or limit is -1, because a unique index takes NULLs for different.
CREATE TABLE task (
    task_id          INTEGER PRIMARY KEY,
    campaign_id      INTEGER NOT NULL REFERENCES campaign,
    seed             INTEGER NOT NULL,
    problem_id       INTEGER NOT NULL REFERENCES problem,
    method_id        INTEGER NOT NULL REFERENCES method,
    limit_ms         REAL NOT NULL,
    limit_iterations INTEGER NOT NULL,
    -- The limit as the file states it.
    limit_kind       TEXT,
    limit_value      NUMERIC,
    cost_ms          REAL NOT NULL,
    -- Whether the file still names it.
    named            INTEGER NOT NULL DEFAULT 1,
    -- `pending` is queued or running, as `lease` tells; the others are `done`, `failed` and `cancelled`.
    state            TEXT NOT NULL DEFAULT 'pending',
    round            INTEGER NOT NULL DEFAULT 0,
    failures         INTEGER NOT NULL DEFAULT 0,
    losses           INTEGER NOT NULL DEFAULT 0,
    error            TEXT
);
CREATE UNIQUE INDEX task_identity ON task (campaign_id, seed, problem_id, method_id, limit_ms, limit_iterations);
CREATE INDEX task_with_error ON task (campaign_id) WHERE error IS NOT NULL;

-- One worker process, over all its connections.
CREATE TABLE worker (
    worker_id   INTEGER PRIMARY KEY,
    session     TEXT NOT NULL UNIQUE,
    name        TEXT NOT NULL,
    host        TEXT NOT NULL,
    slots       INTEGER NOT NULL,
    cpu_model   TEXT NOT NULL,
    kernel      TEXT NOT NULL,
    calibration REAL,
    mixed_cores INTEGER NOT NULL,
    pinned      INTEGER NOT NULL,
    version     TEXT NOT NULL,
    connected   INTEGER NOT NULL,
    joined_at   REAL NOT NULL,
    left_at     REAL,
    ends_at     REAL,
    rejected    INTEGER NOT NULL DEFAULT 0,
    -- JSON: two lists, and an object of revisions.
    labels      TEXT NOT NULL,
    kernels     TEXT NOT NULL,
    algorithms  TEXT NOT NULL
);
CREATE INDEX worker_connected ON worker (worker_id) WHERE connected;

-- The tasks on a slot right now. Prefetched ones are not listed.
CREATE TABLE lease (
    task_id    INTEGER PRIMARY KEY REFERENCES task,
    worker_id  INTEGER NOT NULL REFERENCES worker,
    started_at REAL NOT NULL
);
CREATE INDEX lease_of_worker ON lease (worker_id);

CREATE TABLE run (
    run_id      INTEGER PRIMARY KEY,
    task_id     INTEGER NOT NULL REFERENCES task,
    campaign_id INTEGER NOT NULL REFERENCES campaign,
    worker_id   INTEGER NOT NULL REFERENCES worker,
    -- By `rerun`.
    set_aside   INTEGER NOT NULL DEFAULT 0,
    value       INTEGER NOT NULL,
    cpu_ms      REAL NOT NULL,
    wall_ms     REAL NOT NULL,
    iterations  INTEGER,
    kernel      TEXT,
    -- An integer for a built-in algorithm, and text for an external program's hash.
    revision    NOT NULL,
    finished_at REAL NOT NULL,
    stats       TEXT NOT NULL
);
CREATE UNIQUE INDEX one_run_a_task ON run (task_id) WHERE set_aside = 0;
CREATE INDEX run_of_campaign ON run (campaign_id);

-- Apart from `run`, so that scanning values reads no schedules.
CREATE TABLE solution (
    run_id    INTEGER PRIMARY KEY REFERENCES run,
    clock_log TEXT,
    schedule  TEXT NOT NULL
);

CREATE TABLE trace (
    run_id INTEGER NOT NULL REFERENCES run,
    step   INTEGER NOT NULL,
    cpu_ms REAL NOT NULL,
    value  INTEGER NOT NULL,
    PRIMARY KEY (run_id, step)
) WITHOUT ROWID;

-- Running totals of the named tasks and their runs, so that progress costs the same at any size.
CREATE TABLE tally (
    method_id  INTEGER PRIMARY KEY REFERENCES method,
    pending    INTEGER NOT NULL,
    done       INTEGER NOT NULL,
    failed     INTEGER NOT NULL,
    cancelled  INTEGER NOT NULL,
    cost_ms    REAL NOT NULL,
    pending_ms REAL NOT NULL,
    longest_ms REAL NOT NULL
);

CREATE TABLE origin (
    method_id INTEGER NOT NULL REFERENCES method,
    worker_id INTEGER NOT NULL REFERENCES worker,
    -- Empty for an external solver.
    kernel    TEXT NOT NULL,
    revision  NOT NULL,
    runs      INTEGER NOT NULL,
    PRIMARY KEY (method_id, worker_id, kernel, revision)
) WITHOUT ROWID;

-- CROSS JOIN fixes the order of the loops, so that a plan does not depend on SQLite's version.
CREATE VIEW all_runs AS
SELECT r.run_id, r.task_id, c.name AS campaign, p.name AS instance, p.jobs, p.machines, p.factories,
    p.objective, m.algorithm, m.params, m.label, r.stats, nullif(t.seed, -1) AS seed,
    CASE WHEN t.limit_kind IN ('t', 't_nm') THEN t.limit_value * 1.0 END AS t,
    nullif(t.limit_ms, -1) AS limit_ms,
    CASE p.scale WHEN 1 THEN r.value ELSE 1.0 * r.value / p.scale END AS value,
    CASE p.scale WHEN 1 THEN p.best_known ELSE 1.0 * p.best_known / p.scale END AS best_known,
    100.0 * (r.value - p.best_known) / p.best_known AS rpd, r.cpu_ms, r.wall_ms, r.iterations,
    (SELECT schedule FROM solution WHERE run_id = r.run_id) AS schedule,
    (SELECT name FROM worker WHERE worker_id = r.worker_id) AS worker,
    (SELECT cpu_model FROM worker WHERE worker_id = r.worker_id) AS cpu_model, r.kernel, r.revision,
    (SELECT version FROM worker WHERE worker_id = r.worker_id) AS version,
    strftime('%Y-%m-%dT%H:%M:%fZ', r.finished_at, 'unixepoch') AS finished_at,
    t.limit_kind, t.limit_value, t.problem_id AS instance_id, r.worker_id, r.value AS scaled_value,
    (SELECT clock_log FROM solution WHERE run_id = r.run_id) AS clock_log,
    CASE WHEN r.set_aside THEN 'rerun' WHEN NOT t.named THEN 'dropped' END AS retired
FROM run r
JOIN campaign c ON c.campaign_id = r.campaign_id
CROSS JOIN task t ON t.task_id = r.task_id
CROSS JOIN problem p ON p.problem_id = t.problem_id
CROSS JOIN method m ON m.method_id = t.method_id;

CREATE VIEW runs AS
SELECT run_id, task_id, campaign, instance, jobs, machines, factories, objective, algorithm, params, label,
    stats, seed, t, limit_ms, value, best_known, rpd, cpu_ms, wall_ms, iterations, schedule, worker,
    cpu_model, kernel, revision, version, finished_at, limit_kind, limit_value, instance_id, worker_id,
    scaled_value
FROM all_runs WHERE retired IS NULL;

CREATE VIEW retired_runs AS
SELECT run_id, task_id, campaign, instance, jobs, machines, factories, objective, algorithm, params, label,
    stats, seed, t, limit_ms, value, best_known, rpd, cpu_ms, wall_ms, iterations, schedule, worker,
    cpu_model, kernel, revision, version, finished_at, limit_kind, limit_value, instance_id, worker_id,
    scaled_value, retired
FROM all_runs WHERE retired IS NOT NULL;

CREATE VIEW traces AS
SELECT run_id, cpu_ms,
    (SELECT CASE scale WHEN 1 THEN x.value ELSE 1.0 * x.value / scale END
     FROM run JOIN task USING (task_id) JOIN problem USING (problem_id) WHERE run_id = x.run_id) AS value,
    x.value AS scaled_value
FROM trace x;

CREATE VIEW running_tasks AS
SELECT l.task_id, c.name AS campaign, w.name AS worker, w.worker_id, t.cost_ms,
    strftime('%Y-%m-%dT%H:%M:%fZ', l.started_at, 'unixepoch') AS started_at
FROM lease l
CROSS JOIN worker w ON w.worker_id = l.worker_id
CROSS JOIN task t ON t.task_id = l.task_id
CROSS JOIN campaign c ON c.campaign_id = t.campaign_id
WHERE w.connected AND t.named AND t.state = 'pending';

CREATE VIEW tasks AS
SELECT t.task_id, c.name AS campaign, p.name AS instance, p.factories, m.algorithm, m.params,
    nullif(t.seed, -1) AS seed, CASE WHEN t.limit_kind IN ('t', 't_nm') THEN t.limit_value * 1.0 END AS t,
    nullif(t.limit_ms, -1) AS limit_ms,
    CASE
        WHEN t.state <> 'pending' THEN t.state
        WHEN (SELECT connected FROM lease JOIN worker USING (worker_id) WHERE task_id = t.task_id) THEN 'running'
        ELSE 'queued'
    END AS state,
    t.failures + (t.state = 'done') AS attempts, t.error,
    m.label, t.limit_kind, t.limit_value, t.failures, t.losses, t.cost_ms, t.problem_id AS instance_id
FROM task t
JOIN campaign c ON c.campaign_id = t.campaign_id
CROSS JOIN problem p ON p.problem_id = t.problem_id
CROSS JOIN method m ON m.method_id = t.method_id
WHERE t.named;

CREATE VIEW campaigns AS
SELECT campaign,
    CASE
        WHEN pending > 0 AND paused THEN 'paused'
        WHEN pending > 0 THEN 'active'
        WHEN cancelled > 0 THEN 'cancelled'
        WHEN failed > 0 THEN 'failed'
        ELSE 'done'
    END AS state,
    objective, pending + done + failed + cancelled AS tasks, pending - running AS queued, running, done, failed,
    cancelled, cost_ms, CASE WHEN pending > 0 THEN max(pending_ms, 0.0) ELSE 0.0 END AS remaining_ms,
    limit_kind, required_cpu_model, required_label, created_at,
    (SELECT source FROM campaign_file WHERE campaign_id = totals.campaign_id) AS source
FROM (
    SELECT c.campaign_id, c.name AS campaign, c.objective, c.paused, c.limit_kind, c.required_cpu_model,
        c.required_label, strftime('%Y-%m-%dT%H:%M:%fZ', c.created_at, 'unixepoch') AS created_at,
        sum(pending) AS pending, sum(done) AS done, sum(failed) AS failed, sum(cancelled) AS cancelled,
        sum(cost_ms) AS cost_ms, sum(pending_ms) AS pending_ms,
        (SELECT count(*) FROM running_tasks WHERE campaign = c.name) AS running
    FROM campaign c JOIN method USING (campaign_id) JOIN tally USING (method_id)
    GROUP BY c.campaign_id
) AS totals;

CREATE VIEW methods AS
SELECT c.name AS campaign, m.position, m.label, m.algorithm, m.params, m.settings, m.citation, m.fidelity,
    m.course_ignores_limit, nullif(m.forced_kernel, '') AS forced_kernel,
    pending + done + failed + cancelled AS tasks, done, failed
FROM campaign c JOIN method m USING (campaign_id) JOIN tally USING (method_id)
WHERE m.position IS NOT NULL;

CREATE VIEW instances AS
SELECT p.problem_id AS instance_id, c.name AS campaign, p.position, p.name AS instance, p.jobs, p.machines,
    p.factories, p.objective,
    CASE p.scale WHEN 1 THEN p.best_known ELSE 1.0 * p.best_known / p.scale END AS best_known,
    lower(hex(p.hash)) AS hash, p.labels, p.scale,
    p.best_known AS scaled_best_known,
    (SELECT times FROM matrix WHERE hash = p.hash) AS times
FROM problem p JOIN campaign c USING (campaign_id);

CREATE VIEW workers AS
SELECT worker_id, name, host, connected, slots,
    coalesce(l.running, 0) AS running, coalesce(o.runs, 0) AS runs,
    rejected, cpu_model, kernel, calibration, mixed_cores, pinned, labels, kernels,
    algorithms, version, strftime('%Y-%m-%dT%H:%M:%fZ', joined_at, 'unixepoch') AS joined_at,
    strftime('%Y-%m-%dT%H:%M:%fZ', left_at, 'unixepoch') AS left_at,
    strftime('%Y-%m-%dT%H:%M:%fZ', ends_at, 'unixepoch') AS ends_at
FROM worker w
LEFT JOIN (SELECT worker_id, count(*) AS running FROM running_tasks GROUP BY 1) l USING (worker_id)
LEFT JOIN (SELECT worker_id, sum(runs) AS runs FROM origin GROUP BY 1) o USING (worker_id);

CREATE VIEW origins AS
SELECT c.name AS campaign, m.label, m.algorithm, o.revision, nullif(o.kernel, '') AS kernel, w.name AS worker,
    w.worker_id, w.cpu_model, w.calibration, w.mixed_cores, w.version, o.runs
FROM campaign c
CROSS JOIN method m ON m.campaign_id = c.campaign_id
CROSS JOIN origin o ON o.method_id = m.method_id
CROSS JOIN worker w ON w.worker_id = o.worker_id;
