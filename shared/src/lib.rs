//! Campaign files, tasks and access files: what flowfleet's coordinator and workers agree on.

pub mod campaign;
