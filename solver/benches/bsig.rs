//! Iterations of `bsig` per CPU second, by size and kernel, over F = 2..7.
//!
//!     cargo bench -p flowfleet-solver --bench bsig -- [--peer PROGRAM] [--t T]
//!
//! A peer is another BSIG, measured in the same run. It is started as `PROGRAM bsig F CPU_MS SEED`,
//! reads `n m` and the machine-major times, and prints `makespan iterations cpu_ms`.

#[path = "support/peer.rs"]
mod peer;

use std::error::Error;

use flowfleet_flowshop::{Instance, taillard};
use flowfleet_solver::{Kernel, Limit, Method, Request};

const FACTORIES: [usize; 6] = [2, 3, 4, 5, 6, 7];

type Rate<'a> = Box<dyn Fn(&Instance, f64) -> Result<f64, Box<dyn Error>> + 'a>;

/// Iterations per CPU second. A run too short for a fair count is repeated with twice the time.
fn rate(
    mut limit_ms: f64,
    run: impl Fn(f64) -> Result<(f64, f64), Box<dyn Error>>,
) -> Result<f64, Box<dyn Error>> {
    loop {
        let (iterations, cpu_ms) = run(limit_ms)?;
        if iterations >= 30.0 {
            return Ok(iterations / cpu_ms * 1e3);
        }
        limit_ms *= 2.0;
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn main() -> Result<(), Box<dyn Error>> {
    let t: f64 = peer::option("--t").map_or(Ok(0.03), |t| t.parse())?;
    let (method, program): (&Method, _) = (&"bsig".parse()?, peer::option("--peer"));
    let mut columns: Vec<(&str, Rate)> = Vec::new();
    if let Some(program) = &program {
        let run = move |instance: &Instance, ms: f64| {
            let arguments = ["bsig", &instance.factories().to_string(), &ms.to_string(), "1"];
            peer::run(program, &arguments, instance).map(|[_, iterations, cpu_ms]| (iterations, cpu_ms))
        };
        columns.push(("peer", Box::new(move |instance, ms| rate(ms, |ms| run(instance, ms)))));
    }
    for kernel in Kernel::available() {
        let run = move |instance: &Instance, ms| {
            let outcome = Request::new(instance, method).kernel(kernel).limit(Limit::CpuMs(ms)).solve()?;
            Ok((outcome.iterations as f64, outcome.cpu_ms))
        };
        columns.push((kernel.name(), Box::new(move |instance, ms| rate(ms, |ms| run(instance, ms)))));
    }

    let print = |name: &str, rates: &[Vec<f64>]| {
        let means: Vec<f64> = rates.iter().map(|rates| geometric_mean(rates)).collect();
        let cells: String =
            means.iter().map(|mean| format!("{mean:>10.0} {:>5.1}x", mean / means[0])).collect();
        println!("{name:<8}{cells}");
    };
    println!("{:<8}{}", "size", columns.iter().map(|(name, _)| format!("{name:>17}")).collect::<String>());
    let mut overall = vec![Vec::new(); columns.len()];
    for first_of_size in (1..=120).step_by(10) {
        let times = taillard(first_of_size).ok_or("no such instance")?;
        let mut rates = vec![Vec::new(); columns.len()];
        for factories in FACTORIES {
            let instance = times.with_factories(factories)?;
            let limit_ms = (t * (times.times().len() * factories) as f64).max(20.0);
            for (rates, (_, rate)) in rates.iter_mut().zip(&columns) {
                rates.push(rate(&instance, limit_ms)?);
            }
        }
        print(&format!("{}x{}", times.jobs(), times.machines()), &rates);
        overall.iter_mut().zip(rates).for_each(|(overall, rates)| overall.extend(rates));
    }
    print("all", &overall);
    Ok(())
}
