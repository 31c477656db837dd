use std::path::PathBuf;

use flowfleet_coordinator::{Dashboard, Reader};

use crate::{
    commands::campaign::Judge,
    failure::{Failure, Result},
    output, runtime,
};

/// Shows a database in the browser, read-only: progress, tables, Gantt charts and a SQL box
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  flowfleet dashboard
  flowfleet dashboard --db study.db --listen 8080")]
pub struct Arguments {
    /// The database; a coordinator may be writing to it
    #[arg(long, value_name = "FILE", default_value = "flowfleet.db")]
    db: PathBuf,
    /// HOST:PORT, or a port on loopback; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0", alias = "dashboard")]
    listen: String,
}

impl Arguments {
    pub async fn run(self) -> Result {
        let stop_signal = runtime::stop_signal()?;
        let reader = Reader::open(&self.db).judged()?;
        let dashboard = Dashboard::bind(&self.listen).await.judged()?;
        output::print(dashboard.link())?;
        output::note("Open this link in a browser. Ctrl-C stops the dashboard.");
        tokio::select! {
            ended = dashboard.serve(reader) => Ok(ended?),
            interrupted = stop_signal => if interrupted { Err(Failure::interrupted("Stopped.")) } else { Ok(()) },
        }
    }
}
