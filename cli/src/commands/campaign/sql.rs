use std::{
    collections::HashSet,
    io::{self, Write},
};

use flowfleet_coordinator::cell_to_json;
use flowfleet_proto::{Cell, Row, cell::Value};
use tokio_stream::StreamExt;

use super::{Judge, Target};
use crate::{
    failure::{Failure, Result},
    output,
    table::Table,
};

/// A table is laid out in memory, and nobody reads a larger one.
const TABLE_CELLS: usize = 2_000_000;
const TABLE_BYTES: usize = 256 << 20;

/// Runs one read-only SQL query on the views runs, tasks, traces, campaigns and workers
#[derive(Debug, clap::Args)]
#[command(after_help = r#"Examples:
  flowfleet sql "select label, avg(rpd) from runs group by 1"
  flowfleet sql "select * from tasks where state = 'failed'" --format json"#)]
pub struct Arguments {
    /// One SELECT statement, in SQLite's dialect
    #[arg(allow_hyphen_values = true)]
    query: String,
    /// JSON is an array of objects
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let mut batches = self.target.open().await?.query(&self.query).await.judged()?;
        let first = batches.next().await.transpose().judged()?.unwrap_or_default();
        let mut printer = Printer::begin(self.format, first.columns)?;
        printer.rows(&first.rows)?;
        while let Some(batch) = batches.next().await {
            printer.rows(&batch.judged()?.rows)?;
        }
        printer.end()
    }
}

enum Printer {
    Table { table: Table, cells: usize, bytes: usize },
    Csv,
    Json { keys: Vec<String>, empty: bool },
}

impl Printer {
    fn begin(format: Format, columns: Vec<String>) -> Result<Self> {
        Ok(match format {
            Format::Table => Self::Table { table: Table::new(columns), cells: 0, bytes: 0 },
            Format::Csv => output::write(|out| write_csv(out, [columns])).map(|()| Self::Csv)?,
            Format::Json => Self::Json { keys: distinct(columns), empty: true },
        })
    }

    fn rows(&mut self, rows: &[Row]) -> Result {
        let texts = rows.iter().map(|row| row.cells.iter().map(text).collect::<Vec<_>>());
        match self {
            Self::Csv => output::write(|out| write_csv(out, texts)),
            Self::Table { table, cells, bytes } => {
                for row in texts {
                    (*cells, *bytes) =
                        (*cells + row.len(), *bytes + row.iter().map(String::len).sum::<usize>());
                    table.row(row);
                }
                if *cells > TABLE_CELLS || *bytes > TABLE_BYTES {
                    return Err(Failure::failed("the result is too large for a table")
                        .hint("add a LIMIT, or use --format csv"));
                }
                Ok(())
            }
            Self::Json { keys, empty } => output::write(|out| {
                for row in rows {
                    let object: serde_json::Map<_, _> =
                        keys.iter().cloned().zip(row.cells.iter().map(cell_to_json)).collect();
                    out.write_all(if std::mem::take(empty) { b"[" } else { b",\n" })?;
                    serde_json::to_writer(&mut *out, &object)?;
                }
                Ok(())
            }),
        }
    }

    fn end(self) -> Result {
        match self {
            Self::Table { table, .. } => output::print(table),
            Self::Csv => Ok(()),
            Self::Json { empty, .. } => output::print(if empty { "[]" } else { "]" }),
        }
    }
}

/// A repeated name would lose a column in a JSON object, so the second `value` becomes `value:1`.
fn distinct(columns: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut unused = |name: String| {
        let mut candidates =
            (0..).map(|number| if number == 0 { name.clone() } else { format!("{name}:{number}") });
        candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
    };
    columns.into_iter().map(&mut unused).collect()
}

fn text(cell: &Cell) -> String {
    match (&cell.value, cell_to_json(cell)) {
        (Some(Value::Real(number)), _) if number.is_infinite() => number.to_string(),
        (_, serde_json::Value::Null) => String::new(),
        (_, serde_json::Value::String(text)) => text,
        (_, number) => number.to_string(),
    }
}

fn write_csv(out: &mut dyn Write, records: impl IntoIterator<Item = Vec<String>>) -> io::Result<()> {
    // Through a buffer, since the CSV writer's own error would hide a closed pipe.
    let mut writer = csv::Writer::from_writer(Vec::new());
    records.into_iter().try_for_each(|record| writer.write_record(record))?;
    out.write_all(&writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}
