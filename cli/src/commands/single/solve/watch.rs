//! Runs a request on another thread, while this one shows the best value and listens for Ctrl-C.

use std::{
    convert::Infallible,
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    thread,
    time::Duration,
};

use flowfleet_flowshop::{Labels, Objective, Value};
use flowfleet_solver::{Outcome, Request, SolveError, TracePoint};
use indicatif::{ProgressBar, ProgressStyle};
use tokio::{sync::oneshot, time};

use crate::{
    failure::{Failure, Result},
    output, runtime,
};

const NO_VALUE: Value = Value::MAX;
const REDRAW_EVERY: Duration = Duration::from_millis(100);
/// A log gets a line at most this often, and none from a shorter run.
const LOG_EVERY: Duration = Duration::from_secs(1);

pub fn solve(request: Request, objective: Objective, labels: &Labels) -> Result<Outcome> {
    let (cancel, best) = (AtomicBool::new(false), AtomicU64::new(NO_VALUE));
    // The solver pays for its observer in CPU time, so this one only leaves the value.
    let observer = |point: TracePoint| {
        best.fetch_min(point.value, Relaxed);
    };
    let request = request.cancelled_by(&cancel).observed_by(&observer);
    let solved = thread::scope(|scope| {
        runtime::block_on(async {
            let stop = runtime::stop_signal()?;
            let (alive, gone) = oneshot::channel::<Infallible>();
            let solver = scope.spawn(move || {
                let _alive = alive;
                request.solve()
            });
            tokio::select! {
                _ = gone => {}
                _ = stop => cancel.store(true, Relaxed),
                never = show(&best, objective, labels) => match never {},
            }
            solver.join().map_err(|_| Failure::failed("the algorithm has a fault, and panicked"))
        })
    })?;
    solved.map_err(|error| match error {
        SolveError::Cancelled => Failure::interrupted("Interrupted before the first schedule was complete."),
        SolveError::NoSchedule(_) => Failure::failed(error),
        _ => Failure::bad_input(error),
    })
}

/// A terminal's line is cleared when this is dropped.
async fn show(best: &AtomicU64, objective: Objective, labels: &Labels) -> Infallible {
    let is_live = output::stderr_is_live();
    let style =
        ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}").expect("the template is valid");
    let line = if is_live { ProgressBar::new_spinner().with_style(style) } else { ProgressBar::hidden() };
    let mut shown = NO_VALUE;
    loop {
        time::sleep(if is_live { REDRAW_EVERY } else { LOG_EVERY }).await;
        let value = best.load(Relaxed);
        if value != shown {
            let text = format!("best {objective} so far: {}", labels.format(value));
            if is_live {
                line.set_message(text + " (Ctrl-C stops and keeps it)");
            } else {
                output::note(text);
            }
            shown = value;
        }
        line.tick();
    }
}
