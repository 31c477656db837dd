//! All tables as one rectangle, so that any CSV reader takes it. The first column tells them apart.

use std::collections::HashMap;

use crate::document::{Cell, Document, Table};

pub(crate) fn write(document: &Document) -> String {
    let tables: Vec<&Table> = document.tables().collect();
    let limits = tables.iter().filter_map(|table| Some(table.limit.as_ref()?.0.as_str()));
    let keys = tables.iter().flat_map(|table| &table.columns[..table.keys]);
    let values = tables.iter().flat_map(|table| &table.columns[table.keys..]);
    let titles = keys.chain(values).map(|column| column.title.as_str());

    let (mut header, mut places) = (Vec::new(), HashMap::new());
    for title in ["table"].into_iter().chain(limits).chain(titles) {
        places.entry(title).or_insert_with(|| {
            header.push(inert(title));
            header.len() - 1
        });
    }

    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write = |record: &[String]| writer.write_record(record).expect("records are of one length");
    write(&header);
    for table in tables {
        for row in &table.rows {
            let mut record = vec![String::new(); header.len()];
            record[0] = inert(&table.id);
            if let Some((kind, value)) = &table.limit {
                record[places[kind.as_str()]] = value.to_string();
            }
            for (column, cell) in table.columns.iter().zip(row) {
                record[places[column.title.as_str()]] = field(cell);
            }
            write(&record);
        }
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

fn field(cell: &Cell) -> String {
    match cell {
        Cell::Empty => String::new(),
        Cell::Text(name) => inert(&name.title),
        Cell::Probability(p) => format!("{p:.6e}"),
        Cell::Integer(_) | Cell::Number { .. } => cell.shown(),
    }
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
fn inert(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
