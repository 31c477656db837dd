//! `run`, and `serve` with workers.

use std::{fmt::Write, fs, process::Command};

use rustix::process::Signal;

use crate::{TINY, assert_one_result_each, lab_with, stored, support::Lab, timed};

#[test]
fn the_quick_campaign_stores_1440_verified_results() {
    // The file as shipped but for its limit, which would take a minute.
    let quick = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../campaigns/quick.toml")).unwrap();
    let lines: Vec<_> =
        quick.lines().map(|line| if line.starts_with("t =") { "cpu_ms = 0.2" } else { line }).collect();
    let lab = Lab::new();
    lab.write("quick.toml", lines.join("\n"));
    let ended = lab.run("run quick.toml").expect(0);

    assert_one_result_each(&lab, 1440);
    assert_eq!(lab.column::<i64>("SELECT sum(value) FROM runs WHERE algorithm = 'neh2'"), [1_701_229]);
    assert_eq!(lab.count("runs WHERE algorithm = 'neh2' AND seed IS NULL AND t IS NULL AND rpd >= 0"), 720);
    assert!(
        ["by size", "by factories", "500x20", "5.230"].iter().all(|it| ended.stdout.contains(it)),
        "{ended:?}"
    );
    assert!(!ended.stderr.contains(['\x1b', '\r']));
    let first =
        "runs WHERE algorithm = 'bsig' AND task_id IN (SELECT min(task_id) FROM runs GROUP BY instance)";
    assert!((300..420).contains(&lab.count(first)), "either algorithm is dealt first about as often");
}

#[test]
fn a_dry_run_writes_nothing() {
    let lab =
        lab_with("instances = 'dpfsp-large'\nalgorithms = ['neh2', 'bsig']\nseeds = 5\nt = [0.5, 1, 2]");
    assert!(lab.ok("run c.toml --dry-run").starts_with("c: 11520 tasks, 28.81 CPU-hours"));
    assert_eq!(fs::read_dir(lab.root()).unwrap().count(), 2, "the file and the logs");
}

#[test]
fn ctrl_c_stops_a_long_run_and_says_how_to_resume() {
    let lab = lab_with(&timed(2, 3_600_000));
    let mut run = lab.spawn("run c.toml --slots 1");
    lab.await_count("tasks WHERE state = 'running'", 1);
    run.signal(Signal::INT);
    run.wait().expect(130).says("to resume").says("flowfleet run c.toml --slots 1");
    assert_eq!(lab.count("runs"), 0);
    assert_eq!(lab.json("status --json")["campaigns"][0]["queued"], 2);
}

#[test]
fn the_same_command_finishes_after_any_interruption() {
    let lab = lab_with(&timed(400, 3));
    let mut kept = Vec::new();
    for round in 0..12 {
        let mut run = lab.spawn("run c.toml --slots 2");
        if round < 8 {
            // While it starts: opening, migrating, submitting.
            std::thread::sleep(std::time::Duration::from_millis(100 + 12 * round));
        } else {
            lab.await_count("runs", (kept.len() as i64 + 10).min(400));
        }
        run.signal(if round % 4 == 1 { Signal::INT } else { Signal::KILL });
        run.wait();
        if round >= 8 {
            assert!(stored(&lab).starts_with(&kept));
            kept = stored(&lab);
        }
    }
    lab.ok("run c.toml");
    assert_one_result_each(&lab, 400);
    assert!(stored(&lab).starts_with(&kept));
}

#[test]
fn run_leaves_other_campaigns_alone() {
    let lab = lab_with(TINY);
    lab.campaign("other", &timed(1, 3_600_000));
    lab.ok("submit other.toml");
    lab.ok("run c.toml --slots 1");
    assert_eq!(lab.column::<String>("SELECT state FROM campaigns ORDER BY campaign"), ["done", "active"]);
}

#[test]
fn run_does_not_wait_for_a_worker_that_cannot_come() {
    let lab = lab_with(&format!("{TINY}\ncpu_model = 'Abacus'"));
    lab.run("run c.toml").expect(1).says("no worker has the CPU model `Abacus`");
    lab.campaign("d", "instances = 'ta001'\nalgorithms = 'external:mine'\nt = 1");
    lab.run("run d.toml").expect(2).says("no worker offers `external:mine`").says("--solvers");
}

#[test]
fn a_campaign_outlives_a_worker_and_the_coordinator() {
    let lab = lab_with(&timed(300, 5));
    let mut coordinator = lab.serve("");
    let (mut doomed, _survivor) = (lab.worker("--slots 1 --name doomed"), lab.worker("--slots 1"));
    lab.await_count("workers WHERE connected", 2);
    let mut submit = lab.spawn("submit c.toml --wait --coordinator flowfleet.db.access");
    lab.await_count("runs WHERE worker = 'doomed'", 5);
    doomed.kill();
    lab.await_count("runs", 40);
    coordinator.kill();
    let kept = stored(&lab);
    assert!(kept.len() < 300);
    submit.await_log("waiting for it to come back");

    let _coordinator = lab.serve("");
    assert!(submit.wait().expect(0).stdout.contains("300 of 300 tasks done"));
    assert_one_result_each(&lab, 300);
    assert!(stored(&lab).starts_with(&kept));
    assert_eq!(lab.count("tasks WHERE failures > 0"), 0);
}

#[test]
fn limits_are_cpu_time_also_on_crowded_cores() {
    let lab = lab_with("instances = ['ta001_2', 'ta051_4']\nalgorithms = 'bsig'\nseeds = 50\ncpu_ms = 15");
    let slots = 4 * std::thread::available_parallelism().unwrap().get();
    lab.ok(&format!("run c.toml --slots {}", slots.min(64)));
    assert_eq!(lab.count("runs WHERE cpu_ms >= limit_ms"), 100);
    // The benchmark holds 99% to this; here, a virtual machine that steals time must not fail the test.
    assert!(lab.count("runs WHERE cpu_ms <= 1.01 * limit_ms + 1") >= 90);
}

#[test]
fn a_timed_run_replays_on_another_kernel_and_a_changed_one_does_not() {
    let lab = lab_with("instances = 'ta031_3'\nalgorithms = ['neh2', 'bsig:d=3']\ncpu_ms = 5");
    lab.ok("run c.toml");
    let replay =
        |run| lab.start(lab.command(&format!("replay {run}")).env("FLOWFLEET_KERNEL", "scalar")).wait();
    assert!(replay(1).expect(0).stdout.contains("replayed on scalar"));
    let coordinator = lab.serve("");
    replay(2).expect(0);
    replay(3).expect(2).says("there is no run 3");
    drop(coordinator);

    let database = rusqlite::Connection::open(lab.path("flowfleet.db")).unwrap();
    database
        .execute("UPDATE solution SET schedule = json_set(schedule, '$[0][0]', 50, '$[0][1]', 50)", [])
        .unwrap();
    database.execute("UPDATE run SET revision = 0 WHERE run_id = 2", []).unwrap();
    replay(1).expect(1).says("came out differently");
    replay(2).expect(1).says("revision 0");
}

#[test]
fn eight_thousand_jobs_on_sixty_machines_go_through() {
    let lab = lab_with("instances = 'big.txt'\nfactories = 40\nalgorithms = ['neh2', 'bsig']\ncpu_ms = 50");
    let mut text = "8000 60\n".to_owned();
    for cell in 0..8000 * 60_u64 {
        write!(text, "{}{}", 1 + cell * cell % 997, if cell % 8000 == 7999 { '\n' } else { ' ' }).unwrap();
    }
    lab.write("big.txt", text);
    lab.ok("run c.toml");
    assert_eq!(lab.count("runs WHERE jobs = 8000 AND machines = 60 AND json_array_length(schedule) = 40"), 2);
}

#[test]
fn an_instance_above_four_mebibytes_gets_through() {
    let lab = lab_with(
        "generate = { name = 'g', jobs = 900, machines = 1000, replicates = 1, times = [900000000, 999999999], seed = 1 }
         algorithms = 'palmer'",
    );
    lab.ok("run c.toml");
    assert_one_result_each(&lab, 1);
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn plain_sqlite_reads_every_view_during_a_run() {
    let lab = lab_with(&timed(100_000, 5));
    let mut run = lab.spawn("run c.toml --slots 1");
    lab.await_count("runs", 5);
    let shell =
        |sql: &str| lab.start(Command::new("sqlite3").args(["flowfleet.db", sql])).wait().expect(0).stdout;
    assert!(shell("select algorithm, avg(rpd) from runs group by 1").starts_with("bsig|"));
    for view in lab.column::<String>("SELECT name FROM sqlite_schema WHERE type = 'view'") {
        shell(&format!("select * from {view} limit 1"));
    }
    assert!(run.is_running());
}
