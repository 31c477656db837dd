//! Pause, resume, cancel, retry and rerun.
//!
//! Whatever takes a task out of play or puts it back begins a new round, which voids its old tickets.

use flowfleet_proto::{Rerun, SteerRequest, Steered, steer_request::Action};
use flowfleet_shared::campaign::Contender;
use rusqlite::{Connection, params};

use super::{Store, begin, campaign_named, tally};
use crate::{Error, Result, ids::CampaignId};

const AFRESH: &str = "state = 'pending', round = round + 1, failures = 0, losses = 0, error = NULL";

impl Store {
    pub fn steer(&mut self, request: &SteerRequest) -> Result<(CampaignId, Steered)> {
        let transaction = begin(&mut self.connection)?;
        let campaign = campaign_named(&transaction, &request.campaign)?;
        let untouched = transaction.total_changes();
        let mut tasks = match &request.action {
            Some(Action::Pause(_)) => 0,
            Some(Action::Resume(_)) => requeue(&transaction, campaign, "cancelled")?,
            Some(Action::Cancel(_)) => cancel(&transaction, campaign)?,
            Some(Action::Retry(_)) => requeue(&transaction, campaign, "failed")?,
            Some(Action::Rerun(which)) => rerun(&transaction, campaign, which)?,
            None => return Err(Error::BadRequest("this coordinator does not know that order".to_owned())),
        };
        if transaction.total_changes() > untouched {
            tally::recount(&transaction, campaign)?;
        }
        match request.action {
            Some(Action::Pause(_)) => tasks = set_paused(&transaction, campaign, true)?,
            Some(Action::Resume(_)) => tasks = set_paused(&transaction, campaign, false)?,
            Some(Action::Cancel(_)) => _ = set_paused(&transaction, campaign, false)?,
            _ => {}
        }
        transaction.commit()?;
        Ok((campaign, Steered { tasks }))
    }
}

/// Returns the number of pending tasks.
fn set_paused(connection: &Connection, campaign: CampaignId, paused: bool) -> Result<u64> {
    connection.execute("UPDATE campaign SET paused = ? WHERE campaign_id = ?", params![paused, campaign])?;
    let pending: i64 = connection.query_row(
        "SELECT sum(pending) FROM tally JOIN method USING (method_id) WHERE campaign_id = ?",
        [campaign],
        |row| row.get(0),
    )?;
    Ok(pending as u64)
}

fn cancel(connection: &Connection, campaign: CampaignId) -> Result<u64> {
    let mut update = connection.prepare_cached(
        "UPDATE task SET state = 'cancelled', round = round + 1
         WHERE campaign_id = ? AND named AND state = 'pending'",
    )?;
    Ok(update.execute([campaign])? as u64)
}

pub(super) fn requeue(connection: &Connection, campaign: CampaignId, state: &str) -> Result<u64> {
    let update = format!("UPDATE task SET {AFRESH} WHERE campaign_id = ? AND named AND state = ?");
    Ok(connection.prepare_cached(&update)?.execute(params![campaign, state])? as u64)
}

fn rerun(connection: &Connection, campaign: CampaignId, Rerun { algorithm, worker }: &Rerun) -> Result<u64> {
    if algorithm.is_none() && worker.is_none() {
        return Err(Error::BadRequest("a rerun needs an algorithm or a worker".to_owned()));
    }
    let algorithm =
        algorithm.as_deref().map(|wanted| known_algorithm(connection, campaign, wanted)).transpose()?;
    if let Some(worker) = worker {
        check_worker(connection, worker)?;
    }
    // Results that the file no longer names go too, or they would come back with their tasks.
    let chosen = format!(
        "SELECT task_id FROM run r JOIN task USING (task_id) JOIN method USING (method_id)
         JOIN worker USING (worker_id)
         WHERE r.campaign_id = ?1 AND set_aside = 0 AND (?2 IS NULL OR {} = ?2) AND (?3 IS NULL OR ?3 IN (name, host))",
        algorithm.as_ref().map_or("label", |(column, _)| column),
    );
    let choice = params![campaign, algorithm.as_ref().map(|(_, value)| value), worker];
    let count = format!("SELECT count(*) FROM ({chosen} AND named)");
    let named: i64 = connection.prepare_cached(&count)?.query_row(choice, |row| row.get(0))?;
    connection
        .prepare_cached(&format!("UPDATE task SET {AFRESH} WHERE task_id IN ({chosen})"))?
        .execute(choice)?;
    connection
        .prepare_cached(&format!(
            "UPDATE run SET set_aside = 1 WHERE set_aside = 0 AND task_id IN ({chosen})"
        ))?
        .execute(choice)?;
    Ok(named as u64)
}

/// The column of `method` that `wanted` stands for, and its value there: a bare name means all its variants.
fn known_algorithm(
    connection: &Connection,
    campaign: CampaignId,
    wanted: &str,
) -> Result<(&'static str, String)> {
    let column = if wanted.contains('=') { "label" } else { "algorithm" };
    let mut select =
        connection.prepare(&format!("SELECT DISTINCT {column} FROM method WHERE campaign_id = ?"))?;
    let known: Vec<String> = select.query_map([campaign], |row| row.get(0))?.collect::<Result<_, _>>()?;
    let spellings = [wanted.to_owned(), format!("external:{wanted}")];
    let labels =
        spellings.into_iter().map(|text| text.parse::<Contender>().map_or(text, |it| it.to_string()));
    labels.into_iter().find(|label| known.contains(label)).map(|label| (column, label)).ok_or_else(|| {
        Error::BadRequest(format!("the campaign has no algorithm `{wanted}`; it has {}", known.join(", ")))
    })
}

fn check_worker(connection: &Connection, name: &str) -> Result<()> {
    if connection.prepare_cached("SELECT 1 FROM worker WHERE ? IN (name, host)")?.exists([name])? {
        return Ok(());
    }
    Err(Error::BadRequest(format!(
        "no worker or host has been named `{name}`; the `workers` view lists them"
    )))
}
