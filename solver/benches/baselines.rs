//! The published methods' speed and timekeeping, all in CPU time.
//!
//!     cargo bench -p flowfleet-solver --bench baselines -- [neh-df] [limits] [costs] [FILE.jsonl]
//!
//! Without a word it runs the three sections. A file of small instances adds a fourth: each of its
//! lines holds `factories`, `times` (a list for each job) and `optimum`.

use std::{env, error::Error, fs};

use flowfleet_flowshop::{Instance, Objective, Time, Value, taillard};
use flowfleet_solver::{Algorithm, Kernel, Limit, Method, Outcome, Request, catalogue};
use serde::Deserialize;

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let sections: [(&str, fn()); 3] = [("neh-df", neh_df), ("limits", limits), ("costs", costs)];
    for (name, section) in sections {
        if words.is_empty() || words.iter().any(|word| word == name) {
            section();
        }
    }
    for path in words.iter().filter(|word| sections.iter().all(|(name, _)| name != word)) {
        small_set(&fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?)?;
    }
    Ok(())
}

fn large(number: usize, factories: usize) -> Instance {
    taillard(number)
        .and_then(|instance| instance.with_factories(factories).ok())
        .expect("a built-in instance")
}

fn solve(algorithm: &'static Algorithm, instance: &Instance, limit: Limit, kernel: Kernel) -> Outcome {
    let method = Method::new(algorithm);
    let request = Request::new(instance, &method).objective(algorithm.objectives[0]);
    request.limit(limit).kernel(kernel).solve().expect("the method fits")
}

fn named(name: &str) -> &'static Algorithm {
    Method::named(name).expect("a built-in method").algorithm()
}

fn neh_df() {
    println!("neh-df on the 60 instances of 500x20 (target: 5 ms)\nkernel   mean ms  most ms  speed-up");
    let instances: Vec<_> = (111..=120).flat_map(|number| (2..=7).map(move |f| large(number, f))).collect();
    let mut scalar = None;
    for kernel in Kernel::available() {
        let times =
            instances.iter().map(|instance| solve(named("neh-df"), instance, Limit::None, kernel).cpu_ms);
        let (sum, most) = times.fold((0.0, 0.0), |(sum, most), ms| (sum + ms, ms.max(most)));
        println!("{kernel:8}{:8.2}{most:9.2}{:10.1}", sum / 60.0, *scalar.get_or_insert(sum) / sum);
    }
}

fn limits() {
    println!("\nlargest overrun of a limit, as a share of the 1% + 1 ms allowed (target: 1)");
    let cases = [(21, 7, 2.0), (51, 2, 5.0), (81, 5, 10.0), (111, 2, 30.0), (111, 7, 45.0)];
    for algorithm in catalogue().filter(|algorithm| algorithm.uses_clock) {
        print!("{:12}", algorithm.name);
        for kernel in Kernel::available() {
            let overruns = cases.iter().filter_map(|&(number, factories, ms)| {
                let instance = large(number, if algorithm.one_factory { 1 } else { factories });
                let outcome = solve(algorithm, &instance, Limit::CpuMs(ms), kernel);
                (outcome.trace[0].cpu_ms < ms).then_some((outcome.cpu_ms - ms) / (0.01 * ms + 1.0))
            });
            print!("  {kernel} {:5.2}", overruns.fold(0.0, f64::max));
        }
        println!();
    }
}

fn costs() {
    println!("\nmeasured time over the catalogue's rough cost, of a run or an iteration");
    let instances =
        [(1, 2), (21, 7), (51, 3), (61, 6), (81, 2), (101, 4), (111, 2), (111, 7)].map(|(n, f)| large(n, f));
    let shape = |one: &Instance| format!("{}x{}x{}", one.jobs(), one.machines(), one.factories());
    println!("{:8}{}", "", instances.each_ref().map(|one| format!("{:>10}", shape(one))).concat());
    for algorithm in catalogue().filter(|algorithm| algorithm.fits(Objective::Makespan, 2)) {
        print!("{:8}", algorithm.name);
        for instance in &instances {
            let estimate = algorithm.rough_cost_ms(instance);
            let outcome = solve(algorithm, instance, Limit::CpuMs(100.0), Kernel::best());
            print!("{:10.2}", outcome.cpu_ms / outcome.iterations.max(1) as f64 / estimate);
        }
        println!();
    }
}

#[derive(Deserialize)]
struct Solved {
    factories: usize,
    times: Vec<Vec<Time>>,
    optimum: Value,
}

fn small_set(text: &str) -> Result<(), Box<dyn Error>> {
    let mut set = Vec::new();
    for line in text.lines() {
        let Solved { factories, times, optimum } = serde_json::from_str(line)?;
        set.push((Instance::from_rows(&times)?.with_factories(factories)?, optimum));
    }
    println!("\n{} small instances", set.len());
    for (name, ms) in [("bsig", 20.0), ("ig2s", 20.0), ("exact", 5000.0)] {
        let (mut reached, mut proven, mut longest) = (0, 0, 0.0);
        for (instance, optimum) in &set {
            let outcome = solve(named(name), instance, Limit::CpuMs(ms), Kernel::best());
            reached += usize::from(outcome.value == *optimum);
            proven += usize::from(outcome.stats.contains_key("optimal"));
            longest = outcome.cpu_ms.max(longest);
        }
        println!("{name:6} limit {ms} ms: {reached} optimal, {proven} proven, longest run {longest:.1} ms");
    }
    Ok(())
}
