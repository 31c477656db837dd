//! The cores that this process may use, and where its slots go.

use std::{collections::BTreeMap, fs, num::NonZeroUsize, path::Path, thread};

/// Cores of one kind differ a little in their best frequency; kinds differ by more than this share.
const SAME_KIND: f64 = 0.85;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Topology {
    /// The allowed logical CPUs, grouped by physical core. Empty where the system does not tell.
    cores: Vec<Vec<usize>>,
    /// How many threads can run at once, given the allowed set and the cgroup's quota.
    quota: usize,
    /// Whether the allowed set has fast and slow cores.
    pub mixed: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    pub slots: usize,
    /// How many threads can run at once.
    cpus: usize,
    /// The logical CPUs of each slot, or nothing if slots are not pinned.
    pins: Vec<Vec<usize>>,
}

impl Topology {
    pub fn of_this_process() -> Self {
        let quota = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self::read(Path::new("/sys/devices"), &affinity::allowed(), quota)
    }

    fn read(devices: &Path, allowed: &[usize], quota: usize) -> Self {
        let about =
            |cpu: usize, file: &str| fs::read_to_string(devices.join(format!("system/cpu/cpu{cpu}/{file}")));
        let mut cores = BTreeMap::<usize, Vec<usize>>::new();
        for &cpu in allowed {
            let siblings = cpu_list(&about(cpu, "topology/thread_siblings_list").unwrap_or_default());
            cores.entry(siblings.first().copied().unwrap_or(cpu)).or_default().push(cpu);
        }

        let capacities: Vec<f64> =
            allowed.iter().filter_map(|&cpu| about(cpu, "cpu_capacity").ok()?.trim().parse().ok()).collect();
        let greatest = capacities.iter().copied().fold(0.0, f64::max);
        // Intel's hybrid CPUs may state no capacities, but they list their two kinds.
        let allows_kind = |kind: &str| {
            let cpus = cpu_list(&fs::read_to_string(devices.join(kind).join("cpus")).unwrap_or_default());
            cpus.iter().any(|cpu| allowed.contains(cpu))
        };
        let mixed = capacities.iter().any(|&capacity| capacity < SAME_KIND * greatest)
            || allows_kind("cpu_core") && allows_kind("cpu_atom");
        Self { cores: cores.into_values().collect(), quota, mixed }
    }

    /// Places the slots that were `asked` for, or else one a core, within what a batch system has `granted`.
    pub fn place(&self, asked: Option<NonZeroUsize>, granted: Option<NonZeroUsize>) -> Placement {
        let cpus = granted.map_or(self.quota, |granted| granted.get().min(self.quota));
        let usual = if self.cores.is_empty() { cpus } else { cpus.min(self.cores.len()) };
        let slots = asked.map_or(usual, NonZeroUsize::get);
        let threads: Vec<_> = self.cores.iter().flatten().map(|&cpu| vec![cpu]).collect();
        // With cores to spare, pinning would crowd this worker and its neighbours onto the same ones.
        let exact =
            [self.cores.clone(), threads].into_iter().find(|pins| pins.len() == slots && slots <= cpus);
        Placement { slots, cpus, pins: exact.unwrap_or_default() }
    }
}

impl Placement {
    /// How many slots can run at the same moment.
    pub fn at_once(&self) -> usize {
        self.slots.min(self.cpus)
    }

    pub fn is_pinned(&self) -> bool {
        !self.pins.is_empty()
    }

    /// Programs that the thread starts inherit its place.
    pub fn pin_this_thread(&self, slot: usize) {
        if let Some(Err(error)) = self.pins.get(slot).map(|cpus| affinity::restrict_to(cpus)) {
            tracing::warn!("cannot pin slot {slot} to its core: {error}");
        }
    }
}

/// Reads the kernel's notation, such as `0-3,8`.
fn cpu_list(text: &str) -> Vec<usize> {
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    text.trim().split(',').filter_map(range).flatten().collect()
}

#[cfg(target_os = "linux")]
mod affinity {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    pub fn allowed() -> Vec<usize> {
        let set = sched_getaffinity(None).unwrap_or_default();
        (0..CpuSet::MAX_CPU).filter(|&cpu| set.is_set(cpu)).collect()
    }

    pub fn restrict_to(cpus: &[usize]) -> std::io::Result<()> {
        let mut set = CpuSet::new();
        cpus.iter().for_each(|&cpu| set.set(cpu));
        Ok(sched_setaffinity(None, &set)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod affinity {
    pub fn allowed() -> Vec<usize> {
        Vec::new()
    }

    pub fn restrict_to(_: &[usize]) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four cores, with CPUs `n` and `n + 4` on core `n`, and any further files.
    fn machine(allowed: &[usize], quota: usize, more: &[(&str, &str)]) -> Topology {
        let devices = tempfile::tempdir().unwrap();
        let write = |file: &str, text: &str| {
            let path = devices.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        for cpu in 0..8 {
            write(
                &format!("system/cpu/cpu{cpu}/topology/thread_siblings_list"),
                &format!("{},{}", cpu % 4, cpu % 4 + 4),
            );
        }
        more.iter().for_each(|(file, text)| write(file, text));
        Topology::read(devices.path(), allowed, quota)
    }

    fn place(topology: &Topology, asked: usize, granted: usize) -> (usize, Vec<Vec<usize>>) {
        let placement = topology.place(NonZeroUsize::new(asked), NonZeroUsize::new(granted));
        (placement.slots, placement.pins)
    }

    const ALL: &[usize] = &[0, 1, 2, 3, 4, 5, 6, 7];

    #[test]
    fn slots_are_the_allowed_physical_cores() {
        assert_eq!(
            place(&machine(ALL, 8, &[]), 0, 0),
            (4, vec![vec![0, 4], vec![1, 5], vec![2, 6], vec![3, 7]])
        );
        assert_eq!(place(&machine(&[1, 5, 6], 3, &[]), 0, 0), (2, vec![vec![1, 5], vec![6]]));
        assert_eq!(place(&machine(&[], 6, &[]), 0, 0), (6, vec![]));
    }

    #[test]
    fn only_an_exact_fit_is_pinned() {
        let whole = machine(ALL, 8, &[]);
        assert_eq!(place(&whole, 3, 0), (3, vec![]));
        assert_eq!(place(&whole, 16, 0), (16, vec![]));
        assert_eq!(place(&whole, 8, 0).1.concat(), [0, 4, 1, 5, 2, 6, 3, 7]);
    }

    #[test]
    fn a_quota_or_a_job_bounds_the_slots() {
        assert_eq!(place(&machine(ALL, 2, &[]), 0, 0), (2, vec![]));
        assert_eq!(place(&machine(ALL, 2, &[]), 4, 0), (4, vec![]));
        assert_eq!(place(&machine(ALL, 8, &[]), 0, 3), (3, vec![]));
        assert_eq!(place(&machine(&[0, 4], 2, &[]), 0, 2), (1, vec![vec![0, 4]]));
    }

    #[test]
    fn fast_and_slow_cores_are_noticed_and_used() {
        let hybrid = [("cpu_core/cpus", "0-1,4-5"), ("cpu_atom/cpus", "2-3,6-7")];
        assert!(machine(ALL, 8, &hybrid).mixed);
        assert_eq!(place(&machine(ALL, 8, &hybrid), 0, 0).0, 4);
        assert!(!machine(&[0, 1], 2, &hybrid).mixed);

        let with_capacity =
            |second| [("system/cpu/cpu0/cpu_capacity", "1024"), ("system/cpu/cpu1/cpu_capacity", second)];
        assert!(machine(ALL, 8, &with_capacity("446")).mixed);
        assert!(!machine(ALL, 8, &with_capacity("1012")).mixed);
    }
}
