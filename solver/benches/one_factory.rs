//! CPU time of the flowtime heuristics and of beam search on ta111 (500 jobs, 20 machines), by kernel.
//!
//!     cargo bench -p flowfleet-solver --bench one_factory
//!
//! `rz` is nearly all insertions and `lr-fpe-s:x=1` nearly all swaps, so their ratios are those of the
//! flowtime kernel to its scalar form. It fails if a target is missed.

use std::{error::Error, process::ExitCode};

use flowfleet_flowshop::{
    Objective::{self, Flowtime, Makespan},
    taillard,
};
use flowfleet_solver::{Kernel, Limit, Method, Request};

/// What the best kernel must achieve.
#[derive(Clone, Copy)]
enum Target {
    TimesScalar(f64),
    Seconds(f64),
    None,
}

const RUNS: &[(&str, Objective, Target)] = &[
    ("rz", Flowtime, Target::TimesScalar(6.0)),
    ("lr-fpe-s:x=1", Flowtime, Target::TimesScalar(6.0)),
    ("ech2", Flowtime, Target::Seconds(5.0)),
    ("ech1", Flowtime, Target::Seconds(30.0)),
    ("ibs", Flowtime, Target::None),
    ("ibs", Makespan, Target::None),
];

/// Beam widths 1 to 64.
const PASSES: u64 = 7;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let instance = taillard(111).ok_or("there is no ta111")?;
    let mut all_met = true;
    println!("{:14}{:10}{:8}{:>9}{:>10}", "method", "objective", "kernel", "CPU s", "x scalar");
    for &(label, objective, target) in RUNS {
        let method: Method = label.parse()?;
        let request = Request::new(&instance, &method).objective(objective).limit(Limit::Iterations(PASSES));
        let mut scalar = None;
        for kernel in Kernel::available() {
            // These take minutes without vectors.
            if matches!(target, Target::Seconds(_)) && kernel == Kernel::Scalar && kernel != Kernel::best() {
                continue;
            }
            let seconds = request.kernel(kernel).solve()?.cpu_ms / 1e3;
            scalar = scalar.or((kernel == Kernel::Scalar).then_some(seconds));
            let ratio = scalar.map(|scalar| scalar / seconds);
            let missed = kernel == Kernel::best()
                && match target {
                    Target::TimesScalar(least) => kernel != Kernel::Scalar && ratio < Some(least),
                    Target::Seconds(most) => seconds > most,
                    Target::None => false,
                };
            all_met &= !missed;
            let ratio = ratio.map_or_else(String::new, |ratio| format!("{ratio:.1}"));
            let verdict = if missed { "  misses its target" } else { "" };
            println!("{label:14}{objective:10}{kernel:8}{seconds:9.3}{ratio:>10}{verdict}");
        }
    }
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
