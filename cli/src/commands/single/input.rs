//! The arguments that name instances.

use std::path::Path;

use flowfleet_flowshop::{Layout, NamedInstance, load};

use crate::{
    failure::{Classify, Failure, Result},
    output,
};

#[derive(Debug, clap::Args)]
pub struct Reader {
    /// How the file arranges its times: machine-major, job-major, pairs or table [default: recognised]
    #[arg(long)]
    layout: Option<Layout>,
}

impl Reader {
    /// The instances of `source`. What had to be assumed goes to standard error.
    pub fn load(&self, source: &str) -> Result<Vec<NamedInstance>> {
        let loaded = load(source, Path::new(""), self.layout).bad_input()?;
        loaded.notes.iter().for_each(output::remark);
        Ok(loaded.instances)
    }
}

#[derive(Debug, clap::Args)]
pub struct OneInstance {
    /// A built-in name such as ta031 or ta031_2, a file, FILE#3 or FILE#car1
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub instance: String,
    /// Identical factories that share the jobs [default: the instance's own number, or 1]
    #[arg(long, short, value_name = "F")]
    factories: Option<usize>,
    #[command(flatten)]
    reader: Reader,
}

impl OneInstance {
    pub fn load(&self) -> Result<NamedInstance> {
        let source = &self.instance;
        match (&self.reader.load(source)?[..], self.factories) {
            ([only], Some(factories)) => only.with_factories(factories).bad_input(),
            ([only], None) => Ok(only.clone()),
            (several, _) => {
                let hint = if Path::new(source).is_file() {
                    format!("choose one, as in `{source}#1`; `flowfleet instances` lists them")
                } else {
                    "name one of them, or run them all in a campaign (`flowfleet init` starts one)".to_owned()
                };
                Err(Failure::bad_input(format!("`{source}` holds {} instances, not one", several.len()))
                    .hint(hint))
            }
        }
    }
}
