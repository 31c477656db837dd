//! The files in `campaigns/` load, and their opening comments are true.

use std::{
    fs,
    path::{Path, PathBuf},
};

use flowfleet_shared::campaign::{Allowance, Campaign};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect()
}

/// All but the quick start, which has a test of its own.
fn experiments() -> Vec<Campaign> {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../campaigns"));
    let campaigns = files.iter().map(|path| Campaign::load(path).unwrap_or_else(|error| panic!("{error}")));
    let experiments: Vec<_> = campaigns.filter(|campaign| campaign.name != "quick").collect();
    assert!(experiments.len() >= 14);
    experiments
}

fn check_cost(campaign: &Campaign) {
    let line = campaign.source.lines().next().unwrap();
    let stated = line.strip_prefix("# Cost: ").and_then(|rest| rest.strip_suffix(" CPU-hours"));
    let stated: f64 =
        stated.unwrap_or_else(|| panic!("{} opens with `{line}`", campaign.name)).parse().unwrap();
    let expected = campaign.cost_ms() / 3.6e6;
    // Without a time limit, the expected cost is only the catalogue's rough one.
    let is_timed = campaign.limits.iter().any(|limit| !matches!(limit, Allowance::Iterations(_)));
    let (factor, slack) = if is_timed { (1.03, 0.001) } else { (4.0, 0.01) };
    assert!(
        stated.max(expected) <= stated.min(expected) * factor + slack,
        "{}: {expected} hours",
        campaign.name
    );
}

fn check_reports(campaign: &Campaign) {
    let commands: Vec<_> =
        campaign.source.lines().filter_map(|line| line.split_once(": flowfleet report ")).collect();
    assert!(!commands.is_empty(), "{} gives no report command", campaign.name);
    for (_, command) in commands {
        let words: Vec<&str> = command.split(' ').collect();
        assert_eq!(words[0], campaign.name);
        let named =
            words.windows(2).filter(|pair| ["--reference", "--algorithm", "--compare"].contains(&pair[0]));
        let labels = named.flat_map(|pair| pair[1].split('@').next());
        for label in labels.filter(|&label| label != "campaign") {
            assert!(campaign.methods.iter().any(|method| method.to_string() == label), "{command}");
        }
    }
}

#[test]
fn each_experiment_opens_with_its_cost_and_its_report_commands() {
    for campaign in experiments() {
        check_cost(&campaign);
        check_reports(&campaign);
    }
}
