//! Schedule files and tables of reference values. Each input goes to both readers.

#![no_main]

use std::sync::LazyLock;

use flowfleet_flowshop::{Labels, NamedInstance, Objective, References, ScheduleFile, evaluate, parse};

static PLANT: LazyLock<NamedInstance> = LazyLock::new(|| {
    let table = b"Job,Saw,Paint\nDoor frame,1.5,2\nDesk,3,1\n7,2,2\nDesk,1,1\n";
    parse(table, "plant.csv".as_ref(), None).unwrap().instances[0].with_factories(2).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for labels in [&PLANT.labels, &Labels::default()] {
        if let Ok(Ok(schedule)) = ScheduleFile::parse(bytes, labels).map(|file| file.schedule()) {
            let _ = evaluate(&PLANT.instance, &schedule);
        }
    }
    if let Ok(references) = References::parse(bytes) {
        assert_ne!(references.value_for(&PLANT, Objective::Makespan), Ok(Some(0)));
    }
});
