use std::{fs, process::Command};

use flowfleet_report::{Format, Section, render};
use rusqlite::Connection;

use crate::{
    assert_says,
    fixture::{Experiment, Method},
    json, options, refusal, rows, stored,
    tables::{grid, neh_and_ig},
};

#[test]
fn data_that_allow_no_test_get_a_sentence() {
    let methods =
        |count: usize| ["a", "b", "c"][..count].iter().map(|&label| Method::search(label)).collect();
    for (experiment, step, sentence) in [
        (Experiment::new(5, methods(1)), 1, "tests need at least two algorithms"),
        (Experiment::new(1, methods(3)), 1, "tests need at least two instances"),
        (Experiment::new(5, methods(3)), 0, "the algorithms are equal on every instance"),
        (grid(5, &[1, 2]), 0, "the algorithms are equal on every instance"),
        (Experiment::new(5, methods(3)), 1, "a and b differ by the same amount on every instance"),
        (Experiment::new(5, methods(3)), 1, "No ANOVA"),
    ] {
        let database = stored(&experiment, |task| Some(1001 + step * task.method as i64));
        for &format in Format::ALL {
            let all =
                options(format, |options| (options.sections, options.plots) = (Section::ALL.to_vec(), true));
            let output = render(&database, "test", &all).unwrap();
            let plots: String = output.plots.into_iter().map(|plot| plot.svg).collect();
            let everything = output.text + &output.notes.concat() + &plots;
            assert_says(&everything, sentence);
            let mut words = everything.split(|character: char| !character.is_alphabetic());
            assert!(!words.any(|word| ["NaN", "inf"].contains(&word)), "{everything}");
        }
    }
}

#[test]
fn algorithms_are_compared_across_limits() {
    let database = neh_and_ig();
    let pair = |a: &str, b: &str| [a.to_owned(), b.to_owned()];
    let report =
        json(&database, |options| options.comparisons = vec![pair("ig@2", "ig@1"), pair("neh", "ig")]);
    let shown = |row: &serde_json::Value| {
        format!("{} {} {} {}", row["a"], row["b"], row["mean_difference"], row["wilcoxon_p"])
    };
    let expected =
        [r#""ig@2" "ig@1" -1.0 0.125"#, r#""neh@1" "ig@1" 4.5 0.125"#, r#""neh@2" "ig@2" 5.5 0.125"#];
    assert_eq!(rows(&report, "paired").iter().map(shown).collect::<Vec<_>>(), expected);
    assert_says(&refusal(&database, |options| options.comparisons = vec![pair("ig@3", "neh")]), "no limit 3");
}

/// Sizes on both sides of where Wilcoxon's test turns from exact to approximate; narrow noise makes ties and zeros.
#[test]
#[ignore = "needs Python with SciPy 1.15 or later and statsmodels"]
fn every_statistic_agrees_with_scipy_and_statsmodels() {
    let folder = tempfile::tempdir().unwrap();
    let mut cases = Vec::new();
    for instances in [2, 6, 13, 14, 50, 51, 120] {
        for (noise, seeds) in [(3, 1), (4, 3), (1_000_000, 2)] {
            let levels: &[i64] = match (instances, seeds) {
                // SciPy takes seconds to enumerate the signs of one such pair.
                (13, _) => &[1],
                (_, 3) => &[1, 2, 3, 4],
                _ => &[1, 2],
            };
            let mut experiment = Experiment { seeds, ..grid(instances, levels) };
            experiment.methods.push(Method::constructive("neh"));
            cases.push((experiment, noise));
        }
    }
    cases.push((
        Experiment::new(20_000, vec![Method::search("a"), Method::search("b"), Method::search("c")]),
        500,
    ));

    for (index, (experiment, noise)) in cases.iter().enumerate() {
        let path = folder.path().join(format!("{index}.db"));
        let value = |task: crate::Task| {
            Some(1000 + task.noise(*noise) + (task.method / 2 + task.instance % 3) as i64)
        };
        let database = experiment.store(Connection::open(&path).unwrap(), value);
        let report = json(&database, |options| options.sections = vec![Section::Tests]);
        fs::write(path.with_extension("json"), report.to_string()).unwrap();
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/report/check_statistics.py");
    let output = Command::new("python3").arg(script).arg(folder.path()).output().expect("python3 runs");
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{said}");
    assert_says(&said, &format!("{} reports", cases.len()));
    println!("{said}");
}
