//! Slots, pinning and calibration on this machine.

use std::{fs, path::Path, process::Command, thread};

use rustix::{
    param::clock_ticks_per_second,
    thread::{CpuSet, sched_getaffinity},
};

use crate::{
    scripts::{ANSWER, campaign, lab_with, lines_of},
    support::{ACCESS, FLOWFLEET, Lab, Process},
};

fn allowed_cpus() -> Vec<usize> {
    let set = sched_getaffinity(None).unwrap();
    (0..CpuSet::MAX_CPU).filter(|&cpu| set.is_set(cpu)).collect()
}

/// A worker that a shell starts with `launch`, such as `exec taskset -c 0`.
fn worker_under(lab: &Lab, shell: &mut Command, launch: &str, options: &str) -> Process {
    lab.start(
        shell
            .arg("-c")
            .arg(format!("{launch} \"$0\" worker --coordinator {ACCESS} {options}"))
            .arg(FLOWFLEET),
    )
}

#[track_caller]
fn slots_and_pinning(lab: &Lab) -> Vec<String> {
    lab.await_count("workers", 1);
    lab.column("SELECT slots || iif(pinned, ' pinned', '') FROM workers")
}

#[test]
fn slots_follow_the_allowed_set() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let _worker =
        worker_under(&lab, &mut Command::new("sh"), &format!("exec taskset -c {}", allowed_cpus()[0]), "");
    assert_eq!(slots_and_pinning(&lab), ["1 pinned"]);
}

#[test]
fn slots_that_fill_the_set_keep_to_a_cpu_each_and_so_do_their_solvers() {
    let mut cpus: Vec<_> = allowed_cpus().iter().map(usize::to_string).collect();
    cpus.truncate(thread::available_parallelism().unwrap().get().min(2));
    let report = "grep Cpus_allowed_list /proc/$$/status | cut -f2 >>cpus";
    let meet = format!("until [ $(wc -l <cpus) -ge {} ]; do sleep 0.05; done", cpus.len());
    let lab = lab_with(&[("where", &format!("{report}\n{meet}\n{ANSWER}"))]);
    campaign(&lab, &["where"], &format!("seeds = {}\ncpu_ms = 20000", cpus.len()));
    let _coordinator = lab.serve("");
    let options = format!("--slots {} --solvers solvers.toml", cpus.len());
    let _worker =
        worker_under(&lab, &mut Command::new("sh"), &format!("exec taskset -c {}", cpus.join(",")), &options);
    lab.ok("submit c.toml --wait");

    let mut used = lines_of(&lab, "cpus");
    used.sort_by_key(|cpu| cpu.parse::<usize>().unwrap());
    assert_eq!(used, cpus);
}

#[test]
fn calibration_loads_every_slot() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let worker = lab.worker("");
    lab.await_count("workers WHERE calibration > 0 AND cpu_model != ''", 1);
    let stat = fs::read_to_string(format!("/proc/{}/stat", worker.id())).unwrap();
    let ticks: u64 = stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap()).sum();
    let slots = lab.column::<u32>("SELECT slots FROM workers")[0];
    // Each of the two counters is rounded down.
    assert!((ticks + 2) * 1000 / clock_ticks_per_second() >= 100 * u64::from(slots), "{ticks} ticks");
}

#[test]
fn a_campaign_can_choose_its_workers_by_label() {
    let lab = Lab::new();
    lab.campaign("c", "instances = 'ta001..ta020'\nalgorithms = 'neh2'\nworker_label = 'quiet'");
    let _coordinator = lab.serve("");
    let _other = lab.worker("--name other --label loud");
    lab.await_count("workers", 1);
    lab.ok("submit c.toml");
    let _chosen = lab.worker("--name chosen --label big --label quiet");
    lab.await_count("runs", 20);
    assert_eq!(lab.count("runs WHERE worker = 'chosen'"), 20);
}

#[test]
#[ignore = "needs root, cgroups and two cores"]
fn a_cgroup_quota_bounds_the_slots() {
    let version_1 = Path::new("/sys/fs/cgroup/cpu/cpu.cfs_quota_us").exists();
    let (root, file) =
        if version_1 { ("/sys/fs/cgroup/cpu", "cpu.cfs_quota_us") } else { ("/sys/fs/cgroup", "cpu.max") };
    let group = Path::new(root).join(format!("flowfleet-test-{}", std::process::id()));
    fs::create_dir(&group).unwrap();
    fs::write(group.join(file), "150000").unwrap();

    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let launch = format!("echo $$ >{}/cgroup.procs && exec", group.display());
    let mut worker = worker_under(&lab, &mut Command::new("sh"), &launch, "");
    let found = slots_and_pinning(&lab);
    worker.kill();
    fs::remove_dir(group).unwrap();
    assert_eq!(found, ["1"]);
}

#[test]
#[ignore = "needs root, mount namespaces and two cores"]
fn a_cpu_with_fast_and_slow_cores_runs_warns_and_is_recorded() {
    let lab = Lab::new();
    for (place, cpu) in allowed_cpus().into_iter().enumerate() {
        fs::create_dir_all(lab.path(&format!("cpus/cpu{cpu}"))).unwrap();
        lab.write(&format!("cpus/cpu{cpu}/cpu_capacity"), if place == 0 { "1024" } else { "400" });
    }
    lab.campaign("c", "instances = 'ta001'\nalgorithms = 'neh2'");
    let _coordinator = lab.serve("");
    let launch = "mount --bind cpus /sys/devices/system/cpu && exec";
    let mut worker = worker_under(&lab, Command::new("unshare").args(["--mount", "sh"]), launch, "");
    worker.await_log("fast and slow cores");
    lab.ok("submit c.toml --wait");
    assert_eq!(lab.count("workers WHERE mixed_cores"), 1);
    assert_eq!(lab.count("runs WHERE cpu_model LIKE '%(mixed cores)'"), 1);
}
