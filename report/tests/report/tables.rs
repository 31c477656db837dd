use flowfleet_report::{Aggregate, Format, Metric, Section, summary};
use rusqlite::Connection;
use serde_json::json;

use crate::{
    assert_says,
    fixture::{Experiment, Method},
    json, overall, refusal, report, rows, stored, words,
};

/// `neh` is 5% to 8% above the best known. `ig` is 1% or 3% above it by seed, and a point better at t = 2.
pub fn neh_and_ig() -> Connection {
    let methods = vec![Method::constructive("neh"), Method::search("ig")];
    stored(&Experiment { limits: vec![1.0, 2.0], seeds: 2, ..Experiment::new(4, methods) }, |task| {
        Some(match task.seed.zip(task.t) {
            None => 1050 + 10 * task.instance as i64,
            Some((seed, t)) => 1000 + 20 * seed - 10 * t as i64,
        })
    })
}

pub fn grid(instances: usize, levels: &[i64]) -> Experiment {
    let variant = |d: i64, heat: f64| Method {
        settings: json!({ "d": d, "heat": heat }),
        ..Method::search(&format!("ig:d={d},heat={heat}"))
    };
    let methods = levels.iter().flat_map(|&d| [variant(d, 0.2), variant(d, 0.4)]).collect();
    Experiment::new(instances, methods)
}

#[test]
fn the_summary_has_mean_rpd_by_size_and_by_factories() {
    let methods = vec![Method::constructive("neh"), Method::search("ig")];
    let database =
        stored(&Experiment::new(4, methods), |task| Some([1050, 999][task.method] + task.instance as i64));
    let expected = "\
Campaign test
2 algorithms on 4 instances, minimising makespan.
RPD is taken from the best-known value.
Fidelity: neh and ig (from the paper).

Mean RPD (%) by size, t = 1
size   instances    neh     ig
------------------------------
20x5           2  5.100  0.000
100x5          2  5.200  0.100
all            4  5.150  0.050

Mean RPD (%) by factories, t = 1
factories  instances    neh      ig
-----------------------------------
2                  2  5.050  -0.050
3                  2  5.250   0.150
all                4  5.150   0.050
";
    assert_eq!(summary(&database, "test").unwrap(), expected);
}

#[test]
fn an_algorithm_without_a_clock_stands_at_every_limit() {
    let csv = report(&neh_and_ig(), Format::Csv, |options| options.by = words(&["size", "t"]));
    let expected = "\
table,t,size,instances,neh,ig
size,1,20x5,2,6.000,2.000
size,1,100x5,2,7.000,2.000
size,1,all,4,6.500,2.000
size,2,20x5,2,6.000,1.000
size,2,100x5,2,7.000,1.000
size,2,all,4,6.500,1.000
t,1,,4,6.500,2.000
t,2,,4,6.500,1.000
t,all,,4,6.500,1.500
";
    assert_eq!(csv, expected);
}

#[test]
fn seeds_limits_and_instances_are_summed_up_as_asked() {
    let database = neh_and_ig();
    assert_eq!(overall(&database, |options| options.best_of_seeds = true), "4,6.500,0.000");
    assert_eq!(overall(&database, |options| options.limits = vec![1.0]), "4,6.500,2.000");
    assert_eq!(overall(&database, |options| options.pool_limits = true), "4,6.500,1.500");
    assert_eq!(overall(&database, |options| options.algorithms = words(&["IG", "neh"])), "4,1.000,6.500");
    let neh = |&aggregate: &Aggregate| overall(&database, |options| options.aggregate = aggregate);
    let all: Vec<String> = Aggregate::ALL.iter().map(neh).collect();
    assert_eq!(all, ["4,6.500,1.000", "4,6.500,1.000", "4,5.000,1.000", "4,8.000,1.000", "4,26.000,4.000"]);
}

#[test]
fn any_metric_fills_the_tables() {
    let database = neh_and_ig();
    let of = |word: &str| overall(&database, |options| options.metric = Metric::from(word));
    assert_eq!(of("value"), "4,1065.000,1010.000");
    assert_eq!(of("cpu"), "4,0.500,1500.000");
    assert_eq!(of("wall_ms"), "4,1.000,3000.000");
    assert_eq!(of("iterations"), "4,100.000,150.000");
    assert_eq!(of("discarded"), "4,50.000,51.000");
    assert_eq!(of("stats.discarded/stats.considered"), "4,25.000,25.500");
    database.execute(r#"UPDATE run SET stats = '{"optimal": true}' WHERE run_id = 1"#, []).unwrap();
    assert_eq!(of("optimal"), "4,0.250,0.000");
    let most_is_best = report(&database, Format::Markdown, |options| options.metric = Metric::Iterations);
    assert_says(&most_is_best, "| all | 4 | 100.000 | **150.000** |");
}

#[test]
fn a_parameter_groups_the_variants_of_a_grid() {
    let database = stored(&grid(2, &[2, 10]), |task| Some([1010, 1030, 1040, 1080][task.method]));
    let csv = report(&database, Format::Csv, |options| options.by = words(&["d", "heat,size"]));
    assert_says(&csv, "table,t,d,heat,size,instances,ig\nparams.d,1,2,,,2,2.000\nparams.d,1,10,,,2,6.000\n");
    assert_says(&csv, "\"params.heat,size\",1,,0.4,100x5,1,5.500\n");
    assert_eq!(overall(&database, |options| options.algorithms = words(&["ig:heat=0.40, d=2"])), "2,3.000");
    assert_eq!(
        overall(&database, |options| options.algorithms = words(&["ig:*"])),
        "2,1.000,3.000,4.000,8.000"
    );
}

#[test]
fn a_large_grid_is_ranked_in_rows() {
    let database = stored(&grid(2, &[1, 2, 3, 4, 5, 6, 7, 8]), |task| Some(1100 - task.method as i64));
    let report = json(&database, |_| {});
    assert_eq!(
        rows(&report, "algorithm")[0],
        json!({ "algorithm": "ig:d=8,heat=0.4", "instances": 2, "all": 8.5 })
    );
    assert_eq!(rows(&report, "params.d").len(), 9);
    assert_eq!(rows(&report, "wins").len(), 15);
}

#[test]
fn equal_means_of_different_seeds_tie() {
    let experiment =
        Experiment { seeds: 3, ..Experiment::new(4, vec![Method::search("a"), Method::search("b")]) };
    let database = stored(&experiment, |task| {
        let by_seed = [[1001, 1002, 1007], [1004, 1003, 1003]][task.method][task.seed? as usize - 1];
        Some(by_seed + [0, 1, 1, -1][task.instance] * task.method as i64)
    });
    let report = json(&database, |_| {});
    assert_eq!(rows(&report, "wins"), &[json!({ "a": "a", "b": "b", "wins": 2, "ties": 1, "losses": 1 })]);
    assert_eq!(rows(&report, "best")[0], json!({ "algorithm": "a", "best": 3, "alone": 2, "tied": 1 }));
}

#[test]
fn smaller_limits_are_read_from_the_traces() {
    let phased = Method { course_ignores_limit: false, ..Method::search("phased") };
    let methods = vec![Method::constructive("neh"), Method::search("ig"), phased];
    let database = stored(&Experiment { limits: vec![1.0, 2.0], ..Experiment::new(2, methods) }, |task| {
        Some(1000 + 100 * task.t.unwrap_or(3.0) as i64)
    });
    let at = |t: f64| overall(&database, |options| options.at_limits = vec![t]);
    assert_eq!(at(1.0), "2,30.000,10.000,10.000");
    assert_eq!(at(1.5), "2,30.000,20.100");
    assert_eq!(at(0.25), "2,30.000,10.200");
    assert_eq!(at(0.001), "2,30.000,10.300", "the first schedule is always finished");
    let text = report(&database, Format::Text, |options| options.at_limits = vec![0.5]);
    assert_says(&text, "Left out, since their course may depend on the limit: phased.");

    assert_says(&refusal(&database, |options| options.at_limits = vec![3.0]), "longest limit run, t = 2");
    assert_says(&refusal(&database, |options| options.at_limits = vec![f64::NAN]), "not above 0");
    let alone = refusal(&database, |options| {
        (options.at_limits, options.algorithms) = (vec![0.5], words(&["phased"]))
    });
    assert_says(&alone, "the course of phased may depend on the limit");
    let iterations =
        refusal(&database, |options| (options.at_limits, options.metric) = (vec![0.5], Metric::Iterations));
    assert_says(&iterations, "traces hold values");
}

#[test]
fn results_below_the_table_are_exported_with_their_schedules() {
    let experiment = Experiment { seeds: 2, ..Experiment::new(3, vec![Method::search("ig")]) };
    let database = stored(&experiment, |task| Some([1000, 1020, 1030][task.instance] - 10 * task.seed?));
    let text = report(&database, Format::Text, |_| {});
    assert_says(
        &text,
        "On 1 instance, a result beats the table of best-known values. That does not make it a record",
    );
    let csv = report(&database, Format::Csv, |options| options.sections = vec![Section::Below]);
    let expected = "table,instance,best_known,value,rpd,algorithm,seed,limit,run_id,schedule\n\
                    below,i1,1000,980,-2.000,ig,2,t = 1,2,\"[[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20]]\"\n";
    assert_eq!(csv, expected);
}

#[test]
fn the_methods_paragraph_tells_how_to_repeat_the_experiment() {
    let database = stored(&Experiment { seeds: 5, limits: vec![0.5, 1.0], ..grid(4, &[4]) }, |_| Some(1000));
    let report = json(&database, |_| {});
    for phrase in [
        "4 instances with 20 to 100 jobs, 5 machines and 2 to 3 factories",
        "ig (Author (2020); from the paper; d = 4, heat = 0.2/0.4; revision 1)",
        "seeds 1 to 5",
        "n·m·F·t ms of CPU time on one thread, with t = 0.5 and 1",
        "flowfleet 0.1.0 on Quick CPU, with the avx2 kernel",
    ] {
        assert_says(report["text"]["methods"][0].as_str().unwrap(), phrase);
    }
}

#[test]
fn mistakes_name_what_there_is() {
    let database = neh_and_ig();
    assert_says(
        &summary(&database, "tset").unwrap_err().to_string(),
        "no campaign `tset`; the database holds test",
    );
    assert_says(
        &refusal(&database, |options| options.by = words(&["colour"])),
        "choose from size, factories",
    );
    assert_says(
        &refusal(&database, |options| options.metric = "skips".into()),
        "here: considered and discarded",
    );
    assert_says(&refusal(&database, |options| options.algorithms = words(&["x"])), "it has neh and ig");
    assert_says(&refusal(&database, |options| options.limits = vec![3.0]), "it has t = 1 and t = 2");
}
