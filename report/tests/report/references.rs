use flowfleet_report::{Format, Metric, Reference};

use crate::{
    assert_says,
    fixture::{Experiment, Method},
    overall, refusal, report, stored,
    tables::neh_and_ig,
    words,
};

fn two_methods(best_known: [Option<i64>; 2]) -> rusqlite::Connection {
    let mut experiment = Experiment::new(2, vec![Method::constructive("a"), Method::constructive("b")]);
    for (instance, best_known) in experiment.instances.iter_mut().zip(best_known) {
        instance.best_known = best_known;
    }
    stored(&experiment, |task| Some([[100, 110], [250, 200]][task.instance][task.method]))
}

#[test]
fn each_reference_gives_its_own_rpd() {
    let database = two_methods([Some(50), Some(250)]);
    let from = |reference| overall(&database, |options| options.reference = reference);
    assert_eq!(from(Reference::BestKnown), "2,50.000,50.000");
    assert_eq!(from(Reference::Campaign), "2,12.500,5.000");
    assert_eq!(from(Reference::BestOfBoth), "2,62.500,60.000");
    assert_eq!(from(Reference::Algorithm("a".into())), "2,0.000,-5.000");
}

#[test]
fn the_reference_algorithm_need_not_be_shown() {
    let change = |options: &mut flowfleet_report::Options| {
        (options.reference, options.algorithms) = (Reference::Algorithm("a".into()), words(&["b"]));
    };
    assert_eq!(overall(&two_methods([None, None]), change), "2,-5.000");
}

#[test]
fn another_metric_becomes_a_percentage_of_the_reference_algorithm() {
    let gain = overall(&neh_and_ig(), |options| {
        (options.reference, options.metric) = (Reference::Algorithm("neh".into()), Metric::Iterations);
    });
    assert_eq!(gain, "4,0.000,50.000");
}

#[test]
fn without_a_best_known_value_the_campaigns_best_stands_in() {
    let (none, one) = (two_methods([None, None]), two_methods([Some(50), None]));
    assert_eq!(overall(&none, |_| {}), "2,12.500,5.000");
    assert_says(
        &report(&none, Format::Text, |_| {}),
        "campaign's best value, the least that any compared algorithm found, since no",
    );
    assert_eq!(overall(&one, |_| {}), "2,62.500,60.000");
    assert_says(
        &report(&one, Format::Text, |_| {}),
        "best-known value is missing and the campaign's best stands in: i2.",
    );
}

#[test]
fn a_reference_of_zero_gives_no_infinity() {
    let mut experiment = Experiment::new(1, vec![Method::constructive("a"), Method::constructive("b")]);
    experiment.instances[0].best_known = Some(0);
    assert_eq!(overall(&stored(&experiment, |task| Some(task.method as i64)), |_| {}), "1,0.000,");
}

fn file(content: &str) -> Reference {
    Reference::File { name: "mine.csv".to_owned(), content: content.into() }
}

#[test]
fn the_users_own_table_is_a_reference() {
    let database = two_methods([Some(1), Some(1)]);
    let from = |content| overall(&database, |options| options.reference = file(content));
    assert_eq!(from("\u{feff}Instance;Best\r\nI1;62,5\r\nI2;200\r\n"), "2,42.500,38.000");
    assert_eq!(from("instance,best\ni1,50\n"), "2,62.500,60.000");
    let partial =
        report(&database, Format::Text, |options| options.reference = file("instance,best\ni1,50\n"));
    assert_says(&partial, "the value in mine.csv is missing and the campaign's best stands in: i2.");

    let refused = |content| refusal(&database, |options| options.reference = file(content));
    assert_says(&refused("instance,best\nother,50\n"), "mine.csv has no value for any instance");
    assert_says(&refused("instance,best\ni1,50\ni2,lots\n"), "mine.csv, line 3");
}
