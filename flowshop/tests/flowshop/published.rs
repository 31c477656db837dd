//! Checks against the published instances, values and schedules in `../shared/data`.

use std::{collections::HashMap, fs, path::PathBuf};

use flowfleet_flowshop::{
    Instance, Objective, References, Schedule, best_known, evaluate, load, lower_bound, published_name,
};

fn data(file: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../shared/data", file].iter().collect()
}

fn table(file: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(data(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn built_in(name: &str) -> Instance {
    load(name, "".as_ref(), None).unwrap().instances.remove(0).instance
}

fn sum(instance: &Instance) -> u64 {
    instance.times().iter().copied().map(u64::from).sum()
}

/// A name is found by a hash of the times, so this holds the generator to the published matrices.
#[test]
fn the_seeds_give_taillards_instances() {
    let instances = load("taillard", "".as_ref(), None).unwrap().instances;
    assert_eq!(instances.len(), 120);
    for named in instances {
        assert_eq!(published_name(&named.instance), Some(named.name.as_str()));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn best_known_values_are_the_published_ones() {
    for row in table("taillard.csv") {
        let instance = built_in(&row["name"]);
        for (objective, column) in
            [(Objective::Makespan, "best_makespan"), (Objective::Flowtime, "best_flowtime")]
        {
            let best = row[column].parse().unwrap();
            assert_eq!(best_known(&instance, objective), Some(best));
            assert!(lower_bound(&instance, objective) <= best);
        }
    }
    let references = References::read(&data("dpfsp-best-known.csv")).unwrap();
    for row in table("dpfsp-best-known.csv") {
        let instance = built_in(&row["name"]);
        assert_eq!(best_known(&instance, Objective::Makespan), row["best"].parse().ok());
        assert_eq!(
            references.get(&row["name"], instance.factories(), Objective::Makespan),
            row["best"].parse().ok()
        );
        let bound = ["lb_job", "lb_machine_f"].map(|column| row[column].parse::<u64>().unwrap());
        assert_eq!(lower_bound(&instance, Objective::Makespan), bound[0].max(bound[1]));
    }
    for line in fs::read_to_string(data("dpfsp-small.jsonl")).unwrap().lines() {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let times: Vec<Vec<u32>> = serde_json::from_value(row["times"].clone()).unwrap();
        let factories = row["factories"].as_u64().unwrap() as usize;
        let instance = Instance::from_rows(&times).unwrap().with_factories(factories).unwrap();
        assert_eq!(best_known(&instance, Objective::Makespan), row["optimum"].as_u64());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn published_schedules_have_their_published_values() {
    for row in table("schedules.csv") {
        let instance = built_in(&row["name"]).with_factories(row["factories"].parse().unwrap()).unwrap();
        let sequence = |jobs: &str| jobs.split_whitespace().map(|job| job.parse().unwrap()).collect();
        let schedule = Schedule::new(row["schedule"].split(';').map(sequence).collect());
        let value = evaluate(&instance, &schedule).unwrap().of(row["objective"].parse().unwrap());
        assert_eq!(value.to_string(), row["value"], "{row:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_read_as_expected_with_their_best_known_values() {
    let best: HashMap<_, _> = (table("orlib-best-known.csv").into_iter().chain(table("vrf-best-known.csv")))
        .map(|row| (row["name"].clone(), row["best_makespan"].parse().ok()))
        .collect();
    let expected = table("formats/expected.csv");
    for row in &expected {
        let instances = load(&row["file"], &data("formats"), None).unwrap().instances;
        assert_eq!(instances.len(), expected.iter().filter(|other| other["file"] == row["file"]).count());
        let instance = &instances[row["index"].parse::<usize>().unwrap() - 1].instance;
        let identity = evaluate(instance, &Schedule::new(vec![(0..instance.jobs()).collect()])).unwrap();
        let [jobs, machines, factories] =
            [instance.jobs(), instance.machines(), instance.factories()].map(|n| n as u64);
        let found = [jobs, machines, factories, sum(instance), identity.makespan, identity.flowtime];
        let columns =
            ["jobs", "machines", "factories", "sum_times", "identity_makespan", "identity_flowtime"];
        assert_eq!(found, columns.map(|column| row[column].parse::<u64>().unwrap()), "{row:?}");
        assert!(
            row["instance"].to_lowercase().starts_with(&published_name(instance).unwrap().to_lowercase())
        );
        match best.get(&row["instance"]) {
            Some(&best) => assert_eq!(best_known(instance, Objective::Makespan), best),
            None => assert!(best_known(instance, Objective::Makespan).is_some()),
        }
    }
}
