//! Processing times, stored once for each hash.

use std::collections::HashMap;

use flowfleet_flowshop::{ContentHash, Instance, Time};
use rusqlite::{Connection, OptionalExtension, params};

use super::json;
use crate::{Error, Result};

/// 32 MB of times.
const CACHED_OPERATIONS: usize = 8 << 20;
/// What keeping a matrix costs beyond its times, counted in times.
const OVERHEAD: usize = 40;

pub(super) fn write_matrix(connection: &Connection, instance: &Instance) -> Result<()> {
    let hash = instance.hash().0;
    if !connection.prepare_cached("SELECT 1 FROM matrix WHERE hash = ?")?.exists([hash])? {
        let rows: Vec<_> = instance.times().chunks(instance.machines()).collect();
        connection.prepare_cached("INSERT INTO matrix VALUES (?, ?)")?.execute(params![hash, json(&rows)])?;
    }
    Ok(())
}

/// The one-factory instance with that hash.
pub fn read_matrix(connection: &Connection, hash: ContentHash) -> Result<Option<Instance>> {
    let mut select = connection.prepare_cached("SELECT times FROM matrix WHERE hash = ?")?;
    let Some(times) = select.query_row([hash.0], |row| row.get::<_, String>(0)).optional()? else {
        return Ok(None);
    };
    let rows = serde_json::from_str::<Vec<Vec<Time>>>(&times).ok();
    match rows.and_then(|rows| Instance::from_rows(&rows).ok()) {
        Some(instance) if instance.hash() == hash => Ok(Some(instance)),
        _ => Err(Error::Damaged(format!("the times of instance {hash} do not match that hash"))),
    }
}

#[derive(Debug, Default)]
pub(super) struct Cache {
    instances: HashMap<ContentHash, Instance>,
    operations: usize,
}

impl Cache {
    pub fn get(&mut self, connection: &Connection, hash: ContentHash) -> Result<&Instance> {
        if !self.instances.contains_key(&hash) {
            let missing = || Error::Damaged(format!("the times of instance {hash} are missing"));
            let instance = read_matrix(connection, hash)?.ok_or_else(missing)?;
            // Tasks come instance by instance, so starting afresh costs little.
            if self.operations > CACHED_OPERATIONS {
                *self = Self::default();
            }
            self.operations += instance.times().len() + OVERHEAD;
            self.instances.insert(hash, instance);
        }
        Ok(&self.instances[&hash])
    }
}
