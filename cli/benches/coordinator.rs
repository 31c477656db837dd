//! What one coordinator can carry, measured on the real binary: `cargo bench -p flowfleet --bench coordinator`.
//!
//! Name some of `throughput`, `busy`, `limits`, `workers` and `scale` after `--` to run only those. It fails if a
//! target is missed. The database lies in the temporary folder, so `TMPDIR` chooses the disk.

#[path = "../tests/support/mod.rs"]
mod support;

use std::{
    env, fs,
    process::{Command, ExitCode, Stdio},
    thread,
    time::{Duration, Instant},
};

use flowfleet_flowshop::{Objective, Schedule, evaluate};
use flowfleet_proto::{
    FromWorker, Heartbeat, Hello, MatrixRequest, PROTOCOL, Results, Solution, TaskResult,
    from_worker::Message as Up, task_result::Outcome, to_worker::Message as Down,
};
use flowfleet_shared::{connect, wire};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use support::{ACCESS, Lab, Process};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;

/// Prints figures, and remembers whether all met their targets.
struct Sheet {
    met: bool,
}

impl Sheet {
    fn note(&self, what: &str, figure: f64) {
        println!("{what:<62}{figure:>12.2}");
    }

    fn at_least(&mut self, what: &str, figure: f64, target: f64) {
        self.judge(what, figure, format!(">= {target}"), figure >= target);
    }

    fn at_most(&mut self, what: &str, figure: f64, target: f64) {
        self.judge(what, figure, format!("<= {target}"), figure <= target);
    }

    fn judge(&mut self, what: &str, figure: f64, target: String, met: bool) {
        println!("{what:<62}{figure:>12.2}  {target} {}", if met { "ok" } else { "MISSED" });
        self.met &= met;
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// How long a command takes. The fixture's polling would be too coarse.
fn time(lab: &Lab, line: &str) -> f64 {
    seconds(|| {
        let output = lab.command(line).current_dir(lab.root()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    })
}

/// A lab whose campaign `c` has so many tasks of one iteration on 20 jobs.
fn trivial(tasks: u32) -> Lab {
    let lab = Lab::new();
    let keys = "instances = 'ta001..ta010'\nfactories = 2\nalgorithms = 'bsig'\niterations = 1";
    lab.campaign("c", &format!("{keys}\nseeds = {}", tasks / 10));
    lab
}

fn cpu_seconds(process: &Process) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", process.id())).unwrap();
    stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}

fn peak_megabytes(process: &Process) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
}

fn throughput(sheet: &mut Sheet) {
    let lab = trivial(200_000);
    let rate = 200_000.0 / time(&lab, "run c.toml --slots 2");
    assert_eq!(lab.count("runs"), 200_000);
    let xargs = seconds(|| {
        let line = ["-c", "seq 5000 | xargs -P2 -n1 true"];
        assert!(Command::new("sh").args(line).stdout(Stdio::null()).status().unwrap().success());
    });
    sheet.at_least("trivial tasks a second, through `run` from start to summary", rate, 10_000.0);
    sheet.note("`xargs -P2 -n1 true` a second", 5000.0 / xargs);
    sheet.at_least("ratio", rate * xargs / 5000.0, 5.0);
}

fn busy(sheet: &mut Sheet) {
    let lab = Lab::new();
    lab.campaign(
        "c",
        "instances = 'ta031..ta040'\nfactories = 2\nalgorithms = 'bsig'\nseeds = 40\ncpu_ms = 50",
    );
    let (_coordinator, _worker) = (lab.serve(""), lab.worker("--slots 2"));
    lab.await_count("workers", 1);
    time(&lab, "submit c.toml --wait");
    let share =
        "SELECT 100 * sum(wall_ms) / 2e3 / (max(finished_at) - min(finished_at - wall_ms / 1e3)) FROM run";
    sheet.at_least("% of the time that two slots solve, on 50 ms tasks", lab.column(share)[0], 99.0);
}

fn limits(sheet: &mut Sheet) {
    let cores = thread::available_parallelism().unwrap().get();
    for slots in [cores, 4 * cores] {
        let lab = Lab::new();
        lab.campaign("c", "instances = 'dpfsp-large'\nalgorithms = 'bsig'\nt = 0.002");
        time(&lab, &format!("run c.toml --slots {slots}"));
        let share = "SELECT 100 * avg(abs(cpu_ms - limit_ms) <= 0.01 * limit_ms + 1) FROM runs r
                     WHERE (SELECT min(cpu_ms) FROM traces WHERE run_id = r.run_id) <= limit_ms";
        sheet.at_least(
            &format!("% of runs within 1% + 1 ms of their limit, {slots} slots"),
            lab.column(share)[0],
            99.0,
        );
    }
}

/// Speaks the protocol on a connection of its own, and sleeps instead of solving.
async fn simulated_worker(access: std::path::PathBuf, number: u32) {
    // Like a real worker, it tries again if the crowd makes its handshake time out.
    let mut client = loop {
        if let Ok(client) = connect(&access).await {
            break client;
        }
        tokio::time::sleep(Duration::from_millis(number.into())).await;
    };
    let (up, outgoing) = mpsc::unbounded_channel();
    let send = |message| up.send(FromWorker { message: Some(message) }).unwrap();
    let (name, algorithms) = (format!("w{number}"), [("bsig".to_owned(), "1".to_owned())].into());
    send(Up::Hello(Hello {
        protocol: PROTOCOL,
        session: name.clone(),
        name,
        slots: 1,
        algorithms,
        ..Hello::default()
    }));
    let mut down = client.work(UnboundedReceiverStream::new(outgoing)).await.unwrap().into_inner();
    let mut solution = None;
    loop {
        let Ok(message) = tokio::time::timeout(Duration::from_secs(5), down.message()).await else {
            send(Up::Heartbeat(Heartbeat::default()));
            continue;
        };
        let Down::Tasks(batch) = message.unwrap().unwrap().message.unwrap() else { continue };
        for task in batch.tasks {
            if solution.is_none() {
                let matrix = client.get_matrix(MatrixRequest { hash: task.matrix_hash }).await.unwrap();
                let instance = wire::decode_matrix(matrix.into_inner()).unwrap();
                let schedule = Schedule::new(vec![(0..instance.jobs()).collect()]);
                let value = evaluate(&instance, &schedule).unwrap().of(Objective::Makespan);
                solution = Some(Solution {
                    schedule: wire::encode_schedule(&schedule),
                    value,
                    ..Solution::default()
                });
            }
            tokio::time::sleep(Duration::from_secs_f64(task.cost_ms / 1e3)).await;
            let outcome = solution.clone().map(Outcome::Solution);
            send(Up::Results(Results { results: vec![TaskResult { ticket: task.ticket, outcome }] }));
        }
    }
}

fn workers(sheet: &mut Sheet) {
    let files = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: files.maximum, ..files }).unwrap();
    let lab = Lab::new();
    lab.campaign("c", "instances = 'ta071_4'\nalgorithms = 'bsig'\nseeds = 40000\ncpu_ms = 250");
    let coordinator = lab.serve("--listen 0.0.0.0:0 --advertise 127.0.0.1");
    let runtime = tokio::runtime::Runtime::new().unwrap();
    (0..1000).for_each(|number| drop(runtime.spawn(simulated_worker(lab.path(ACCESS), number))));
    lab.await_count("workers WHERE connected", 1000);
    let idle_cpu = cpu_seconds(&coordinator);
    let took = time(&lab, "submit c.toml --wait");
    let held = lab.count("workers WHERE connected AND runs > 0") - lab.count("tasks WHERE losses > 0");
    sheet.at_least("simulated workers held over TLS, each with results", held as f64, 1000.0);
    sheet.note("  % of the time that they work, on 250 ms tasks of 100x10", 100.0 * 10.0 / took);
    sheet.note(
        "  coordinator's CPU a task, microseconds",
        (cpu_seconds(&coordinator) - idle_cpu) * 1e6 / 40_000.0,
    );
    sheet.note("  coordinator's peak memory, MB", peak_megabytes(&coordinator));
    runtime.shutdown_background();
}

/// Submits, restarts and runs a campaign. Returns the coordinator's CPU microseconds a task, for all of that.
fn life_of(sheet: &mut Sheet, tasks: u32) -> f64 {
    let lab = trivial(tasks);
    let mut first = lab.serve("");
    println!("{tasks} tasks");
    sheet.at_most("  seconds to submit", time(&lab, "submit c.toml"), 15.0);
    let (submit_cpu, submit_peak) = (cpu_seconds(&first), peak_megabytes(&first));
    first.kill();
    let start = Instant::now();
    let coordinator = lab.serve("");
    sheet.at_most("  seconds to restart after kill -9", start.elapsed().as_secs_f64(), 1.0);
    sheet.at_most("  seconds for status", time(&lab, "status"), 1.0);
    let _worker = lab.worker("--slots 2");
    sheet.note(
        "  tasks a second, with a worker process",
        f64::from(tasks) / time(&lab, "submit c.toml --wait"),
    );
    sheet.at_most("  coordinator's peak memory, MB", submit_peak.max(peak_megabytes(&coordinator)), 200.0);
    let cost = (submit_cpu + cpu_seconds(&coordinator)) * 1e6 / f64::from(tasks);
    sheet.note("  coordinator's CPU a task, microseconds", cost);
    cost
}

fn scale(sheet: &mut Sheet) {
    let (small, large) = (life_of(sheet, 100_000), life_of(sheet, 1_000_000));
    sheet.at_most("cost a task at ten times the size (1, and a tenth for noise)", large / small, 1.1);
}

type Part = (&'static str, fn(&mut Sheet));

fn main() -> ExitCode {
    let wanted: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [Part; 5] = [
        ("throughput", throughput),
        ("busy", busy),
        ("limits", limits),
        ("workers", workers),
        ("scale", scale),
    ];
    let mut sheet = Sheet { met: true };
    for (name, measure) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            measure(&mut sheet);
        }
    }
    if sheet.met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
