//! Submitting a campaign, and submitting it again after a change.

use crate::{TINY, assert_one_result_each, lab_with, stored};

fn study(algorithms: &str, seeds: &str) -> String {
    format!("instances = ['ta001_2', 'ta002_3']\nalgorithms = {algorithms}\nseeds = {seeds}\niterations = 3")
}

#[test]
fn only_what_is_new_is_run_and_what_is_dropped_comes_back() {
    let lab = lab_with(&study("'bsig'", "2"));
    let run = |algorithms, seeds, says| {
        lab.campaign("c", &study(algorithms, seeds));
        lab.run("run c.toml").expect(0).says(says);
    };
    run("'bsig'", "2", "c: 4 tasks, 4 added\n");
    let first = stored(&lab);
    run("'bsig:d=5'", "[2, 1]", "c: 4 tasks, 0 added, 4 already done\n");
    run("['neh2', 'bsig']", "3", "c: 8 tasks, 4 added, 4 already done\n");
    let all = stored(&lab);
    assert!(all.starts_with(&first));

    run("'bsig'", "[3]", "2 already done, 6 dropped");
    assert_one_result_each(&lab, 2);
    assert_eq!(lab.count("retired_runs WHERE retired = 'dropped'"), 6);
    run("['bsig', 'neh2']", "3", "0 added, 8 already done, 6 named again");
    assert_eq!((stored(&lab), lab.count("retired_runs")), (all, 0));
}

#[test]
fn instances_are_matched_by_content() {
    let lab = lab_with("instances = '*.txt'\nalgorithms = 'neh2'");
    lab.write("a.txt", "3 2\n1 2 3\n4 5 6\n");
    lab.ok("run c.toml");
    std::fs::rename(lab.path("a.txt"), lab.path("b.txt")).unwrap();
    lab.run("run c.toml").expect(0).says("0 added, 1 already done");
    assert_eq!(lab.column::<String>("SELECT instance FROM runs"), ["b"]);

    lab.write("b.txt", "3 2\n1 2 3\n4 5 7\n");
    lab.run("run c.toml").expect(0).says("1 added, 1 dropped");
    assert_eq!(
        lab.column::<i64>("SELECT value FROM runs UNION ALL SELECT value FROM retired_runs"),
        [17, 16]
    );
}

#[test]
fn a_limit_stated_another_way_is_the_same_task_but_a_forced_kernel_is_not() {
    let file = |rest| format!("instances = 'ta001_2'\nalgorithms = 'bsig'\n{rest}");
    let lab = lab_with(&file("t = 0.01"));
    lab.ok("run c.toml");
    lab.campaign("c", &file("cpu_ms = 2"));
    assert!(lab.ok("submit c.toml").contains("0 added"));
    assert_eq!(lab.count("runs WHERE t IS NULL AND limit_kind = 'cpu_ms' AND limit_ms = 2"), 1);
    lab.campaign("c", &file("cpu_ms = 2\nkernel = 'scalar'"));
    lab.run("run c.toml").expect(0).says("1 added, 1 dropped");
    assert_eq!(lab.column::<String>("SELECT kernel FROM runs"), ["scalar"]);
}

#[test]
fn a_bad_file_names_line_and_cause_and_queues_nothing() {
    let lab = lab_with(TINY);
    lab.write("cut.txt", "3 2\n1 2 3\n4 x 6\n");
    let mistakes = [
        ("instances = 'ta001'\nalgorithms = 'bsgi'\nt = 1", ["bad.toml, line 3", "did you mean `bsig`"]),
        ("instances = 'cut.txt'\nalgorithms = 'neh2'", ["cut.txt, line 3", "4 x 6"]),
        ("instances = 'ta001_3'\nalgorithms = 'johnson'", ["needs one factory", "neh2"]),
        (
            "instances = 'ta001'\nalgorithms = 'neh2'\nobjective = 'flowtime'",
            ["minimise flowtime", "use one of"],
        ),
        ("instances = 'ta001'\nalgorithms = 'bsig:d=0'\nt = 1", ["bad.toml, line 3", "whole number from 1"]),
        ("instances = 'dpfsp-large'\nalgorithms = 'bsig'\nseeds = 1000000\nt = 1", ["bad.toml", "tasks"]),
    ];
    for (keys, words) in mistakes {
        lab.campaign("bad", keys);
        for command in ["run", "submit"] {
            lab.run(&format!("{command} bad.toml")).expect(2).says(words[0]).says(words[1]);
        }
        assert!(!lab.path("flowfleet.db").exists());
    }
}
