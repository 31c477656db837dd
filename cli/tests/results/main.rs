//! `report` and the dashboard, on real campaigns.

mod browser;
mod dashboard;
mod pages;
mod report;
#[path = "../support/mod.rs"]
mod support;

use support::{Lab, Process};

/// Would break out of HTML, LaTeX, SQL or a spreadsheet's cell.
const AWKWARD: &str = r#"=<script>alert("it's")</script><img src=x> _ % & \"#;

/// A finished campaign `small`.
fn small_campaign() -> Lab {
    let lab = Lab::new();
    let keys = "instances = ['ta001..ta004']\nfactories = [2, 3]\nalgorithms = ['neh2', 'bsig']\nt = 0.02\nseeds = 2";
    lab.campaign("small", keys);
    lab.ok("run small.toml --slots 1");
    lab
}

/// The word that follows `lead` in what a process has logged, once it has.
fn logged_after(process: &mut Process, lead: &str) -> String {
    process.await_log(lead);
    let word = |log: &str| Some(log.split_once(lead)?.1.split_once(char::is_whitespace)?.0.to_owned());
    support::eventually("the end of the line", || word(&process.log()).is_some());
    word(&process.log()).unwrap()
}

/// Starts a program with its standard output in its log.
fn start_logged(lab: &Lab, words: &[&str]) -> Process {
    lab.start(std::process::Command::new("sh").args(["-c", r#"exec "$@" >&2"#, "sh"]).args(words))
}

#[track_caller]
fn assert_says(text: &str, phrase: &str) {
    assert!(text.contains(phrase), "`{phrase}` is missing from:\n{text}");
}
