//! Runs flowshop-scheduling experiments, on a laptop or a cluster.

fn main() {}
