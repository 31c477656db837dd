//! Steering a campaign, and what `status` says of it.

use crate::{TINY, assert_one_result_each, lab_with, stored, support::eventually, timed};

#[test]
fn a_paused_campaign_rests_across_a_restart_while_others_go_on() {
    let lab = lab_with(&timed(100_000, 5));
    lab.campaign("other", TINY);
    let (mut coordinator, _worker) = (lab.serve(""), lab.worker("--slots 1"));
    lab.ok("submit c.toml");
    lab.await_count("runs", 3);
    lab.ok("pause c");
    eventually("its tasks to end", || lab.count("running_tasks") == 0);
    coordinator.kill();
    let done = lab.count("runs");

    let _coordinator = lab.serve("");
    lab.ok("submit other.toml --wait");
    assert_eq!(lab.count("runs WHERE campaign = 'c'"), done);
    assert_eq!(lab.json("status c --json")["campaigns"][0]["state"], "paused");
    lab.ok("resume c");
    lab.await_count("runs WHERE campaign = 'c'", done + 3);
}

#[test]
fn cancelling_stops_a_running_task() {
    let lab = lab_with(&timed(3, 3_600_000));
    lab.campaign("next", TINY);
    let (_coordinator, _worker) = (lab.serve(""), lab.worker("--slots 1"));
    let mut submit = lab.spawn("submit c.toml --wait");
    lab.await_count("tasks WHERE state = 'running'", 1);
    assert_eq!(lab.ok("cancel c"), "c: cancelled 3 tasks\n");
    submit.wait().expect(1).says("cancelled");
    lab.ok("submit next.toml --wait");
    assert_eq!(lab.count("tasks WHERE state = 'cancelled'"), 3);
    assert_eq!(lab.ok("resume c"), "c: resumed with 3 tasks left\n");
    lab.await_count("tasks WHERE state = 'running'", 1);
}

#[test]
fn rerun_retires_the_results_of_a_worker_or_an_algorithm() {
    let lab = lab_with(
        "instances = 'ta001_2'\nalgorithms = ['neh2', { name = 'bsig', d = [3, 4] }]\niterations = 2",
    );
    let coordinator = lab.serve("");
    let bad = lab.worker("--slots 1 --name bad");
    lab.ok("submit c.toml --wait");
    drop(bad);
    lab.await_count("workers WHERE NOT connected AND runs = 3", 1);
    let good = lab.worker("--slots 1 --name good");
    assert!(lab.ok("rerun c --worker bad").contains("moved 3 results"));
    lab.ok("submit c.toml --wait");
    assert_eq!(
        (lab.count("runs WHERE worker = 'good'"), lab.count("retired_runs WHERE worker = 'bad'")),
        (3, 3)
    );
    drop((good, coordinator));

    assert!(lab.ok("rerun c --algorithm BSIG:D=4").contains("moved 1 result "));
    assert!(lab.ok("rerun c --algorithm bsig").contains("moved 1 result "));
    assert_eq!(lab.column::<String>("SELECT label FROM runs"), ["neh2"]);
    lab.ok("run c.toml");
    assert_one_result_each(&lab, 3);
    lab.run("rerun c --algorithm mig").expect(2).says("it has bsig, neh2");
    lab.run("rerun c --worker nobody").expect(2).says("`nobody`");
    lab.run("rerun c").expect(2);
}

#[test]
fn wrong_names_are_bad_input_and_create_nothing() {
    let lab = lab_with(TINY);
    for command in ["status", "pause c", "sql 'select 1'", "replay 1", "backup b.db", "rotate-token"] {
        lab.run(command).expect(2).says("there is no database flowfleet.db");
    }
    assert_eq!(std::fs::read_dir(lab.root()).unwrap().count(), 2, "the file and the logs");
    let _coordinator = lab.serve("");
    lab.ok("submit c.toml");
    for command in ["status", "pause", "resume", "cancel", "retry"] {
        lab.run(&format!("{command} d")).expect(2).says("there is no campaign `d`; the database has `c`");
    }
}

#[test]
fn a_backup_is_consistent_while_results_arrive() {
    let lab = lab_with(&timed(20_000, 1));
    let mut run = lab.spawn("run c.toml --slots 1");
    lab.await_count("runs", 20);
    lab.ok("backup live.db");
    lab.run("backup flowfleet.db").expect(2).says("exists already");
    run.kill();
    lab.ok("backup still.db");

    let check =
        "select done >= 20 and done = (select count(*) from runs where schedule is not null) from campaigns";
    for copy in ["live.db", "still.db"] {
        assert!(lab.ok(&format!("sql '{check}' --format csv --db {copy}")).ends_with("\n1\n"));
    }
    let kept = stored(&lab);
    lab.ok("backup restored.db --db still.db");
    assert_eq!(lab.json("status --json --db restored.db")["campaigns"][0]["done"], kept.len());
}

#[test]
fn status_names_the_tasks_that_no_worker_can_take() {
    let lab = lab_with("instances = 'ta001_2'\nalgorithms = 'bsig'\ncpu_ms = [1, 7200000]");
    lab.campaign("labelled", &format!("{TINY}\nworker_label = 'big'"));
    lab.campaign("outside", "instances = 'ta001'\nalgorithms = 'external:mine'\nt = 1");
    let _coordinator = lab.serve("");
    for name in ["c", "labelled", "outside"] {
        lab.ok(&format!("submit {name}.toml"));
    }
    assert!(lab.ok("status c").contains("c: 2 tasks must wait: no worker is connected"));

    let _worker = lab.worker("--slots 1 --max-runtime 3600");
    lab.await_count("runs", 1);
    let status = lab.ok("status");
    for line in [
        "c: 1 task must wait: no worker has enough time left: `bsig` needs up to 7200 s",
        "labelled: 2 tasks must wait: no worker has the label `big`",
        "outside: 1 task must wait: no worker offers `external:mine`",
    ] {
        assert!(status.contains(line), "{status}");
    }

    let _able = lab.worker("--slots 2 --label big");
    lab.await_count("runs", 3);
    lab.await_count("running_tasks", 1);
    let campaign = &lab.json("status c --json")["campaigns"][0];
    assert_eq!(campaign["unservable"], serde_json::json!([]));
    let left = |campaign: &serde_json::Value| campaign["seconds_left"].as_f64().unwrap();
    assert!(left(campaign) > 7000.0);
    assert!(
        left(&lab.json("status c --json")["campaigns"][0]) < left(campaign),
        "it counts down within a task"
    );
}
