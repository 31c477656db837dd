//! Hosts in network namespaces, which have no route to anything else.

use std::process::Command;

use crate::{
    assert_one_result_each, lab_with,
    support::{ACCESS, FLOWFLEET, Lab, Process},
    timed,
};

/// A worker's host, with a cable of its own to each of the hosts 1 and 2.
struct Hosts<'a> {
    lab: &'a Lab,
    prefix: String,
}

const WORKER: u8 = 0;

impl<'a> Hosts<'a> {
    fn new(lab: &'a Lab) -> Self {
        let prefix = format!("flowfleet{}", lab.root().file_name().unwrap().to_string_lossy());
        let hosts = Self { lab, prefix };
        for host in 0..3 {
            hosts.ip(&format!("netns add {}", hosts.name(host)));
            hosts.ip_on(host, "link set lo up");
        }
        for host in 1..3 {
            hosts.ip_on(
                WORKER,
                &format!("link add to{host} type veth peer name cable netns {}", hosts.name(host)),
            );
            hosts.ip_on(WORKER, &format!("addr add 10.0.{host}.2/24 dev to{host}"));
            hosts.ip_on(WORKER, &format!("link set to{host} up"));
            hosts.ip_on(host, &format!("addr add 10.0.{host}.1/24 dev cable"));
            hosts.ip_on(host, "link set cable up");
        }
        hosts
    }

    fn name(&self, host: u8) -> String {
        format!("{}-{host}", self.prefix)
    }

    fn ip(&self, line: &str) {
        self.lab.start(Command::new("ip").args(line.split(' '))).wait().expect(0);
    }

    fn ip_on(&self, host: u8, line: &str) {
        self.ip(&format!("-n {} {line}", self.name(host)));
    }

    fn spawn(&self, host: u8, line: &str) -> Process {
        self.lab.start(
            Command::new("ip").args(["netns", "exec", &self.name(host), FLOWFLEET]).args(line.split(' ')),
        )
    }

    fn serve(&self, host: u8, options: &str) -> Process {
        let mut coordinator = self.spawn(host, &format!("serve --listen 10.0.{host}.1:700{host} {options}"));
        coordinator.await_log("with TLS");
        coordinator
    }

    fn worker(&self, slots: usize) -> Process {
        self.spawn(WORKER, &format!("worker --coordinator {ACCESS} --slots {slots}"))
    }
}

impl Drop for Hosts<'_> {
    fn drop(&mut self) {
        for host in 0..3 {
            let _ = Command::new("ip").args(["netns", "delete", &self.name(host)]).status();
        }
    }
}

/// Submitted before any coordinator runs, since none can be reached from outside the namespaces.
fn submitted(keys: &str) -> Lab {
    let lab = lab_with(keys);
    lab.ok("submit c.toml");
    lab
}

#[test]
#[ignore = "needs root and iproute2, for network namespaces"]
fn work_finished_while_cut_off_still_counts() {
    let lab = submitted(&timed(1, 1000));
    let hosts = Hosts::new(&lab);
    let (mut coordinator, worker) = (hosts.serve(1, "--lease-timeout 2"), hosts.worker(1));
    let cpu_ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", worker.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
    };
    lab.await_count("running_tasks", 1);
    // Once it computes, it has its instance.
    let leased_at = cpu_ticks();
    crate::support::eventually("solving to begin", || cpu_ticks() >= leased_at + 10);
    hosts.ip_on(1, "link set cable down");
    coordinator.await_log("vanished");
    lab.await_count("tasks WHERE state = 'queued' AND losses = 1", 1);

    hosts.ip_on(1, "link set cable up");
    lab.await_count("runs", 1);
    assert_one_result_each(&lab, 1);
    assert!(cpu_ticks() < leased_at + 180, "it solved the task once");
}

#[test]
#[ignore = "needs root and iproute2, for network namespaces"]
fn heartbeats_survive_loaded_slots() {
    let slots = 4 * std::thread::available_parallelism().unwrap().get().min(8);
    let lab = submitted(&timed(slots as u32, 1000));
    let hosts = Hosts::new(&lab);
    let (coordinator, _worker) = (hosts.serve(1, "--lease-timeout 2"), hosts.worker(slots));
    lab.await_count("runs", slots as i64);
    assert!(lab.count("runs WHERE wall_ms > 2000") > 0);
    assert!(!coordinator.log().contains("vanished"));
}

#[test]
#[ignore = "needs root and iproute2, for network namespaces"]
fn a_coordinator_is_found_again_on_another_host_and_port() {
    let lab = submitted(&timed(100, 10));
    let hosts = Hosts::new(&lab);
    let (mut first, _worker) = (hosts.serve(1, "--lease-timeout 30"), hosts.worker(1));
    lab.await_count("runs", 3);
    first.kill();
    assert!(lab.count("runs") < 100);
    let _second = hosts.serve(2, "--lease-timeout 30");
    hosts.spawn(WORKER, &format!("submit c.toml --wait --coordinator {ACCESS}")).wait().expect(0);
    assert_one_result_each(&lab, 100);
    assert_eq!(lab.count("workers"), 1);
}
