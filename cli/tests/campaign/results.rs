//! What the coordinator makes of what workers send, and of their silence.

use flowfleet_proto::{Hello, PROTOCOL, Solution, TracePoint, task_result::Outcome};

use crate::{
    assert_one_result_each, lab_with,
    puppet::{Puppet, hello},
    support::{DATABASE, Lab, Process},
    timed,
};

fn serving(keys: &str) -> (Lab, Process) {
    let lab = lab_with(keys);
    let coordinator = lab.serve("--lease-timeout 600");
    lab.ok("submit c.toml");
    (lab, coordinator)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_lying_worker_is_rejected_and_logged() {
    let (lab, coordinator) = serving(&timed(1, 1));
    let mut liar = Puppet::join(&lab, hello("liar")).await.unwrap();
    let task = liar.next_task().await;
    let honest = liar.solve(&task).await;
    liar.report(task.ticket, Outcome::Solution(Solution { value: 1, ..honest.clone() })).await;
    let (task, mut broken) = (liar.next_task().await, honest);
    broken.schedule[0].jobs[0] = 5;
    liar.report(task.ticket, Outcome::Solution(broken)).await;

    assert_eq!(lab.count("runs"), 0);
    let log = coordinator.log();
    assert!(
        log.contains("rejected the result of task 1 from worker \"liar\": it claims the value 1"),
        "{log}"
    );
    assert!(log.contains("job 6 appears more than once"), "{log}");
    assert!(lab.ok("status").contains("rejected 2 results from worker liar"));

    drop(liar);
    let _worker = lab.worker("--slots 1 --name honest");
    lab.ok("submit c.toml --wait");
    assert_eq!(lab.column::<String>("SELECT worker FROM runs"), ["honest"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn three_failures_end_a_task_and_retry_revives_it() {
    let (lab, _coordinator) = serving(&timed(1, 1));
    let mut puppet = Puppet::join(&lab, hello("p")).await.unwrap();
    for attempt in 1..=3 {
        let task = puppet.next_task().await;
        for _sent_twice in 0..2 {
            puppet.report(task.ticket, Outcome::Error("the solver panicked: oops".into())).await;
        }
        assert_eq!(lab.column::<i64>("SELECT attempts FROM tasks"), [attempt]);
    }
    assert_eq!(lab.count("tasks WHERE state = 'failed' AND error = 'the solver panicked: oops'"), 1);
    assert!(lab.ok("status").contains("oops"));
    lab.run("submit c.toml --wait").expect(1).says("oops").says("flowfleet retry c");

    assert_eq!(lab.ok("retry c"), "c: queued 1 failed task again\n");
    let task = puppet.next_task().await;
    let solution = puppet.solve(&task).await;
    puppet.report(task.ticket, Outcome::Solution(solution)).await;
    assert_eq!(lab.count("tasks WHERE state = 'done' AND error IS NULL"), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn losing_a_worker_is_no_failure_until_the_tenth_time() {
    let (lab, _coordinator) = serving(&timed(2, 60));
    for losses in 1..=10 {
        let mut puppet = Puppet::join(&lab, hello(&format!("p{losses}"))).await.unwrap();
        assert_eq!(puppet.next_task().await.seed, Some(1));
        drop(puppet);
        lab.await_count(&format!("tasks WHERE losses = {losses}"), 1);
        assert_eq!(lab.count("tasks WHERE state = 'failed'"), i64::from(losses == 10));
    }
    assert_eq!(lab.count("tasks WHERE attempts = 0 AND error LIKE '%vanished under it 10 times%'"), 1);
    assert_eq!(lab.count("tasks WHERE seed = 2 AND losses = 0"), 1, "it only waited behind the other");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_that_comes_back_keeps_its_task_and_has_lost_nothing() {
    let (lab, _coordinator) = serving(&timed(2, 60_000));
    let mut puppet = Puppet::join(&lab, hello("p")).await.unwrap();
    let ticket = puppet.next_task().await.ticket;
    drop(puppet);
    lab.await_count("tasks WHERE losses = 1", 1);
    let _back = Puppet::join(&lab, Hello { held: Vec::from_iter(ticket), ..hello("p") }).await.unwrap();
    lab.await_count("tasks WHERE seed = 1 AND state = 'running' AND losses = 0", 1);
    let mut other = Puppet::join(&lab, hello("other")).await.unwrap();
    assert_eq!(other.next_task().await.seed, Some(2));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_acknowledged_result_survives_a_kill_and_a_second_one_is_dropped() {
    let (lab, mut coordinator) = serving(&timed(1, 1));
    let mut puppet = Puppet::join(&lab, hello("first")).await.unwrap();
    let task = puppet.next_task().await;
    let solution = Outcome::Solution(puppet.solve(&task).await);
    puppet.report(task.ticket, solution.clone()).await;
    coordinator.kill();

    let _coordinator = lab.serve("");
    Puppet::join(&lab, hello("second")).await.unwrap().report(task.ticket, solution).await;
    assert_one_result_each(&lab, 1);
    assert_eq!(
        lab.column::<String>("SELECT worker || ' ' || version FROM runs"),
        ["first 0.0.1-elsewhere+abc"]
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_result_held_across_a_swapped_database_lands_nowhere() {
    let (lab, mut coordinator) = serving(&timed(1, 1));
    let mut puppet = Puppet::join(&lab, hello("p")).await.unwrap();
    let task = puppet.next_task().await;
    let solution = Outcome::Solution(puppet.solve(&task).await);
    coordinator.kill();

    for suffix in ["", "-wal", "-shm"] {
        std::fs::remove_file(lab.path(&format!("{DATABASE}{suffix}"))).unwrap();
    }
    lab.campaign("c", &timed(1, 2));
    let _coordinator = lab.serve("");
    lab.ok("submit c.toml");
    Puppet::join(&lab, hello("p")).await.unwrap().report(task.ticket, solution).await;
    assert_eq!((lab.count("tasks WHERE task_id = 1 AND attempts = 0"), lab.count("runs")), (1, 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_trace_above_four_mebibytes_gets_through() {
    let (lab, _coordinator) = serving(&timed(1, 1));
    let mut puppet = Puppet::join(&lab, hello("p")).await.unwrap();
    let task = puppet.next_task().await;
    let mut solution = puppet.solve(&task).await;
    let earlier = (0..220_000).map(|step| TracePoint { cpu_ms: 0.5, value: (1 << 60) - step });
    solution.trace = earlier.chain([TracePoint { cpu_ms: 1.0, value: solution.value }]).collect();
    assert!(prost::Message::encoded_len(&solution) > 4 << 20);
    puppet.report(task.ticket, Outcome::Solution(solution)).await;
    assert_eq!(lab.count("traces"), 220_001);
}

#[tokio::test(flavor = "multi_thread")]
async fn another_protocol_is_refused_with_both_versions() {
    let (lab, mut coordinator) = serving(&timed(1, 1));
    let refusal = Puppet::join(&lab, Hello { protocol: 99, ..hello("p") }).await.err().unwrap();
    assert_eq!(refusal.code(), tonic::Code::FailedPrecondition);
    for part in ["protocol 99", &format!("protocol {PROTOCOL}"), "0.0.1-elsewhere", env!("CARGO_PKG_VERSION")]
    {
        assert!(refusal.message().contains(part), "{refusal}");
    }
    coordinator.await_log("refused worker");
}

#[tokio::test(flavor = "multi_thread")]
async fn status_warns_of_mixed_hardware_and_of_changed_revisions() {
    let (lab, _coordinator) = serving(&timed(2, 60_000));
    let mut puppets = Vec::new();
    for (model, revision) in [("Abacus", "1"), ("Slide rule", "2")] {
        let algorithms = [("bsig".to_owned(), revision.to_owned())].into();
        let greeting = Hello { cpu_model: model.into(), algorithms, ..hello(model) };
        let mut puppet = Puppet::join(&lab, greeting).await.unwrap();
        let task = puppet.next_task().await;
        let solution = Solution { revision: revision.into(), ..puppet.solve(&task).await };
        puppets.push((puppet, task.ticket, solution));
    }
    let mut warnings = Vec::new();
    for (puppet, ticket, solution) in &mut puppets {
        puppet.report(*ticket, Outcome::Solution(solution.clone())).await;
        warnings.push(lab.json("status --json")["campaigns"][0]["warnings"].to_string());
    }
    assert!(warnings[0].contains("flowfleet rerun c --algorithm bsig"), "{warnings:?}");
    assert!(
        ["Abacus", "Slide rule", "revisions"].iter().all(|word| warnings[1].contains(word)),
        "{warnings:?}"
    );
}
