use flowfleet_report::{Format, mixtures, render};

use crate::{
    assert_says,
    fixture::{Experiment, Method, recount},
    options, overall, report, stored,
    tables::neh_and_ig,
};

#[test]
fn an_unfinished_campaign_is_compared_on_what_all_have_finished() {
    let methods = vec![Method::constructive("neh"), Method::search("a"), Method::search("b")];
    let database = stored(&Experiment { seeds: 2, ..Experiment::new(4, methods) }, |task| {
        match (task.instance, task.method, task.seed) {
            (0, 2, Some(2)) | (1, 0, _) | (2, 1, Some(1)) | (2, 2, Some(2)) => None,
            (0, _, None | Some(1)) => Some(1010),
            (3, ..) => Some(1030),
            _ => Some(5000),
        }
    });
    assert_eq!(overall(&database, |_| {}), "2,2.000,2.000,2.000");
    for &format in Format::ALL {
        let output = render(&database, "test", &options(format, |_| {})).unwrap();
        assert_says(&output.warnings[0], "unfinished, with 16 of 20 tasks done. It is compared only on");
        assert_eq!(output.text.contains("unfinished"), format != Format::Csv);
    }
}

#[test]
fn an_algorithm_without_results_does_not_hide_the_others() {
    let experiment = Experiment::new(2, vec![Method::search("a"), Method::search("broken")]);
    let database = stored(&experiment, |task| (task.method == 0).then_some(1010));
    assert_eq!(overall(&database, |_| {}), "2,1.000");
    assert_says(&report(&database, Format::Text, |_| {}), "Left out, for want of any result: broken.");

    let empty = stored(&experiment, |_| None);
    for &format in Format::ALL {
        let output = render(&empty, "test", &options(format, |options| options.plots = true)).unwrap();
        assert_says(&(output.text + &output.notes.concat()), "There is nothing to compare");
    }
}

#[test]
fn every_mixture_is_named() {
    for (change, warning) in [
        (
            "UPDATE run SET worker_id = 2 WHERE run_id = 2",
            "Mixed hardware: Quick CPU (19 runs) and Slow CPU (1 run).",
        ),
        ("UPDATE worker SET mixed_cores = 1", "Mixed hardware: fast and slow cores in the CPU of node1."),
        (
            "UPDATE run SET kernel = 'scalar' WHERE run_id = 2",
            "Mixed kernels: avx2 (19 runs) and scalar (1 run).",
        ),
        ("UPDATE run SET revision = 2 WHERE run_id = 2", "Mixed revisions of ig: 1 (15 runs) and 2 (1 run)."),
    ] {
        let database = neh_and_ig();
        assert!(!report(&database, Format::Text, |_| {}).contains("Warning"));
        database.execute(change, []).unwrap();
        recount(&database);
        assert_says(&report(&database, Format::Text, |_| {}), warning);
        assert_eq!(mixtures(&database, "test").unwrap().len(), 1);
    }
}

#[test]
fn algorithms_may_differ_in_revision_and_an_external_one_has_no_kernel() {
    let database = neh_and_ig();
    let change = "UPDATE run SET revision = 'ab12', kernel = '' WHERE task_id IN (SELECT task_id FROM tasks WHERE label = 'ig')";
    database.execute(change, []).unwrap();
    recount(&database);
    assert_eq!(mixtures(&database, "test").unwrap(), [""; 0]);
}

#[test]
fn overruns_are_flagged() {
    let database = neh_and_ig();
    database.execute("UPDATE run SET cpu_ms = cpu_ms + 50 WHERE run_id <= 3", []).unwrap();
    assert_says(&report(&database, Format::Text, |_| {}), "Overrun: 2 runs of ig passed the CPU limit");
}

#[test]
fn a_reconstruction_is_marked_in_every_format() {
    let methods = vec![
        Method { fidelity: "reconstruction", ..Method::search("ts") },
        Method { fidelity: "secondary", ..Method::search("mig") },
    ];
    let database = stored(&Experiment::new(2, methods), |_| Some(1000));
    for &format in Format::ALL {
        let output = render(&database, "test", &options(format, |options| options.plots = true)).unwrap();
        let mark =
            if format == Format::Json { r#""fidelity": "reconstruction""# } else { "ts (reconstruction)" };
        assert_says(&output.text, mark);
        assert_says(&(output.text + &output.notes.concat()), "mig (from secondary sources)");
        assert!(output.plots.iter().all(|plot| plot.svg.contains("ts (reconstruction)")));
    }
}
