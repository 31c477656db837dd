//! Benchmark files: one or more blocks, each a line of sizes and a matrix, among captions and other sections.

mod block;
mod header;
mod lines;
mod matrix;

use header::Header;
use lines::{Line, Lines, Stated};

use crate::{
    Layout, NamedInstance, Objective, ReadError,
    cells::words,
    limits, lower_bound,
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

impl Refusal {
    fn unlike(error: ReadError) -> Self {
        Self { error, likeness: Likeness::None }
    }

    fn certain(error: ReadError) -> Self {
        Self { error, likeness: Likeness::Certain }
    }
}

/// How the captions of sections that hold no processing times begin.
const SECTIONS: &[&str] = &[
    "due",
    "deadline",
    "release",
    "ready",
    "weight",
    "priorit",
    "setup",
    "ssd",
    "solution",
    "sequence",
    "permutation",
    "schedule",
    "optim",
    "best",
    "bound",
    "makespan",
];

/// What the text since the last matrix says about the next numbers.
#[derive(Clone, Copy, Default)]
struct Captions<'a> {
    last: Option<Line<'a>>,
    name: Option<&'a str>,
    stated: Stated,
}

impl<'a> Captions<'a> {
    fn read(lines: &mut Lines<'a>) -> Self {
        let mut captions = Self::default();
        while let Some(line) =
            lines.next_if(|line| !(line.is_numbers() || captions.state_sizes() && line.is_row()))
        {
            captions.last = Some(line);
            captions.name = line.instance_name().or(captions.name);
            captions.stated.take_from(line);
        }
        captions
    }

    fn state_sizes(&self) -> bool {
        self.stated.jobs.is_some() && self.stated.machines.is_some()
    }

    fn mention(&self, start: &str) -> bool {
        self.last.is_some_and(|line| words(line.text).iter().any(|word| word.starts_with(start)))
    }

    fn announce_an_instance(&self) -> bool {
        self.name.is_some() || self.state_sizes() || self.mention("number") && self.mention("jobs")
    }
}

/// The instances in `text`. Those without a name of their own have an empty one.
pub(super) fn read(
    text: &str,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<Vec<NamedInstance>, Refusal> {
    let mut lines = Lines::new(text);
    let captions = Captions::read(&mut lines);
    let (first, mut row_width) = instance(captions, &mut lines, layout, notes)?;
    let mut instances = vec![first];
    // A fault further on is no surer a sign of a benchmark file than the first block was.
    let is_rectangular =
        Lines::new(text).find(|line| line.is_numbers()).is_some_and(|line| line.width() == row_width);
    let likeness =
        if is_rectangular && !captions.state_sizes() { Likeness::Possible } else { Likeness::Certain };
    loop {
        let captions = Captions::read(&mut lines);
        let Some(next) = lines.peek() else {
            return match captions.last {
                Some(last)
                    if captions.name.is_some()
                        || captions.mention("seed") && captions.announce_an_instance() =>
                {
                    Err(Refusal::certain(ReadError::at(
                        last.number,
                        "the file is cut off: an instance is announced, but none follows",
                    )))
                }
                Some(last) if last.is_row() && last.width() == row_width => {
                    Err(Refusal { error: surplus(last), likeness })
                }
                _ => Ok(instances),
            };
        };
        let is_section =
            !captions.announce_an_instance() && SECTIONS.iter().any(|start| captions.mention(start));
        let (mut ahead, mut said) = (lines.clone(), Notes::default());
        match (!is_section).then(|| instance(captions, &mut ahead, layout, &mut said)) {
            Some(Ok(_)) if instances.len() == limits::INSTANCES => {
                let cause = format!("the file holds more than the limit of {} instances", limits::INSTANCES);
                return Err(Refusal::certain(ReadError::at(next.number, cause)));
            }
            Some(Ok((named, width))) => {
                instances.push(named);
                notes.append(said);
                (lines, row_width) = (ahead, width);
            }
            Some(Err(refusal))
                if refusal.likeness == Likeness::Certain || captions.announce_an_instance() =>
            {
                return Err(Refusal { likeness, ..refusal });
            }
            _ => {
                if let Some(caption) = captions.last.filter(|caption| !caption.is_row_caption()) {
                    notes.add(format!("the section {} is not used", quoted(caption.text)));
                    while lines.next_row().is_some() {}
                } else if next.width() != row_width
                    && instances.last().is_some_and(|last| are_bounds(next, last))
                {
                    notes.add("the numbers after the matrix were read as bounds, and are not used");
                    // A lower bound may follow on a line of its own.
                    lines.next();
                    lines.next_if(|line| next.width() == 1 && line.width() == 1 && line.is_numbers());
                } else {
                    return Err(Refusal { error: surplus(next), likeness });
                }
            }
        }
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
        let mut said = Notes::default();
        let (mut named, width) =
            block::read(header.map_err(Refusal::unlike)?, captions.stated, &mut ahead, layout, &mut said)?;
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
