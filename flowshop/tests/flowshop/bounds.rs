use flowfleet_flowshop::{
    Instance, Objective, Schedule, best_known, evaluate, load, lower_bound, operations, uniform,
};

/// Every schedule: each job in turn goes to each position of each factory.
fn all_schedules(instance: &Instance) -> Vec<Schedule> {
    let mut partial = vec![vec![Vec::new(); instance.factories()]];
    for job in 0..instance.jobs() {
        let mut longer = Vec::new();
        for sequences in &partial {
            for (factory, sequence) in sequences.iter().enumerate() {
                for position in 0..=sequence.len() {
                    longer.push(sequences.clone());
                    longer.last_mut().unwrap()[factory].insert(position, job);
                }
            }
        }
        partial = longer;
    }
    partial.into_iter().map(Schedule::new).collect()
}

#[test]
fn no_schedule_beats_a_bound() {
    for seed in 0..240 {
        let [jobs, machines, factories] = [1 + seed % 5, 1 + seed / 5 % 4, 1 + seed / 20 % 3];
        let times = if seed % 7 < 2 { 0..=3 } else { 1..=99 };
        let instance =
            uniform(jobs, machines, times, seed as u64).unwrap().with_factories(factories).unwrap();
        let values: Vec<_> =
            all_schedules(&instance).iter().map(|schedule| evaluate(&instance, schedule).unwrap()).collect();
        for &objective in Objective::ALL {
            let optimum = values.iter().map(|value| value.of(objective)).min().unwrap();
            let bound = lower_bound(&instance, objective);
            assert!(bound <= optimum, "{objective} of {instance:?}");
            if jobs <= factories || machines == 1 && (factories == 1 || objective == Objective::Flowtime) {
                assert_eq!(bound, optimum, "{objective} of {instance:?}");
            }
        }
    }
}

#[test]
fn the_makespan_bound_meets_23_of_the_720_best_values_and_passes_none() {
    let instances = load("dpfsp-large", "".as_ref(), None).unwrap().instances;
    let gap = |instance| {
        best_known(instance, Objective::Makespan)?.checked_sub(lower_bound(instance, Objective::Makespan))
    };
    let gaps: Vec<_> = instances.iter().map(|named| gap(&named.instance).unwrap()).collect();
    assert_eq!((gaps.len(), gaps.iter().filter(|&&gap| gap == 0).count()), (720, 23));
}

#[test]
fn operations_end_when_the_evaluator_says() {
    let instance = uniform(4, 3, 0..=9, 1).unwrap().with_factories(2).unwrap();
    for schedule in all_schedules(&instance) {
        let (operations, value) =
            (operations(&instance, &schedule).unwrap(), evaluate(&instance, &schedule).unwrap());
        let ends =
            operations.iter().filter(|operation| operation.machine == 2).map(|operation| operation.end);
        assert_eq!((ends.clone().max(), ends.sum()), (Some(value.makespan), value.flowtime));
    }
}

#[test]
fn generated_times_never_change() {
    assert_eq!(uniform(2, 3, 1..=99, 0).unwrap().times(), [88, 43, 3, 97, 11, 33]);
    assert_ne!(uniform(2, 3, 1..=99, 1), uniform(2, 3, 1..=99, 2));
}
