//! Holds every kernel to the plain evaluator.

use flowfleet_flowshop::{Instance, Job, Schedule, Time, Value, evaluate};

use super::*;
use crate::{Budget, Chance, Kernel, Limit};

/// The other jobs each get a factory of their own, where they take their total time.
fn plain(instance: &Instance, jobs: &[Job]) -> Value {
    let others: Vec<Job> = (0..instance.jobs()).filter(|job| !jobs.contains(job)).collect();
    let sequences = others.iter().map(|&job| vec![job]).chain([jobs.to_vec()]).collect();
    let all = evaluate(&instance.with_factories(others.len() + 1).unwrap(), &Schedule::new(sequences));
    all.unwrap().flowtime - others.iter().map(|&job| instance.total_time(job)).sum::<Value>()
}

fn apply(jobs: &[Job], moves: Moves, index: usize) -> Vec<Job> {
    let mut jobs = jobs.to_vec();
    match moves {
        Moves::Insert(job) => jobs.insert(index, job),
        Moves::Replace(job) => jobs[index] = job,
        Moves::Swap(position) => jobs.swap(position, index),
        Moves::Host { position, guests } => jobs[position] = guests[index],
    }
    jobs
}

/// Every way to scan a random part of `moves`, under a bound that falls among their values.
fn check(instance: &Instance, sequences: &mut [Sequence], moves: Moves, count: usize, chance: &mut Chance) {
    let (budget, jobs) = (Budget::start(Limit::None, None, None), sequences[0].jobs().to_vec());
    let price = |index| Priced { index, flowtime: plain(instance, &apply(&jobs, moves, index)) };
    let all: Vec<Priced> = (0..count).map(price).collect();
    let bound =
        if chance.coin() { Value::MAX } else { all[chance.below(count)].flowtime + chance.bits() % 2 };
    let start = chance.below(count) * chance.below(2);
    let end = count - chance.below(count - start + 1) * chance.below(2);
    let below = |priced: &Priced| priced.flowtime < bound;
    let least = |priced: &[Priced]| priced.iter().copied().filter(below).min_by_key(|priced| priced.flowtime);
    let mut expected: Vec<Priced> = all[start..end].iter().copied().filter(below).collect();
    for order in [Order::Ascending, Order::Descending] {
        for sequence in &mut *sequences {
            let mut seen = Vec::new();
            sequence.scan(moves, (start..end, order), bound, &budget, |priced| {
                seen.push(priced);
                bound
            });
            assert_eq!(seen, expected, "{moves:?}");
            assert_eq!(sequence.first(moves, (start..end, order), bound, &budget).as_ref(), expected.first());
            assert_eq!(sequence.best(moves, (start..end, order), bound, &budget), least(&expected));
            if let Moves::Insert(job) = moves {
                assert_eq!(sequence.best_insertion(job, bound, &budget), least(&all));
            }
        }
        expected.reverse();
    }
}

fn check_random_sequences(instance: &Instance, chance: &mut Chance) {
    let mut sequences: Vec<_> =
        Kernel::available().map(|kernel| Sequence::new(instance, kernel).sibling()).collect();
    let mut order: Vec<Job> = (0..instance.jobs()).collect();
    for round in 0..12 {
        // A kept prefix tests its reuse.
        let kept = chance.below(order.len());
        chance.shuffle(&mut order[kept..]);
        let (jobs, guests) =
            order.split_at(order.len() - if round < 4 { round % 2 } else { chance.below(order.len() + 1) });
        for sequence in &mut sequences {
            sequence.set(jobs);
            assert_eq!(sequence.flowtime(), plain(instance, jobs));
        }
        let (position, len) = (chance.below(jobs.len()), jobs.len());
        if len > 0 {
            check(instance, &mut sequences, Moves::Swap(position), len, chance);
        }
        let Some(&job) = guests.first() else { continue };
        check(instance, &mut sequences, Moves::Insert(job), len + 1, chance);
        if len > 0 {
            check(instance, &mut sequences, Moves::Replace(job), len, chance);
            check(instance, &mut sequences, Moves::Host { position, guests }, guests.len(), chance);
        }
    }
}

/// Lengths around every vector width; times that tie, vanish, or need each lane size.
#[test]
fn every_move_is_priced_as_the_plain_evaluator_would() {
    for (jobs, machines) in [(1, 1), (2, 3), (3, 30), (6, 1), (9, 4), (17, 2), (34, 7), (70, 3)] {
        for longest in [0, 2, 99, 850, 100_000, 60_000_000, 1_000_000_000] {
            let mut chance = Chance::from_seed((longest + jobs) as u64);
            let times = (0..jobs * machines).map(|_| chance.below(longest + 1) as Time).collect();
            check_random_sequences(&Instance::from_job_major(jobs, machines, times).unwrap(), &mut chance);
        }
    }
}

#[test]
fn values_at_the_edge_of_sixteen_bits_are_exact() {
    let mut chance = Chance::from_seed(1);
    for time in [1820, 1821] {
        check_random_sequences(&Instance::from_rows(&[[time; 3]; 33]).unwrap(), &mut chance);
    }
    for time in [8191, 8192] {
        let rows = [[time, time], [0, 0], [time, 1], [1, time], [0, 1]];
        check_random_sequences(&Instance::from_rows(&rows).unwrap(), &mut chance);
    }
}
