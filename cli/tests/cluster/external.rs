//! What an external solver is given, and what becomes of its output.

use std::path::Path;

use crate::{
    scripts::{ANSWER, campaign, lab_with, lines_of, write_script},
    support::{FLOWFLEET, Lab},
};

const RUN: &str = "run c.toml --solvers solvers.toml";
const SPIN: &str = "while :; do :; done";

#[track_caller]
fn error_of(lab: &Lab, script: &str) -> String {
    lab.column(&format!("SELECT error FROM tasks WHERE algorithm = 'external:{script}'")).remove(0)
}

#[test]
fn it_gets_its_arguments_untouched_and_its_best_line_counts() {
    let lab = lab_with(&[]);
    let body = r#"cat "$1" >seen; printf '%s\n' "$@" >arguments
        echo 'starting'; echo '{"schedule": [[1, 2, 3]]}'; echo '{"schedule": [[2, 3], [1]], "iterations": 4}'
        printf '{"schedule": [[1, 3, 2], []]}'"#;
    write_script(&lab, "mine", body);
    let command = "['./mine', '{instance}', '--seed={seed}', '{limit_ms}', '{factories}', '{objective}', '{param.note}']";
    lab.write("solvers.toml", format!("[mine]\ncommand = {command}"));
    let keys = "factories = 2\nobjective = 'flowtime'\nseeds = [7]\nt = 416.7";
    lab.campaign(
        "c",
        &format!(
            "instances = 'tiny.txt'\nalgorithms = {{ name = 'external:mine', note = '$(a b); *' }}\n{keys}"
        ),
    );
    lab.ok(RUN);

    let arguments = lines_of(&lab, "arguments");
    assert_eq!(arguments[1..], ["--seed=7", "5000", "2", "flowtime", "$(a b); *"]);
    assert!(!Path::new(&arguments[0]).exists());
    let seen = lines_of(&lab, "seen").join(" ");
    assert_eq!(seen.split_whitespace().collect::<Vec<_>>().join(" "), "3 2 2 0 3 1 2 0 1 1 4 0 2 1 2");
    assert_eq!(
        lab.column::<String>("SELECT value || ' ' || schedule || ' ' || iterations FROM runs"),
        ["17 [[2,3],[1]] 4"]
    );
    assert_eq!(lab.column::<i64>("SELECT value FROM traces"), [25, 17]);
}

#[test]
fn each_kind_of_fault_fails_its_own_task_with_its_cause() {
    let faults = [
        (
            "exits",
            format!("{ANSWER}; seq 5000 >&2; echo 'the last words' >&2; exit 3"),
            "exited with status 3",
        ),
        ("crashes", "ulimit -c 0; kill -SEGV $$".to_owned(), "signal 11 (SIGSEGV)"),
        ("kills-its-group", "kill -KILL 0".to_owned(), "SIGKILL"),
        ("invalid", r#"echo '{"schedule": [[1, 2, 2]]}'"#.to_owned(), "job 2 appears more than once"),
        ("silent", "echo 1 2 3".to_owned(), "its last line was `1 2 3`"),
        (
            "floods",
            format!("{ANSWER}; yes 'a line of the log, printed over and over again'"),
            "more than 5 MiB",
        ),
        ("floods-errors", "cat /dev/zero >&2".to_owned(), "more than 5 MiB"),
        ("hoards", "tail /dev/zero".to_owned(), "more than its 100 MiB of memory"),
    ];
    let scripts: Vec<_> =
        faults.iter().map(|(name, body, _)| (*name, &**body)).chain([("sound", ANSWER)]).collect();
    let lab = lab_with(&scripts);
    campaign(&lab, &scripts.iter().map(|script| script.0).collect::<Vec<_>>(), "cpu_ms = 20000");
    lab.run(RUN).expect(1);

    assert_eq!(lab.column::<String>("SELECT algorithm FROM runs"), ["external:sound"]);
    assert_eq!(lab.count("tasks WHERE state = 'failed' AND attempts = 3"), faults.len() as i64);
    for (script, _, cause) in &faults {
        assert!(error_of(&lab, script).contains(cause), "{}", error_of(&lab, script));
    }
    let with_tail = error_of(&lab, "exits");
    assert!(with_tail.ends_with("5000\nthe last words") && with_tail.len() < 2500, "{with_tail}");
}

#[test]
fn the_cpu_time_of_children_and_orphans_is_counted() {
    let burn = format!("'{FLOWFLEET}' solve ta051 --algorithm bsig --cpu-ms 150 >/dev/null");
    // The pipe stays open until the orphan has ended.
    let lab = lab_with(&[("family", &format!("{burn}\n(setsid {burn} &) 2>&1 | cat\n{ANSWER}"))]);
    campaign(&lab, &["family"], "cpu_ms = 20000");
    lab.ok(RUN);
    assert_eq!(lab.count("runs WHERE cpu_ms >= 300 AND stats = '{}'"), 1);
    assert_eq!(lab.count("traces WHERE cpu_ms >= 280"), 1);
}

#[test]
fn a_tree_is_killed_after_its_grace_and_the_overrun_shows() {
    let overruns = format!("{ANSWER}\nsetsid sh -c '{SPIN}' &\nsleep 1000");
    let lab = lab_with(&[("overruns", &overruns), ("never-prints", SPIN)]);
    campaign(&lab, &["overruns", "never-prints"], "cpu_ms = 100\ngrace_ms = 70\ngrace_percent = 10");
    lab.run(RUN).expect(1);
    assert_eq!(lab.count("runs WHERE cpu_ms > 180 AND stats ->> 'overrun' AND stats ->> 'hung' IS NULL"), 1);
    assert!(error_of(&lab, "never-prints").contains("no solution in 180 ms of CPU time"));
}

/// These runs also outlive any pooled thread that might have started them.
#[test]
fn the_wall_clock_ends_a_sleeper_but_stands_still_in_a_suspension() {
    let lab = lab_with(&[
        ("answers", &format!("{ANSWER}; sleep 1000")),
        ("sleeps", "echo waiting >&2; sleep 1000"),
        ("suspended", &format!("kill -STOP $PPID; sleep 11; kill -CONT $PPID; sleep 0.5; {ANSWER}")),
    ]);
    campaign(&lab, &["answers", "sleeps", "suspended"], "cpu_ms = 20\ngrace_ms = 5000");
    let _run = lab.spawn(&format!("{RUN} --slots 3"));
    lab.await_count("runs WHERE wall_ms > 10200 AND stats ->> 'hung'", 1);
    lab.await_count("tasks WHERE error LIKE 'the solver hung%waiting'", 1);
    lab.await_count("runs WHERE algorithm = 'external:suspended'", 1);
    assert_eq!(
        lab.count("tasks WHERE algorithm = 'external:suspended' AND error IS NULL AND attempts <= 1"),
        1
    );
}

#[test]
fn tasks_go_only_to_workers_that_offer_the_solver() {
    let lab = lab_with(&[("mine", ANSWER)]);
    lab.campaign("c", "instances = 'tiny.txt'\nalgorithms = ['neh2', 'external:mine']\ncpu_ms = 5000");
    let _coordinator = lab.serve("");
    let _plain = lab.worker("--name plain");
    lab.ok("submit c.toml");
    lab.await_count("runs", 1);
    assert!(lab.json("status --json")["campaigns"][0]["unservable"].to_string().contains("external:mine"));

    let _equipped = lab.worker("--name equipped --solvers solvers.toml");
    lab.await_count("runs", 2);
    assert_eq!(lab.column::<String>("SELECT worker FROM runs ORDER BY algorithm"), ["equipped", "plain"]);
}

#[test]
fn a_changed_script_is_a_new_revision() {
    let lab = lab_with(&[("mine", ANSWER)]);
    lab.write("solvers.toml", "[mine]\ncommand = ['sh', '-e', 'mine', '{instance}']");
    campaign(&lab, &["mine"], "cpu_ms = 5000");
    lab.ok(RUN);
    write_script(&lab, "mine", r#"echo '{"schedule": [[2, 3, 1]]}'"#);
    lab.run(RUN).expect(0).says("rerun");
    lab.ok("rerun c --algorithm external:mine");
    lab.ok(RUN);
    assert_eq!(
        lab.count("runs JOIN retired_runs old WHERE runs.revision != old.revision AND runs.value = 9"),
        1
    );
}

#[test]
fn a_solver_that_cannot_run_is_refused_at_the_start() {
    let lab = lab_with(&[]);
    campaign(&lab, &["mine"], "cpu_ms = 5000");
    lab.write("solvers.toml", "[mine]\ncommand = ['./mine']");
    lab.run(RUN).expect(2).says("external solver `mine`: there is no program");
    lab.write("mine", "");
    lab.run(RUN).expect(2).says("chmod +x");
}

#[test]
#[ignore = "needs Python"]
fn the_example_runs_as_shipped() {
    let lab = Lab::new();
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/external-solver");
    let mut run = lab.command("run");
    run.arg(example.join("campaign.toml")).arg("--solvers").arg(example.join("solvers.toml"));
    lab.start(&mut run).wait().expect(0);
    assert_eq!(lab.count("runs WHERE algorithm = 'external:annealer' AND iterations > 0 AND rpd < 20"), 10);
}
