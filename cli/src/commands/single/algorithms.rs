use flowfleet_solver::{Algorithm, Fidelity, Method, catalogue};

use crate::{
    failure::{Classify, Result},
    output,
    table::{Fields, Table},
};

/// List the algorithms, with their sources, parameters and fidelity
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet algorithms
  flowfleet algorithms bsig   One algorithm, with the meaning and range of each parameter")]
pub struct Arguments {
    /// Describe only these, in full
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result {
        let named =
            self.names.iter().map(|name| Method::named(name).map(|method| method.algorithm()).bad_input());
        let algorithms: Vec<_> =
            if self.names.is_empty() { catalogue().collect() } else { named.collect::<Result<_>>()? };
        if self.json {
            output::json(&algorithms)
        } else if self.names.is_empty() {
            output::print(overview(&algorithms))
        } else {
            output::print(algorithms.into_iter().map(description).collect::<Vec<_>>().join("\n\n"))
        }
    }
}

fn objectives(algorithm: &Algorithm) -> String {
    algorithm.objectives.iter().map(|objective| objective.name()).collect::<Vec<_>>().join(", ")
}

fn factories(algorithm: &Algorithm) -> &'static str {
    if algorithm.one_factory { "one" } else { "any" }
}

/// A row for each algorithm, and their sources as numbered notes.
fn overview(algorithms: &[&Algorithm]) -> String {
    let mut table =
        Table::new(["name", "objectives", "factories", "needs", "fidelity", "source", "parameters"]);
    let mut sources: Vec<&str> = Vec::new();
    for algorithm in algorithms {
        if !algorithm.citation.is_empty() && !sources.contains(&algorithm.citation) {
            sources.push(algorithm.citation);
        }
        let source = sources.iter().position(|&source| source == algorithm.citation);
        let source = source.map_or("-".to_owned(), |index| format!("[{}]", index + 1));
        let defaults: Vec<_> = algorithm
            .parameters
            .iter()
            .map(|parameter| format!("{}={}", parameter.name, parameter.default_setting()))
            .collect();
        let (name, fidelity) = (algorithm.name, algorithm.fidelity.name());
        table.row([
            name,
            &objectives(algorithm),
            factories(algorithm),
            needs(algorithm),
            fidelity,
            &source,
            &defaults.join(","),
        ]);
    }
    let sources: String =
        (1..).zip(sources).map(|(number, source)| format!("[{number}] {source}\n")).collect();
    format!("{table}\n\n{sources}\n`flowfleet algorithms NAME` describes one in full.")
}

fn needs(algorithm: &Algorithm) -> &'static str {
    match (algorithm.uses_chance, algorithm.uses_clock) {
        (true, true) => "seed, limit",
        (true, false) => "seed",
        (false, true) => "limit",
        (false, false) => "-",
    }
}

fn description(algorithm: &Algorithm) -> String {
    let mut fields = Fields::default();
    fields.add(algorithm.name, algorithm.summary);
    if !algorithm.citation.is_empty() {
        fields.add("source", algorithm.citation);
    }
    let meaning = match algorithm.fidelity {
        Fidelity::Paper => "written from the paper",
        Fidelity::Secondary => "written from others' descriptions or programs",
        Fidelity::Reconstruction => "essential parts were not available, and had to be chosen",
        _ => "not a published method",
    };
    fields.add("fidelity", format!("{}: {meaning}", algorithm.fidelity.name()));
    fields.add("objectives", objectives(algorithm));
    fields.add("factories", factories(algorithm));
    fields.add("needs", needs(algorithm));
    fields.add("revision", algorithm.revision);
    if algorithm.parameters.is_empty() {
        return fields.to_string();
    }
    let mut table = Table::new(["parameter", "default", "values", "meaning"]);
    for parameter in algorithm.parameters {
        table.row([
            parameter.name,
            &parameter.default_setting().to_string(),
            &parameter.domain.to_string(),
            parameter.help,
        ]);
    }
    format!("{fields}\n\n{table}")
}
