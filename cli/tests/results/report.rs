use std::fs;

use crate::{assert_says, small_campaign, support::Lab};

/// The last cell of the last line: the overall figure of the last algorithm.
fn overall(csv: &str) -> f64 {
    csv.trim_end().rsplit(',').next().unwrap().parse().unwrap()
}

#[test]
fn the_report_agrees_with_the_views_and_with_itself_through_a_coordinator() {
    let lab = small_campaign();
    let csv = lab.ok("report small --format csv");
    let mean: f64 = lab.column("SELECT avg(rpd) FROM runs WHERE algorithm = 'bsig'")[0];
    assert!((overall(&csv) - mean).abs() < 5.1e-4, "{mean} is not in\n{csv}");

    let early = lab.ok("report small --format csv --at-t 0.005");
    let from_traces: f64 = lab.column(
        "SELECT avg(100.0 * coalesce(
             (SELECT min(value) FROM traces WHERE run_id = r.run_id AND cpu_ms <= r.limit_ms / 4),
             (SELECT max(value) FROM traces WHERE run_id = r.run_id)) / best_known - 100)
         FROM runs r WHERE algorithm = 'bsig'",
    )[0];
    assert!((overall(&early) - from_traces).abs() < 5.1e-4, "{from_traces} is not in\n{early}");

    lab.write("mine.csv", "instance,best\nta001_2,700\n");
    let line = "report small --format html --reference mine.csv";
    let from_file = lab.ok(line);
    let _coordinator = lab.serve("");
    assert_eq!(lab.ok(&format!("{line} --coordinator flowfleet.db.access")), from_file);
}

#[test]
fn files_take_the_format_of_their_extension() {
    let lab = small_campaign();
    assert_eq!(lab.ok("report small --out paper.tex --plots figures/svg --tests"), "");
    let latex = fs::read_to_string(lab.path("paper.tex")).unwrap();
    assert!(latex.contains(r"\toprule") && latex.contains("Wilcoxon"), "{latex}");
    for name in ["quality-time", "convergence", "box-t0.02", "range-t0.02", "means-t0.02"] {
        assert!(
            fs::read_to_string(lab.path(&format!("figures/svg/{name}.svg"))).unwrap().starts_with("<svg")
        );
    }
}

#[test]
fn bad_requests_exit_with_2_and_change_nothing() {
    let lab = small_campaign();
    lab.write("bad.csv", "instance,best\nta001_2,lots\nta002_2,700\n");
    for (line, cause) in [
        ("report smal", "the database holds small"),
        ("report small --db none.db", "no database none.db"),
        ("report small --format pdf", "not one of text, md, csv"),
        ("report small --reference bad.csv", "bad.csv, line 2"),
        ("report small --reference none.csv", "none.csv: cannot read"),
        ("report small --reference neh", "it has neh2 and bsig"),
        ("report small --at-t 1", "t = 0.02"),
        ("report small --show plots", "--plots"),
        ("report small --out none/report.md", "cannot write none/report.md"),
        ("report small --out flowfleet.db", "is a database"),
    ] {
        assert_eq!(lab.run(line).expect(2).says(cause).stdout, "");
    }
    assert_eq!(lab.count("runs"), 24);
}

#[test]
fn decimal_times_are_reported_in_the_users_units() {
    let lab = Lab::new();
    lab.write("plant.csv", "job,saw,drill\na,0.1,0.2\nb,0.4,0.35\n");
    lab.write("known.csv", "instance,best\nplant,0.9\n");
    lab.write("mine.csv", "instance,best\nplant,0.68\n");
    lab.campaign(
        "plant",
        "instances = 'plant.csv'\nbest_known = 'known.csv'\nalgorithms = 'bsig'\ncpu_ms = 5",
    );
    lab.ok("run plant.toml --slots 1");
    assert_eq!(overall(&lab.ok("report plant --format csv --metric value")), 0.85);
    assert_eq!(overall(&lab.ok("report plant --format csv --metric value --at-t 4")), 0.85);
    assert_eq!(overall(&lab.ok("report plant --format csv --reference mine.csv")), 25.0);
    assert_says(&lab.ok("report plant --format csv --show below"), "below,plant,0.90,0.85,-5.556,bsig");
}
