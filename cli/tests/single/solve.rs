use std::fs;

use rustix::process::Signal;
use serde_json::json;

use crate::{PLANT, support::Lab};

#[test]
fn json_has_the_fields_of_runs() {
    let lab = Lab::new();
    let run = lab.json("solve Ta001 --factories 2 --algorithm bsig:d=4 --seed 3 --t 0.05 --json");
    let expected = json!({
        "instance": "ta001_2", "jobs": 20, "machines": 5, "factories": 2, "objective": "makespan",
        "algorithm": "bsig", "params": {"d": 4}, "label": "bsig:d=4", "seed": 3, "t": 0.05, "limit_ms": 10.0,
        "best_known": 746, "lower_bound": 688, "interrupted": false,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&run[field], value, "{field}");
    }
    let value = run["value"].as_u64().unwrap() as f64;
    assert_eq!(run["rpd"], 100.0 * (value - 746.0) / 746.0);

    let constructive = lab.json("solve ta001_2 --algorithm neh2 --json");
    assert!(["seed", "t", "limit_ms"].iter().all(|field| constructive[field].is_null()));
}

#[test]
fn the_defaults_are_fleet_with_seed_1_and_half_a_millisecond_an_operation() {
    for objective in ["makespan", "flowtime"] {
        let run = Lab::new().json(&format!("solve ta001 --objective {objective} --json"));
        let defaults = ["algorithm", "factories", "seed", "t", "limit_ms"].map(|field| &run[field]);
        assert_eq!(json!(defaults), json!(["fleet", 1, 1, 0.5, 50.0]));
        assert_eq!(run["value"], run[objective]);
    }
}

#[test]
fn threads_add_searches() {
    let lab = Lab::new();
    let [one, three] =
        [1, 3].map(|threads| lab.json(&format!("solve ta051_3 --iterations 40 --threads {threads} --json")));
    assert_eq!(json!([one["iterations"], three["iterations"], three["threads"]]), json!([40, 120, 3]));
    assert!(three["value"].as_u64() <= one["value"].as_u64());
}

#[test]
fn it_finds_what_a_campaign_finds() {
    let lab = Lab::new();
    lab.campaign("same", "instances = 'ta031_3'\nalgorithms = 'bsig'\nseeds = [7]\niterations = 20");
    lab.ok("run same.toml --slots 1");
    let run = lab.json("solve ta031_3 --algorithm bsig --seed 7 --iterations 20 --json");
    assert_eq!(lab.column::<String>("SELECT schedule FROM runs"), [run["schedule"].to_string()]);
}

#[test]
fn a_planners_names_and_units_carry_through() {
    let lab = Lab::new();
    lab.write("plant.csv", PLANT);
    let text = lab.ok("solve plant.csv --algorithm neh2 --gantt plan.svg --gantt plan.csv");
    assert!(text.contains("makespan     9.75 (optimal)"), "{text}");
    assert!(text.ends_with("factory 1: =Desk, \"Door, oak\", Chair\n"), "{text}");

    let times = fs::read_to_string(lab.path("plan.csv")).unwrap();
    let lines: Vec<_> = times.lines().collect();
    assert_eq!(lines[..2], ["factory,job,machine,start,end,job_name,machine_name", "1,2,1,0,1,'=Desk,Sägen"]);
    assert_eq!(lines[6..], ["1,3,2,8.25,9.75,Chair,Paint"]);
    let chart = fs::read_to_string(lab.path("plan.svg")).unwrap();
    assert!(chart.contains("Door, oak") && chart.contains("Sägen"));

    let run = lab.json("solve plant.csv --algorithm neh2 --json");
    assert_eq!(
        (&run["value"], &run["named_schedule"]),
        (&json!(9.75), &json!([["=Desk", "Door, oak", "Chair"]]))
    );
}

#[test]
fn names_cannot_steer_the_terminal() {
    let lab = Lab::new();
    lab.write("plant.csv", "Job,Saw,Paint\n\x1b[31mDoor,1,2\nDesk,3,4\n");
    for command in ["solve plant.csv --algorithm neh2", "instances plant.csv --times"] {
        assert!(lab.ok(command).contains("\\u{1b}[31mDoor"));
    }
}

#[test]
fn ctrl_c_prints_the_best_schedule_so_far() {
    let lab = Lab::new();
    let mut solver = lab.spawn("solve ta051_2 --algorithm bsig --cpu-ms 1000000 --json");
    solver.await_log("best makespan so far");
    solver.signal(Signal::INT);
    let ended = solver.wait().expect(130).says("best schedule so far");
    assert!(ended.stdout.contains("\"interrupted\":true") && !ended.stderr.contains('\x1b'));
    lab.write("so-far.json", ended.stdout);
    lab.ok("check ta051_2 so-far.json");
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let lab = Lab::new();
    lab.write("plant.csv", PLANT);
    lab.write("cut.txt", "3 2\n1 2 3\n4 5\n");
    for (arguments, cause) in [
        ("cut.txt -a neh2", "cut.txt, line 3: expected 3 numbers"),
        ("ta121 -a neh2", "ta001 to ta120"),
        ("taillard -a neh2", "holds 120 instances"),
        ("ta001 -a bsgi", "did you mean `bsig`"),
        ("ta001 -a bsig --objective flowtime", "does not minimise flowtime"),
        ("ta001 -a bsig --factories 0", "factories must be from 1"),
        ("ta001 -a bsig --t -1", "above 0"),
        ("ta001 -a bsig --cpu-ms nan", "above 0"),
        ("ta001 -a bsig --t 1 --iterations 5", "cannot be used with"),
        ("ta001 -a neh2 --gantt plan.png", "must end in .svg"),
        ("ta001 -a neh2 --gantt nowhere/plan.svg", "folder does not exist"),
        ("plant.csv -a neh2 --gantt ./plant.csv", "overwrite the input"),
    ] {
        assert_eq!(lab.run(&format!("solve {arguments}")).expect(2).says(cause).stdout, "");
    }
    assert_eq!(fs::read_to_string(lab.path("plant.csv")).unwrap(), PLANT);
}
