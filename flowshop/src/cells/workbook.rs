//! Cells from an xlsx workbook.

use std::{
    collections::BTreeMap,
    fmt::Display,
    io::{self, Cursor, Read},
    mem,
};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Grid, MOST_COLUMNS};
use crate::{ReadError, limits};

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(error: impl Display) -> ReadError {
    ReadError::new(format!("this is no xlsx workbook, or it is damaged or cut off ({error})"))
}

/// The name and the cells of each visible sheet.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<(String, Grid)>, ReadError> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = (workbook.sheets_metadata().iter())
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut sheets = Vec::new();
    let mut room = Room { cells: 0, text: limits::FILE_BYTES as usize };
    for name in names {
        let grid = read_sheet(&mut workbook, &name, &mut room)?;
        sheets.push((name, grid));
    }
    Ok(sheets)
}

/// Unpacks into nothing, since the sizes that an archive claims may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), ReadError> {
    let too_large = || {
        ReadError::new(format!(
            "the workbook unpacks to more than the limit of {} MiB",
            limits::WORKBOOK_BYTES >> 20
        ))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limits::WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > room {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// The limits hold for all sheets together, and one shared string may fill any number of cells.
struct Room {
    /// Cells used.
    cells: usize,
    /// Bytes of text left.
    text: usize,
}

/// Reads cell by cell, so that one stray cell far down a sheet claims no memory for those between.
fn read_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: &mut Room) -> Result<Grid, ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut grid = Grid { cells: room.cells, ..Grid::default() };
    let mut push = |line, row: BTreeMap<usize, String>| {
        let width = row.last_key_value().map_or(0, |(&last, _)| last.min(MOST_COLUMNS) + 1);
        grid.push(line, (0..width).map(|column| row.get(&column).map_or("", String::as_str)))
    };
    let (mut line, mut row) = (0, BTreeMap::new());
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (index, column) = cell.get_position();
        let text = text_of(cell.get_value());
        room.text = room.text.checked_sub(text.len()).ok_or_else(|| {
            ReadError::new(format!(
                "the workbook's text passes the limit of {} MiB",
                limits::FILE_BYTES >> 20
            ))
        })?;
        if index as usize + 1 != line {
            push(mem::replace(&mut line, index as usize + 1), mem::take(&mut row))?;
        }
        if !text.is_empty() {
            row.insert(column as usize, text);
        }
    }
    push(line, row)?;
    room.cells = grid.cells;
    Ok(grid)
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            let text = number.to_string();
            // A fourth place keeps 1.125 from looking like a thousand and more.
            if text.split_once('.').is_some_and(|(_, places)| places.len() == 3) { text + "0" } else { text }
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => format!("date or clock time {}", moment.as_f64()),
        DataRef::Error(error) => error.to_string(),
    }
}
