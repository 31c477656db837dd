//! JSON, with numbers unrounded.

use serde_json::{Map, Value, json};

use crate::{
    data::Method,
    document::{Block, Cell, Document, Table},
};

pub(crate) fn write(document: &Document, methods: &[&Method]) -> String {
    let (mut tables, mut text) = (Vec::new(), Map::new());
    for (section, blocks) in &document.sections {
        let mut paragraphs = Vec::new();
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => paragraphs.push(paragraph),
                Block::Table(one) => tables.push(table(section.name(), one)),
                Block::Figure(_) => {}
            }
        }
        text.insert(section.name().to_owned(), json!(paragraphs));
    }
    let algorithms: Vec<Value> = methods
        .iter()
        .map(|method| {
            json!({
                "label": method.label,
                "algorithm": method.algorithm,
                "settings": method.settings,
                "fidelity": method.fidelity,
                "citation": method.citation,
            })
        })
        .collect();
    let Document { campaign, notes, warnings, .. } = document;
    let report = json!({
        "campaign": campaign,
        "notes": notes,
        "warnings": warnings,
        "algorithms": algorithms,
        "tables": tables,
        "text": text,
    });
    format!("{report:#}\n")
}

fn table(section: &str, table: &Table) -> Value {
    let keys = || table.columns.iter().map(|column| column.key.clone());
    let rows: Vec<Map<_, _>> =
        table.rows.iter().map(|row| keys().zip(row.iter().map(cell)).collect()).collect();
    json!({
        "id": table.id,
        "section": section,
        "caption": table.caption,
        "limit": table.limit.as_ref().map(|(kind, value)| json!({ kind: value })),
        "columns": keys().collect::<Vec<_>>(),
        "rows": rows,
    })
}

fn cell(cell: &Cell) -> Value {
    match cell {
        Cell::Empty => Value::Null,
        Cell::Text(name) => json!(name.key),
        Cell::Integer(number) => json!(number),
        Cell::Number { value, .. } | Cell::Probability(value) => json!(value),
    }
}
