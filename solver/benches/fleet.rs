//! `fleet` beside other solvers at equal CPU time, on instances that it was not tuned on.
//!
//!     cargo bench -p flowfleet-solver --bench fleet -- [--peer PROGRAM]
//!
//! It meets `ig2s` on kinds of times other than Taillard's. A peer meets it on the seventh and eighth
//! instance of each size; it is started as `PROGRAM F CPU_MS SEED`, reads `n m` and the machine-major times,
//! and prints `makespan steps cpu_ms`.

#[path = "support/peer.rs"]
mod peer;

use std::error::Error;

use flowfleet_flowshop::{Instance, Objective, Time, best_known, taillard};
use flowfleet_solver::{Chance, Limit, Request};

const SIZES: [(usize, usize); 5] = [(20, 10), (50, 5), (50, 20), (100, 10), (200, 10)];
const USUAL: &[usize] = &[1, 2, 4, 7];

/// A time, from a draw below 80 for its job and another for its machine.
type Draw = fn(&mut Chance, usize, usize) -> usize;

const KINDS: [(&str, &[usize], Draw); 6] = [
    ("times of 40 to 60", USUAL, |chance, _, _| 40 + chance.below(21)),
    ("times up to 10,000", USUAL, |chance, _, _| 1 + chance.below(10_000)),
    ("correlated by job", USUAL, |chance, job, _| 1 + job + chance.below(20)),
    ("correlated by machine", USUAL, |chance, _, machine| 1 + machine + chance.below(20)),
    ("half of them zero", USUAL, |chance, _, _| if chance.coin() { 0 } else { 1 + chance.below(99) }),
    ("10 and 16 factories", &[10, 16], |chance, _, _| 1 + chance.below(99)),
];

fn limit_ms(instance: &Instance) -> f64 {
    0.05 * (instance.times().len() * instance.factories()) as f64
}

fn makespan(label: &str, instance: &Instance) -> Result<f64, Box<dyn Error>> {
    Ok(Request::new(instance, &label.parse()?).limit(Limit::CpuMs(limit_ms(instance))).solve()?.value as f64)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn other_kinds() -> Result<(), Box<dyn Error>> {
    println!("{:<24}{:>16}{:>8}{:>8}{:>8}", "t = 0.05", "% above ig2s", "better", "equal", "worse");
    let mut chance = Chance::from_seed(1);
    for (name, factory_counts, draw) in KINDS {
        let mut gaps = Vec::new();
        for (jobs, machines) in SIZES {
            for &factories in factory_counts {
                let levels: Vec<usize> = (0..jobs + machines).map(|_| chance.below(80)).collect();
                let times = (0..jobs * machines).map(|cell| {
                    draw(&mut chance, levels[cell / machines], levels[jobs + cell % machines]) as Time
                });
                let instance =
                    Instance::from_job_major(jobs, machines, times.collect())?.with_factories(factories)?;
                gaps.push(100.0 * (makespan("fleet", &instance)? / makespan("ig2s", &instance)? - 1.0));
            }
        }
        let [better, worse] = [-1.0, 1.0].map(|sign| gaps.iter().filter(|&gap| gap * sign > 0.0).count());
        println!("{name:<24}{:>16.3}{better:>8}{:>8}{worse:>8}", mean(&gaps), gaps.len() - better - worse);
    }
    Ok(())
}

fn beside_peer(program: &str) -> Result<(), Box<dyn Error>> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for times in (0..120).step_by(10).flat_map(|size| [size + 7, size + 8]).filter_map(taillard) {
        for factories in 2..=7 {
            let instance = times.with_factories(factories)?;
            let best = best_known(&instance, Objective::Makespan).ok_or("no best-known value")? as f64;
            let arguments = [&factories.to_string(), &limit_ms(&instance).to_string(), "1"];
            theirs.push(100.0 * (peer::run(program, &arguments, &instance)?[0] / best - 1.0));
            ours.push(100.0 * (makespan("fleet", &instance)? / best - 1.0));
        }
    }
    let (count, ours, theirs) = (ours.len(), mean(&ours), mean(&theirs));
    println!(
        "\nmean RPD on {count} instances: fleet {ours:.3}, peer {theirs:.3}, a lead of {:.3}",
        theirs - ours
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    other_kinds()?;
    peer::option("--peer").map_or(Ok(()), |program| beside_peer(&program))
}
