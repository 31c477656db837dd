use flowfleet_flowshop::{Objective, Schedule, evaluate, uniform};

use super::*;
use crate::Limit;

fn search(pass: Pass, objective: Objective, limit: Limit) -> Option<Found> {
    let budget = &mut Budget::start(limit, None, None);
    match objective {
        Objective::Makespan => pass.makespan(Guide::Gap, budget),
        Objective::Flowtime => pass.flowtime(budget),
    }
}

#[test]
fn a_subset_is_sequenced_as_an_instance_of_its_own_would_be() {
    let instance = &uniform(120, 6, 1..=99, 1).unwrap();
    let subset: Vec<Job> = (0..40).map(|job| 3 * job).collect();
    let own =
        &Instance::from_rows(&subset.iter().map(|&job| instance.times_of(job)).collect::<Vec<_>>()).unwrap();
    let (all, backward): (Vec<Job>, Vec<Job>) = ((0..40).collect(), subset.into_iter().rev().collect());
    for (kernel, &objective) in
        Kernel::available().flat_map(|kernel| Objective::ALL.iter().map(move |o| (kernel, o)))
    {
        let pass =
            Pass { instance, kernel, jobs: &backward, width: 20, bound: 1_000_000, must_finish: false };
        let best = |pass| search(pass, objective, Limit::None).unwrap().best;
        let (value, jobs) = best(pass).unwrap();
        let jobs: Vec<Job> = jobs.iter().map(|job| job / 3).collect();
        assert_eq!(best(Pass { instance: own, jobs: &all, ..pass }), Some((value, jobs.clone())));
        assert_eq!(evaluate(own, &Schedule::new(vec![jobs])).unwrap().of(objective), value);
        assert_eq!(best(Pass { bound: 100, ..pass }), None);
        assert_eq!(best(Pass { jobs: &[], ..pass }), Some((0, Vec::new())));
    }
}

#[test]
fn the_limit_cuts_off_only_a_pass_that_need_not_finish() {
    let (instance, jobs) = (&uniform(100, 20, 1..=99, 1).unwrap(), &(0..100).collect::<Vec<_>>());
    for &objective in Objective::ALL {
        for must_finish in [false, true] {
            let pass =
                Pass { instance, kernel: Kernel::best(), jobs, width: 4, bound: Value::MAX, must_finish };
            assert_eq!(search(pass, objective, Limit::CpuMs(0.0)).is_some(), must_finish);
        }
    }
}
