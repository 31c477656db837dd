//! How much memory this process and its children may use.

use std::{fs, path::Path};

use crate::slurm;

/// The least of the machine's memory, its cgroups' limits and a Slurm job's share.
pub(crate) fn memory_bytes() -> Option<u64> {
    let machine = fs::read_to_string("/proc/meminfo").ok().and_then(|info| kilobytes_in(&info, "MemTotal:"));
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [machine, cgroup_limit(Path::new("/sys/fs/cgroup"), &groups), slurm::memory_bytes()];
    limits.into_iter().flatten().min()
}

/// The bytes that a line such as `MemTotal: 16 kB` states.
pub(crate) fn kilobytes_in(text: &str, field: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

fn cgroup_limit(mount: &Path, groups: &str) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group: &Path| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (folder, file, limit) in [
            ("job", "memory.max", "4096\n"),
            ("job/step", "memory.max", "max\n"),
            ("memory/job", "memory.limit_in_bytes", "512\n"),
        ] {
            fs::create_dir_all(mount.path().join(folder)).unwrap();
            fs::write(mount.path().join(folder).join(file), limit).unwrap();
        }
        assert_eq!(cgroup_limit(mount.path(), "0::/job/step\n"), Some(4096));
        assert_eq!(cgroup_limit(mount.path(), "4:memory:/job\n1:cpu:/job\n0::/\n"), Some(512));
        assert_eq!(cgroup_limit(mount.path(), "0::/\n"), None);
    }
}
