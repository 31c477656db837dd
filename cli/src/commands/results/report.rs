use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::Context;
use flowfleet_flowshop::text;
use flowfleet_report::{Aggregate, Format, Metric, Options, Output, Reference, Section, UnknownWord};

use crate::{
    commands::campaign::{Judge, Target},
    failure::{Classify, Failure, Result},
    output,
};

/// A table of reference values travels to the coordinator in one message.
const REFERENCE_BYTES: u64 = 8 << 20;

/// Gives a campaign's tables, statistical tests and plots, also while it runs
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet report quick
  flowfleet report quick --out report.html --plots plots
  flowfleet report quick --by factories --reference neh2 --format latex
  flowfleet report quick --metric cpu --by size,factories --format csv
  flowfleet report study --at-t 0.5 --tests
  flowfleet report study --compare fleet@0.05 ig2s@0.5
  flowfleet report study --show below --out schedules.csv")]
pub struct Arguments {
    /// The campaign
    name: String,
    #[command(flatten)]
    target: Target,

    /// text, md, csv, latex, html or json [default: by the extension of --out, else text]
    #[arg(long, help_heading = "Output")]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Also write each plot into this folder, as SVG
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    plots: Option<PathBuf>,
    /// Only these sections: means, wins, plots, tests, below (the best-known table), methods; or all
    #[arg(long, value_name = "SECTIONS", value_delimiter = ',', value_parser = sections, help_heading = "Output")]
    show: Vec<&'static [Section]>,
    /// Add the statistical tests that apply
    #[arg(long, help_heading = "Output")]
    tests: bool,
    /// Test this pair only, each as LABEL or LABEL@T; may be repeated
    #[arg(long, num_args = 2, value_names = ["A", "B"], help_heading = "Output")]
    compare: Vec<String>,

    /// A table by size, factories, jobs, machines, instance, t or a parameter; repeat it for more tables, and
    /// cross with commas
    #[arg(long, value_name = "ROWS", help_heading = "Measure")]
    by: Vec<String>,
    /// rpd, value, cpu, wall, iterations, a counter (stats.discarded) or a percentage (stats.A/stats.B)
    #[arg(long, default_value = "rpd", help_heading = "Measure")]
    metric: Metric,
    /// best-known, campaign (its best), best-of-both, an algorithm's label, or a CSV file of instances and values
    #[arg(long, default_value = "best-known", help_heading = "Measure")]
    reference: String,
    /// How a row sums up its instances: mean, median, min, max or sum
    #[arg(long, value_name = "HOW", default_value = "mean", help_heading = "Measure")]
    aggregate: Aggregate,
    /// Count each instance with its best seed, not the mean of its seeds
    #[arg(long, help_heading = "Measure")]
    best_of_seeds: bool,

    /// Only this label, or all variants as 'NAME:*'; repeat it to choose and order the columns
    #[arg(long, value_name = "LABEL", help_heading = "Selection")]
    algorithm: Vec<String>,
    /// Only these limits, as the campaign file states them
    #[arg(long, value_delimiter = ',', help_heading = "Selection")]
    t: Vec<f64>,
    /// Read the results at these smaller limits from the traces
    #[arg(long, value_name = "T", value_delimiter = ',', conflicts_with = "t", help_heading = "Selection")]
    at_t: Vec<f64>,
    /// Average over the limits, instead of showing each
    #[arg(long, help_heading = "Selection")]
    pool_t: bool,
}

fn sections(word: &str) -> std::result::Result<&'static [Section], UnknownWord> {
    if word == "all" {
        return Ok(Section::ALL);
    }
    let section = word.parse()?;
    Ok(Section::ALL.chunks(1).find(|one| *one == [section]).unwrap_or_default())
}

impl Arguments {
    pub async fn run(self) -> Result {
        let options = self.options()?;
        let Output { text, plots, warnings, notes, .. } =
            self.target.open().await?.report(&self.name, &options).await.judged()?;
        notes.iter().for_each(output::note);
        if self.out.is_some() || options.format != Format::Text {
            warnings.iter().for_each(output::warn);
        }
        if let Some(folder) = &self.plots {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot create {}", folder.display()))
                .bad_input()?;
            plots.iter().try_for_each(|plot| save(&folder.join(format!("{}.svg", plot.name)), &plot.svg))?;
        }
        match &self.out {
            Some(path) => save(path, &text),
            None => output::write(|out| out.write_all(text.as_bytes())),
        }
    }

    fn options(&self) -> Result<Options> {
        let by_extension = self.out.as_ref().and_then(|path| path.extension()?.to_str()?.parse().ok());
        let mut options = Options::default();
        options.format = self.format.or(by_extension).unwrap_or_default();
        options.sections = self.show.concat();
        if self.show.contains(&&[Section::Plots][..])
            && options.format != Format::Html
            && self.plots.is_none()
        {
            return Err(
                Failure::bad_input("only HTML can hold plots").hint("--plots FOLDER writes them as SVG")
            );
        }
        options.tests = self.tests;
        options.plots = self.plots.is_some();
        options.by = self.by.clone();
        options.metric = self.metric.clone();
        options.aggregate = self.aggregate;
        options.reference = reference(&self.reference)?;
        options.best_of_seeds = self.best_of_seeds;
        options.algorithms = self.algorithm.clone();
        options.limits = self.t.clone();
        options.at_limits = self.at_t.clone();
        options.pool_limits = self.pool_t;
        options.comparisons = self.compare.as_chunks().0.to_vec();
        Ok(options)
    }
}

fn reference(word: &str) -> Result<Reference> {
    // Labels have a point or a slash only after a colon, as in `bsig:temperature=0.3`. A bare word is a label
    // even if a file bears it: the report must not change with the folder that it is made in.
    let is_path = word.split(':').next().is_some_and(|head| head.contains(['.', '/']));
    Ok(match word {
        "best-known" => Reference::BestKnown,
        "campaign" | "campaign-best" => Reference::Campaign,
        "best-of-both" => Reference::BestOfBoth,
        _ if is_path => {
            let content = text::read_bytes(Path::new(word), REFERENCE_BYTES).bad_input()?;
            Reference::File { name: word.to_owned(), content }
        }
        label => Reference::Algorithm(label.to_owned()),
    })
}

fn save(path: &Path, text: &str) -> Result {
    if is_database(path) {
        return Err(Failure::bad_input(format!("{} is a database; it is left as it is", path.display())));
    }
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display())).bad_input()?;
    output::note(format_args!("Wrote {}", path.display()));
    Ok(())
}

/// `--out` is one slip away from `--db`.
fn is_database(path: &Path) -> bool {
    let mut head = [0; 16];
    let is_read = path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok();
    is_read && head == *b"SQLite format 3\0"
}
