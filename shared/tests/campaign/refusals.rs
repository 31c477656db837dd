use std::path::Path;

use flowfleet_shared::campaign::Campaign;

use crate::parse;

const VALID: [&str; 4] = ["name = 'c'", "instances = 'ta001_2'", "algorithms = 'bsig'", "t = 1"];

/// Puts `line` last, in place of the valid line with its key, and expects the refusal to point at it.
#[track_caller]
fn refused(line: &str, cause: &str) {
    let key = line.split(' ').next();
    let mut lines: Vec<_> = VALID.into_iter().filter(|valid| valid.split(' ').next() != key).collect();
    lines.push(line);
    let error = parse(&lines.join("\n")).unwrap_err();
    assert_eq!(error.line(), Some(lines.len()), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn a_refusal_shows_file_line_cause_and_text() {
    let error = parse(
        "name = 'c'\ninstances = 'ta001'\nt = 1\nalgorithms = [\n  'neh2',\n  { name = 'bsig', d = [4,\n  0] },\n]",
    );
    let message = error.unwrap_err().to_string();
    assert!(
        message.starts_with("c.toml, line 7: parameter `d` of `bsig` must be a whole number from 1"),
        "{message}"
    );
    assert!(message.ends_with("not `0`\n    7 |   0] },"), "{message}");
}

#[test]
fn a_slip_is_answered_with_the_nearest_word() {
    refused("seed = 3", "did you mean `seeds`?");
    refused("Factory = 3", "did you mean `factories`?");
    refused("algorithm = 'neh2'", "did you mean `algorithms`?");
    refused("cpu = 3", "did you mean `cpu_ms`?");
    refused("algorithms = 'bsgi'", "did you mean `bsig`?");
    refused("algorithms = { name = 'bsig', temp = 1 }", "did you mean `temperature`?");
    refused("algorithms = { nmae = 'bsig' }", "did you mean `name`?");
    refused("generate = { jobs = 5, machine = 2 }", "did you mean `machines`?");
    refused("best_known = { ta01_2 = 700 }", "did you mean `ta001_2`?");
    refused("generate = { sizes = '5x2', seeds = 5 }", "`seeds` belongs to the campaign");
    refused("objective = 'makspan'", "`makespan`");
    refused("kernel = 'avx'", "avx2");
    refused("layout = 'rows'", "job-major");
}

#[test]
fn a_wrong_value_says_what_is_expected() {
    refused("name = ' '", "1 to 200 characters");
    refused("seeds = 0", "from 1 to 1000000, not 0");
    refused("seeds = [1, -2]", "not -2");
    refused("seeds = '5'", "not the text \"5\"");
    refused("factories = []", "empty list");
    refused("factories = 2.5", "whole number");
    refused("t = nan", "above 0");
    refused("t = -1", "above 0");
    refused("t = 1e300", "limit of a year");
    refused("t = 0,5", "decimals take a point");
    refused("name = “c”", "straight quotes");
    refused("instances = \"C:\\data\\x.txt\"", "single quotes");
    refused("instances = 7", "text in quotes");
    refused("grace_ms = -1", "a number from 0");
    refused("best_known = { ta001_2 = 700.5 }", "at most 0 decimals");
    refused("generate = { sizes = '5 by 2' }", "\"20x5\"");
    refused("generate = { sizes = '5x2', times = [9, 1] }", "[1, 99]");
    refused("algorithms = 'external:a b'", "cannot name an external solver");
    refused("algorithms = { name = 'external:a', x = nan }", "finite");
}

#[test]
fn what_contradicts_itself_is_refused() {
    refused("cpu_ms = 5", "`t` and `cpu_ms` both set the limit");
    refused("factories = 3", "none is left");
    refused("algorithms = { name = 'bsig:d=3', d = 4 }", "set twice");
    refused("generate = { sizes = '5x2', jobs = 5 }", "either");
}

#[test]
fn what_is_missing_is_named() {
    let without = |place: usize, more: &str| {
        let mut lines = VALID.to_vec();
        lines[place] = more;
        parse(&lines.join("\n")).unwrap_err().to_string()
    };
    assert!(without(0, "").starts_with("c.toml: `name` is missing"));
    assert!(without(1, "").starts_with("c.toml: `instances` is missing"));
    assert!(without(2, "").starts_with("c.toml: `algorithms` is missing"));
    assert!(without(3, "").starts_with("c.toml, line 3: `bsig` needs a limit"));
    let counted = parse("name = 'c'\ninstances = 'ta001'\nalgorithms = 'external:mine'\niterations = 5");
    assert!(counted.unwrap_err().to_string().contains("needs a limit on CPU time"));
    assert!(
        Campaign::load(Path::new("no-such.toml"))
            .unwrap_err()
            .to_string()
            .starts_with("no-such.toml: cannot read")
    );
}

#[test]
fn a_misfit_is_refused_with_the_algorithms_that_fit() {
    refused(
        "algorithms = ['neh2', 'cds']",
        "cannot solve ta001_2: `cds` needs one factory; for makespan with F = 2, use one of: ",
    );
    let flowtime = parse("name = 'c'\ninstances = 'ta001'\nobjective = 'flowtime'\nalgorithms = 'neh2'");
    assert!(
        flowtime
            .unwrap_err()
            .to_string()
            .contains("line 4: cannot solve ta001: `neh2` does not minimise flowtime")
    );
}

/// None of these would end if the size were found by building it.
#[test]
fn a_huge_campaign_is_refused_on_its_claim() {
    let values = format!("{:?}", (1..=200).collect::<Vec<_>>());
    let axes: String = ('a'..='z').map(|name| format!(", {name} = {values}")).collect();
    refused(&format!("algorithms = {{ name = 'external:x'{axes} }}"), "limit of 10000 methods");
    refused("seeds = 9_000_000_000_000", "from 1 to 1000000");
    refused("generate = { sizes = '10000x1000', replicates = 100000 }", "processing times");
    refused(
        &format!("generate = {{ jobs = {values}, machines = {values}, replicates = 6 }}"),
        "200000 instances",
    );
    refused("generate = { sizes = '999999999999x999999999999' }", "number of jobs");

    let many =
        parse("name = 'c'\ninstances = 'dpfsp-large'\nalgorithms = 'bsig'\nseeds = 1000000\nt = [1, 2, 3]");
    assert!(many.unwrap_err().to_string().contains("limit of 20000000 tasks"));
    assert!(parse(&"#".repeat(5 << 20)).unwrap_err().to_string().contains("limit of 4 MiB"));
    assert!(parse(&format!("a = {}", "[".repeat(100_000))).unwrap_err().to_string().len() < 400);
}
