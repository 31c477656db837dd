//! Values that an independent implementation gave, and relations that the papers report.

use flowfleet_flowshop::{Instance, Value, taillard};

use crate::solve;

const NEH_FAMILY: [&str; 5] = ["neh1", "neh2", "neh-d", "neh-f", "neh-df"];

fn large(number: usize, factories: usize) -> Instance {
    taillard(number).unwrap().with_factories(factories).unwrap()
}

/// The first `count` of Taillard's instances, each with two to seven factories.
fn large_set(count: usize) -> Vec<Instance> {
    (1..=count).flat_map(|number| (2..=7).map(move |factories| large(number, factories))).collect()
}

fn values(instances: &[Instance], label: &str) -> Vec<Value> {
    instances.iter().map(|instance| solve(instance, label, 0).value).collect()
}

/// The mean deviation in percent.
fn gap(values: &[Value], references: &[Value]) -> f64 {
    let deviations =
        values.iter().zip(references).map(|(&value, &reference)| value as f64 / reference as f64 - 1.0);
    100.0 * deviations.sum::<f64>() / values.len() as f64
}

#[test]
fn the_neh_family_on_three_instances() {
    let of = |instance: Instance| NEH_FAMILY.map(|label| solve(&instance, label, 0).value);
    assert_eq!(of(large(1, 2)), [776, 776, 779, 774, 765]);
    assert_eq!(of(large(51, 4)), [1931, 1902, 1908, 1887, 1901]);
    assert_eq!(of(large(120, 7)), [5143, 5025, 5001, 4989, 5027]);
}

#[test]
fn the_neh_family_on_all_720() {
    let instances = large_set(120);
    let all = NEH_FAMILY.map(|label| values(&instances, label));
    let sums = all.each_ref().map(|values| values.iter().sum::<Value>());
    assert_eq!(sums, [1741887, 1701229, 1700483, 1699386, 1697621]);
    assert_eq!(
        all.each_ref().map(|values| format!("{:+.2}", gap(values, &all[1]))),
        ["+3.08", "+0.00", "-0.08", "-0.12", "-0.16"]
    );
}

#[test]
fn the_descents_against_neh2_up_to_100_jobs() {
    let instances = large_set(90);
    let neh2 = values(&instances, "neh2");
    // No source settles which of equal moves is made, and that shifts these means by a hundredth or two.
    for (label, expected) in [("vnd-a", -0.86), ("vnd-b", -0.52)] {
        let gap = gap(&values(&instances, label), &neh2);
        assert!((gap - expected).abs() < 0.03, "{label}: {gap}");
    }
}

#[test]
fn the_iterated_greedy_methods_find_the_optimum_of_ta001_with_two_factories() {
    for label in ["bsig", "ig1s", "ig2s"] {
        assert_eq!(solve(&large(1, 2), label, 30_000).value, 746, "{label}");
    }
}
