use flowfleet_flowshop::{NamedInstance, Objective, SETS, best_known, published_name};
use serde::Serialize;

use super::{input::Reader, verdict::Amount};
use crate::{failure::Result, output, table::Table};

/// List built-in instances, or show how a file is read
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet instances                     The built-in sets: taillard and dpfsp-large
  flowfleet instances ta001_2..ta010_3    Ten of Taillard's, each with 2 and 3 factories
  flowfleet instances plant.csv --times   The jobs, machines and times found in a file")]
pub struct Arguments {
    /// Sets, names, ranges, files, folders, globs, FILE#3 or FILE#car1 [default: the built-in sets]
    #[arg(value_name = "SET|NAME|FILE", value_hint = clap::ValueHint::AnyPath)]
    sources: Vec<String>,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    /// Add the processing times; in JSON, a list for each machine
    #[arg(long)]
    times: bool,
    /// The objective of the best-known values: makespan or flowtime
    #[arg(long, short, default_value_t)]
    objective: Objective,
    #[command(flatten)]
    reader: Reader,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    jobs: usize,
    machines: usize,
    factories: usize,
    best_known: Option<Amount<'a>>,
    published_as: Option<&'static str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    job_names: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    machine_names: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    times: Option<Vec<Vec<Amount<'a>>>>,
}

impl Arguments {
    pub fn run(mut self) -> Result {
        if self.sources.is_empty() {
            if !self.json && !self.times {
                return self.list_sets();
            }
            self.sources = SETS.iter().map(|set| set.name.to_owned()).collect();
        }
        let instances =
            self.sources.iter().map(|source| self.reader.load(source)).collect::<Result<Vec<_>>>()?.concat();
        if self.json {
            return output::json(&instances.iter().map(|named| self.entry(named)).collect::<Vec<_>>());
        }
        let mut table = Table::new(["name", "jobs", "machines", "factories", "best known", "published as"]);
        for Entry { name, jobs, machines, factories, best_known, published_as, .. } in
            instances.iter().map(|named| self.entry(named))
        {
            let best_known = best_known.map_or("-".to_owned(), |best| best.to_string());
            let [jobs, machines, factories] = [jobs, machines, factories].map(|count| count.to_string());
            table.row([name, &jobs, &machines, &factories, &best_known, published_as.unwrap_or("-")]);
        }
        output::print(table)?;
        instances
            .iter()
            .filter(|_| self.times)
            .try_for_each(|named| output::print(format_args!("\n{}", times(named))))
    }

    fn entry<'a>(&self, NamedInstance { name, instance, labels, .. }: &'a NamedInstance) -> Entry<'a> {
        let times =
            || instance.machine_major().map(|times| times.map(|time| Amount(time.into(), labels)).collect());
        Entry {
            name,
            jobs: instance.jobs(),
            machines: instance.machines(),
            factories: instance.factories(),
            best_known: best_known(instance, self.objective).map(|best| Amount(best, labels)),
            published_as: published_name(instance),
            job_names: &labels.jobs,
            machine_names: &labels.machines,
            times: (self.times && self.json).then(|| times().collect()),
        }
    }

    fn list_sets(&self) -> Result {
        let mut table = Table::new(["set", "instances", "names", "source"]);
        for set in SETS {
            table.row([set.name, &self.reader.load(set.range)?.len().to_string(), set.range, set.source]);
        }
        output::print(table)
    }
}

/// A row for each job, as a planner would have it.
fn times(NamedInstance { name, instance, labels, .. }: &NamedInstance) -> Table {
    let machines = (0..instance.machines()).map(|machine| labels.machine(machine));
    let mut table = Table::new([name.clone()].into_iter().chain(machines));
    for job in 0..instance.jobs() {
        let times = instance.times_of(job).iter().map(|&time| labels.format(time.into()));
        table.row([labels.job(job)].into_iter().chain(times));
    }
    table
}
