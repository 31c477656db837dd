//! What the Slurm job around this process allows. Outside a job, every answer is `None`.

use std::{
    env,
    num::NonZeroUsize,
    process::{Command, Stdio},
    str::FromStr,
    time::{Duration, Instant, SystemTime, UNIX_EPOCH},
};

/// A worker leaves this long before its job's time is up, so that the job completes.
const MARGIN: Duration = Duration::from_secs(5);

fn variable<T: FromStr>(name: &str) -> Option<T> {
    env::var_os("SLURM_JOB_ID")?;
    env::var(name).ok()?.trim().parse().ok()
}

/// When a worker in this job should end. Before Slurm 23.02, this has to ask `squeue`.
pub fn ends_at() -> Option<Instant> {
    let seconds = variable("SLURM_JOB_END_TIME").or_else(|| ask_end(&own_job()?))?;
    let end = UNIX_EPOCH.checked_add(Duration::from_secs(seconds))?;
    let left = end.duration_since(SystemTime::now()).unwrap_or_default();
    Instant::now().checked_add(left.saturating_sub(MARGIN))
}

/// One task of an array has the array's id as its own, and asking for that would list them all.
fn own_job() -> Option<String> {
    let task = variable::<u64>("SLURM_ARRAY_JOB_ID").zip(variable::<u64>("SLURM_ARRAY_TASK_ID"));
    task.map(|(array, task)| format!("{array}_{task}")).or_else(|| variable("SLURM_JOB_ID"))
}

fn ask_end(job: &str) -> Option<u64> {
    let mut squeue = Command::new("squeue");
    // A user's defaults for `squeue` could hide the job.
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_")) {
        squeue.env_remove(name);
    }
    squeue.args(["-h", "-j", job, "-o", "%e"]).env("SLURM_TIME_FORMAT", "%s").stdin(Stdio::null());
    let cause = match squeue.output() {
        // A job without a time limit ends at `NONE`.
        Ok(output) if output.status.success() => {
            return str::from_utf8(&output.stdout).ok()?.trim().parse().ok();
        }
        Ok(output) => String::from_utf8_lossy(&output.stderr).trim().to_owned(),
        Err(error) => error.to_string(),
    };
    tracing::warn!("cannot learn from squeue when job {job} ends ({cause}); `--max-runtime` can say it");
    None
}

pub(crate) fn cpus() -> Option<NonZeroUsize> {
    variable("SLURM_CPUS_PER_TASK").or_else(|| variable("SLURM_CPUS_ON_NODE"))
}

pub(crate) fn memory_bytes() -> Option<u64> {
    let by_cpu = || Some(variable::<u64>("SLURM_MEM_PER_CPU")?.saturating_mul(cpus()?.get() as u64));
    let megabytes = variable("SLURM_MEM_PER_NODE").or_else(by_cpu).filter(|&megabytes| megabytes > 0)?;
    Some(megabytes.saturating_mul(1 << 20))
}

pub(crate) fn worker_name() -> Option<String> {
    let (node, job): (String, String) = (variable("SLURMD_NODENAME")?, variable("SLURM_JOB_ID")?);
    Some(format!("{node}-{job}"))
}
