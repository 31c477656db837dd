//! A planner's table: a row for each job and a column for each machine, with or without names.

mod columns;
mod frame;
mod vocabulary;

use columns::Columns;
use frame::Frame;
use vocabulary::{heads_jobs, heads_machines, is_numbered_job, is_numbered_machine};

use crate::{
    Instance, Labels, Layout, NamedInstance, ReadError, Value,
    cells::{self, Grid, Row},
    notes::{Notes, counted},
    number::{Spelling, Times},
};

/// The table's instance, with an empty name.
pub(super) fn read(
    grid: &Grid,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<NamedInstance, ReadError> {
    let frame = Frame::find(&grid.rows, notes)?;
    let columns = frame.columns(notes)?;
    let Columns { names, times: ref time_columns } = columns;
    let by_job = layout.map_or_else(
        || !has_a_row_for_each_machine(&frame, &columns, notes),
        |layout| layout != Layout::MachineMajor,
    );
    let (rows, width) = (frame.body.len(), time_columns.len());
    let (jobs, machines) = if by_job { (rows, width) } else { (width, rows) };
    Instance::check_dimensions(jobs, machines)
        .map_err(|error| ReadError::at(frame.body[rows - 1].line, error))?;
    check_for_surplus(&frame, time_columns)?;

    let cells = frame.body.iter().flat_map(|row| time_columns.iter().map(|&column| row.cell(column)));
    let spelling = Spelling::learn(cells, grid.separator, notes);
    let mut times = Times::default();
    for row in &frame.body {
        for &column in time_columns {
            let time = match row.cell(column) {
                "" => Err("the time is missing (write 0 if the job skips this machine)".to_owned()),
                cell => spelling.parse(cell),
            };
            let refuse = |cause| ReadError::at(row.line, format!("{}: {cause}", frame.describe(column)));
            time.and_then(|time| times.push(time)).map_err(refuse)?;
        }
    }
    let (instance, decimals) = times.into_instance(rows, by_job).map_err(ReadError::new)?;
    note_totals(&instance, notes);

    let row_names =
        names.iter().flat_map(|&names| frame.body.iter().map(move |row| row.cell(names))).collect();
    let column_names: Vec<_> = time_columns.iter().map(|&column| frame.heading(column)).collect();
    let (jobs, machines) = if by_job { (row_names, column_names) } else { (column_names, row_names) };
    note_order(&machines, notes);
    let labels = Labels { jobs: names_or_none(jobs, ""), machines: names_or_none(machines, "M"), decimals };
    Ok(NamedInstance { labels, ..NamedInstance::new("", instance) })
}

/// Numbers those that lack a name, unless all do.
fn names_or_none(names: Vec<&str>, prefix: &str) -> Vec<String> {
    if names.iter().all(|name| name.is_empty()) {
        return Vec::new();
    }
    let name = |(number, name): (usize, &str)| {
        if name.is_empty() { format!("{prefix}{number}") } else { cells::name(name) }
    };
    (1..).zip(names).map(name).collect()
}

fn has_a_row_for_each_machine(frame: &Frame, columns: &Columns, notes: &mut Notes) -> bool {
    let corner = columns.names.map_or("", |names| frame.heading(names));
    let rows_are = |kind: fn(&str) -> bool| {
        columns.names.is_some_and(|names| frame.body.iter().all(|row| kind(row.cell(names))))
    };
    let columns_are =
        |kind: fn(&str) -> bool| columns.times.iter().all(|&column| kind(frame.heading(column)));
    let speaks_for = heads_machines(corner)
        || rows_are(is_numbered_machine) && !heads_jobs(corner)
        || columns_are(is_numbered_job) && (!heads_jobs(corner) || rows_are(is_numbered_machine));
    let is_transposed = speaks_for && !rows_are(is_numbered_job) && !columns_are(is_numbered_machine);
    if is_transposed {
        notes.add(
            "by its names, the table has a row for each machine; if that is wrong, state the layout `table`",
        );
    }
    is_transposed
}

/// Blames a row that is longer than the header or than most rows, rather than all the others for being short.
fn check_for_surplus(frame: &Frame, time_columns: &[usize]) -> Result<(), ReadError> {
    let reach = |column: usize| frame.body.iter().filter(|row| row.width() > column).count();
    let is_there = |&&column: &&usize| match frame.headings.len() {
        0 => {
            2 * reach(column) > frame.body.len()
                || frame.body[0].width() > column && 2 * reach(column) == frame.body.len()
        }
        width => column < width,
    };
    let expected = time_columns.partition_point(|column| is_there(&column));
    let Some(&surplus) = time_columns.get(expected) else { return Ok(()) };
    let row: &Row = frame.body.iter().find(|row| row.width() > surplus).unwrap_or(&frame.body[0]);
    let measure = if frame.headings.is_empty() { "the other rows have" } else { "the header names" };
    Err(ReadError::at(
        row.line,
        format!(
            "a surplus number in column {}: {measure} only {}",
            surplus + 1,
            counted(expected, "machine")
        ),
    ))
}

/// Sums under a heading that is not known to mean "total" would pass for a job or a machine.
fn note_totals(instance: &Instance, notes: &mut Notes) {
    let ends_in_sum = |times: Vec<Value>| {
        times.split_last().is_some_and(|(&last, rest)| last > 0 && last == rest.iter().sum::<Value>())
    };
    let (jobs, machines) = (instance.jobs(), instance.machines());
    if jobs > 2
        && machines > 1
        && instance.machine_major().all(|times| ends_in_sum(times.map(Value::from).collect()))
    {
        notes.add("the last job's times are the sums of the others': if it is no job, name it `Total`");
    }
    if machines > 2
        && jobs > 1
        && (0..jobs).all(|job| ends_in_sum(instance.times_of(job).iter().copied().map(Value::from).collect()))
    {
        notes.add(
            "the last machine's times are the sums of the others': if it is no machine, head it `Total`",
        );
    }
}

/// The route is the table's order, which surprises where the machines' numbers say otherwise.
fn note_order(machines: &[&str], notes: &mut Notes) {
    let number = |name: &&str| name.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
    if machines.iter().all(|name| is_numbered_machine(name)) && !machines.iter().map(number).is_sorted() {
        notes.add("jobs visit the machines in the table's order, which is not that of their numbers");
    }
}
