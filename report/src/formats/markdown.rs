//! Markdown with GitHub's tables.

use super::printable;
use crate::document::{Block, Cell, Document, Table};

pub(crate) fn write(document: &Document) -> String {
    let mut parts = vec![format!("# {}", escape(&document.campaign))];
    parts.extend(document.notes.iter().map(|note| escape(note)));
    parts.extend(document.warnings.iter().map(|warning| format!("> **Warning:** {}", escape(warning))));
    for (section, blocks) in &document.sections {
        parts.push(format!("## {}", section.title()));
        for block in blocks {
            match block {
                Block::Paragraph(text) => parts.push(escape(text)),
                Block::Table(table) => parts.extend([format!("### {}", escape(&table.caption)), grid(table)]),
                Block::Figure(_) => {}
            }
        }
    }
    parts.join("\n\n") + "\n"
}

fn grid(table: &Table) -> String {
    let header = line(table.columns.iter().map(|column| escape(&column.title)));
    let rule = (0..table.columns.len()).map(|column| if table.is_text(column) { ":--" } else { "--:" });
    let mut lines = vec![header, line(rule.map(str::to_owned))];
    lines.extend(table.rows.iter().map(|row| line(row.iter().map(cell))));
    lines.join("\n")
}

fn line(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |", cells.collect::<Vec<_>>().join(" | "))
}

fn cell(cell: &Cell) -> String {
    let text = escape(&cell.shown());
    if cell.is_best() { format!("**{text}**") } else { text }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text) {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
