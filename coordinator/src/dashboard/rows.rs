//! The SQL box. Its queries have the same rules and limits as those of `flowfleet sql` through a coordinator.

use std::sync::Arc;

use axum::extract::State;
use serde::Serialize;
use serde_json::Value;

use super::{Answer, Site};
use crate::{Error, Reader, Result, cell_to_json};

/// As much as a page can show; `flowfleet sql` has the rest.
const MOST_ROWS: usize = 500;
const MOST_CHARACTERS: usize = 2000;

#[derive(Default, Serialize)]
pub(super) struct Rows {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    truncated: bool,
}

pub(super) async fn query(State(site): State<Arc<Site>>, sql: String) -> Answer<Rows> {
    let turn = site.queries.clone().acquire_owned().await;
    site.answer(move |reader| {
        // Held here, because the query goes on even if its page is closed.
        let _turn = turn;
        first_rows(reader, &sql)
    })
    .await
}

fn first_rows(reader: &Reader, sql: &str) -> Result<Rows> {
    let mut found = Rows::default();
    let ended = reader.query(sql, |batch| {
        found.columns.extend(batch.columns);
        let room = MOST_ROWS - found.rows.len();
        found.truncated = batch.rows.len() > room;
        let rows = batch
            .rows
            .iter()
            .take(room)
            .map(|row| row.cells.iter().map(cell_to_json).map(shortened).collect());
        found.rows.extend(rows);
        if found.truncated { Err(Error::Stopping) } else { Ok(()) }
    });
    if found.truncated { Ok(found) } else { ended.map(|()| found) }
}

fn shortened(value: Value) -> Value {
    match value.as_str().and_then(|text| Some(&text[..text.char_indices().nth(MOST_CHARACTERS)?.0])) {
        Some(start) => format!("{start}…").into(),
        None => value,
    }
}
