//! One instance: every reading of the rows after its header is tried, and the one that fits is taken.

use std::cmp::Reverse;

use super::{
    Likeness, Refusal,
    header::{Extra, Header},
    lines::{Lines, Stated},
    matrix::Shape,
};
use crate::{Layout, NamedInstance, ReadError, notes::Notes};

/// Lines for factories, a seed and two bounds.
const MOST_EXTRAS: usize = 4;
/// Numbers on one such line.
const WIDEST_EXTRA: usize = 3;

/// One way to take the lines after a header.
struct Reading<'a> {
    shape: Shape,
    extras: Vec<Extra<'a>>,
    stated: Stated,
    rows: Lines<'a>,
    /// How many numbers stand where this reading expects them.
    right: usize,
    fits: bool,
    /// How far the first row's width is from the expected one, which picks the error if no row fits.
    miss: usize,
}

/// Reads the matrix after `header`, and leaves `lines` behind it. Also gives the width of its rows.
pub(super) fn read<'a>(
    header: Header<'a>,
    stated: Stated,
    lines: &mut Lines<'a>,
    layout: Option<Layout>,
    notes: &mut Notes,
) -> Result<(NamedInstance, usize), Refusal> {
    let readings = readings(header, stated, lines.clone(), layout);
    // The first of equals wins, and they come in order of convention.
    let best = readings.iter().min_by_key(|reading| {
        let Reading { shape, fits, right, miss, .. } = **reading;
        (!fits, shape.wrap.is_some(), Reverse(right), if right == 0 { miss } else { 0 })
    });
    let best = best.expect("there is a reading for each layout");
    let Reading { shape, .. } = *best;
    let likeness = match best.right {
        0 => Likeness::None,
        _ if shape.line_width() == header.width => Likeness::Possible,
        _ => Likeness::Certain,
    };
    let refusal = |error| Refusal { error, likeness };

    *lines = best.rows.clone();
    let (instance, decimals) = shape.read(lines, header.line, notes).map_err(refusal)?;
    let factories = header.factories(&best.extras, (&instance, decimals), notes).map_err(refusal)?;
    let mut named = NamedInstance::new("", instance);
    named.labels.decimals = decimals;
    if let Some((count, line)) = best.stated.factories.or(factories) {
        named.instance =
            named.instance.with_factories(count).map_err(|error| refusal(ReadError::at(line, error)))?;
        named.states_factories = true;
    }
    if layout.is_none() {
        note_doubt(header, shape, &readings, notes);
    }
    Ok((named, shape.line_width()))
}

fn readings<'a>(
    header: Header<'a>,
    mut stated: Stated,
    mut rows: Lines<'a>,
    layout: Option<Layout>,
) -> Vec<Reading<'a>> {
    let Header { jobs, machines, convention, .. } = header;
    let usual = [Layout::Pairs, convention, transposed(convention)];
    let mut readings = Vec::new();
    let mut extras: Vec<Extra> = Vec::new();
    loop {
        let mut caption = None;
        while let Some(line) = rows.next_if(|line| !line.is_row()) {
            stated.take_from(line);
            caption = Some(line);
        }
        let first = rows.peek();
        let width = first.map_or(0, |line| line.width());
        let shape = |layout, wrap| Shape { layout, jobs, machines, wrap };
        // Half a file of pairs can have the shape of a whole one without them, so the content decides.
        let has_pairs = width == 2 * machines && shape(Layout::Pairs, None).holds_pairs(rows.clone());
        let layouts = match &layout {
            Some(layout) => std::slice::from_ref(layout),
            None if has_pairs => &usual[..1],
            None if width == jobs && jobs == 2 * machines && machines > 1 => &usual[1..],
            None => &usual,
        };
        let may_wrap = width > 0 && layouts.iter().all(|&layout| shape(layout, None).row_width() != width);
        for &layout in layouts {
            let wraps = may_wrap && width < shape(layout, None).row_width();
            for shape in
                [Some(shape(layout, None)), wraps.then(|| shape(layout, Some(width)))].into_iter().flatten()
            {
                // A line as wide as the rows is one of them, or else a surplus row could pass for bounds.
                if extras.iter().all(|extra| extra.line.width() != shape.line_width()) {
                    let (right, fits) = shape.fit(rows.clone());
                    if fits || shape.wrap.is_none() {
                        readings.push(Reading {
                            shape,
                            extras: extras.clone(),
                            stated,
                            rows: rows.clone(),
                            right,
                            fits,
                            miss: width.abs_diff(shape.line_width()),
                        });
                    }
                }
            }
        }
        match first {
            Some(line) if width <= WIDEST_EXTRA && extras.len() < MOST_EXTRAS && line.is_numbers() => {
                extras.push(Extra { line, caption });
                rows.next();
            }
            _ => return readings,
        }
    }
}

fn transposed(layout: Layout) -> Layout {
    if layout == Layout::JobMajor { Layout::MachineMajor } else { Layout::JobMajor }
}

fn note_doubt(header: Header, taken: Shape, readings: &[Reading], notes: &mut Notes) {
    let other = transposed(taken.layout);
    let row = if taken.layout == Layout::JobMajor { "job" } else { "machine" };
    let both_fit = readings.iter().any(|reading| reading.fits && reading.shape.layout == other);
    if taken.layout == Layout::Pairs || header.jobs == 1 || header.machines == 1 {
        return;
    }
    if both_fit {
        let why = if taken.wrap.is_some() { "the rows are wrapped" } else { "the matrix is square" };
        notes.add(format!(
            "{why}: it was read with a row for each {row} ({}), as is usual after such a header; if that is wrong, state the layout `{other}`",
            taken.layout
        ));
    } else if taken.wrap.is_some() {
        notes.add(format!("the rows are wrapped, and were read as a row for each {row}"));
    } else if taken.layout != header.convention && header.width > 1 && header.jobs < header.machines {
        notes.add(format!(
            "read as {} jobs on {} machines, since a header gives the jobs first",
            header.jobs, header.machines
        ));
    }
}
