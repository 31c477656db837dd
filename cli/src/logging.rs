//! Logs go to standard error. `FLOWFLEET_LOG` sets how much, as in `debug` or `info,h2=debug`.

use std::{env, io};

use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

use crate::output;

pub fn start() {
    let usual = || Targets::new().with_default(Level::WARN).with_target("flowfleet", Level::INFO);
    let targets =
        match env::var("FLOWFLEET_LOG").ok().filter(|wish| !wish.is_empty()).map(|wish| wish.parse()) {
            None => usual(),
            Some(Ok(targets)) => targets,
            Some(Err(error)) => {
                output::warn(format_args!("FLOWFLEET_LOG is ignored: {error}"));
                usual()
            }
        };
    let lines = fmt::layer()
        .with_writer(io::stderr)
        .with_ansi(output::stderr_has_colour())
        .with_target(false)
        .log_internal_errors(false);
    tracing_subscriber::registry().with(lines).with(targets).init();
}
