//! Instances with uniform random times. The streams are part of the file formats, and never change.

use std::ops::RangeInclusive;

use crate::{Instance, InstanceError, Time};

/// Instance `number` of Taillard (1993), from 1 to 120, rebuilt from its seed.
///
/// ```
/// let ta031 = flowfleet_flowshop::taillard(31).unwrap();
/// assert_eq!((ta031.jobs(), ta031.machines()), (50, 5));
/// ```
pub fn taillard(number: usize) -> Option<Instance> {
    const MODULUS: usize = (1 << 31) - 1;
    let index = number.checked_sub(1)?;
    let mut sizes = include_str!("../data/taillard-seeds.txt").lines().filter(|line| !line.starts_with('#'));
    let fields: Vec<usize> = sizes.nth(index / 10)?.split(' ').flat_map(str::parse).collect();
    let (jobs, machines, mut state) = (fields[0], fields[1], fields[2 + index % 10] as u64);
    let times: Vec<Time> = (0..jobs * machines)
        .map(|_| {
            state = state * 16807 % MODULUS as u64;
            1 + (99 * state / MODULUS as u64) as Time
        })
        .collect();
    Instance::from_machine_major(jobs, machines, &times).ok()
}

/// A one-factory instance whose times are uniform in `times`, the same on every platform and in every release.
///
/// The times come job by job from SplitMix64, so seeds that differ little still give unrelated instances.
///
/// ```
/// let instance = flowfleet_flowshop::uniform(20, 5, 1..=99, 7)?;
/// assert!(instance.times().iter().all(|time| (1..=99).contains(time)));
/// # Ok::<(), flowfleet_flowshop::InstanceError>(())
/// ```
pub fn uniform(
    jobs: usize,
    machines: usize,
    times: RangeInclusive<Time>,
    seed: u64,
) -> Result<Instance, InstanceError> {
    Instance::check_dimensions(jobs, machines)?;
    let (least, most) = times.into_inner();
    Instance::check_time(most)?;
    let span = u128::from(most.checked_sub(least).ok_or(InstanceError::EmptyRange { least, most })?) + 1;
    let mut state = mix(seed);
    let draw = |_| {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        least + ((u128::from(mix(state)) * span) >> 64) as Time
    };
    Instance::from_job_major(jobs, machines, (0..jobs * machines).map(draw).collect())
}

fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}
