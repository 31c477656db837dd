//! The files that ship for administrators.

use std::{fs, path::PathBuf, process::Command};

use crate::support::Lab;

pub fn shipped(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../deploy", name].iter().collect()
}

const UNITS: [&str; 2] = ["flowfleet-coordinator.service", "flowfleet-worker.service"];

#[test]
#[ignore = "needs systemd-analyze"]
fn systemd_finds_no_fault_in_the_units() {
    let ended = Lab::new()
        .start(Command::new("systemd-analyze").arg("verify").args(UNITS.map(shipped)))
        .wait()
        .expect(0);
    // A key that it does not know is only a warning.
    assert!(!ended.stderr.contains("flowfleet"), "{}", ended.stderr);
}

#[test]
fn the_units_use_options_that_exist() {
    for unit in UNITS {
        let text = fs::read_to_string(shipped(unit)).unwrap();
        let line =
            text.lines().find_map(|line| line.strip_prefix("ExecStart=/usr/bin/env flowfleet ")).unwrap();
        Lab::new().ok(&line
            .replace("$OPTIONS", "")
            .split(' ')
            .chain(["--help"])
            .collect::<Vec<_>>()
            .join(" "));
    }
}
