//! The running totals, which single results keep up to date and sweeping changes count anew.

use std::collections::HashMap;

use rusqlite::{Connection, params};

use crate::{
    Result,
    ids::{CampaignId, MethodId},
};

#[derive(Debug, Default)]
struct Tally {
    pending: i64,
    done: i64,
    failed: i64,
    cancelled: i64,
    cost_ms: f64,
    pending_ms: f64,
    longest_ms: f64,
}

pub(super) fn recount(connection: &Connection, campaign: CampaignId) -> Result<()> {
    // Added up here, because GROUP BY would sort millions of rows first.
    let mut tallies: HashMap<MethodId, Tally> = HashMap::new();
    let mut select = connection
        .prepare_cached("SELECT method_id, state, cost_ms FROM task WHERE campaign_id = ? AND named")?;
    let mut rows = select.query([campaign])?;
    while let Some(row) = rows.next()? {
        let (tally, cost_ms) = (tallies.entry(row.get(0)?).or_default(), row.get::<_, f64>(2)?);
        tally.cost_ms += cost_ms;
        tally.longest_ms = tally.longest_ms.max(cost_ms);
        match row.get_ref(1)?.as_str().map_err(rusqlite::Error::from)? {
            "done" => tally.done += 1,
            "failed" => tally.failed += 1,
            "cancelled" => tally.cancelled += 1,
            _ => (tally.pending, tally.pending_ms) = (tally.pending + 1, tally.pending_ms + cost_ms),
        }
    }

    for table in ["tally", "origin"] {
        let of_campaign = "method_id IN (SELECT method_id FROM method WHERE campaign_id = ?)";
        connection
            .prepare_cached(&format!("DELETE FROM {table} WHERE {of_campaign}"))?
            .execute([campaign])?;
    }
    let mut insert = connection.prepare_cached("INSERT INTO tally VALUES (?, ?, ?, ?, ?, ?, ?, ?)")?;
    for (method, Tally { pending, done, failed, cancelled, cost_ms, pending_ms, longest_ms }) in tallies {
        insert.execute(params![method, pending, done, failed, cancelled, cost_ms, pending_ms, longest_ms])?;
    }
    connection
        .prepare_cached(
            "INSERT INTO origin
             SELECT method_id, worker_id, coalesce(kernel, ''), revision, 1 FROM run r CROSS JOIN task USING (task_id)
             WHERE r.campaign_id = ? AND named AND NOT set_aside
             ON CONFLICT DO UPDATE SET runs = runs + 1",
        )?
        .execute([campaign])?;
    Ok(())
}
