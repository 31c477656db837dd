//! The published best values. They are for judging results: no solver may read them.

use std::{collections::HashMap, fmt::Write, sync::LazyLock};

use sha2::{Digest, Sha256};

use crate::{Instance, Objective, Value};

/// A line of the table.
struct Entry {
    name: &'static str,
    fingerprint: &'static str,
    /// As in `2=746 flowtime=14033`.
    values: &'static str,
}

/// By jobs and machines, so that only an instance of a published size is ever fingerprinted.
static TABLE: LazyLock<HashMap<(usize, usize), Vec<Entry>>> = LazyLock::new(|| {
    let mut table: HashMap<_, Vec<_>> = HashMap::new();
    for line in include_str!("../data/best-known.txt").lines().filter(|line| !line.starts_with('#')) {
        let mut fields = line.splitn(5, ' ');
        let [name, jobs, machines, fingerprint, values] = [(); 5].map(|()| fields.next().unwrap_or_default());
        let [jobs, machines] =
            [jobs, machines].map(|size| size.parse().expect("the table's sizes are numbers"));
        table.entry((jobs, machines)).or_default().push(Entry { name, fingerprint, values });
    }
    table
});

fn fingerprint(instance: &Instance) -> String {
    let mut text = String::new();
    for time in instance.machine_major().flatten() {
        write!(text, "{time} ").expect("writing to a string cannot fail");
    }
    hex::encode(&Sha256::digest(text.trim_end())[..8])
}

fn entry(instance: &Instance) -> Option<&'static Entry> {
    let same_size = TABLE.get(&(instance.jobs(), instance.machines()))?;
    let fingerprint = fingerprint(instance);
    same_size.iter().find(|entry| entry.fingerprint == fingerprint)
}

/// The best published value for these times and this number of factories, whatever the instance is called.
///
/// ```
/// use flowfleet_flowshop::{Objective, best_known, taillard};
///
/// let ta001 = taillard(1).unwrap();
/// assert_eq!(best_known(&ta001, Objective::Makespan), Some(1278));
/// assert_eq!(best_known(&ta001.with_factories(2)?, Objective::Makespan), Some(746));
/// assert_eq!(best_known(&ta001.with_factories(2)?, Objective::Flowtime), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn best_known(instance: &Instance, objective: Objective) -> Option<Value> {
    let key = match (objective, instance.factories()) {
        (Objective::Makespan, factories) => format!("{factories}="),
        (Objective::Flowtime, 1) => "flowtime=".to_owned(),
        (Objective::Flowtime, _) => return None,
    };
    entry(instance)?.values.split(' ').find_map(|pair| pair.strip_prefix(&key)?.parse().ok())
}

/// The name under which these times were published, such as `ta001`, `car1` or `VFR10_5_1`.
pub fn published_name(instance: &Instance) -> Option<&'static str> {
    entry(instance).map(|entry| entry.name)
}
