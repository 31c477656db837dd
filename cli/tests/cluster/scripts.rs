//! External solvers written in sh, for an instance of three jobs.

use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use crate::support::{Lab, eventually};

/// Prints a schedule of makespan 11; the optimum is 9.
pub const ANSWER: &str = r#"echo '{"schedule": [[1, 2, 3]]}'"#;

/// A folder with `tiny.txt`, and `solvers.toml` listing these scripts.
pub fn lab_with(scripts: &[(&str, &str)]) -> Lab {
    let lab = Lab::new();
    lab.write("tiny.txt", "3 2\n3 1 2\n2 4 2\n");
    let entry = |(name, body): &(&str, &str)| {
        write_script(&lab, name, body);
        format!(
            "[{name}]\ncommand = ['./{name}', '{{instance}}', '{{seed}}']\nmemory_mb = 100\noutput_mb = 5\n"
        )
    };
    lab.write("solvers.toml", scripts.iter().map(entry).collect::<String>());
    lab
}

pub fn write_script(lab: &Lab, name: &str, body: &str) {
    let path = lab.write(name, format!("#!/bin/sh\n{body}\n"));
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

/// Writes the campaign `c.toml`: these scripts on `tiny.txt`.
pub fn campaign(lab: &Lab, scripts: &[&str], keys: &str) {
    let algorithms: Vec<_> = scripts.iter().map(|name| format!("external:{name}")).collect();
    lab.campaign("c", &format!("instances = 'tiny.txt'\nalgorithms = {algorithms:?}\n{keys}"));
}

/// A folder with the campaign `c.toml` of so many tasks, each of which adds its process to the file `started`
/// and ends only after [`open_gate`].
pub fn gated_lab(tasks: usize) -> Lab {
    let lab = lab_with(&[(
        "gated",
        &format!("echo $$ >>started\nuntil [ -e open ]; do sleep 0.05; done\n{ANSWER}"),
    )]);
    campaign(&lab, &["gated"], &format!("seeds = {tasks}\ncpu_ms = 20000"));
    lab
}

pub fn open_gate(lab: &Lab) {
    lab.write("open", "");
}

pub fn lines_of(lab: &Lab, file: &str) -> Vec<String> {
    fs::read_to_string(lab.path(file)).unwrap_or_default().lines().map(str::to_owned).collect()
}

/// The lines of the file `started`, once there are so many.
#[track_caller]
pub fn await_started(lab: &Lab, count: usize) -> Vec<String> {
    eventually("solvers to start", || lines_of(lab, "started").len() >= count);
    lines_of(lab, "started")
}

pub fn is_alive(pid: &str) -> bool {
    let stat = fs::read_to_string(Path::new("/proc").join(pid).join("stat"));
    stat.is_ok_and(|stat| !stat.contains(") Z "))
}

#[track_caller]
pub fn await_death(pids: &[String]) {
    eventually("the solver's processes to end", || !pids.iter().any(|pid| is_alive(pid)));
}
