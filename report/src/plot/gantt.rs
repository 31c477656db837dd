//! The Gantt chart of a schedule.

use std::collections::BTreeMap;

use flowfleet_flowshop::{Instance, Labels, Operation, Schedule, ScheduleError, Value, operations};

use super::{
    axis::{Axis, BOTTOM_MARGIN, Frame},
    svg::{Anchor, FONT, Ink, Svg, TITLE_HEIGHT, shortened, text_width},
};
use crate::formats::html::Escaped;

const WIDTH: f64 = 1200.0;
const HEADING_HEIGHT: f64 = 26.0;
/// Beyond this, bars are thinner than pixels and the file too large for a browser.
const MOST_BARS: usize = 20_000;

/// Light enough for dark names, on a light or a dark page.
const JOB_COLOURS: [&str; 12] = [
    "#8ec1ee", "#f7b883", "#93d5b0", "#f0a3b5", "#bfb0ee", "#eedc85", "#86d6dc", "#d6b394", "#e3aede",
    "#c0dc8c", "#a9b8d6", "#f5a08f",
];

/// Draws `schedule` as SVG: a row for each machine of each factory, in the names and units of `labels`.
///
/// Beyond 20,000 operations it shows when each machine is busy, but not with which job.
///
/// ```
/// use flowfleet_flowshop::{Instance, Labels, Schedule};
///
/// let instance = Instance::from_rows(&[[3, 2], [1, 4]])?;
/// let svg = flowfleet_report::gantt(&instance, &Schedule::new(vec![vec![1, 0]]), &Labels::default(), "Monday")?;
/// assert!(svg.contains("Job 1 on M2: 5 to 7"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn gantt(
    instance: &Instance,
    schedule: &Schedule,
    labels: &Labels,
    title: &str,
) -> Result<String, ScheduleError> {
    let operations = operations(instance, schedule)?;
    let factories: Vec<&[Operation]> = operations.chunk_by(|a, b| a.factory == b.factory).collect();
    let makespan = operations.iter().map(|operation| operation.end).max().unwrap_or_default();
    let machines: Vec<String> =
        (0..instance.machines()).map(|machine| shortened(&labels.machine(machine))).collect();

    let row_height = (720.0 / (factories.len() * machines.len()) as f64).clamp(14.0, 28.0);
    let heading_height = if instance.factories() > 1 { HEADING_HEIGHT } else { 0.0 };
    let factory_height = heading_height + row_height * machines.len() as f64 + 6.0;
    let left = 20.0 + machines.iter().map(|name| text_width(name, FONT)).fold(0.0, f64::max);
    let top = TITLE_HEIGHT + 10.0;
    let frame =
        Frame { left, right: WIDTH - 24.0, top, bottom: top + factory_height * factories.len() as f64 };
    let axis = Axis::between(0.0, labels.to_units(makespan.max(1)) * 1.01);
    let chart = Chart { frame, axis, labels, row_height };

    let mut svg = Svg::new(WIDTH, chart.frame.bottom + BOTTOM_MARGIN, title);
    chart.frame.draw_x_axis(&mut svg, &chart.axis, "time");
    // Colours go by position, so that neighbours always differ.
    let mut colours = JOB_COLOURS.into_iter().cycle();
    for (place, own) in factories.iter().enumerate() {
        let first_row = top + factory_height * place as f64 + heading_height;
        if let Some(last) = own.last().filter(|_| heading_height > 0.0) {
            let heading = format!("Factory {}, ends at {}", last.factory + 1, labels.format(last.end));
            svg.text((left + 6.0, first_row - 11.0), Anchor::Start, &heading);
        }
        svg.with(Ink::Soft, |svg| {
            for (machine, name) in machines.iter().enumerate() {
                svg.text((left - 8.0, first_row + row_height * (machine as f64 + 0.5)), Anchor::End, name);
            }
        });
        if operations.len() <= MOST_BARS {
            chart.bars(&mut svg, own, first_row, &mut colours);
        } else {
            chart.busy_stretches(&mut svg, own, first_row);
        }
    }
    let end = chart.x(makespan);
    svg.dashed(&[(end, top - 4.0), (end, chart.frame.bottom)], 1.2);
    svg.text(
        (end.max(left + 120.0), top - 12.0),
        Anchor::End,
        &format!("makespan {}", labels.format(makespan)),
    );
    Ok(svg.finish())
}

struct Chart<'a> {
    frame: Frame,
    axis: Axis,
    labels: &'a Labels,
    row_height: f64,
}

impl Chart<'_> {
    fn x(&self, time: Value) -> f64 {
        self.frame.x(&self.axis, self.labels.to_units(time))
    }

    /// One factory's operations.
    fn bars(
        &self,
        svg: &mut Svg,
        operations: &[Operation],
        first_row: f64,
        colours: impl Iterator<Item = &'static str>,
    ) {
        let (labels, height) = (self.labels, self.row_height - 2.0);
        let size = (height - 2.0).min(12.0);
        for (own, colour) in operations.chunk_by(|a, b| a.job == b.job).zip(colours) {
            let name = labels.job(own[0].job);
            svg.element(format_args!(
                r#"<g class="job" fill="{colour}" font-size="{size:.1}" text-anchor="middle">"#
            ));
            for operation in own.iter().filter(|operation| operation.end > operation.start) {
                let (x, y) =
                    (self.x(operation.start), first_row + self.row_height * operation.machine as f64 + 1.0);
                let span = self.x(operation.end) - x;
                let width = if span > 3.0 { span - 0.8 } else { span };
                let machine = labels.machine(operation.machine);
                let (start, end) = (labels.format(operation.start), labels.format(operation.end));
                let tip = format!("Job {name} on {machine}: {start} to {end}");
                svg.element(format_args!(
                    r#"<rect x="{x:.2}" y="{y:.1}" width="{width:.2}" height="{height:.1}" rx="2"><title>{}</title></rect>"#,
                    Escaped(&tip)
                ));
                if let Some(name) = fitting(&name, width - 1.0, size) {
                    svg.element(format_args!(
                        r##"<text x="{:.1}" y="{:.1}" dy="0.35em" fill="#1c2330" pointer-events="none">{}</text>"##,
                        x + width / 2.0,
                        y + height / 2.0,
                        Escaped(&name)
                    ));
                }
            }
            svg.element(format_args!("</g>"));
        }
    }

    fn busy_stretches(&self, svg: &mut Svg, operations: &[Operation], first_row: f64) {
        let mut machines: BTreeMap<usize, Vec<(f64, f64)>> = BTreeMap::new();
        for operation in operations {
            let (stretches, (start, end)) = (
                machines.entry(operation.machine).or_default(),
                (self.x(operation.start), self.x(operation.end)),
            );
            match stretches.last_mut() {
                Some(last) if start - last.1 < 0.5 => last.1 = end,
                _ => stretches.push((start, end)),
            }
        }
        for (machine, stretches) in machines {
            let y = first_row + self.row_height * (machine as f64 + 0.5);
            let path: String =
                stretches.iter().map(|(start, end)| format!("M{start:.1} {y:.1}H{end:.1}")).collect();
            let (colour, width) = (JOB_COLOURS[0], self.row_height - 2.0);
            svg.element(format_args!(r#"<path d="{path}" stroke="{colour}" stroke-width="{width:.1}"/>"#));
        }
    }
}

/// `name`, or as much of a long one as fits in `width`. A cut number would read as another job.
fn fitting(name: &str, width: f64, size: f64) -> Option<String> {
    if text_width(name, size) <= width {
        return Some(name.to_owned());
    }
    let cuts = name.char_indices().skip(3).map(|(end, _)| format!("{}…", &name[..end]));
    cuts.take_while(|cut| text_width(cut, size) + size / 2.0 <= width)
        .last()
        .filter(|_| name.parse::<u64>().is_err())
}
