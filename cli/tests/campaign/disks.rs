//! Full disks and network file systems.

use std::{fs, io::Write, path::PathBuf, process::Command};

use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};

use crate::{
    TINY, lab_with,
    support::{DATABASE, Lab, Process, eventually},
    timed,
};

/// A file system mounted at `disk` in a lab.
struct Mount(PathBuf);

impl Mount {
    fn new(lab: &Lab, program: &str, arguments: &[&str]) -> Self {
        fs::create_dir(lab.path("disk")).unwrap();
        lab.start(Command::new(program).args(arguments).arg("disk")).wait().expect(0);
        Self(lab.path("disk"))
    }
}

impl Drop for Mount {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(&self.0).status();
    }
}

/// `set_full` takes the coordinator's room away, or gives it back.
fn survives_a_full_disk(lab: &Lab, db: &str, set_full: impl Fn(&Process, bool)) {
    let mut coordinator = lab.serve(&format!("--db {db}"));
    let _worker = lab.spawn(&format!("worker --slots 1 --coordinator {db}.access"));
    lab.ok(&format!("submit c.toml --db {db}"));
    let status = || lab.json(&format!("status --json --db {db}"));
    eventually("a result", || status()["campaigns"][0]["done"] != 0);

    set_full(&coordinator, true);
    coordinator.await_log("the disk may be full");
    let stalled = status();
    assert!(stalled["warnings"][0].as_str().unwrap().contains("Nothing is acknowledged"));
    lab.run(&format!("pause c --db {db}")).expect(1).says("the disk may be full");
    assert_eq!(status()["campaigns"][0]["done"], stalled["campaigns"][0]["done"]);

    set_full(&coordinator, false);
    lab.ok(&format!("pause c --db {db}"));
    coordinator.await_log("can be written again");
    lab.campaign("c", &timed(stalled["campaigns"][0]["done"].as_u64().unwrap() as u32 + 50, 5));
    lab.ok(&format!("resume c --db {db}"));
    lab.ok(&format!("submit c.toml --wait --db {db}"));
    let spoilt = "select count(*) n from tasks where attempts <> 1 or losses > 0";
    assert_eq!(lab.ok(&format!("sql '{spoilt}' --format csv --db {db}")), "n\n0\n");
}

#[test]
fn work_goes_on_once_a_file_size_limit_is_lifted() {
    survives_a_full_disk(&lab_with(&timed(5000, 5)), "flowfleet.db", |coordinator, full| {
        let limit = Rlimit { current: full.then_some(64 << 10), maximum: None };
        prlimit(Pid::from_raw(coordinator.id() as i32), Resource::Fsize, limit).unwrap();
    });
}

#[test]
#[ignore = "needs root, to mount a small disk"]
fn work_goes_on_once_a_full_disk_has_room() {
    let lab = lab_with(&timed(5000, 5));
    let _disk = Mount::new(&lab, "mount", &["-t", "tmpfs", "-o", "size=48m", "tmpfs"]);
    survives_a_full_disk(&lab, "disk/a.db", |_, full| {
        let mut filler = fs::File::create(lab.path("disk/filler")).unwrap();
        while full && filler.write_all(&[1; 1 << 16]).is_ok() {}
    });
}

fn is_exclusive(lab: &Lab, db: &str, options: &str, reason: &str) {
    let mut coordinator = lab.serve(&format!("--db {db} {options}"));
    coordinator.await_log(&format!("{reason}, so it is locked exclusively"));
    let _worker = lab.spawn(&format!("worker --slots 1 --coordinator {db}.access"));
    lab.ok(&format!("submit c.toml --wait --db {db}"));
    let count = |db: &str| lab.ok(&format!("sql 'select count(*) n from runs' --format csv --db {db}"));
    lab.ok(&format!("backup copy.db --db {db}"));
    assert_eq!([count(db), count("copy.db")], ["n\n2\n"; 2]);

    let outsider = rusqlite::Connection::open(lab.path(db)).unwrap();
    outsider.busy_timeout(std::time::Duration::ZERO).unwrap();
    assert!(outsider.prepare("SELECT * FROM runs").unwrap_err().to_string().contains("locked"));
    assert!(!lab.path(&format!("{db}-shm")).exists());
    drop(outsider);
    coordinator.signal(Signal::KILL);
    coordinator.wait();
    assert_eq!(count(db), "n\n2\n");
}

#[test]
fn an_exclusive_database_is_read_through_its_coordinator() {
    let lab = lab_with(TINY);
    is_exclusive(&lab, DATABASE, "--exclusive", "is to be exclusive");
}

#[test]
#[ignore = "needs root and bindfs, whose FUSE mount stands for a remote one"]
fn a_network_file_system_is_recognised() {
    let lab = lab_with(TINY);
    fs::create_dir(lab.path("export")).unwrap();
    let _disk = Mount::new(&lab, "bindfs", &["-o", "subtype=sshfs", "export"]);
    is_exclusive(&lab, "disk/a.db", "", "is on a network file system (fuse.sshfs)");
}
