//! Processes killed and frozen at random.

use std::{thread::sleep, time::Duration};

use flowfleet_solver::Chance;
use rustix::process::Signal;

use crate::{assert_one_result_each, lab_with, stored, support::eventually, timed};

#[test]
fn a_hundred_kills_and_freezes_lose_and_double_nothing() {
    let lab = lab_with(&timed(20_000, 3));
    lab.ok("submit c.toml");
    let start =
        |index| if index == 0 { lab.spawn("serve --lease-timeout 0.3") } else { lab.worker("--slots 1") };
    let mut processes = [lab.serve("--lease-timeout 0.3"), start(1), start(2), start(3)];
    let mut chance = Chance::from_seed(4);
    let mut kept = Vec::new();
    for blow in 1..=100 {
        let victim = chance.below(processes.len());
        if chance.coin() {
            processes[victim].kill();
            processes[victim] = start(victim);
        } else {
            processes[victim].signal(Signal::STOP);
        }
        sleep(Duration::from_millis(chance.below(80) as u64));
        // Waiting for progress keeps the blows among real work, however slow the machine.
        if blow % 5 == 0 {
            processes.iter_mut().for_each(|process| process.signal(Signal::CONT));
            lab.await_count("runs", kept.len() as i64 + 5);
            let now = stored(&lab);
            assert!(now.starts_with(&kept));
            kept = now;
        }
    }
    assert!(processes.iter_mut().all(|process| process.is_running()));

    // Tasks go seed by seed, so this keeps all that the blows can have touched.
    let reached = lab.column::<u32>("SELECT max(seed) FROM runs")[0] + 150;
    lab.campaign("c", &timed(reached, 3));
    lab.ok("submit c.toml --wait");
    assert_one_result_each(&lab, reached.into());
    assert!(stored(&lab).starts_with(&kept));
    assert_eq!(lab.count("tasks WHERE failures > 0"), 0);
    assert_eq!(lab.column::<String>("PRAGMA integrity_check"), ["ok"]);
}

#[test]
fn a_frozen_coordinator_expires_no_lease_but_a_frozen_worker_loses_its_own() {
    let lab = lab_with(&timed(1, 3_600_000));
    let mut coordinator = lab.serve("--lease-timeout 2");
    let mut first = lab.worker("--slots 1 --name first");
    lab.ok("submit c.toml");
    lab.await_count("running_tasks", 1);
    let _second = lab.worker("--slots 1 --name second");
    lab.await_count("workers WHERE connected", 2);

    coordinator.signal(Signal::STOP);
    sleep(Duration::from_secs(3));
    coordinator.signal(Signal::CONT);
    lab.ok("retry c");
    assert_eq!(lab.column::<String>("SELECT worker FROM running_tasks"), ["first"]);
    assert!(!coordinator.log().contains("vanished"));

    first.signal(Signal::STOP);
    eventually("the lease to lapse", || {
        lab.column::<String>("SELECT worker FROM running_tasks") == ["second"]
    });
    assert_eq!(lab.count("tasks WHERE losses = 1 AND attempts = 0"), 1);
}
