use flowfleet_flowshop::{Instance, Labels, Schedule, uniform};
use flowfleet_report::{Format, Plot, gantt, render};
use roxmltree::{Document, Node};

use crate::{
    assert_says,
    fixture::{Experiment, Method},
    options, stored,
};

fn plots() -> Vec<Plot> {
    let methods = vec![Method::constructive("neh"), Method::search("ig")];
    let database =
        stored(&Experiment { limits: vec![0.1, 1.0, 10.0], ..Experiment::new(8, methods) }, |task| {
            Some(task.t.map_or(1050, |t| 1020 - 10 * t.log10() as i64 + [-3, 3][task.instance % 2]))
        });
    render(&database, "test", &options(Format::Text, |options| options.plots = true)).unwrap().plots
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The value at `place` on the axis that has the ticks `low` and `high`, which lie along `coordinate`.
fn read_off(
    svg: &Document,
    coordinate: &str,
    [low, high]: [&str; 2],
    place: f64,
    scale: fn(f64) -> f64,
) -> f64 {
    let anchor = if coordinate == "x" { "middle" } else { "end" };
    let tick = |label| {
        let is_tick =
            |node: &Node| node.text() == Some(label) && node.attribute("text-anchor") == Some(anchor);
        (number(svg.descendants().find(is_tick).unwrap(), coordinate), scale(label.parse().unwrap()))
    };
    let ((from, least), (to, most)) = (tick(low), tick(high));
    least + (place - from) / (to - from) * (most - least)
}

/// The points of the second series' last line.
fn curve(svg: &Document) -> Vec<(f64, f64)> {
    let is_own = |node: &Node| {
        node.has_tag_name("polyline") && node.parent().unwrap().attribute("class") == Some("series1")
    };
    let points = svg.descendants().rfind(is_own).unwrap().attribute("points").unwrap().split(' ');
    points
        .map(|point| point.split_once(',').unwrap())
        .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
        .collect()
}

#[test]
fn each_limit_has_its_plots() {
    let names: Vec<String> = plots().into_iter().map(|plot| plot.name).collect();
    assert_eq!(names[..5], ["quality-time", "convergence", "means-t0.1", "means-t1", "means-t10"]);
    assert_eq!(names.len(), 11);
}

#[test]
fn quality_stands_over_logarithmic_time() {
    let plots = plots();
    let svg = Document::parse(&plots[0].svg).unwrap();
    let read = |(x, y)| {
        let ms = 10f64.powf(read_off(&svg, "x", ["1", "1000"], x, f64::log10));
        (format!("{ms:.1e}"), format!("{:.1}", read_off(&svg, "y", ["1", "5"], y, |value| value)))
    };
    let (times, rpds): (Vec<_>, Vec<_>) = curve(&svg).into_iter().map(read).unzip();
    assert_eq!((times.join(" "), rpds.join(" ")), ("7.5e1 7.5e2 7.5e3".to_owned(), "3.0 2.0 1.0".to_owned()));
}

#[test]
fn convergence_runs_from_the_first_schedule_to_the_result() {
    let plots = plots();
    let svg = Document::parse(&plots[1].svg).unwrap();
    let rpd = |point: &(f64, f64)| format!("{:.1}", read_off(&svg, "y", ["1", "5"], point.1, |value| value));
    let mut rpds: Vec<String> = curve(&svg).iter().map(rpd).collect();
    rpds.dedup();
    assert_eq!(rpds, ["1.3", "1.2", "1.1", "1.0"]);
}

#[test]
fn a_gantt_chart_has_the_users_names_and_units() {
    let instance = Instance::from_rows(&[[150, 250], [100, 0], [50, 75]]).unwrap().with_factories(3).unwrap();
    let mut labels = Labels::default();
    labels.jobs = ["<script>", "Nuts & bolts", "C"].map(String::from).to_vec();
    (labels.machines, labels.decimals) = (vec!["Saw".to_owned(), "\"Drill\"".to_owned()], 2);
    let svg = gantt(&instance, &Schedule::new(vec![vec![1, 0], vec![], vec![2]]), &labels, "a < b").unwrap();
    assert_says(&svg, "Factory 3, ends at 1.25");
    assert_says(&svg, "makespan 5<");

    let svg = Document::parse(&svg).unwrap();
    let time = |x| read_off(&svg, "x", ["1", "5"], x, |value| value);
    let bar = |tip: Node| {
        let (x, width) = (number(tip.parent().unwrap(), "x"), number(tip.parent().unwrap(), "width"));
        format!("{} is drawn {:.1} to {:.1}", tip.text().unwrap(), time(x).abs(), time(x + width))
    };
    let bars: Vec<String> = svg.descendants().filter(|node| node.has_tag_name("title")).map(bar).collect();
    let expected = [
        "Job Nuts & bolts on Saw: 0 to 1 is drawn 0.0 to 1.0",
        "Job <script> on Saw: 1 to 2.5 is drawn 1.0 to 2.5",
        "Job <script> on \"Drill\": 2.5 to 5 is drawn 2.5 to 5.0",
        "Job C on Saw: 0 to 0.5 is drawn 0.0 to 0.5",
        "Job C on \"Drill\": 0.5 to 1.25 is drawn 0.5 to 1.2",
    ];
    assert_eq!(bars, expected);
}

#[test]
fn gantt_charts_cope_with_extremes() {
    let draw = |instance: &Instance| {
        gantt(instance, &Schedule::new(vec![(0..instance.jobs()).collect()]), &Labels::default(), "").unwrap()
    };
    let (large, idle) =
        (draw(&uniform(8000, 60, 1..=99, 1).unwrap()), draw(&Instance::from_rows(&[[0]]).unwrap()));
    assert!(large.len() < 1_000_000);
    assert!(!idle.contains("NaN") && Document::parse(&idle).is_ok() && Document::parse(&large).is_ok());
    let incomplete =
        gantt(&Instance::from_rows(&[[1]]).unwrap(), &Schedule::default(), &Labels::default(), "");
    assert!(incomplete.is_err());
}
