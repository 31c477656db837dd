//! The parts of the manual that repeat the code.

use std::collections::BTreeSet;

use flowfleet_solver::{Algorithm, Fidelity, catalogue};

use crate::{assert_current, read};

/// `page` with `content` between the comments `<!-- name -->` and `<!-- end of name -->`.
fn with_section(page: &str, name: &str, content: &str) -> String {
    let (start, end) = (format!("<!-- {name} -->\n"), format!("<!-- end of {name} -->\n"));
    let before = page.split_once(&start).unwrap_or_else(|| panic!("no {start}")).0;
    let after = page.split_once(&end).unwrap_or_else(|| panic!("no {end}")).1;
    [before, &start, content, &end, after].concat()
}

fn method_row(algorithm: &Algorithm) -> String {
    let Algorithm { name, summary, citation, .. } = algorithm;
    let objectives: Vec<_> = algorithm.objectives.iter().map(|objective| objective.name()).collect();
    let factories = if algorithm.one_factory { "1" } else { "any" };
    let uses = match (algorithm.uses_chance, algorithm.uses_clock) {
        (true, true) => "seed, limit",
        (true, false) => "seed",
        (false, true) => "limit",
        (false, false) => "",
    };
    let (objectives, fidelity) = (objectives.join(", "), algorithm.fidelity.name());
    format!("| `{name}` | {summary} | {objectives} | {factories} | {uses} | {fidelity} | {citation} |\n")
}

fn parameter_rows(algorithm: &Algorithm) -> impl Iterator<Item = String> {
    algorithm.parameters.iter().map(|parameter| {
        let (default, values, help) = (parameter.default_setting(), parameter.domain, parameter.help);
        format!("| `{}` | `{}` | {default} | {values} | {help} |\n", algorithm.name, parameter.name)
    })
}

#[test]
fn the_tables_of_algorithms_match_the_catalogue() {
    const PAGE: &str = "../docs/algorithms.md";
    let mut methods =
        "| name | what it does | objective | F | uses | fidelity | source |\n|---|---|---|---|---|---|---|\n"
            .to_owned();
    methods.extend(catalogue().map(method_row));
    let mut parameters =
        "| method | parameter | default | values | meaning |\n|---|---|---|---|---|\n".to_owned();
    parameters.extend(catalogue().flat_map(parameter_rows));
    assert_current(
        PAGE,
        &with_section(&with_section(&read(PAGE), "methods", &methods), "parameters", &parameters),
    );
}

#[test]
fn the_example_in_the_manual_is_the_one_that_cargo_runs() {
    const PAGE: &str = "../docs/adding-an-algorithm.md";
    let example = read("examples/own_algorithm.rs");
    let shown = example.split("\n#[test]").next().unwrap();
    assert_current(PAGE, &with_section(&read(PAGE), "example", &format!("```rust\n{shown}```\n")));
}

#[test]
fn names_are_unique_and_published_methods_cite_a_source() {
    let names: BTreeSet<_> = catalogue().map(|algorithm| algorithm.name.to_lowercase()).collect();
    assert_eq!(names.len(), catalogue().count());
    for algorithm in catalogue().filter(|algorithm| algorithm.fidelity != Fidelity::Original) {
        assert!(!algorithm.citation.is_empty(), "{}", algorithm.name);
    }
}
