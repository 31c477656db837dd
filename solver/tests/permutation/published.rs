//! Figures from the papers, and reference values on Taillard's instances.

use flowfleet_flowshop::{
    Objective::{self, Flowtime, Makespan},
    Value, best_known, taillard,
};
use flowfleet_solver::{Kernel, Limit};

use crate::solve_on;

fn value(number: usize, label: &str, objective: Objective) -> Value {
    solve_on(Kernel::best(), &taillard(number).unwrap(), label, objective, Limit::Iterations(1)).value
}

fn rpd(value: Value, reference: Value) -> f64 {
    100.0 * (value as f64 - reference as f64) / reference as f64
}

fn check_reference_values(objective: Objective, table: &[(&str, Value, Value)]) {
    for kernel in Kernel::available() {
        for &(label, ta001, ta031) in table {
            let solve =
                |number| solve_on(kernel, &taillard(number).unwrap(), label, objective, Limit::None).value;
            assert_eq!([1, 31].map(solve), [ta001, ta031], "{label} on {kernel}");
        }
    }
}

#[test]
fn makespans_on_ta001_and_ta031() {
    check_reference_values(
        Makespan,
        &[
            ("johnson", 1443, 2883),
            ("palmer", 1384, 2774),
            ("gupta", 1409, 2820),
            ("cds", 1422, 2883),
            ("cds-last", 1425, 2883),
            ("ch", 1322, 2839),
            ("neh", 1286, 2733),
            ("neh-last", 1299, 2729),
            ("sg", 1297, 2773),
            ("sg-job1", 1286, 2761),
            ("sg-all", 1297, 2773),
        ],
    );
}

#[test]
fn flowtimes_on_ta001_and_ta031() {
    check_reference_values(
        Flowtime,
        &[
            ("rz", 14176, 67290),
            ("wy", 14355, 67361),
            ("fl", 14148, 66437),
            ("lr", 14281, 66590),
            ("irz-rz", 14164, 66620),
            ("iwy", 14355, 67307),
            ("ifl", 14099, 65609),
            ("irz", 14181, 66270),
            ("ech1", 14181, 65520),
            ("ech2", 14181, 65550),
            ("ih7", 14222, 66142),
            ("ih7-fl", 14099, 65871),
            ("flr1", 14095, 65894),
            ("flr2", 14041, 65634),
            ("lr-fpe", 14267, 66102),
            ("lr-bpe", 14267, 66102),
            ("lr-fpe-s", 14264, 65973),
            ("lr-bpe-s", 14228, 66369),
            ("lr-fpe-r", 14222, 65733),
            ("lr-bpe-r", 14228, 65636),
        ],
    );
}

/// Mean RPD from the best of the six, for each of Taillard's sizes from 20x5 to 200x20.
#[test]
fn li_and_wangs_table_1_reproduces_to_the_last_digit() {
    let table = [
        "1.702 0.381 2.066 2.066 1.524 0.642",
        "1.231 0.164 2.121 2.106 1.762 0.981",
        "1.055 0.233 2.044 2.030 1.403 0.872",
        "1.559 0.364 2.418 2.211 0.920 0.302",
        "1.628 0.358 1.888 1.743 0.778 0.573",
        "1.394 0.197 1.678 1.661 0.739 0.438",
        "1.548 0.414 1.400 1.363 0.311 0.089",
        "1.792 0.180 1.382 1.190 0.939 0.156",
        "1.691 0.000 2.102 1.761 1.019 0.686",
        "1.685 0.388 1.484 1.264 0.399 0.075",
        "1.754 0.036 1.700 1.608 1.149 0.668",
    ];
    for (size, published) in table.into_iter().enumerate() {
        let mut means = [0.0; 6];
        for number in 10 * size + 1..=10 * size + 10 {
            let values =
                ["rz", "irz-rz", "wy", "iwy", "fl", "ifl"].map(|label| value(number, label, Flowtime));
            for (mean, value) in means.iter_mut().zip(values) {
                *mean += rpd(value, values.into_iter().min().unwrap()) / 10.0;
            }
        }
        assert_eq!(means.map(|mean| format!("{mean:.3}")).join(" "), published);
    }
}

/// The instance, the paper's NEH and SG, and our `sg-job1`.
const ANCAU: [(usize, Value, Value, Value); 17] = [
    (1, 1286, 1286, 1286),
    (5, 1305, 1301, 1301),
    (6, 1228, 1224, 1224),
    (7, 1278, 1264, 1264),
    (9, 1291, 1277, 1271),
    (10, 1151, 1144, 1144),
    (11, 1680, 1600, 1600),
    (29, 2320, 2289, 2289),
    (34, 2782, 2782, 2836),
    (40, 2790, 2787, 2816),
    (46, 3178, 3157, 3157),
    (50, 3257, 3206, 3221),
    (51, 4082, 4052, 4158),
    (60, 4079, 3973, 3973),
    (62, 5348, 5304, 5284),
    (69, 5489, 5485, 5485),
    (92, 10716, 10625, 10663),
];

#[test]
fn ancaus_table_1_reproduces_for_neh_and_in_part_for_sg() {
    for (number, neh, _, sg_job1) in ANCAU {
        assert_eq!(
            ["neh", "sg-job1"].map(|label| value(number, label, Makespan)),
            [neh, sg_job1],
            "ta{number}"
        );
    }
    let matches = |label| ANCAU.iter().filter(|row| value(row.0, label, Makespan) == row.2).count();
    assert!(matches("sg") <= 2 && matches("sg-job1") >= 10);
}

fn check_mean_rpd(reference: impl Fn(usize) -> Value, expected: &[(&str, f64)]) {
    let references: Vec<Value> = (1..=120).map(reference).collect();
    for &(label, expected) in expected {
        let sum: f64 =
            (1..).zip(&references).map(|(number, &best)| rpd(value(number, label, Makespan), best)).sum();
        assert!((sum / 120.0 - expected).abs() < 0.006, "{label}: {}", sum / 120.0);
    }
}

/// The paper has 6.88, 13.54, 13.36 and 7.1.
#[test]
fn modraks_means_reproduce_with_the_last_subproblem_of_cds() {
    let means = [("ch", 6.89), ("cds-last", 13.53), ("gupta", 13.38), ("palmer", 7.17), ("cds", 6.50)];
    check_mean_rpd(|number| value(number, "neh-last", Makespan), &means);
}

#[test]
fn selective_greedy_trails_neh_on_all_of_taillards() {
    let means = [("neh", 3.39), ("sg", 3.95), ("sg-all", 3.91), ("sg-job1", 3.82)];
    check_mean_rpd(|number| best_known(&taillard(number).unwrap(), Makespan).unwrap(), &means);
}

#[test]
fn a_beam_of_width_one_gives_the_value_that_its_authors_logged() {
    assert_eq!(value(120, "ibs", Flowtime), 7_274_402);
}
