//! No process outlives its task, however the task ends.

use std::{fs, path::Path};

use rustix::process::{Pid, Signal, kill_process};

use crate::{
    scripts::{
        ANSWER, await_death, await_started, campaign, gated_lab, is_alive, lab_with, lines_of, open_gate,
    },
    support::{Lab, Process, eventually},
};

/// Three processes that resist: the solver, a child, and an orphan in a session of its own.
const CLINGS: &str = r#"trap '' TERM HUP INT
echo "$1" >instance-path
sh -c 'echo $$ >>started; exec sleep 1000' &
(setsid sh -c 'echo $$ >>started; exec sleep 1000' </dev/null >/dev/null 2>&1 &)
echo $$ >>started
until [ -e open ]; do sleep 0.05; done"#;

struct Scene {
    worker: Process,
    _coordinator: Process,
    lab: Lab,
    pids: Vec<String>,
}

fn clinging_solver() -> Scene {
    let lab = lab_with(&[("clings", &format!("{CLINGS}\n{ANSWER}"))]);
    campaign(&lab, &["clings"], "cpu_ms = 20000");
    let (_coordinator, worker) = (lab.serve(""), lab.worker("--slots 1 --solvers solvers.toml"));
    lab.ok("submit c.toml");
    let pids = await_started(&lab, 3);
    assert!(pids.iter().all(|pid| is_alive(pid)));
    Scene { worker, _coordinator, lab, pids }
}

#[test]
fn none_is_left_when_the_result_is_stored() {
    let scene = clinging_solver();
    open_gate(&scene.lab);
    scene.lab.await_count("runs", 1);
    assert!(!scene.pids.iter().any(|pid| is_alive(pid)));
}

#[test]
fn none_is_left_after_cancel() {
    let mut scene = clinging_solver();
    scene.lab.ok("cancel c");
    await_death(&scene.pids);
    assert!(scene.worker.is_running());
}

#[test]
fn none_is_left_after_the_worker_is_stopped_or_killed() {
    for signal in [Signal::TERM, Signal::KILL] {
        let mut scene = clinging_solver();
        scene.worker.signal(signal);
        await_death(&scene.pids);
        let instance = lines_of(&scene.lab, "instance-path").remove(0);
        eventually("the temporary folder to go", || !Path::new(&instance).parent().unwrap().exists());
    }
}

#[test]
fn a_killed_supervisor_costs_one_attempt_and_its_solver() {
    let lab = gated_lab(1);
    let mut run = lab.spawn("run c.toml --solvers solvers.toml");
    let solver = await_started(&lab, 1);
    let status = fs::read_to_string(format!("/proc/{}/status", solver[0])).unwrap();
    let supervisor = status.lines().find_map(|line| line.strip_prefix("PPid:")).unwrap().trim();
    // It blocks signals and then names the solver to the worker; it sleeps only after both.
    eventually("the supervisor to settle", || {
        let status = fs::read_to_string(format!("/proc/{supervisor}/status")).unwrap();
        !status.contains("SigBlk:\t0000000000000000") && status.contains("State:\tS")
    });
    kill_process(Pid::from_raw(supervisor.parse().unwrap()).unwrap(), Signal::KILL).unwrap();
    await_death(&solver);
    lab.await_count("tasks WHERE error LIKE '%supervisor ended early%'", 1);
    open_gate(&lab);
    run.wait().expect(0);
}
