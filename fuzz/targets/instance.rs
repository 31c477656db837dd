//! Benchmark files, tables and text decoding. The times that are read must survive being written and read again.

#![no_main]

use flowfleet_flowshop::{Layout, parse, to_naderi_ruiz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let stated = Layout::ALL[bytes.len() % Layout::ALL.len()];
    for (file, layout) in [("plant", None), ("plant.csv", None), ("plant", Some(stated))] {
        let Ok(loaded) = parse(bytes, file.as_ref(), layout) else { continue };
        let (instance, labels) = (&loaded.instances[0].instance, &loaded.instances[0].labels);
        assert!([0, instance.jobs()].contains(&labels.jobs.len()));
        assert!([0, instance.machines()].contains(&labels.machines.len()));
        let again = parse(to_naderi_ruiz(instance).as_bytes(), "written".as_ref(), None).unwrap();
        assert_eq!(again.instances[0].instance.hash(), instance.hash());
    }
});
