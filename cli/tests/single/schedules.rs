//! The schedules in `results/`, which beat the table of best-known values.

use std::{fs, path::Path};

use flowfleet_flowshop::{Objective, Schedule, best_known, evaluate, load};

#[test]
fn every_kept_schedule_has_its_value_and_beats_the_table() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../results");
    let text = fs::read_to_string(folder.join("dpfsp-large.txt")).unwrap();
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(lines.len() > 100);
    for line in lines {
        let [name, value, schedule] = line.split(' ').collect::<Vec<_>>().try_into().unwrap();
        let instance = load(name, &folder, None).unwrap().instances.remove(0).instance;
        let schedule: Schedule = serde_json::from_str(schedule).unwrap();
        let makespan = evaluate(&instance, &schedule).unwrap().makespan;
        assert_eq!(makespan.to_string(), value, "{name}");
        assert!(makespan < best_known(&instance, Objective::Makespan).unwrap(), "{name}");
    }
}
