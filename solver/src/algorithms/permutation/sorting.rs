//! Makespan rules that sort the jobs by a key. Equal keys leave the lower job first.

use std::cmp::Reverse;

use flowfleet_flowshop::{Instance, Job, Time, Value};

use super::{cost, sorted_jobs};
use crate::{
    Algorithm, Fidelity, Search,
    kernels::{Evaluator, Factory},
};

const CDS: &str = "Campbell, Dudek and Smith (1970), Management Science 16";

pub(super) const FAMILY: &[Algorithm] = &[
    rule("johnson", "Johnson's rule on the two halves of the shop; optimal for two machines", |search| {
        offer(search, johnson_on_ends(search.instance, search.instance.machines().div_ceil(2)));
    })
    .source("Johnson (1954), Naval Research Logistics Quarterly 1", Fidelity::Secondary),
    rule("palmer", "Jobs whose times rise along the shop go first", |search| {
        offer(search, palmer(search.instance));
    })
    .source("Palmer (1965), Operational Research Quarterly 16", Fidelity::Secondary),
    rule("gupta", "Johnson's order, keyed by the shortest two operations in a row", |search| {
        offer(search, gupta(search.instance));
    })
    .source("Gupta (1971), Operational Research Quarterly 22", Fidelity::Secondary),
    rule("cds", "The best of Johnson's rule on the first and last k machines, for every k", cds)
        .source(CDS, Fidelity::Secondary)
        .cost(|instance| cost(instance, 1, 0.03 + 0.003 * instance.machines() as f64)),
    rule("cds-last", "CDS with k = m - 1 alone, which is what Modrák et al. report as CDS", |search| {
        offer(search, johnson_on_ends(search.instance, last_split(search.instance)));
    })
    .source(CDS, Fidelity::Reconstruction),
    rule("ch", "Johnson's rule on weighted times either side of the most even split", |search| {
        offer(search, ch(search.instance));
    })
    .source("Modrák et al. (2019)", Fidelity::Paper),
];

const fn rule(name: &'static str, summary: &'static str, run: fn(&mut Search)) -> Algorithm {
    Algorithm::new(name, summary, run).for_one_factory().cost(|instance| cost(instance, 1, 0.008))
}

fn offer(search: &mut Search, order: Vec<Job>) {
    offer_with(search, &mut Evaluator::new(search.instance, search.kernel), order);
}

fn offer_with(search: &mut Search, evaluator: &mut Evaluator, order: Vec<Job>) {
    let mut factory = Factory::new(0);
    evaluator.edit(&mut factory, |jobs| *jobs = order);
    search.offer(factory.makespan(), [factory]);
}

/// Johnson's two groups: the first ascends, and the second descends.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Early(Value),
    Late(Reverse<Value>),
}

/// The optimal order for two machines with these times.
fn johnson(instance: &Instance, two_times: impl Fn(&[Time]) -> (Value, Value)) -> Vec<Job> {
    sorted_jobs(instance, |job| match two_times(instance.times_of(job)) {
        (first, second) if first < second => Group::Early(first),
        (_, second) => Group::Late(Reverse(second)),
    })
}

fn johnson_on_ends(instance: &Instance, k: usize) -> Vec<Job> {
    let sum = |times: &[Time]| times.iter().copied().map(Value::from).sum();
    johnson(instance, |times| (sum(&times[..k]), sum(&times[times.len() - k..])))
}

/// The most machines that a split leaves in front.
fn last_split(instance: &Instance) -> usize {
    (instance.machines() - 1).max(1)
}

fn cds(search: &mut Search) {
    let mut evaluator = Evaluator::new(search.instance, search.kernel);
    for k in 1..=last_split(search.instance) {
        if search.budget.cancelled() {
            return;
        }
        offer_with(search, &mut evaluator, johnson_on_ends(search.instance, k));
    }
}

fn palmer(instance: &Instance) -> Vec<Job> {
    let slopes = (1 - instance.machines() as i64..).step_by(2);
    sorted_jobs(instance, |job| {
        Reverse(
            slopes
                .clone()
                .zip(instance.times_of(job))
                .map(|(slope, &time)| slope * i64::from(time))
                .sum::<i64>(),
        )
    })
}

fn gupta(instance: &Instance) -> Vec<Job> {
    sorted_jobs(instance, |job| {
        let times = instance.times_of(job);
        let pairs = times.windows(2).map(|pair| Value::from(pair[0]) + Value::from(pair[1]));
        let shortest = pairs.min().unwrap_or(0);
        let rises = times.first() < times.last();
        (
            if rises { Group::Early(shortest) } else { Group::Late(Reverse(shortest)) },
            instance.total_time(job),
        )
    })
}

fn ch(instance: &Instance) -> Vec<Job> {
    let loads: Vec<Value> = instance.machine_major().map(|times| times.map(Value::from).sum()).collect();
    let imbalance = |&k: &usize| loads[..k].iter().sum::<Value>().abs_diff(loads[k..].iter().sum());
    let k = (1..=last_split(instance)).min_by_key(imbalance).expect("there is a split");
    let weighted = |(weight, &time): (Value, &Time)| weight * Value::from(time);
    johnson(instance, |times| {
        ((1..).zip(times[..k].iter().rev()).map(weighted).sum(), (1..).zip(&times[k..]).map(weighted).sum())
    })
}
