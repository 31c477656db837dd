//! Campaign files, with the instance names in them, and solvers files. Each input goes to both readers.

#![no_main]

use std::path::Path;

use flowfleet_shared::campaign::{Campaign, Solvers};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Both readers open the files that a text names. Without a slash or an escape, it can name only what
    // is in its own folder, and that folder does not exist.
    if bytes.contains(&b'/') || bytes.contains(&b'\\') {
        return;
    }
    let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/no-such-folder/file.toml"));
    let _ = Solvers::parse(bytes, path);
    if let Ok(campaign) = Campaign::parse(bytes, path)
        && campaign.task_count() < 10_000
    {
        assert_eq!(campaign.tasks().count() as u64, campaign.task_count());
        assert!(campaign.cost_ms().is_finite());
    }
});
