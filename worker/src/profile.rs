//! What a worker is and can do, as the coordinator is told.

use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    process,
    time::{Instant, SystemTime},
};

use flowfleet_proto::{Hello, PROTOCOL};
use flowfleet_solver::{Kernel, catalogue};

use crate::{
    Error, MOST_SLOTS, Options,
    external::Programs,
    hardware::{self, Placement, Topology},
    slurm,
};

#[derive(Debug)]
pub(crate) struct Profile {
    pub placement: Placement,
    pub kernel: Kernel,
    pub programs: Programs,
    pub ends_at: Option<Instant>,
    /// Tells this process from every other, whatever their names.
    pub session: u64,
    /// The part of the greeting that never changes.
    hello: Hello,
}

impl Profile {
    pub fn new(options: Options) -> Result<Self, Error> {
        let kernel = Kernel::from_env()?;
        let topology = Topology::of_this_process();
        let placement = topology.place(options.slots, slurm::cpus());
        if placement.slots > MOST_SLOTS {
            return Err(Error::TooManySlots(placement.slots));
        }
        let memory_per_slot =
            || hardware::memory_bytes().map(|bytes| bytes / 10 * 9 / placement.at_once() as u64);
        let programs = options.solvers.map(|file| Programs::new(file, memory_per_slot())).transpose()?;

        let (host, mut cpu_model) = (flowfleet_shared::host_name(), hardware::cpu_model());
        if topology.mixed {
            tracing::warn!(
                "this CPU has fast and slow cores, so equal limits buy unequal work; \
                 start flowfleet under `taskset -c LIST` to keep it to one kind"
            );
            // Every run records its model, so reports can tell these runs apart.
            cpu_model.push_str(" (mixed cores)");
        }
        let session = RandomState::new().hash_one((&host, process::id(), SystemTime::now()));
        let hello = Hello {
            protocol: PROTOCOL,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            session: format!("{session:016x}"),
            name: options
                .name
                .or_else(slurm::worker_name)
                .unwrap_or_else(|| format!("{host}-{}", process::id())),
            host,
            slots: placement.slots as u32,
            cpu_model,
            kernel: kernel.to_string(),
            kernels: Kernel::available().map(|kernel| kernel.to_string()).collect(),
            labels: options.labels,
            calibration: hardware::calibrate(&placement, kernel),
            mixed_cores: topology.mixed,
            pinned: placement.is_pinned(),
            algorithms: catalogue()
                .map(|entry| (entry.name.to_owned(), entry.revision.to_string()))
                .collect(),
            ..Hello::default()
        };
        Ok(Self {
            placement,
            kernel,
            programs: programs.unwrap_or_default(),
            ends_at: options.ends_at,
            session,
            hello,
        })
    }

    /// The greeting, without the tasks held.
    pub fn hello(&self) -> Hello {
        let mut hello = Hello { seconds_left: self.seconds_left(), ..self.hello.clone() };
        hello.algorithms.extend(self.programs.revisions());
        hello
    }

    /// The CPU time that each slot can still count on.
    pub fn seconds_left(&self) -> Option<f64> {
        // A busy machine gives a thread a little less than all of its core.
        const YIELD: f64 = 0.98;
        let share = YIELD * self.placement.at_once() as f64 / self.placement.slots as f64;
        self.ends_at.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64() * share)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Hello { name, slots, cpu_model, kernel, pinned, .. } = &self.hello;
        let (pinned, plural) = (if *pinned { " pinned" } else { "" }, if *slots == 1 { "" } else { "s" });
        write!(f, "{name}: {slots}{pinned} slot{plural} on {cpu_model}, {kernel} kernel")?;
        match self.ends_at {
            Some(end) => write!(f, ", for {} s", end.saturating_duration_since(Instant::now()).as_secs()),
            None => Ok(()),
        }
    }
}
