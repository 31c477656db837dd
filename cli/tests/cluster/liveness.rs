//! Workers that stop, stall, lose their coordinator or run out of time.

use std::{
    fs,
    io::{Read, Write},
    net::{TcpListener, TcpStream},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use rustix::process::Signal;
use serde_json::Value;

use crate::{
    scripts::{await_death, await_started, gated_lab, lines_of, open_gate},
    support::{ACCESS, Lab},
};

const ONE_SLOT: &str = "--slots 1 --solvers solvers.toml";

fn access(lab: &Lab) -> Value {
    serde_json::from_slice(&fs::read(lab.path(ACCESS)).unwrap()).unwrap()
}

fn write_access_with(lab: &Lab, file: &str, key: &str, value: &str) {
    let mut access = access(lab);
    access[key] = value.into();
    lab.write(file, access.to_string());
}

#[test]
fn a_signal_hands_tasks_back_at_no_cost() {
    let lab = gated_lab(1);
    let _coordinator = lab.serve("");
    lab.ok("submit c.toml");
    // More often than a task may fail, or lose its worker.
    for round in 1..=11 {
        let mut worker = lab.worker(ONE_SLOT);
        await_started(&lab, round);
        let (signal, code) = if round % 2 == 0 { (Signal::INT, 130) } else { (Signal::TERM, 0) };
        worker.signal(signal);
        worker.signal(signal);
        worker.wait().expect(code);
    }
    lab.await_count("tasks WHERE state = 'queued' AND attempts = 0", 1);
}

#[test]
fn a_worker_that_returns_after_its_lease_goes_on() {
    let lab = gated_lab(1);
    let _coordinator = lab.serve("--lease-timeout 2");
    let mut late = lab.worker(&format!("{ONE_SLOT} --name late"));
    lab.ok("submit c.toml");
    await_started(&lab, 1);
    late.signal(Signal::STOP);
    let mut prompt = lab.worker(&format!("{ONE_SLOT} --name prompt"));
    await_started(&lab, 2);
    open_gate(&lab);
    lab.await_count("runs", 1);
    prompt.kill();

    late.signal(Signal::CONT);
    lab.campaign("next", "instances = 'ta001'\nalgorithms = 'neh2'");
    lab.ok("submit next.toml --wait");
    assert_eq!(lab.column::<String>("SELECT worker FROM runs ORDER BY run_id"), ["prompt", "late"]);
}

#[test]
fn namesakes_keep_their_results_for_a_coordinator_that_moves() {
    let lab = gated_lab(2);
    let mut coordinator = lab.serve("");
    let _twins = [0, 1].map(|_| lab.worker(&format!("{ONE_SLOT} --name twin")));
    lab.ok("submit c.toml");
    let solvers = await_started(&lab, 2);
    lab.await_count("tasks WHERE state = 'running'", 2);
    coordinator.kill();
    open_gate(&lab);
    await_death(&solvers);

    // With the old port taken, the coordinator must move. The worker's calls to it are cut off.
    if let Ok(old) = TcpListener::bind(access(&lab)["address"].as_str().unwrap()) {
        thread::spawn(move || old.incoming().for_each(drop));
    }
    let _coordinator = lab.serve("--listen 127.0.0.1:0");
    lab.await_count("runs WHERE worker = 'twin'", 2);
    assert_eq!(lines_of(&lab, "started"), solvers, "nothing is solved twice");
}

/// Relays one connection to `target`. Once the flag is set, it swallows everything and closes nothing.
fn unreliable_relay(target: &str) -> (String, Arc<AtomicBool>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, cut) = (listener.local_addr().unwrap().to_string(), Arc::<AtomicBool>::default());
    let (target, flag) = (target.to_owned(), Arc::clone(&cut));
    thread::spawn(move || {
        let ends = [listener.accept().unwrap().0, TcpStream::connect(target).unwrap()];
        let pass_on = |mut from: &TcpStream, mut to: &TcpStream| {
            let mut chunk = [0; 4096];
            while let Ok(count @ 1..) = from.read(&mut chunk) {
                if !flag.load(Ordering::SeqCst) {
                    let _ = to.write_all(&chunk[..count]);
                }
            }
        };
        thread::scope(|scope| {
            scope.spawn(|| pass_on(&ends[0], &ends[1]));
            pass_on(&ends[1], &ends[0]);
        });
    });
    (address, cut)
}

#[test]
fn an_idle_worker_notices_that_its_packets_vanish() {
    let lab = Lab::new();
    let _coordinator = lab.serve("--lease-timeout 600");
    let (relay, cut) = unreliable_relay(access(&lab)["address"].as_str().unwrap());
    write_access_with(&lab, "far.access", "address", &relay);
    let mut worker = lab.spawn("worker --coordinator far.access --slots 1");
    lab.campaign("first", "instances = 'ta001'\nalgorithms = 'neh2'");
    lab.ok("submit first.toml --wait");

    cut.store(true, Ordering::SeqCst);
    fs::copy(lab.path(ACCESS), lab.path("far.access")).unwrap();
    worker.await_log("connected to the coordinator");
    lab.campaign("second", "instances = 'ta002'\nalgorithms = 'neh2'");
    lab.ok("submit second.toml --wait");
}

#[test]
fn a_worker_takes_only_what_fits_its_time() {
    let lab = Lab::new();
    lab.campaign("c", "instances = 'ta001'\nalgorithms = 'bsig'\ncpu_ms = [5, 4000000]");
    let _coordinator = lab.serve("");
    lab.ok("submit c.toml");
    let _worker = lab.worker("--max-runtime 3600");
    lab.await_count("runs", 1);
    assert_eq!(lab.column::<String>("SELECT state FROM tasks ORDER BY limit_ms"), ["done", "queued"]);
    assert_eq!(lab.json("status --json")["campaigns"][0]["unservable"].as_array().unwrap().len(), 1);

    lab.worker("--max-runtime 0.5").wait().expect(0).says("time is up");
}

#[test]
fn idle_exit_waits_for_running_tasks_and_for_no_coordinator() {
    let lab = gated_lab(1);
    let mut coordinator = lab.serve("");
    lab.ok("submit c.toml");
    let mut busy = lab.worker(&format!("{ONE_SLOT} --idle-exit 2"));
    await_started(&lab, 1);
    lab.worker("--slots 1 --idle-exit 2.5").wait().expect(0).says("Nothing to do");
    open_gate(&lab);
    busy.wait().expect(0);
    assert_eq!(lab.count("runs"), 1);

    coordinator.kill();
    write_access_with(&lab, ACCESS, "address", "127.0.0.1:0");
    lab.worker("--slots 1 --idle-exit 0").wait().expect(1).says("cannot reach the coordinator");
}

#[test]
fn a_worker_that_cannot_work_says_why() {
    let lab = Lab::new();
    lab.worker("").wait().expect(2).says("cannot read the access file flowfleet.db.access");
    let _coordinator = lab.serve("");
    lab.worker("--slots 0").wait().expect(2);
    lab.worker("--slots 99999").wait().expect(2).says("at most 4096 slots");
    lab.worker("--idle-exit NaN").wait().expect(2).says("number of seconds");
    write_access_with(&lab, "wrong.access", "token", "guess");
    lab.run("worker --coordinator wrong.access").expect(2).says("refused this worker");
    assert_eq!(lab.count("workers"), 0);
}
