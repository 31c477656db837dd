//! Anyone's SQL, kept from writing, attaching and loading, and from taking the machine.

use std::{
    mem,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use flowfleet_proto::{Cell, Row, Rows, cell::Value};
use rusqlite::{
    Connection, ErrorCode, Statement,
    hooks::{AuthAction, AuthContext, Authorization},
    limits::Limit,
    types::ValueRef,
};

use crate::{Error, Result};

const BATCH_BYTES: usize = 256 << 10;
/// What a cell takes in memory beside its contents.
const CELL_BYTES: usize = size_of::<Cell>();
const READ_ONLY: &str = "only reading is allowed: one SELECT, with no writing, attaching or loading";
const DESCRIBING_PRAGMAS: &[&str] = &["table_info", "table_xinfo", "table_list", "index_list", "index_info"];

/// What a query may take of a running coordinator or dashboard.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct QueryLimits {
    /// Of computing; waiting for the receiver does not count.
    pub time: Duration,
    /// The statement's text.
    pub sql_bytes: usize,
    /// One value, and one row.
    pub row_bytes: usize,
    /// All rows together.
    pub result_bytes: usize,
    /// All of SQLite's memory in the process, as it has no bound for one connection.
    pub memory_bytes: usize,
}

impl QueryLimits {
    /// Those that [`Reader::query`](crate::Reader::query) applies.
    pub const USUAL: Self = Self {
        time: Duration::from_secs(15),
        sql_bytes: 1 << 20,
        row_bytes: 32 << 20,
        result_bytes: 512 << 20,
        memory_bytes: 320 << 20,
    };
}

pub(super) fn run(
    mut connection: Connection,
    sql: &str,
    limits: Option<QueryLimits>,
    mut emit: impl FnMut(Rows) -> Result<()>,
) -> Result<()> {
    if let Some(limits) = limits {
        if sql.len() > limits.sql_bytes {
            return Err(Error::Query(format!("a query may be at most {} MiB long", limits.sql_bytes >> 20)));
        }
        connection.pragma_update(None, "hard_heap_limit", limits.memory_bytes as i64)?;
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, limits.row_bytes as i32)?;
    }
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.authorizer(Some(authorize))?;
    let (start, waited_ms) = (Instant::now(), Arc::new(AtomicU64::new(0)));
    let is_overdue = limits.map(|limits| {
        let waited_ms = waited_ms.clone();
        move || start.elapsed() > limits.time + Duration::from_millis(waited_ms.load(Ordering::Relaxed))
    });
    connection.progress_handler(100, is_overdue)?;

    let mut statement = connection.prepare(sql).map_err(|error| explain(error, limits))?;
    if !statement.readonly() {
        return Err(Error::Query(READ_ONLY.to_owned()));
    }
    if statement.column_count() == 0 {
        return Err(Error::Query("the query is empty".to_owned()));
    }
    send_rows(&mut statement, limits, |rows| {
        let waiting = Instant::now();
        emit(rows)?;
        waited_ms.fetch_add(waiting.elapsed().as_millis() as u64, Ordering::Relaxed);
        Ok(())
    })
}

fn authorize(AuthContext { action, .. }: AuthContext) -> Authorization {
    let allowed = match action {
        AuthAction::Select | AuthAction::Read { .. } | AuthAction::Recursive => true,
        AuthAction::Function { function_name } => {
            !["load_extension", "fts3_tokenizer"].contains(&function_name)
        }
        AuthAction::Pragma { pragma_name, pragma_value } => {
            let name = pragma_name.to_ascii_lowercase();
            let asks = ["user_version", "application_id", "journal_mode", "integrity_check", "quick_check"];
            DESCRIBING_PRAGMAS.contains(&&*name) || pragma_value.is_none() && asks.contains(&&*name)
        }
        _ => false,
    };
    if allowed { Authorization::Allow } else { Authorization::Deny }
}

fn send_rows(
    statement: &mut Statement,
    limits: Option<QueryLimits>,
    mut emit: impl FnMut(Rows) -> Result<()>,
) -> Result<()> {
    let columns: Vec<_> = statement.column_names().map(str::to_owned).collect();
    let width = columns.len();
    let mut batch = Rows { columns, rows: Vec::new() };
    let (mut total_bytes, mut sent_bytes) = (0, 0);
    let mut rows = statement.query([]).map_err(|error| explain(error, limits))?;
    while let Some(row) = rows.next().map_err(|error| explain(error, limits))? {
        let values = || (0..width).map(|column| row.get_ref_unwrap(column));
        let bytes: usize = values().map(|value| CELL_BYTES + value.as_bytes().map_or(0, <[u8]>::len)).sum();
        total_bytes += bytes + size_of::<Row>();
        if let Some(limits) =
            limits.filter(|limits| bytes > limits.row_bytes || total_bytes > limits.result_bytes)
        {
            return Err(too_large(limits));
        }
        batch.rows.push(Row { cells: values().map(to_cell).collect() });
        if total_bytes - sent_bytes >= BATCH_BYTES {
            emit(mem::take(&mut batch))?;
            sent_bytes = total_bytes;
        }
    }
    emit(batch)
}

fn to_cell(value: ValueRef) -> Cell {
    let value = match value {
        ValueRef::Null => None,
        ValueRef::Integer(number) => Some(Value::Integer(number)),
        ValueRef::Real(number) => Some(Value::Real(number)),
        ValueRef::Text(text) => Some(Value::Text(String::from_utf8_lossy(text).into_owned())),
        ValueRef::Blob(bytes) => Some(Value::Blob(bytes.to_vec())),
    };
    Cell { value }
}

/// A cell as JSON. A blob becomes hexadecimal text, and an infinity null.
pub fn cell_to_json(cell: &Cell) -> serde_json::Value {
    match &cell.value {
        None => serde_json::Value::Null,
        Some(Value::Integer(number)) => (*number).into(),
        Some(Value::Real(number)) => (*number).into(),
        Some(Value::Text(text)) => text.as_str().into(),
        Some(Value::Blob(bytes)) => hex::encode(bytes).into(),
    }
}

fn too_costly(what: String) -> Error {
    Error::QueryTooCostly(format!("{what}; there are no limits on a `flowfleet backup` of the database"))
}

fn too_large(limits: QueryLimits) -> Error {
    let (row, all) = (limits.row_bytes >> 20, limits.result_bytes >> 20);
    too_costly(format!("its result is too large: the limit is {row} MiB a row and {all} MiB in all"))
}

fn explain(error: rusqlite::Error, limits: Option<QueryLimits>) -> Error {
    let message = match &error {
        rusqlite::Error::MultipleStatement => return Error::Query(READ_ONLY.to_owned()),
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    match (error.sqlite_error_code(), limits) {
        (Some(ErrorCode::OperationInterrupted), Some(limits)) => {
            too_costly(format!("it passed the time limit of {} s", limits.time.as_secs()))
        }
        (Some(ErrorCode::OutOfMemory), Some(limits)) => {
            too_costly(format!("it passed the memory limit of {} MiB", limits.memory_bytes >> 20))
        }
        (Some(ErrorCode::TooBig), Some(limits)) => too_large(limits),
        (Some(ErrorCode::DatabaseCorrupt | ErrorCode::SystemIoFailure | ErrorCode::DiskFull), _) => {
            error.into()
        }
        _ if ["not authorized", "cannot modify", "readonly"].iter().any(|words| message.contains(words)) => {
            Error::Query(READ_ONLY.to_owned())
        }
        _ if message.starts_with("no such table") => {
            Error::Query(format!("{message}; the main views are runs, tasks, traces, campaigns and workers"))
        }
        _ => Error::Query(message),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDLESS: &str = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";

    fn refusal(sql: &str, limits: QueryLimits) -> String {
        run(Connection::open_in_memory().unwrap(), sql, Some(limits), |_| Ok(())).unwrap_err().to_string()
    }

    #[test]
    fn each_limit_stops_a_query_and_names_itself() {
        let usual = QueryLimits::USUAL;
        let brief = QueryLimits { time: Duration::from_millis(20), ..usual };
        assert!(refusal(&format!("{ENDLESS} SELECT count(*) FROM n"), brief).contains("time limit"));
        let small = QueryLimits { result_bytes: 1 << 20, ..usual };
        assert!(refusal(&format!("{ENDLESS} SELECT i FROM n"), small).contains("too large"));
        assert!(refusal("SELECT zeroblob(1000000000)", usual).contains("too large"));
        assert!(refusal(&format!("SELECT 1 -- {}", "x".repeat(1 << 20)), usual).contains("at most 1 MiB"));
    }
}
