//! Instance files, recognised by their structure.

mod layout;
mod recognise;
mod sized;
mod table;

use std::{fmt::Write, path::Path};

pub use layout::Layout;

use crate::{
    Instance, Loaded, NamedInstance, ReadError, cells,
    notes::{Notes, quoted},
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
        text::decode_noting(bytes, &mut notes)
            .and_then(|text| recognise::read(&text, file, layout, &mut notes))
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
