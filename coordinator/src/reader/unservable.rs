//! Which of a campaign's tasks would wait for ever, and why.

use flowfleet_shared::campaign::{External, Requirements};
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::WorkerStatus;
use crate::{
    Result,
    ids::CampaignId,
    scheduling::{Conditions, Lack, Offer, longest_task_ms},
};

/// Tasks that no connected worker can take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Unservable {
    /// How many.
    pub tasks: u64,
    /// Why, as the end of a sentence.
    pub reason: String,
}

pub(super) struct Survey {
    /// The slots of the workers that can take some of the campaign's tasks.
    pub slots: usize,
    pub unservable: Vec<Unservable>,
}

pub(super) fn survey(
    connection: &Connection,
    campaign: CampaignId,
    requires: &Requirements,
    workers: &[WorkerStatus],
) -> Result<Survey> {
    let offers: Vec<_> = workers.iter().map(offer).collect();
    let mut useful = vec![false; workers.len()];
    let mut unservable: Vec<Unservable> = Vec::new();
    let mut select = connection.prepare_cached(
        "SELECT algorithm, nullif(max(forced_kernel), ''), sum(pending), max(longest_ms)
         FROM method JOIN tally USING (method_id) WHERE campaign_id = ? AND pending GROUP BY algorithm",
    )?;
    for row in select.query_map([campaign], |row| <(String, Option<String>, i64, f64)>::try_from(row))? {
        let (algorithm, kernel, pending, longest_ms) = row?;
        let conditions = Conditions { requires: requires.clone(), kernel };
        let lacks: Vec<_> = offers.iter().map(|offer| offer.lack(&conditions, &algorithm)).collect();
        let able = || (0..workers.len()).filter(|&index| lacks[index].is_none());
        able().for_each(|index| useful[index] = true);

        let (tasks, reason) =
            match able().map(|index| workers[index].seconds_left.unwrap_or(f64::MAX)).reduce(f64::max) {
                None => (pending, describe(lacks.iter().flatten().copied().max(), &conditions, &algorithm)),
                Some(seconds) if longest_ms > longest_task_ms(seconds) => {
                    too_long(connection, campaign, &algorithm, seconds)?
                }
                Some(_) => continue,
            };
        match unservable.iter_mut().find(|known| known.reason == reason) {
            Some(known) => known.tasks += tasks as u64,
            None if tasks > 0 => unservable.push(Unservable { tasks: tasks as u64, reason }),
            None => {}
        }
    }
    let slots = offers.iter().zip(useful).filter(|(_, useful)| *useful).map(|(offer, _)| offer.slots).sum();
    Ok(Survey { slots, unservable })
}

fn offer(worker: &WorkerStatus) -> Offer {
    let WorkerStatus { slots, cpu_model, labels, kernels, algorithms, .. } = worker.clone();
    Offer { slots: slots as usize, cpu_model, labels, kernels, algorithms }
}

/// `lack` is that of the worker that comes closest.
fn describe(lack: Option<Lack>, Conditions { requires, kernel }: &Conditions, algorithm: &str) -> String {
    match lack {
        Some(Lack::Algorithm) | None if algorithm.starts_with(External::PREFIX) => {
            format!("no worker offers `{algorithm}`; start one with --solvers FILE")
        }
        Some(Lack::Algorithm) => {
            format!("no worker offers `{algorithm}`; they may be older than the coordinator")
        }
        Some(Lack::Kernel) => {
            format!("no worker can run the {} kernel", kernel.as_deref().unwrap_or_default())
        }
        Some(Lack::Requirements) => {
            let model = requires.cpu_model.iter().map(|model| format!("the CPU model `{model}`"));
            let label = requires.label.iter().map(|label| format!("the label `{label}`"));
            format!("no worker has {}", model.chain(label).collect::<Vec<_>>().join(" and "))
        }
        None => "no worker is connected".to_owned(),
    }
}

fn too_long(
    connection: &Connection,
    campaign: CampaignId,
    algorithm: &str,
    seconds: f64,
) -> Result<(i64, String)> {
    let mut select = connection.prepare_cached(
        "SELECT count(*), coalesce(max(cost_ms), 0.0) FROM task
         WHERE campaign_id = ?1 AND cost_ms > ?2 AND named AND state = 'pending'
             AND method_id IN (SELECT method_id FROM method WHERE campaign_id = ?1 AND algorithm = ?3)
             AND task_id NOT IN (SELECT task_id FROM lease)",
    )?;
    let (tasks, longest_ms): (i64, f64) =
        select.query_row((campaign, longest_task_ms(seconds), algorithm), |row| row.try_into())?;
    let longest = longest_ms / 1e3;
    Ok((
        tasks,
        format!(
            "no worker has enough time left: `{algorithm}` needs up to {longest:.0} s, and none has more than {seconds:.0} s"
        ),
    ))
}
