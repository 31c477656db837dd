//! Instance files, recognised by their structure.

mod layout;
mod sized;
mod table;

use std::{fmt::Write, path::Path};

pub use layout::Layout;
use sized::{Likeness, Refusal};

use crate::{
    Instance, Labels, Loaded, NamedInstance, ReadError,
    cells::{self, Grid},
    notes::{Notes, counted, quoted},
    number::is_number,
    text,
};

/// Reads the content of an instance file. `file` gives the instances their names, and appears in messages.
///
/// A lone instance is named after the file. One of several has the name that the file gives it, or else the
/// file's with `#` and its position.
///
/// ```
/// let table = "Job;Saw;Paint\nDoor;1,5;4\nDesk;2;0,25\n";
/// let loaded = flowfleet_flowshop::parse(table.as_bytes(), "plant.csv".as_ref(), None)?;
/// let plant = &loaded.instances[0];
/// assert_eq!(plant.instance.times(), [150, 400, 200, 25]);
/// assert_eq!((plant.labels.job(1), plant.labels.format(25)), ("Desk".into(), "0.25".into()));
/// # Ok::<(), flowfleet_flowshop::ReadError>(())
/// ```
pub fn parse(bytes: &[u8], file: &Path, layout: Option<Layout>) -> Result<Loaded, ReadError> {
    let mut notes = Notes::default();
    let read = if cells::is_workbook(bytes) {
        read_workbook(bytes, layout, &mut notes)
    } else {
        text::decode_noting(bytes, &mut notes).and_then(|text| read_text(&text, file, layout, &mut notes))
    };
    let mut instances = read.map_err(|error| error.in_file(file))?;
    let stem = cells::name(&stem(file));
    let is_alone = instances.len() == 1;
    for (position, named) in (1..).zip(&mut instances) {
        if is_alone {
            named.name.clone_from(&stem);
        } else if named.name.is_empty() {
            named.name = format!("{stem}#{position}");
        }
    }
    let notes = notes.into_vec().into_iter().map(|note| format!("{}: {note}", file.display())).collect();
    Ok(Loaded { instances, notes })
}

/// The file's name without its extension. In `set.12`, the number is no extension.
pub(crate) fn stem(file: &Path) -> String {
    let is_numbered =
        file.extension().is_some_and(|end| end.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let stem = if is_numbered { file.file_name() } else { file.file_stem() };
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

fn read_text(
    text: &str,
    file: &Path,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::at(1, "the file is empty"));
    }
    let as_table = |notes: &mut Notes| table::read(&Grid::from_text(text)?, layout, notes);
    if layout == Some(Layout::Table) {
        return Ok(vec![as_table(notes)?]);
    }
    let separator = cells::separator(text);
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    let suggests_table =
        extension == "csv" || extension == "tsv" || matches!(separator, Some(b',' | b';' | b'|'));

    let (mut sized_notes, mut table_notes) = (Notes::default(), Notes::default());
    let sized = sized::read(text, layout, &mut sized_notes);
    let is_settled = match &sized {
        _ if layout == Some(Layout::Pairs) => true,
        Ok(_) => !suggests_table || layout.is_some(),
        Err(refusal) => refusal.likeness == Likeness::Certain,
    };
    let table = (!is_settled).then(|| as_table(&mut table_notes));
    match (sized, table) {
        (sized, Some(Ok(named)))
            if suggests_table || is_surely_a_table(&named, sized.as_ref().err(), layout) =>
        {
            let sizes = format!(
                "{} on {}",
                counted(named.instance.jobs(), "job"),
                counted(named.instance.machines(), "machine")
            );
            if !is_named(&named) && sized.is_ok() {
                notes.add(format!("read as a table of {sizes}; if the first line gives the sizes, state the layout `job-major`"));
            } else if !is_named(&named) && !suggests_table && layout.is_none() {
                notes.add(format!("no line gives the sizes: read as {sizes}; if a row is a machine, state the layout `machine-major`"));
            }
            notes.append(table_notes);
            Ok(vec![named])
        }
        (Ok(instances), _) => {
            notes.append(sized_notes);
            Ok(instances)
        }
        (Err(Refusal { mut error, .. }), Some(Ok(_))) => {
            error.cause.push_str(" (if no line gives the sizes, state the layout `table`)");
            Err(error)
        }
        (Err(refusal), Some(Err(error)))
            if suggests_table || !sized::begins_with_sizes(text) && refusal.likeness != Likeness::Certain =>
        {
            Err(error)
        }
        (Err(refusal), _) => Err(refusal.error),
    }
}

fn is_named(named: &NamedInstance) -> bool {
    !named.labels.jobs.is_empty() || !named.labels.machines.is_empty()
}

/// Whether the text is more than the stump of a benchmark file, which can look like a small table.
fn is_surely_a_table(named: &NamedInstance, refusal: Option<&Refusal>, layout: Option<Layout>) -> bool {
    let (jobs, machines) = (named.instance.jobs(), named.instance.machines());
    let (rows, width) =
        if layout == Some(Layout::MachineMajor) { (machines, jobs) } else { (jobs, machines) };
    let Labels { jobs: job_names, machines: machine_names, .. } = &named.labels;
    let has_words_for_jobs = job_names.iter().any(|name| !is_number(name));
    let is_unlike = refusal.is_some_and(|refusal| refusal.likeness == Likeness::None);
    let is_headed = machine_names.len() > 2 || !machine_names.is_empty() && !job_names.is_empty();
    match rows {
        1 => has_words_for_jobs && is_headed,
        _ => has_words_for_jobs || is_headed || is_unlike && (width > 2 || !machine_names.is_empty()),
    }
}

/// Each sheet with a table is an instance. The one with most numbers must be sound; others may be notes.
fn read_workbook(
    bytes: &[u8],
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, ReadError> {
    let sheets = cells::sheets(bytes)?;
    let main = (0..sheets.len()).rev().max_by_key(|&index| sheets[index].1.numbers());
    let mut instances = Vec::new();
    for (index, (sheet, grid)) in sheets.iter().enumerate() {
        let mut said = Notes::default();
        match table::read(grid, layout, &mut said) {
            Ok(named) if Some(index) == main || named.instance.jobs().min(named.instance.machines()) > 1 => {
                instances.push(NamedInstance { name: cells::name(sheet), ..named });
                notes.append(said);
            }
            Err(error) if Some(index) == main => {
                return Err(ReadError {
                    cause: format!("sheet {}: {}", quoted(sheet), error.cause),
                    ..error
                });
            }
            Err(error) if grid.numbers() > 0 => {
                notes.add(format!("the sheet {} is not used: {error}", quoted(sheet)))
            }
            Ok(_) => notes.add(format!(
                "the sheet {} is not used: it has one row or one column of numbers",
                quoted(sheet)
            )),
            Err(_) => {}
        }
    }
    if instances.is_empty() {
        Err(ReadError::new("the workbook has no visible sheet"))
    } else {
        Ok(instances)
    }
}

/// The instance in the layout of Naderi and Ruiz: sizes, factories, then machine and time pairs for each job.
///
/// ```
/// use flowfleet_flowshop::{Instance, to_naderi_ruiz};
///
/// let instance = Instance::from_rows(&[[3, 2], [1, 4]])?.with_factories(2)?;
/// assert_eq!(to_naderi_ruiz(&instance), "2 2\n2\n\t0\t3\t1\t2\n\t0\t1\t1\t4\n");
/// # Ok::<(), flowfleet_flowshop::InstanceError>(())
/// ```
pub fn to_naderi_ruiz(instance: &Instance) -> String {
    let mut text = format!("{} {}\n{}\n", instance.jobs(), instance.machines(), instance.factories());
    for job in 0..instance.jobs() {
        for (machine, time) in instance.times_of(job).iter().enumerate() {
            write!(text, "\t{machine}\t{time}").expect("writing to a string cannot fail");
        }
        text.push('\n');
    }
    text
}
