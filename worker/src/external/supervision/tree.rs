//! A solver and all its descendants, whichever session or group they move to.
//!
//! This process is a subreaper: orphans become its children, so none can leave the tree, and every
//! process's CPU time ends up with a parent inside it.

use std::{fs, io, path::Path, process::Command, thread, time::Duration};

use nix::{
    sys::{
        resource::{UsageWho, getrusage},
        time::TimeValLike,
    },
    time::clock_getcpuclockid,
};
use rustix::{
    io::Errno,
    param::{clock_ticks_per_second, page_size},
    process::{Pid, Signal, WaitOptions, WaitStatus, getpid, kill_process, set_child_subreaper, wait},
};

use crate::hardware::kilobytes_in;

pub fn check_system() -> Result<(), String> {
    let supported = Path::new("/proc/thread-self/children").exists();
    supported.then_some(()).ok_or_else(|| "this kernel's /proc does not list a process's children".to_owned())
}

/// Dropping it kills every process in it.
pub(super) struct Tree {
    root: Pid,
    root_status: Option<WaitStatus>,
    cpu_ms: f64,
    resident_bytes: u64,
}

impl Tree {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        set_child_subreaper(Some(getpid()))?;
        let root = Pid::from_child(&command.spawn()?);
        // Should the machine run out of memory, the kernel takes the solver first. Not every system allows this.
        let _ = fs::write(format!("/proc/{root}/oom_score_adj"), "1000");
        Ok(Self { root, root_status: None, cpu_ms: 0.0, resident_bytes: 0 })
    }

    pub fn root(&self) -> Pid {
        self.root
    }

    /// Collects the processes that have ended, and gives the first one's status once it has.
    pub fn reap(&mut self) -> Option<WaitStatus> {
        self.reap_all();
        self.root_status
    }

    /// Whether any process is left.
    fn reap_all(&mut self) -> bool {
        loop {
            match wait(WaitOptions::NOHANG) {
                Ok(Some((pid, status))) if pid == self.root => self.root_status = Some(status),
                Ok(Some(_)) | Err(Errno::INTR) => {}
                Ok(None) => return true,
                Err(_) => return false,
            }
        }
    }

    pub fn measure(&mut self) {
        let (mut cpu_ms, mut resident_bytes) = (reaped_cpu_ms(), 0);
        // A child that is reaped meanwhile is missed once, but never counted twice, as parents come first.
        for usage in descendants().into_iter().filter_map(usage_of) {
            cpu_ms += usage.0;
            resident_bytes += usage.1;
        }
        self.cpu_ms = self.cpu_ms.max(cpu_ms);
        self.resident_bytes = resident_bytes;
    }

    /// As of the last [`Tree::measure`].
    pub fn cpu_ms(&self) -> f64 {
        self.cpu_ms
    }

    pub fn holds_more_than(&self, bytes: u64) -> bool {
        // Resident sizes count shared pages once for each process. Proportional ones do not, but are slow to read.
        let proportional = |pid| {
            let rollup = fs::read_to_string(format!("/proc/{pid}/smaps_rollup")).ok();
            rollup.and_then(|text| kilobytes_in(&text, "Pss:")).or_else(|| Some(usage_of(pid)?.1))
        };
        self.resident_bytes > bytes && descendants().into_iter().filter_map(proportional).sum::<u64>() > bytes
    }

    /// Kills every process, and gives the CPU time of them all.
    pub fn end(&mut self) -> f64 {
        while self.reap_all() {
            // Those forked in the meantime are caught in the next round.
            for pid in descendants() {
                let _ = kill_process(pid, Signal::KILL);
            }
            thread::sleep(Duration::from_micros(500));
        }
        self.measure();
        self.cpu_ms
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.end();
    }
}

fn reaped_cpu_ms() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN);
    usage.map_or(0.0, |usage| (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e3)
}

/// Parents before their children.
fn descendants() -> Vec<Pid> {
    let mut found = children_of(getpid());
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        // One that is adopted during the walk shows up under two parents.
        let new: Vec<_> = children_of(parent).into_iter().filter(|child| !found.contains(child)).collect();
        found.extend(new);
        next += 1;
    }
    found
}

fn children_of(parent: Pid) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists: String =
        threads.flat_map(|thread| fs::read_to_string(thread.path().join("children"))).collect();
    lists.split_whitespace().filter_map(|pid| Pid::from_raw(pid.parse().ok()?)).collect()
}

/// The CPU milliseconds of a process with the children that it has reaped, and its resident bytes.
fn usage_of(pid: Pid) -> Option<(f64, u64)> {
    let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // The second field is the name in brackets, and may hold anything.
    let from_third: Vec<_> = stat.rsplit_once(')')?.1.split_whitespace().collect();
    let field = |number: usize| from_third.get(number - 3)?.parse::<u64>().ok();
    let ms =
        |user, system| Some((field(user)? + field(system)?) as f64 * 1e3 / clock_ticks_per_second() as f64);
    // The clock is exact, where `stat` counts in hundredths of a second.
    let clock =
        clock_getcpuclockid(nix::unistd::Pid::from_raw(Pid::as_raw(Some(pid)))).and_then(|clock| clock.now());
    let own_ms = clock.map(|time| time.num_microseconds() as f64 / 1e3).ok().or_else(|| ms(14, 15))?;
    Some((own_ms + ms(16, 17)?, field(24)? * page_size() as u64))
}
