//! The model and its files, through the public API.

mod benchmark_files;
mod bounds;
mod encodings;
mod published;
mod references;
mod schedule_files;
mod sources;
mod tables;
mod workbooks;

use flowfleet_flowshop::{Layout, Loaded, NamedInstance, ReadError, parse};

fn read(file: &str, content: impl AsRef<[u8]>, layout: Option<Layout>) -> Result<Loaded, ReadError> {
    parse(content.as_ref(), file.as_ref(), layout)
}

/// The file's only instance, and its notes on one line.
#[track_caller]
fn one(file: &str, content: impl AsRef<[u8]>) -> (NamedInstance, String) {
    let shown = String::from_utf8_lossy(content.as_ref()).into_owned();
    let mut loaded = read(file, content, None).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    assert_eq!(loaded.instances.len(), 1, "{shown}");
    (loaded.instances.remove(0), loaded.notes.join(" "))
}

fn rows(named: &NamedInstance) -> Vec<&[u32]> {
    named.instance.times().chunks(named.instance.machines()).collect()
}

#[track_caller]
fn assert_refused(file: &str, content: &str, line: usize, cause: &str) {
    let error = read(file, content, None).expect_err(content);
    assert!(error.line == Some(line) && error.cause.contains(cause), "{error}\n{content}");
    assert!(error.to_string().starts_with(&format!("{file}, line {line}: ")));
}
