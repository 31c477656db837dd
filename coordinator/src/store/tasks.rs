//! Reading tasks: one to lease or judge, or a campaign's whole queue.

use std::{collections::HashMap, sync::Arc};

use flowfleet_flowshop::ContentHash;
use flowfleet_proto::{self as proto, Ticket};
use flowfleet_shared::campaign::Requirements;
use rusqlite::{Connection, OptionalExtension, Row};
use sha2::{Digest, Sha256};

use super::{ABSENT, Store};
use crate::{
    Error, Result,
    ids::{CampaignId, MethodId, TaskId},
    scheduling::{Conditions, Entry, Lane, Lease, Place, Queue},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Pending,
    Failed,
    /// Done, cancelled or no longer named.
    Unwanted,
}

#[derive(Debug)]
pub(super) struct StoredTask {
    /// For the next attempt.
    pub ticket: Ticket,
    pub message: proto::Task,
    pub entry: Entry,
    pub matrix: ContentHash,
    pub method: MethodId,
    pub state: State,
    pub losses: u32,
}

impl StoredTask {
    fn read(connection: &Connection, task: TaskId) -> Result<Option<Self>> {
        let mut select = connection.prepare_cached(
            "SELECT hash, factories, p.objective, algorithm, params, seed, limit_ms, limit_iterations,
                 nullif(forced_kernel, ''), grace_percent, grace_ms, cost_ms, round, failures, losses,
                 t.campaign_id, method_id, iif(named, state, '')
             FROM task t JOIN problem p USING (problem_id) JOIN method USING (method_id)
             JOIN campaign c ON c.campaign_id = t.campaign_id WHERE task_id = ?",
        )?;
        Ok(select.query_row([task], |row| Self::from_row(task, row)).optional()?)
    }

    fn from_row(task: TaskId, row: &Row) -> rusqlite::Result<Self> {
        let matrix = ContentHash(row.get(0)?);
        let method = proto::Method { algorithm: row.get(3)?, params: row.get(4)? };
        let (seed, limit_ms, iterations): (i64, f64, i64) = (row.get(5)?, row.get(6)?, row.get(7)?);
        let place = Place::new(seed, row.get(11)?, task);
        let entry = Entry { campaign: row.get(15)?, algorithm: method.algorithm.as_str().into(), place };
        let mut message = proto::Task {
            matrix_hash: matrix.0.to_vec(),
            factories: row.get(1)?,
            objective: row.get(2)?,
            method: Some(method),
            seed: seed.try_into().ok(),
            limit: match iterations.try_into() {
                Ok(count) => Some(proto::task::Limit::Iterations(count)),
                Err(_) => (limit_ms != ABSENT as f64).then_some(proto::task::Limit::CpuMs(limit_ms)),
            },
            kernel: row.get(8)?,
            ..proto::Task::default()
        };
        // At this point the message holds the task's identity and nothing else.
        let digest = Sha256::digest(prost::Message::encode_to_vec(&message));
        let identity = digest[..8].iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let ticket = Ticket { task_id: task.0, identity, round: row.get(12)?, failures: row.get(13)? };
        message.ticket = Some(ticket);
        message.grace = Some(proto::Grace { percent: row.get(9)?, ms: row.get(10)? });
        message.cost_ms = place.cost_ms();
        let state = match row.get_ref(17)?.as_str()? {
            "pending" => State::Pending,
            "failed" => State::Failed,
            _ => State::Unwanted,
        };
        Ok(Self { ticket, message, entry, matrix, method: row.get(16)?, state, losses: row.get(14)? })
    }

    /// The task that `ticket` was issued for, unless that was in another database or an earlier round.
    pub fn of(connection: &Connection, ticket: Ticket) -> Result<Option<Self>> {
        let task = Self::read(connection, TaskId(ticket.task_id))?;
        Ok(task.filter(|task| (task.ticket.identity, task.ticket.round) == (ticket.identity, ticket.round)))
    }
}

impl Store {
    /// A queued task as it goes to a worker.
    pub fn issue(&self, task: TaskId) -> Result<(Ticket, proto::Task)> {
        let missing = || Error::Damaged(format!("task {} has disappeared", task.0));
        let task = StoredTask::read(&self.connection, task)?.ok_or_else(missing)?;
        Ok((task.ticket, task.message))
    }

    /// The lease that a ticket stands for, if its task is still to be done.
    pub fn lease(&self, ticket: Ticket) -> Result<Option<Lease>> {
        let task = StoredTask::of(&self.connection, ticket)?.filter(|task| task.state == State::Pending);
        Ok(task.map(|task| Lease::new(ticket, task.entry)))
    }

    pub fn unfinished_campaigns(&self) -> Result<Vec<CampaignId>> {
        let mut select = (self.connection).prepare_cached(
            "SELECT DISTINCT campaign_id FROM tally JOIN method USING (method_id) WHERE pending",
        )?;
        Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    /// All the pending tasks of a campaign.
    pub fn queue(&self, campaign: CampaignId) -> Result<Queue> {
        let (paused, cpu_model, label, kernel) = (self.connection)
            .prepare_cached(
                "SELECT paused, required_cpu_model, required_label, nullif(max(forced_kernel), '')
                 FROM campaign JOIN method USING (campaign_id) WHERE campaign_id = ? AND position IS NOT NULL",
            )?
            .query_row([campaign], |row| row.try_into())?;

        let mut lanes: Vec<(Arc<str>, Vec<Place>)> = Vec::new();
        let mut lane_of = HashMap::new();
        let mut select = (self.connection).prepare_cached(
            "SELECT method_id, algorithm FROM method WHERE campaign_id = ? ORDER BY algorithm",
        )?;
        for method in select.query_map([campaign], |row| <(MethodId, String)>::try_from(row))? {
            let (method, algorithm) = method?;
            if lanes.last().is_none_or(|(last, _)| **last != algorithm) {
                lanes.push((algorithm.into(), Vec::new()));
            }
            lane_of.insert(method, lanes.len() - 1);
        }

        let mut select = self.connection.prepare_cached(
            "SELECT method_id, seed, cost_ms, task_id FROM task
             WHERE campaign_id = ? AND named AND state = 'pending'",
        )?;
        let mut rows = select.query([campaign])?;
        while let Some(row) = rows.next()? {
            if let Some(&lane) = lane_of.get(&row.get(0)?) {
                lanes[lane].1.push(Place::new(row.get(1)?, row.get(2)?, row.get(3)?));
            }
        }
        let lanes = lanes.into_iter().filter(|(_, places)| !places.is_empty());
        let lanes = lanes.map(|(algorithm, places)| Lane::new(algorithm, places)).collect();
        Ok(Queue::new(Conditions { requires: Requirements::new(cpu_model, label), kernel }, paused, lanes))
    }
}
