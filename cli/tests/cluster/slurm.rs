//! The `slurm` command, and workers inside real jobs.

use std::{
    fs::{self, Permissions},
    net::TcpListener,
    os::unix::fs::PermissionsExt,
    process::Command,
};

use crate::{
    deploy::shipped,
    scripts::{await_death, await_started, gated_lab, open_gate},
    support::{ACCESS, FLOWFLEET, Lab, Process, eventually},
};

/// A cluster of two nodes on this machine, with its files in a folder of its own.
struct Cluster {
    daemons: Vec<Process>,
    home: Lab,
}

impl Cluster {
    fn start() -> Self {
        let home = Lab::new();
        fs::set_permissions(home.root(), Permissions::from_mode(0o755)).unwrap();
        let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller, first, second] = listeners.map(|listener| listener.local_addr().unwrap().port());
        let folder = home.root().display();
        let settings = [
            "ClusterName=flowfleet".to_owned(),
            "SlurmUser=root".to_owned(),
            format!("SlurmctldHost=localhost\nSlurmctldPort={controller}"),
            // Listen on loopback only.
            "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny".to_owned(),
            format!("AuthInfo=socket={folder}/munge"),
            format!("StateSaveLocation={folder}\nSlurmdSpoolDir={folder}/%n"),
            format!("SlurmctldPidFile={folder}/controller.pid\nSlurmdPidFile={folder}/%n.pid"),
            "ProctrackType=proctrack/pgid\nMailProg=/bin/true\nKillWait=5".to_owned(),
            "SchedulerParameters=batch_sched_delay=0,sched_interval=1".to_owned(),
            "SlurmdParameters=config_overrides\nSelectType=select/cons_tres\nSelectTypeParameters=CR_CPU"
                .to_owned(),
            format!("NodeName=node1 NodeHostname=localhost Port={first} CPUs=1"),
            format!("NodeName=node2 NodeHostname=localhost Port={second} CPUs=1"),
            "PartitionName=all Nodes=ALL Default=YES\n".to_owned(),
        ];
        home.write("slurm.conf", settings.join("\n"));
        home.write("cgroup.conf", "CgroupPlugin=cgroup/v1\n");

        let mut cluster = Self { daemons: Vec::new(), home };
        cluster.ask("mungekey --create --keyfile munge.key");
        let munge = "--key-file munge.key --pid-file munge.pid --seed-file munge.seed";
        cluster.start_daemon(&format!(
            "munged --foreground --socket {}/munge {munge}",
            cluster.home.root().display()
        ));
        eventually("munge", || cluster.home.path("munge").exists());
        for daemon in ["slurmctld -D", "slurmd -D -N node1", "slurmd -D -N node2"] {
            cluster.start_daemon(daemon);
        }
        eventually("two idle nodes", || cluster.ask("sinfo --noheader --format=%D,%t").trim() == "2,idle");
        cluster
    }

    fn within<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("SLURM_CONF", self.home.path("slurm.conf"))
    }

    fn tool(&self, line: &str) -> Process {
        let words: Vec<_> = line.split(' ').collect();
        self.home.start(self.within(Command::new(words[0]).args(&words[1..])))
    }

    fn start_daemon(&mut self, line: &str) {
        let daemon = self.tool(line);
        self.daemons.push(daemon);
    }

    fn ask(&self, line: &str) -> String {
        self.tool(line).wait().stdout
    }

    #[track_caller]
    fn await_states(&self, job: &str, states: &[&str]) {
        let query = format!("squeue --noheader --array --states=all --jobs={job} --format=%T");
        eventually(&format!("job {job} to be {states:?}"), || {
            self.ask(&query).lines().eq(states.iter().copied())
        });
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.ask("scancel --name=flowfleet");
        eventually("the jobs to end", || self.ask("squeue --noheader").is_empty());
    }
}

#[test]
#[ignore = "needs Slurm and root"]
fn slurm_places_workers_that_keep_to_their_jobs() {
    let cluster = Cluster::start();
    let lab = gated_lab(2);
    lab.campaign("long", "instances = 'ta001'\nalgorithms = 'bsig'\ncpu_ms = 900000");
    let _coordinator = lab.serve("");
    lab.ok("submit long.toml");
    lab.ok("submit c.toml");
    let slurm = |options: &str| {
        let mut command =
            lab.command(&format!("slurm --coordinator {ACCESS} --solvers solvers.toml {options}"));
        lab.start(cluster.within(&mut command)).wait()
    };
    slurm("--workers 1 -- --partition none").expect(1).says("sbatch refused the job");

    // Each worker has its job's one CPU and ten minutes, too few for the long task.
    let job = slurm("--workers 2 -- --time 10").expect(0).stdout.trim().to_owned();
    let solvers = await_started(&lab, 2);
    let minutes_left = "(unixepoch(ends_at) - unixepoch()) / 60.0";
    lab.await_count(
        &format!("workers WHERE name LIKE 'node_-%' AND slots = 1 AND {minutes_left} BETWEEN 5 AND 10"),
        2,
    );

    cluster.ask(&format!("scancel {job}"));
    await_death(&solvers);
    cluster.await_states(&job, &["CANCELLED"; 2]);
    lab.await_count("tasks WHERE state = 'queued' AND attempts = 0", 3);
    assert!(fs::read_to_string(lab.path(&format!("flowfleet-{job}_1.log"))).unwrap().contains("Stopped."));

    // The shipped script finishes the work, and frees its allocation when idle.
    open_gate(&lab);
    let mut sbatch = Command::new("sbatch");
    sbatch
        .args(["--parsable", "--array=1-2", "--time=10"])
        .arg(shipped("workers.sbatch"))
        .env("FLOWFLEET", FLOWFLEET);
    sbatch.args([ACCESS, "--solvers", "solvers.toml", "--idle-exit", "2"]);
    let job = lab.start(cluster.within(&mut sbatch)).wait().expect(0).stdout;
    cluster.await_states(job.trim(), &["COMPLETED"; 2]);
    assert_eq!(lab.column::<String>("SELECT campaign FROM runs"), ["c", "c"]);
}

#[test]
fn the_batch_script_keeps_odd_names_as_text_and_holds_no_token() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let (odd, label) = ("it's $(a) \"b\".access", "-x; touch owned");
    fs::copy(lab.path(ACCESS), lab.path(odd)).unwrap();
    let mut command = lab.command("slurm --workers 3 --idle-exit 1 --slots 1 --dry-run");
    command.args(["--coordinator", odd, &format!("--label={label}")]);
    let script = lab.start(&mut command).wait().expect(0).says("loopback only").stdout;
    assert!(script.contains("#SBATCH --array=1-3\n"));
    let access: serde_json::Value = serde_json::from_slice(&fs::read(lab.path(ACCESS)).unwrap()).unwrap();
    assert!(!script.contains(access["token"].as_str().unwrap()));

    lab.start(Command::new("sh").arg("-c").arg(script)).wait().expect(0);
    assert_eq!(lab.column::<String>("SELECT labels ->> 0 FROM workers"), [label]);
}

#[test]
fn without_slurm_it_says_so() {
    let lab = Lab::new();
    lab.run(&format!("slurm --coordinator {ACCESS} --workers 1")).expect(2).says("access file");
    let _coordinator = lab.serve("");
    let mut command = lab.command(&format!("slurm --coordinator {ACCESS} --workers 1"));
    lab.start(command.env("PATH", lab.root())).wait().expect(1).says("cannot run sbatch");
}

#[test]
fn a_newer_slurm_tells_the_end_in_the_environment() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let job = [
        ("SLURM_JOB_ID", "7"),
        ("SLURMD_NODENAME", "n1"),
        ("SLURM_CPUS_ON_NODE", "1"),
        ("SLURM_JOB_END_TIME", "1"),
    ];
    let mut command = lab.command(&format!("worker --coordinator {ACCESS}"));
    lab.start(command.envs(job)).wait().expect(0).says("Worker n1-7: 1 ").says("time is up");
}
