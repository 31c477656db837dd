use flowfleet_shared::campaign::{Campaign, Contender, Grace, Requirements};
use flowfleet_solver::{Kernel, Limit};

use crate::parse;

const FULL: &str = r#"name = "Ünïcode's <b>"
instances = ["ta001..ta002"]  # a comment
factories = [2, 3]
objective = "Makespan"
seeds = 5
t = [0.5, 1, 2, 1.0]
kernel = "scalar"
cpu_model = "epyc"
worker_label = "quiet"
grace_ms = 10
algorithms = [
  "neh2",
  "bsig:d=4,temperature=0.3",
  { name = "bsig", d = [4, 5], temperature = 0.3 },
  { name = "external:mine", mode = ["fast", 2.0] },
]
"#;

fn labels(campaign: &Campaign) -> Vec<String> {
    campaign.methods.iter().map(Contender::to_string).collect()
}

#[test]
fn every_key_is_read_and_repeats_are_dropped() {
    let campaign = parse(FULL).unwrap();
    assert_eq!(campaign.name, "Ünïcode's <b>");
    let expected = [
        "neh2",
        "bsig:d=4,temperature=0.3",
        "bsig:temperature=0.3",
        "external:mine:mode=fast",
        "external:mine:mode=2",
    ];
    assert_eq!(labels(&campaign), expected);
    assert_eq!(campaign.seeds, [1, 2, 3, 4, 5]);
    assert_eq!(campaign.limits.iter().map(|limit| limit.t().unwrap()).collect::<Vec<_>>(), [0.5, 1.0, 2.0]);
    assert_eq!(campaign.kernel, Some(Kernel::Scalar));
    assert_eq!(campaign.grace, Grace { percent: 2.0, ms: 10.0 });
    assert_eq!(campaign.requires, Requirements::new(Some("epyc".into()), Some("quiet".into())));
    assert!(campaign.requires.met_by("AMD EPYC 9554", &["quiet".into()]));
    assert!(!campaign.requires.met_by("AMD EPYC 9554", &[]));
    assert!(!campaign.requires.met_by("Xeon", &["quiet".into()]));
}

#[test]
fn count_and_cost_agree_with_the_listed_tasks() {
    let campaign = parse(FULL).unwrap();
    assert_eq!(campaign.task_count(), 4 * (1 + 4 * 5 * 3));
    assert_eq!(campaign.tasks().count() as u64, campaign.task_count());
    let listed: f64 = campaign.tasks().map(|task| task.cost_ms()).sum();
    assert!((listed - campaign.cost_ms()).abs() < 1e-6);
    assert_eq!(listed.floor(), 2.0 * (200.0 + 300.0) * 3.5 * 5.0 * 4.0);

    let clockless: Vec<_> = campaign.tasks().filter(|task| task.contender.name() == "neh2").collect();
    assert_eq!(clockless.len(), 4);
    assert!(clockless.iter().all(|task| (task.seed, task.t(), task.limit()) == (None, None, Limit::None)));
}

#[test]
fn each_kind_of_limit_comes_to_its_own_amount() {
    for (line, limit) in [
        ("t = 0.07", Limit::CpuMs(21.0)),
        ("t_nm = 30", Limit::CpuMs(3000.0)),
        ("cpu_ms = 2.5", Limit::CpuMs(2.5)),
        ("iterations = 1e3", Limit::Iterations(1000)),
    ] {
        let text = format!("name = 'c'\ninstances = 'ta001_3'\nalgorithms = 'bsig'\nseeds = [7]\n{line}");
        let campaign = parse(&text).unwrap();
        assert_eq!(
            campaign.tasks().map(|task| (task.seed, task.limit())).collect::<Vec<_>>(),
            [(Some(7), limit)]
        );
    }
}

#[test]
fn a_method_survives_its_columns_and_its_label() {
    for method in parse(FULL).unwrap().methods {
        assert_eq!(Contender::from_parts(&method.name(), &method.params_json()).unwrap(), method);
        assert_eq!(method.to_string().parse::<Contender>().unwrap(), method);
    }
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = parse(FULL).unwrap();
    let utf16 =
        |to_bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{FULL}").encode_utf16().flat_map(to_bytes).collect();
    let variants: [Vec<u8>; 7] = [
        FULL.replace(" = ", "\u{a0}=\u{a0}").into(),
        format!("\u{feff}{FULL}").into(),
        FULL.replace('\n', "\r\n").into(),
        FULL.replace('\n', "\r").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        FULL.chars().map(|latin1| latin1 as u8).collect(),
    ];
    for bytes in variants {
        let read = Campaign::parse(&bytes, "c.toml".as_ref()).unwrap();
        assert_eq!(
            (&read.name, labels(&read), read.task_count()),
            (&clean.name, labels(&clean), clean.task_count())
        );
    }
}

#[test]
fn a_value_that_rests_on_a_guessed_code_page_is_shown() {
    let notes = |first_lines: &[u8]| {
        let bytes = [first_lines, b"\ninstances = 'ta001'\nalgorithms = 'neh2'"].concat();
        Campaign::parse(&bytes, "c.toml".as_ref()).unwrap().notes
    };
    assert!(notes(b"# \xe9tude\nname = 'c'").is_empty());
    assert!(notes(b"\nname = '\xe9tude'")[0].contains("line 2 was read as `name = 'étude'`"));
}
