use serde_json::json;

use crate::{PLANT, support::Lab};

#[test]
fn what_solve_prints_is_valid_with_its_own_factories_and_value() {
    let lab = Lab::new();
    let mut run = lab.json("solve ta001 --factories 3 --algorithm neh2 --json");
    lab.write("run.json", run.to_string());
    let checked = lab.json("check ta001 run.json --json");
    assert_eq!(checked["valid"], true);
    for field in ["instance", "value", "best_known", "rpd", "lower_bound", "flowtime", "schedule"] {
        assert_eq!(checked[field], run[field], "{field}");
    }
    assert_eq!(lab.json("check ta001 run.json --objective flowtime --json")["value"], run["flowtime"]);

    run["value"] = json!(500);
    lab.write("run.json", run.to_string());
    lab.run("check ta001 run.json").expect(1).says("claims a makespan of 500");
}

#[test]
fn lines_may_hold_numbers_or_names() {
    let lab = Lab::new();
    lab.write("plant.csv", PLANT);
    for lines in ["2 1\n3\n", "factory 1: =Desk, \"Door, oak\"\nfactory 2: Chair\n"] {
        lab.write("mine.txt", lines);
        let checked = lab.json("check plant.csv mine.txt --factories 2 --json");
        assert_eq!(
            [&checked["factory_makespans"], &checked["flowtime"]],
            [&json!([8.25, 4.5]), &json!(17.0)]
        );
    }
}

#[test]
fn an_invalid_schedule_exits_with_1_and_an_unreadable_one_with_2() {
    let lab = Lab::new();
    lab.write("plant.csv", PLANT);
    for (lines, cause) in [
        ("1 2", "job 3 is missing"),
        ("1 2 2 3", "job 2 appears more than once"),
        ("1 2 3 4", "there is no job 4"),
        ("0 1 2", "numbered from 1"),
        ("1 2\n3", "uses 2 factories"),
    ] {
        lab.write("mine.txt", lines);
        let ended = lab.run("check plant.csv mine.txt --json").expect(1).says(cause);
        assert!(ended.stdout.starts_with("{\"valid\":false,\"error\":"), "{}", ended.stdout);
    }
    lab.write("mine.txt", "1 2\nStool\n");
    lab.run("check plant.csv mine.txt").expect(2).says("mine.txt, line 2: `Stool`");
    lab.run("check plant.csv nothing.txt").expect(2).says("nothing.txt: cannot read");
}
