//! A new method: take some jobs out of the best schedule, and put each back where it ends first.

use flowfleet_flowshop::{Job, taillard};
use flowfleet_solver::{
    Algorithm, Limit, Method, Parameter, Request, Search,
    kernels::{Evaluator, Factory},
};

static REBUILD: Algorithm = Algorithm::new("rebuild", "Removes random jobs and puts them back greedily", run)
    .parameters(&[Parameter::integer("d", 4, 1, 100, "jobs removed in each iteration")])
    .with_chance()
    .with_clock();

fn run(search: &mut Search) {
    let instance = search.instance;
    let d = search.integer("d").min(instance.jobs());
    let mut evaluator = Evaluator::new(instance, search.kernel);
    let mut jobs: Vec<Job> = (0..instance.jobs()).collect();

    // The first schedule is finished whatever the limit. Only cancelling stops it.
    let mut best: Vec<Factory> = (0..instance.factories()).map(Factory::new).collect();
    for &job in &jobs {
        if search.budget.cancelled() {
            return;
        }
        place(&mut best, job, &mut evaluator);
    }
    search.offer(makespan(&best), &best);

    while search.budget.next_iteration() {
        let mut trial = best.clone();
        search.chance.shuffle(&mut jobs);
        for factory in &mut trial {
            evaluator.edit(factory, |held| held.retain(|job| !jobs[..d].contains(job)));
        }
        for &job in &jobs[..d] {
            if search.budget.expired_after(instance.times().len()) {
                return;
            }
            place(&mut trial, job, &mut evaluator);
        }
        if makespan(&trial) <= makespan(&best) {
            search.offer(makespan(&trial), &trial);
            best = trial;
        }
    }
}

fn place(factories: &mut [Factory], job: Job, evaluator: &mut Evaluator) {
    let options = factories.iter_mut().map(|factory| (evaluator.best_insertion(factory, job), factory));
    if let Some((placement, factory)) = options.min_by_key(|(placement, _)| placement.makespan) {
        factory.insert(job, placement);
    }
}

fn makespan(factories: &[Factory]) -> u64 {
    factories.iter().map(Factory::makespan).max().unwrap_or(0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = taillard(31).ok_or("no such instance")?.with_factories(3)?;
    let method = Method::new(&REBUILD);
    let outcome = Request::new(&instance, &method).limit(Limit::Iterations(1000)).solve()?;
    assert_eq!(flowfleet_flowshop::evaluate(&instance, &outcome.schedule)?.makespan, outcome.value);
    println!("from {} to {} in {:.1} ms", outcome.trace[0].value, outcome.value, outcome.cpu_ms);
    Ok(())
}

#[test]
fn it_gives_a_valid_schedule() {
    main().unwrap();
}
