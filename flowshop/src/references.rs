//! A user's own best-known values.

use std::{collections::HashMap, path::Path};

use crate::{
    NamedInstance, Objective, ReadError, Value,
    cells::{self, Grid, Row, is_placeholder, words},
    limits,
    notes::{Notes, quoted},
    number::{Decimal, Spelling, is_number, whole_number},
    published_name, text,
};

/// Headings, with all but letters and digits removed. The earlier in a list wins.
const NAME: &[&str] = &["instance", "instancename", "name", "instances", "problem", "file", "filename"];
const FACTORIES: &[&str] = &["factories", "f"];
const MAKESPAN: &[&str] = &["bestmakespan", "bestknownmakespan", "makespan", "cmax"];
const FLOWTIME: &[&str] = &["bestflowtime", "bestknownflowtime", "flowtime", "totalflowtime", "tft"];
const VALUE: &[&str] =
    &["bestknown", "best", "bks", "reference", "optimum", "value", "upperbound", "ub", "opt"];
const NEVER_VALUES: &[&str] = &["jobs", "machines", "n", "m", "seed", "lb", "lowerbound"];

/// Values to measure results against, by instance name in any letter case.
///
/// The table has a column of names and one of values, and may have `factories` and `objective`, or a column
/// for each objective. docs/formats.md lists the headings.
///
/// ```
/// use flowfleet_flowshop::{Objective, References};
///
/// let references = References::parse(b"instance,factories,best\nTa001,2,746\n")?;
/// assert_eq!(references.get("ta001_2", 2, Objective::Makespan), Some(746.0));
/// assert_eq!(references.get("ta001_3", 3, Objective::Makespan), None);
/// # Ok::<(), flowfleet_flowshop::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct References {
    /// Each value with its line.
    values: HashMap<(String, Option<usize>, Objective), (Decimal, usize)>,
    file: Option<std::path::PathBuf>,
}

struct Columns {
    name: usize,
    factories: Option<usize>,
    objective: Option<usize>,
    /// The column for each objective that has one.
    values: Vec<(Objective, usize)>,
}

impl References {
    /// Reads a CSV, TSV or xlsx file.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let references =
            Self::parse(&text::read_bytes(path, limits::FILE_BYTES)?).map_err(|error| error.in_file(path))?;
        Ok(Self { file: Some(path.to_owned()), ..references })
    }

    /// Reads the content of such a file.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        let grid = if cells::is_workbook(bytes) {
            cells::sheets(bytes)?
                .into_iter()
                .map(|(_, grid)| grid)
                .rev()
                .max_by_key(Grid::numbers)
                .unwrap_or_default()
        } else {
            Grid::from_text(&text::decode(bytes)?)?
        };
        let (columns, rows) = find_columns(&grid.rows)?;
        let cells = rows.iter().flat_map(|row| columns.values.iter().map(|&(_, column)| row.cell(column)));
        // Nobody would see a note here, so what would need one is refused.
        let mut doubts = Notes::default();
        let spelling = Spelling::learn(cells, grid.separator, &mut doubts);
        let spelling = if doubts.into_vec().is_empty() { spelling } else { Spelling::Unknown };

        let width = grid.rows[..grid.rows.len() - rows.len()].last().unwrap_or(&grid.rows[0]).width();
        let mut references = Self::default();
        for row in rows {
            if row.cells().skip(width).any(is_number) {
                return Err(ReadError::at(
                    row.line,
                    "a surplus number: the row has more cells than the first",
                ));
            }
            references.add(row, &columns, spelling)?;
        }
        if references.values.is_empty() { Err(no_values()) } else { Ok(references) }
    }

    fn add(&mut self, row: &Row, columns: &Columns, spelling: Spelling) -> Result<(), ReadError> {
        let refuse = |cause: String| ReadError::at(row.line, cause);
        let filled =
            |column: Option<usize>| column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
        for &(objective, column) in &columns.values {
            let Some(cell) =
                filled(Some(column)).filter(|cell| cell.starts_with('#') || !is_placeholder(cell))
            else {
                continue;
            };
            if filled(columns.objective)
                .map(str::parse)
                .transpose()
                .map_err(refuse)?
                .is_some_and(|stated: Objective| stated != objective)
            {
                continue;
            }
            let value = spelling.parse(cell).map_err(refuse)?;
            if value.whole() == Some(0) {
                return Err(refuse(
                    "a reference value must be above 0; leave the cell empty if there is none".to_owned(),
                ));
            }
            let name = filled(Some(columns.name))
                .ok_or_else(|| refuse("the instance's name is missing".to_owned()))?;
            let factories = filled(columns.factories).map(|cell| whole_number(cell, row.line)).transpose()?;
            let (earlier, line) =
                *self.values.entry((key(name), factories, objective)).or_insert((value, row.line));
            if earlier != value {
                return Err(refuse(format!("{} has another value on line {line}", quoted(name))));
            }
        }
        Ok(())
    }

    fn find(&self, name: &str, factories: usize, objective: Objective) -> Option<(Decimal, usize)> {
        let (name, suffix) = (key(name), format!("_{factories}"));
        let stem = name.strip_suffix(&suffix).unwrap_or(&name).to_owned();
        let keys = [
            (name.clone(), Some(factories)),
            (stem, Some(factories)),
            (name.clone() + &suffix, None),
            (name, None),
        ];
        keys.into_iter().find_map(|(name, factories)| self.values.get(&(name, factories, objective)).copied())
    }

    /// The value for the instance of that name, in the user's units.
    pub fn get(&self, name: &str, factories: usize, objective: Objective) -> Option<f64> {
        self.find(name, factories, objective).map(|(value, _)| value.to_f64())
    }

    /// The value for an instance, by its own name or its published one, scaled as its times are.
    pub fn value_for(&self, named: &NamedInstance, objective: Objective) -> Result<Option<Value>, ReadError> {
        let factories = named.instance.factories();
        let published = || {
            let name = published_name(&named.instance)?;
            let name = if factories == 1 { name.to_owned() } else { format!("{name}_{factories}") };
            self.find(&name, factories, objective)
        };
        let Some((value, line)) = self.find(&named.name, factories, objective).or_else(published) else {
            return Ok(None);
        };
        let scaled = value.scaled(named.labels.decimals).filter(|&value| i64::try_from(value).is_ok());
        let cause = || {
            format!(
                "no schedule of {} can have the value {}: it is too large, or has more decimal places than the times",
                quoted(&named.name),
                value.to_f64()
            )
        };
        scaled.map(Some).ok_or_else(|| ReadError { file: self.file.clone(), ..ReadError::at(line, cause()) })
    }
}

fn key(name: &str) -> String {
    let name = cells::name(name).to_lowercase();
    [".txt", ".csv", ".tsv", ".xlsx", ".dat"]
        .iter()
        .find_map(|extension| name.strip_suffix(extension))
        .unwrap_or(&name)
        .to_owned()
}

fn no_values() -> ReadError {
    ReadError::new(
        "found no reference values: expected a header such as `instance,best_known`, then a row for each instance",
    )
}

/// The columns, and the rows under the header.
fn find_columns(rows: &[Row]) -> Result<(Columns, &[Row]), ReadError> {
    let find = |row: &Row, known: &[&str]| {
        let headings: Vec<_> = row.cells().map(|cell| words(cell).concat()).collect();
        known.iter().find_map(|known| headings.iter().position(|heading| heading == known))
    };
    let is_header = |row: &Row| row.numbers == 0 && row.width() > 1;
    let is_known = |row: &Row| {
        is_header(row)
            && find(row, NAME).is_some()
            && [VALUE, MAKESPAN, FLOWTIME].iter().any(|known| find(row, known).is_some())
    };
    let first_number = rows.iter().position(|row| row.numbers > 0).ok_or_else(no_values)?;
    let header = rows.iter().position(is_known).or_else(|| rows[..first_number].iter().rposition(is_header));
    let body = &rows[header.map_or(first_number, |header| header + 1)..];
    let first = body.iter().find(|row| row.numbers > 0).ok_or_else(no_values)?;
    let column = |known: &[&str]| find(&rows[header?], known);

    let name = column(NAME).or_else(|| first.cells().position(|cell| !cell.is_empty() && !is_number(cell)));
    let name = name
        .ok_or_else(|| ReadError::at(first.line, "found no column of instance names: head it `instance`"))?;
    let factories = column(FACTORIES);
    let own = [(Objective::Makespan, column(MAKESPAN)), (Objective::Flowtime, column(FLOWTIME))];
    let common = match column(VALUE) {
        None if own.iter().all(|(_, column)| column.is_none()) => {
            let is_taken = |index| {
                index == name
                    || Some(index) == factories
                    || NEVER_VALUES.iter().any(|known| column(&[known]) == Some(index))
            };
            let mut open =
                (0..first.width()).filter(|&index| is_number(first.cell(index)) && !is_taken(index));
            let only = open.next().filter(|_| open.next().is_none());
            Some(only.ok_or_else(|| {
                ReadError::at(first.line, "cannot tell which column holds the values: head it `best_known`")
            })?)
        }
        common => common,
    };
    let values = own.into_iter().filter_map(|(objective, own)| Some((objective, own.or(common)?))).collect();
    Ok((Columns { name, factories, objective: column(&["objective"]), values }, body))
}
