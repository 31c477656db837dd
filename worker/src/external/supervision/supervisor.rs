//! The process that stands between a worker and one run of an external solver.

use std::{
    fs,
    io::{self, PipeReader, Read, Write},
    mem,
    os::{fd::AsFd, unix::process::CommandExt},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use flowfleet_flowshop::Instance;
use flowfleet_solver::{Stat, Stats};
use nix::sys::{
    signal::{SigSet, Signal},
    signalfd::{SfdFlags, SignalFd},
};
use rustix::{
    event::{PollFd, PollFlags},
    process::{Pid, WaitStatus},
};

use super::{
    News, Order, Run,
    output::{Solutions, Tail},
    tree::Tree,
    wait_for_any,
};

const LONGEST_NAP_MS: f64 = 20.0;
const SHORTEST_NAP_MS: f64 = 1.0;
/// A longer gap between two looks means that the whole job was suspended, which is not the solver's fault.
const LONGEST_GAP: Duration = Duration::from_millis(500);
/// Slurm and systemd send these to every process of a job. The worker decides what follows.
const STOP_SIGNALS: [Signal; 3] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP];
/// How long a solver's death by one of [`STOP_SIGNALS`] waits for the worker to stop too, before it is a crash.
const WORKER_STOPS_WITHIN: Duration = Duration::from_millis(500);

/// Why a run ended.
enum End {
    Exited(WaitStatus),
    CpuLimit,
    WallLimit,
    Fault(String),
    /// The worker is gone, or no longer wants it.
    Abandoned,
}

pub fn supervise() -> io::Result<()> {
    // Else `ps` shows it as `exe`.
    rustix::thread::set_name(c"supervisor")?;
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;
    let news = Supervisor::start(&order).and_then(Supervisor::finish);
    // If this fails, the worker tries again.
    let _ = fs::remove_dir_all(&order.scratch);
    tell(
        &news.unwrap_or_else(|error| {
            News::Failed(format!("cannot run {}: {error}", order.executable.display()))
        }),
    );
    Ok(())
}

fn tell(news: &News) {
    // A worker that cannot hear this has closed standard input too, which ends the run.
    let _ = serde_json::to_string(news).map(|line| writeln!(io::stdout(), "{line}"));
}

struct Supervisor<'a> {
    order: &'a Order,
    began: Instant,
    last_look: Instant,
    /// The wall time that counts against the limit.
    awake: Duration,
    tree: Tree,
    child_signals: SignalFd,
    /// Standard output and standard error, until they close.
    pipes: [Option<PipeReader>; 2],
    solutions: Solutions,
    errors: Tail,
}

impl<'a> Supervisor<'a> {
    fn start(order: &'a Order) -> io::Result<Self> {
        let instance =
            Instance::from_job_major(order.times.len() / order.machines, order.machines, order.times.clone())
                .and_then(|instance| instance.with_factories(order.factories))
                .map_err(io::Error::other)?;
        let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
        for pipe in [&stdout, &stderr] {
            rustix::io::ioctl_fionbio(pipe, true)?;
        }
        let began = Instant::now();
        let tree = Tree::start(
            Command::new(&order.executable)
                .args(&order.arguments)
                .current_dir(&order.folder)
                // So that the solver's `kill 0` reaches only its own.
                .process_group(0)
                .stdin(Stdio::null())
                .stdout(stdout_end)
                .stderr(stderr_end),
        )?;
        // Only now, or the solver would inherit the mask.
        SigSet::from_iter(STOP_SIGNALS.into_iter().chain([Signal::SIGCHLD])).thread_block()?;
        let child_signals = SignalFd::with_flags(&Signal::SIGCHLD.into(), SfdFlags::SFD_NONBLOCK)?;
        tell(&News::Started(Pid::as_raw(Some(tree.root()))));
        Ok(Self {
            order,
            began,
            last_look: began,
            awake: Duration::ZERO,
            tree,
            child_signals,
            pipes: [Some(stdout), Some(stderr)],
            solutions: Solutions::new(instance, order.objective),
            errors: Tail::default(),
        })
    }

    fn finish(mut self) -> io::Result<News> {
        let end = self.watch()?;
        let (cpu_ms, wall_ms) = (self.tree.end(), self.began.elapsed().as_secs_f64() * 1e3);
        let mut fault = self.fault_in(&end)?;
        while fault.is_none() && self.read_some()? {
            fault = self.output_fault();
        }
        // The last words of a failed run are on standard error, perhaps unread.
        while self.read_errors()? {}
        self.solutions.close(cpu_ms);

        let silence = match end {
            End::CpuLimit => format!(
                "printed no solution in {:.0} ms of CPU time, the limit with its grace",
                self.order.cpu_ms
            ),
            End::WallLimit => format!(
                "hung: it printed no solution in {:.0} s of wall time, and used {cpu_ms:.0} ms of CPU",
                wall_ms / 1e3
            ),
            _ => "ended without printing a solution".to_owned(),
        };
        let best =
            fault.or_else(|| self.output_fault()).map_or_else(|| self.solutions.into_best(&silence), Err);
        let flags = [("overrun", cpu_ms > self.order.cpu_ms), ("hung", matches!(end, End::WallLimit))];
        let stats: Stats = flags
            .into_iter()
            .filter(|flag| flag.1)
            .map(|(name, _)| (name.to_owned(), Stat::Flag(true)))
            .collect();
        Ok(match best {
            Ok((schedule, trace, iterations)) => {
                News::Solved(Run { schedule, trace, iterations, stats, cpu_ms, wall_ms })
            }
            Err(cause) => News::Failed(format!("the solver {cause}{}", self.errors)),
        })
    }

    fn watch(&mut self) -> io::Result<End> {
        let mut next_look = Instant::now();
        loop {
            while self.child_signals.read_signal()?.is_some() {}
            if let Some(status) = self.tree.reap() {
                return Ok(End::Exited(status));
            }
            if Instant::now() >= next_look {
                if let Some(end) = self.check_limits() {
                    return Ok(end);
                }
                // Half of what is left, since several processes may be using it up.
                let nap_ms =
                    ((self.order.cpu_ms - self.tree.cpu_ms()) / 2.0).clamp(SHORTEST_NAP_MS, LONGEST_NAP_MS);
                next_look = Instant::now() + Duration::from_secs_f64(nap_ms / 1e3);
            }

            let lifeline = io::stdin();
            let files = [lifeline.as_fd(), self.child_signals.as_fd()]
                .into_iter()
                .chain(self.pipes.iter().flatten().map(AsFd::as_fd));
            let mut files: Vec<_> = files.map(|file| PollFd::from_borrowed_fd(file, PollFlags::IN)).collect();
            wait_for_any(&mut files, next_look.saturating_duration_since(Instant::now()))?;
            if !files[0].revents().is_empty() {
                return Ok(End::Abandoned);
            }
            self.read_some()?;
            if let Some(fault) = self.output_fault() {
                return Ok(End::Fault(fault));
            }
        }
    }

    fn check_limits(&mut self) -> Option<End> {
        self.tree.measure();
        if let Some(most) = self.order.memory_bytes.filter(|&most| self.tree.holds_more_than(most)) {
            return Some(End::Fault(format!(
                "used more than its {} MiB of memory (`memory_mb` sets this)",
                most >> 20
            )));
        }
        if self.tree.cpu_ms() > self.order.cpu_ms {
            return Some(End::CpuLimit);
        }
        let now = Instant::now();
        self.awake += (now - mem::replace(&mut self.last_look, now)).min(LONGEST_GAP);
        (self.awake.as_secs_f64() * 1e3 > self.order.wall_ms).then_some(End::WallLimit)
    }

    /// What makes the run fail whatever it printed.
    fn fault_in(&self, end: &End) -> io::Result<Option<String>> {
        Ok(match end {
            End::CpuLimit | End::WallLimit => None,
            End::Fault(cause) => Some(cause.clone()),
            End::Abandoned => Some("was stopped".to_owned()),
            End::Exited(status) => match status.terminating_signal() {
                None => status
                    .exit_status()
                    .filter(|&code| code != 0)
                    .map(|code| format!("exited with status {code}")),
                Some(number) => {
                    let signal = Signal::try_from(number).ok();
                    if signal.is_some_and(|signal| STOP_SIGNALS.contains(&signal)) {
                        wait_for_any(&mut [PollFd::new(&io::stdin(), PollFlags::IN)], WORKER_STOPS_WITHIN)?;
                    }
                    Some(format!(
                        "crashed with signal {number} ({})",
                        signal.map_or("unnamed", Signal::as_str)
                    ))
                }
            },
        })
    }

    fn output_fault(&self) -> Option<String> {
        let flooded = self.solutions.ignored_bytes() + self.errors.bytes_seen() > self.order.output_bytes;
        let flood = || {
            format!(
                "printed more than {} MiB of other output (`output_mb` sets this)",
                self.order.output_bytes >> 20
            )
        };
        self.solutions.fault().or_else(|| flooded.then(flood))
    }

    /// Takes one helping from each pipe, so that a flood cannot keep the limits from being checked.
    fn read_some(&mut self) -> io::Result<bool> {
        let (solutions, tree) = (&mut self.solutions, &mut self.tree);
        let any_output = read_from(&mut self.pipes[0], |bytes| {
            solutions.take(bytes, || {
                tree.measure();
                tree.cpu_ms()
            });
        })?;
        Ok(self.read_errors()? || any_output)
    }

    fn read_errors(&mut self) -> io::Result<bool> {
        read_from(&mut self.pipes[1], |bytes| self.errors.take(bytes))
    }
}

/// Whether there was anything to read.
fn read_from(pipe: &mut Option<PipeReader>, take: impl FnOnce(&[u8])) -> io::Result<bool> {
    let mut chunk = [0; 1 << 16];
    match pipe.as_mut().map(|pipe| pipe.read(&mut chunk)) {
        Some(Ok(count @ 1..)) => {
            take(&chunk[..count]);
            return Ok(true);
        }
        Some(Ok(0)) => *pipe = None,
        Some(Err(error)) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
        _ => {}
    }
    Ok(false)
}
