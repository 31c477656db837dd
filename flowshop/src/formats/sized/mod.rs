//! Benchmark files: one or more blocks, each a line of sizes and a matrix, among captions and other sections.

mod block;
mod captions;
mod header;
mod lines;
mod matrix;

use captions::Captions;
use header::Header;
use lines::{Line, Lines};

use crate::{
    Layout, NamedInstance, Objective, ReadError, limits, lower_bound,
    notes::{Notes, quoted},
    number::Spelling,
};

/// How much a refused text still looked like a benchmark file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    /// No row has a width that the sizes call for.
    None,
    /// Some do, but the line of sizes is as wide as they are, and might be a row itself.
    Possible,
    Certain,
}

#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) error: ReadError,
    pub(super) likeness: Likeness,
}

/// The instances in `text`. Those without a name of their own have an empty one.
pub(super) fn read(
    text: &str,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, Refusal> {
    let mut lines = Lines::new(text);
    let captions = Captions::read(&mut lines);
    let first_width = lines.peek().map(Line::width);
    let first = instance(captions, &mut lines, layout, notes)?;
    // A fault further on is no surer a sign of a benchmark file than the first block was.
    let is_rectangular = first_width == Some(first.1) && !captions.state_sizes();
    let likeness = if is_rectangular { Likeness::Possible } else { Likeness::Certain };
    read_on(first, lines, layout, notes).map_err(|error| Refusal { error, likeness })
}

/// Reads what follows the first block, whose rows are `row_width` wide: more blocks, sections and bounds.
fn read_on(
    (first, mut row_width): (NamedInstance, usize),
    mut lines: Lines,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, ReadError> {
    let mut instances = vec![first];
    loop {
        let captions = Captions::read(&mut lines);
        let Some(next) = lines.peek() else {
            return check_end(captions, row_width).map(|()| instances);
        };
        let is_section = captions.announce_a_section();
        let (mut ahead, mut said) = (lines.clone(), Notes::default());
        match instance(captions, &mut ahead, layout, &mut said) {
            // A column or two of due dates can pass for a tiny instance.
            Ok((named, width)) if !is_section || width > 2 => {
                if instances.len() == limits::INSTANCES {
                    let cause =
                        format!("the file holds more than the limit of {} instances", limits::INSTANCES);
                    return Err(ReadError::at(next.number, cause));
                }
                instances.push(named);
                notes.append(said);
                (lines, row_width) = (ahead, width);
            }
            Err(Refusal { error, .. }) if captions.announce_an_instance() => return Err(error),
            Err(Refusal { error, likeness: Likeness::Certain }) if !is_section => return Err(error),
            _ => match captions.last.filter(|caption| !caption.is_row_caption()) {
                Some(caption) => {
                    notes.add(format!("the section {} is not used", quoted(caption.text)));
                    while lines.next_row().is_some() {}
                }
                None if next.width() != row_width && are_bounds(next, &instances[instances.len() - 1]) => {
                    notes.add("the numbers after the matrix were read as bounds, and are not used");
                    // A lower bound may follow on a line of its own.
                    lines.next();
                    lines.next_if(|line| next.width() == 1 && line.width() == 1 && line.is_numbers());
                }
                None => return Err(surplus(next)),
            },
        }
    }
}

fn check_end(captions: Captions, row_width: usize) -> Result<(), ReadError> {
    match captions.last {
        Some(last)
            if captions.name.is_some() || captions.mention("seed") && captions.announce_an_instance() =>
        {
            Err(ReadError::at(last.number, "the file is cut off: an instance is announced, but none follows"))
        }
        Some(last) if last.is_row() && last.width() == row_width => Err(surplus(last)),
        _ => Ok(()),
    }
}

fn surplus(line: Line) -> ReadError {
    ReadError::at(
        line.number,
        format!("surplus numbers: the matrix that the header announces ends before {}", quoted(line.text)),
    )
}

/// Whether `line` could be an upper bound, perhaps beside a lower one.
fn are_bounds(line: Line, named: &NamedInstance) -> bool {
    let scaled = |token| Spelling::Ungrouped.parse(token).ok()?.scaled(named.labels.decimals);
    let all = named.instance.times().iter().copied().map(u64::from).sum();
    let makespans = lower_bound(&named.instance, Objective::Makespan)..=all;
    line.width() <= 2 && line.tokens().filter_map(scaled).any(|figure| makespans.contains(&figure))
}

/// Reads the block at `lines`, with the sizes that its captions state or else with a line of sizes.
fn instance<'a>(
    captions: Captions<'a>,
    lines: &mut Lines<'a>,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<(NamedInstance, usize), Refusal> {
    let start = lines.clone();
    let mut attempt = |header: Result<Header<'a>, ReadError>, mut ahead: Lines<'a>| {
        let header = header.map_err(|error| Refusal { error, likeness: Likeness::None })?;
        let mut said = Notes::default();
        let (mut named, width) = block::read(header, captions.stated, &mut ahead, layout, &mut said)?;
        named.name = captions.name.unwrap_or_default().to_owned();
        notes.append(said);
        *lines = ahead;
        Ok((named, width))
    };
    let from_captions = Header::from_captions(captions.stated);
    let mut ahead = start.clone();
    let from_numbers = match ahead.next() {
        Some(first) => Header::read(first, captions.last, &mut ahead),
        None => Err(ReadError::new("found no rows of numbers: this is no instance file")),
    };
    match (from_captions, from_numbers) {
        (Some(Ok(stated)), Ok(header))
            if (stated.jobs, stated.machines) == (header.jobs, header.machines) =>
        {
            attempt(Ok(header), ahead)
        }
        (Some(stated), _) => attempt(stated, start),
        (None, header) => attempt(header, ahead),
    }
}

/// Whether the first numbers in `text` stand alone on a line that is too short or too long to be a job's.
pub(super) fn begins_with_sizes(text: &str) -> bool {
    let mut rows = Lines::new(text).filter(|line| line.is_row());
    let Some(first) = rows.next() else { return false };
    first.is_numbers()
        && rows.next().is_none_or(|second| second.width() != first.width() || first.width() <= 2)
}
