use std::{fs, io, process::Stdio};

use flowfleet_flowshop::{to_naderi_ruiz, uniform};
use serde_json::json;

use crate::{PLANT, support::Lab};

#[test]
fn instances_are_listed_with_their_best_known_values() {
    let lab = Lab::new();
    let set = lab.json("instances dpfsp-large --json");
    assert_eq!(set.as_array().unwrap().len(), 720);
    let first = json!({
        "name": "ta001_2", "jobs": 20, "machines": 5, "factories": 2, "best_known": 746, "published_as": "ta001",
    });
    assert_eq!(set[0], first);
    assert_eq!(lab.json("instances ta001 --objective flowtime --json")[0]["best_known"], 14033);
    assert!(lab.ok("instances").contains("ta001_2..ta120_7"));
}

#[test]
fn times_are_machine_major_in_the_users_units() {
    let lab = Lab::new();
    lab.write("plant.csv", PLANT);
    assert_eq!(
        lab.json("instances plant.csv --times --json")[0]["times"],
        json!([[2.5, 1.0, 3.0], [4.0, 3.25, 1.5]])
    );

    lab.write("square", "2 2\n1 2\n3 4\n");
    lab.run("instances square").expect(0).says("note: square: the matrix is square");
    assert_eq!(
        lab.json("instances square --layout job-major --times --json")[0]["times"],
        json!([[1, 3], [2, 4]])
    );
}

#[test]
fn algorithms_show_source_parameters_and_fidelity() {
    let lab = Lab::new();
    let (list, text) = (lab.json("algorithms --json"), lab.ok("algorithms"));
    assert_eq!(list.as_array().unwrap().len(), flowfleet_solver::catalogue().count());
    for algorithm in list.as_array().unwrap() {
        let field = |name: &str| algorithm[name].as_str().unwrap();
        let row = text.lines().find(|line| line.starts_with(&format!("{} ", field("name")))).unwrap();
        assert!(row.contains(field("fidelity")) && text.contains(field("citation")), "{row}");
    }
    assert!(lab.ok("algorithms bsig").contains("swap_limit"));
}

#[test]
fn init_writes_a_campaign_that_is_valid_with_all_its_options() {
    let lab = Lab::new();
    lab.ok("init 'my first.toml'");
    let written = fs::read_to_string(lab.path("my first.toml")).unwrap();
    assert!(written.contains("name = \"my-first\""));
    lab.ok("run 'my first.toml' --dry-run");

    let (head, options) = written.split_once("## Optional").unwrap();
    lab.write("all.toml", format!("{head}#{}", options.replace("\n# ", "\n")));
    lab.write("best.csv", "instance,best_known\nta001_2,746\n");
    lab.ok("run all.toml --dry-run");

    lab.run("init 'my first.toml'").expect(2).says("exists already");
    assert_eq!(fs::read_to_string(lab.path("my first.toml")).unwrap(), written);
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Lab::new().ok(&format!("completions {shell}"));
        assert!(script.contains("submit") && script.contains("gantt"), "{shell}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for line in ["instances ta001 --json", "algorithms", "completions bash", "solve ta001 -a neh2", "--help"]
    {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let ended = Lab::new().command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

#[test]
fn eight_thousand_jobs_on_sixty_machines_go_through_a_campaign() {
    let lab = Lab::new();
    lab.write(
        "large.txt",
        to_naderi_ruiz(&uniform(8000, 60, 1..=99, 1).unwrap().with_factories(40).unwrap()),
    );
    lab.campaign("large", "instances = 'large.txt'\nalgorithms = 'neh1'");
    lab.ok("run large.toml --slots 1");
    assert_eq!(lab.count("runs WHERE jobs = 8000 AND machines = 60 AND factories = 40"), 1);
}
