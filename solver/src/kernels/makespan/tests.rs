//! Holds every kernel to the plain evaluator.

use flowfleet_flowshop::{Instance, Job, Schedule, Time, Value, evaluate};

use super::*;
use crate::{
    Chance, Kernel,
    kernels::lanes::{Row, Simd, WithSimd, dispatch},
};

fn plain(instance: &Instance, jobs: &[Job]) -> Value {
    let rest = (0..instance.jobs()).filter(|job| !jobs.contains(job)).collect();
    let schedule = Schedule::new(vec![jobs.to_vec(), rest]);
    evaluate(&instance.with_factories(2).unwrap(), &schedule).unwrap().factory_makespans[0]
}

fn with(jobs: &[Job], position: usize, job: Job) -> Vec<Job> {
    [&jobs[..position], &[job], &jobs[position..]].concat()
}

fn without(jobs: &[Job], position: usize) -> Vec<Job> {
    [&jobs[..position], &jobs[position + 1..]].concat()
}

fn plain_insertions(instance: &Instance, jobs: &[Job], job: Job) -> Vec<Value> {
    (0..=jobs.len()).map(|position| plain(instance, &with(jobs, position, job))).collect()
}

fn first_least(values: impl IntoIterator<Item = Value>) -> Option<(usize, Value)> {
    values.into_iter().enumerate().min_by_key(|&(_, value)| value)
}

fn plain_best(instance: &Instance, jobs: &[Job], job: Job) -> Placement {
    let (position, makespan) = first_least(plain_insertions(instance, jobs, job)).unwrap();
    Placement { position, makespan }
}

/// Lengths around every vector width; times that tie, vanish, or need each lane size.
fn instances() -> impl Iterator<Item = (Instance, Chance)> {
    let shapes = [(1, 1), (2, 3), (5, 1), (9, 4), (18, 2), (34, 5), (70, 3)];
    let longest: [Time; 6] = [0, 2, 99, 850, 100_000, 1_000_000_000];
    shapes.into_iter().flat_map(move |(jobs, machines)| {
        longest.into_iter().map(move |longest| {
            let mut chance = Chance::from_seed(u64::from(longest) + jobs as u64);
            let times = (0..jobs * machines).map(|_| chance.below(longest as usize + 1) as Time).collect();
            (Instance::from_job_major(jobs, machines, times).unwrap(), chance)
        })
    })
}

/// Deals the jobs anew, so that the caches see edits of every kind and size.
fn disturb(sequences: &mut [Vec<Job>; 2], chance: &mut Chance) {
    let (from, to) = (chance.below(2), chance.below(2));
    let start = chance.below(sequences[from].len());
    let most = if chance.coin() { 1 } else { sequences[from].len() };
    let end = (start + 1 + chance.below(most)).min(sequences[from].len());
    let mut moved: Vec<Job> = sequences[from].drain(start..end).collect();
    chance.shuffle(&mut moved);
    let at = chance.below(sequences[to].len() + 1);
    sequences[to].splice(at..at, moved);
}

fn for_random_factories(
    rounds: usize,
    check: impl Fn(&Instance, &mut [Evaluator], &[Factory; 2], &mut Chance),
) {
    for (instance, mut chance) in instances() {
        let mut evaluators: Vec<_> =
            Kernel::available().map(|kernel| Evaluator::new(&instance, kernel)).collect();
        let mut sequences = [(0..instance.jobs()).collect(), Vec::new()];
        for _ in 0..rounds {
            let mut factories = [Factory::new(0), Factory::new(chance.below(2))];
            for (factory, sequence) in factories.iter_mut().zip(&sequences) {
                for evaluator in &mut evaluators {
                    evaluator.edit(factory, |jobs| jobs.clone_from(sequence));
                    assert_eq!(factory.makespan(), plain(&instance, sequence));
                }
            }
            check(&instance, &mut evaluators, &factories, &mut chance);
            disturb(&mut sequences, &mut chance);
        }
    }
}

#[test]
fn insertions_and_removals_match() {
    for_random_factories(60, |instance, evaluators, [a, b], chance| {
        let position = chance.below(b.len());
        let Some(&job) = b.jobs().get(position) else { return };
        let (all, best) = (plain_insertions(instance, a.jobs(), job), plain_best(instance, a.jobs(), job));
        for evaluator in evaluators {
            assert_eq!(evaluator.insertions(a, job), all);
            assert_eq!(evaluator.best_insertion(a, job), best);
            assert_eq!(
                evaluator.makespan_without(b, position),
                plain(instance, &without(b.jobs(), position))
            );
            assert_eq!(evaluator.heads(b, position).last(), Some(&plain(instance, &b.jobs()[..position])));
            assert_eq!(evaluator.tails(b, position)[0], plain(instance, &b.jobs()[position..]));
        }
    });
}

#[test]
fn shifts_match_in_any_order() {
    for_random_factories(6, |instance, evaluators, [a, _], chance| {
        let mut order: Vec<usize> = (0..a.len()).collect();
        if chance.coin() {
            chance.shuffle(&mut order);
        }
        for (index, &position) in order.iter().enumerate() {
            let best = plain_best(instance, &without(a.jobs(), position), a.jobs()[position]);
            for evaluator in &mut *evaluators {
                assert_eq!(evaluator.best_shift(a, position, order[index + 1..].iter().copied()), best);
            }
        }
    });
}

#[test]
fn swaps_and_exchanges_match() {
    for_random_factories(16, |instance, evaluators, [a, b], chance| {
        let (giver, taker) = if chance.coin() { (a, b) } else { (b, a) };
        let position = chance.below(giver.len());
        let Some(&job) = giver.jobs().get(position) else { return };
        let rest = without(giver.jobs(), position);
        let best = |price: &dyn Fn(&[Job], usize, Job) -> Value| {
            let larger = taker.jobs().iter().enumerate().map(|(partner, &other)| {
                price(&rest, position, other).max(price(&without(taker.jobs(), partner), partner, job))
            });
            first_least(larger).map(|(partner, makespan)| Swap { partner, makespan })
        };
        let swap = best(&|jobs, position, job| plain(instance, &with(jobs, position, job)));
        let exchange = best(&|jobs, _, job| plain_best(instance, jobs, job).makespan);
        for evaluator in evaluators {
            assert_eq!(evaluator.best_swap(giver, position, taker), swap);
            assert_eq!(evaluator.best_exchange(giver, position, taker, Value::MAX), exchange);
            let reached = exchange.map_or(0, |exchange| exchange.makespan);
            assert_eq!(evaluator.best_exchange(giver, position, taker, reached), None);
        }
    });
}

/// As in an iterated greedy, sequences come back under old stamps and new, and so do the questions.
#[test]
fn remembered_answers_are_those_of_a_fresh_evaluator() {
    let answers = |evaluator: &mut Evaluator, [a, b]: &[Factory; 2]| {
        let of_job = |(position, &job): (usize, &Job)| {
            let shift = evaluator.best_shift(a, position, position + 1..a.len());
            (evaluator.best_insertion(b, job), shift, evaluator.best_exchange(a, position, b, Value::MAX))
        };
        a.jobs().iter().enumerate().take(4).map(of_job).collect::<Vec<_>>()
    };
    for (instance, mut chance) in instances() {
        for kernel in Kernel::available() {
            let mut evaluator = Evaluator::new(&instance, kernel);
            let mut kept = [0, 1].map(Factory::new);
            for (job, factory) in (0..instance.jobs()).zip([0, 1].into_iter().cycle()) {
                evaluator.edit(&mut kept[factory], |jobs| jobs.push(job));
            }
            let mut trial = kept.clone();
            for _ in 0..40 {
                let (from, to) = (chance.below(2), chance.below(2));
                match chance.below(5) {
                    0 => trial.clone_from(&kept),
                    1 => {
                        kept.clone_from(&trial);
                        kept.iter().for_each(|factory| evaluator.keep(factory));
                    }
                    _ if trial[from].is_empty() => {}
                    _ => {
                        let position = chance.below(trial[from].len());
                        let job = evaluator.remove(&mut trial[from], position);
                        assert_eq!(trial[from].makespan(), plain(&instance, trial[from].jobs()));
                        let placement = evaluator.best_insertion(&trial[to], job);
                        trial[to].insert(job, placement);
                    }
                }
                let fresh = answers(&mut Evaluator::new(&instance, kernel), &trial);
                assert_eq!(answers(&mut evaluator, &trial), fresh);
            }
        }
    }
}

#[test]
fn makespans_at_the_edge_of_sixteen_bits_are_exact() {
    for time in [1820, 1821, 1872, 1873] {
        let instance = Instance::from_rows(&[[time; 3]; 33]).unwrap();
        for kernel in Kernel::available() {
            let mut evaluator = Evaluator::new(&instance, kernel);
            let mut factory = Factory::new(0);
            for job in 0..33 {
                factory.insert(job, evaluator.best_insertion(&factory, job));
            }
            assert_eq!(evaluator.best_shift(&factory, 5, 6..33).makespan, 35 * Value::from(time));
        }
    }
}

/// Every row of a [`SoftProfile`] for the first job of one sequence against another.
struct SoftPrices<'a>(&'a Instance, &'a [Factory; 2], Value);

impl WithSimd for SoftPrices<'_> {
    type Output = [Vec<Value>; 8];

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(instance, factories, softness) = self;
        let times = Times::<S>::new(instance);
        let [mut giver, mut taker] = factories.each_ref().map(|factory| {
            let mut profile = SoftProfile::new(simd, instance.machines());
            profile.assign(&times, factory.jobs());
            profile.soften(softness);
            profile
        });
        let len = taker.jobs().len();
        let values = |row: &Row<S>, len: usize| (0..len).map(|position| row.get(position)).collect();
        let [mut a, mut b, mut c, mut d, mut e, mut f, mut g] = [(); 7].map(|()| Row::new(simd));
        taker.placements(times.of(giver.jobs()[0]), &mut a, &mut b);
        giver.hostings(0, &taker, &mut c);
        giver.crossovers(1, &taker, &mut d, &mut e);
        giver.exchanges(&times, 0, &mut taker, &mut f, &mut g);
        let rows = [
            (&a, len + 1),
            (&b, len),
            (&c, len),
            (taker.removals(), len),
            (&d, len + 1),
            (&e, len + 1),
            (&f, len),
            (&g, len),
        ];
        rows.map(|(row, len)| values(row, len))
    }
}

#[test]
fn soft_prices_are_exact_without_softness_and_near_with_it() {
    let smoothed = std::cell::Cell::new(false);
    for_random_factories(6, |instance, _, factories @ [a, b], _| {
        let (giver, taker) = (a.jobs(), b.jobs());
        let Some((&job, rest)) = giver.split_first() else { return };
        let each = |len: usize, price: &dyn Fn(usize) -> Value| (0..len).map(price).collect::<Vec<_>>();
        let exact = [
            plain_insertions(instance, taker, job),
            each(b.len(), &|at| plain(instance, &with(&without(taker, at), at, job))),
            each(b.len(), &|at| plain(instance, &with(rest, 0, taker[at]))),
            each(b.len(), &|at| plain(instance, &without(taker, at))),
            each(b.len() + 1, &|at| plain(instance, &[&[job], &taker[at..]].concat())),
            each(b.len() + 1, &|at| plain(instance, &[&taker[..at], rest].concat())),
            each(b.len(), &|at| plain_best(instance, rest, taker[at]).makespan),
            each(b.len(), &|at| plain_best(instance, &without(taker, at), job).makespan),
        ];
        let prices = |kernel, softness| {
            dispatch(
                kernel,
                makespan_bound(instance) + 2 * softness,
                SoftPrices(instance, factories, softness),
            )
        };
        let soft = prices(Kernel::Scalar, 5);
        for kernel in Kernel::available() {
            assert_eq!(prices(kernel, 0), exact);
            assert_eq!(prices(kernel, 5), soft);
        }
        assert!(
            soft.iter()
                .flatten()
                .zip(exact.iter().flatten())
                .all(|(soft, &exact)| soft.abs_diff(exact) <= 10)
        );
        smoothed.set(smoothed.get() || soft != exact);
    });
    assert!(smoothed.get());
}
