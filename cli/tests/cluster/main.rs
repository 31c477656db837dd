//! Workers as real processes: external solvers, lost connections, placement, Slurm and systemd.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod deploy;
mod external;
mod hardware;
mod lifetime;
mod liveness;
mod scripts;
mod slurm;
