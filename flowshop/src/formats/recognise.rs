//! Whether a text is a benchmark file or a table. The first has a line of sizes, which can look like a row
//! of the second, so both are tried; and a damaged file of one kind must not pass for the other.

use std::path::Path;

use super::{
    Layout,
    sized::{self, Likeness, Refusal},
    table,
};
use crate::{
    NamedInstance, ReadError,
    cells::{self, Grid},
    notes::{Notes, sizes},
    number::is_number,
};

pub(super) fn read(
    text: &str,
    file: &Path,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::at(1, "the file is empty"));
    }
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "toml" || text.trim_start().starts_with('{') || text.trim_start().starts_with("[{") {
        return Err(ReadError::at(1, "this is a campaign file or JSON, not an instance file"));
    }
    let is_named_csv = extension == "csv" || extension == "tsv";
    // Tabs alone are no sign, since benchmark files have them too.
    let is_csv = is_named_csv || matches!(cells::separator(text), Some(b',' | b';' | b'|'));
    let as_table = || {
        let mut said = Notes::default();
        Ok((table::read(&Grid::from_text(text)?, layout, &mut said)?, said))
    };
    let mut sized_notes = Notes::default();
    let as_sized = (layout != Some(Layout::Table)).then(|| sized::read(text, layout, &mut sized_notes));

    let (named, said) = match as_sized {
        None => as_table()?,
        Some(Ok(instances)) => {
            let Some(Ok((named, mut said))) = (is_csv && layout.is_none()).then(as_table) else {
                notes.append(sized_notes);
                return Ok(instances);
            };
            if !is_named(&named) {
                said.add(format!(
                    "read as a table of {}; if the first line gives the sizes, state the layout `job-major`",
                    size_of(&named)
                ));
            }
            (named, said)
        }
        Some(Err(Refusal { error, likeness }))
            if likeness == Likeness::Certain || layout == Some(Layout::Pairs) =>
        {
            return Err(error);
        }
        Some(Err(_)) if is_csv => as_table()?,
        Some(Err(Refusal { mut error, likeness })) => match as_table() {
            Ok((named, mut said)) if is_more_than_a_stump(&named, likeness, layout) => {
                if !is_named(&named) && layout.is_none() {
                    said.add(format!("no line gives the sizes: read as {}; if a row is a machine, state the layout `machine-major`", size_of(&named)));
                }
                (named, said)
            }
            Ok(_) => {
                error.cause.push_str(" (if no line gives the sizes, state the layout `table`)");
                return Err(error);
            }
            Err(table_error) => return Err(if sized::begins_with_sizes(text) { error } else { table_error }),
        },
    };
    // Almost any text with a number in it has the form of such a table.
    if named.instance.machines() == 1 && !is_named_csv && layout.is_none() {
        let cause = "found neither the numbers of jobs and machines nor a table; if this is one column of times, state the layout `table`";
        return Err(ReadError::at(1, cause));
    }
    notes.append(said);
    Ok(vec![named])
}

fn size_of(named: &NamedInstance) -> String {
    sizes(named.instance.jobs(), named.instance.machines())
}

fn is_named(named: &NamedInstance) -> bool {
    !named.labels.jobs.is_empty() || !named.labels.machines.is_empty()
}

/// What is left of a cut-off benchmark file can look like a small table.
fn is_more_than_a_stump(named: &NamedInstance, likeness: Likeness, layout: Option<Layout>) -> bool {
    let NamedInstance { instance, labels, .. } = named;
    let (jobs, machines) = (instance.jobs(), instance.machines());
    let (rows, width) =
        if layout == Some(Layout::MachineMajor) { (machines, jobs) } else { (jobs, machines) };
    let has_words_for_jobs = labels.jobs.iter().any(|name| !is_number(name));
    // Two words above two numbers may be the caption of the sizes.
    let has_header = labels.machines.len() > 2 || !labels.machines.is_empty() && !labels.jobs.is_empty();
    let has_no_sizes = likeness == Likeness::None && (width > 2 || !labels.machines.is_empty());
    match rows {
        1 => has_words_for_jobs && has_header,
        _ => has_words_for_jobs || has_header || has_no_sizes,
    }
}
