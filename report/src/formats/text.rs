//! Plain text for a terminal.

use comfy_table::{CellAlignment, LineStyle, TableStyle};

use super::printable;
use crate::document::{Block, Document, Table};

pub(crate) fn write(document: &Document) -> String {
    let warnings = document.warnings.iter().map(|warning| format!("Warning: {warning}"));
    let head: Vec<String> =
        document.notes.iter().cloned().chain(warnings).map(|line| escape(&line)).collect();
    let mut parts = vec![format!("Campaign {}\n{}", escape(&document.campaign), head.join("\n"))];
    for block in document.sections.iter().flat_map(|(_, blocks)| blocks) {
        match block {
            Block::Paragraph(text) => parts.push(escape(text)),
            Block::Table(table) => parts.push(format!("{}\n{}", escape(&table.caption), grid(table))),
            Block::Figure(_) => {}
        }
    }
    parts.join("\n\n") + "\n"
}

pub(crate) fn escape(text: &str) -> String {
    printable(text).collect()
}

fn grid(table: &Table) -> String {
    let mut grid = comfy_table::Table::new();
    grid.load_style(TableStyle::new().header_separator(LineStyle::none().fill('-')));
    grid.set_header(table.columns.iter().map(|column| escape(&column.title)));
    grid.add_rows(table.rows.iter().map(|row| row.iter().map(|cell| escape(&cell.shown()))));
    for (index, column) in grid.column_iter_mut().enumerate() {
        column.set_padding((if index == 0 { 0 } else { 2 }, 0));
        if !table.is_text(index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    grid.trim_fmt()
}
