//! Reports on databases whose results are known.

mod fixture;
mod formats;
mod plots;
mod references;
mod statistics;
mod tables;
mod warnings;

use fixture::{Experiment, Task};
use flowfleet_report::{Format, Options, render};
use rusqlite::Connection;
use serde_json::Value;

fn stored(experiment: &Experiment, value: impl Fn(Task) -> Option<i64>) -> Connection {
    experiment.store(Connection::open_in_memory().unwrap(), value)
}

fn options(format: Format, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.format = format;
    change(&mut options);
    options
}

fn report(database: &Connection, format: Format, change: impl FnOnce(&mut Options)) -> String {
    let campaign: String =
        database.query_row("SELECT campaign FROM campaigns", [], |row| row.get(0)).unwrap();
    render(database, &campaign, &options(format, change)).unwrap().text
}

fn json(database: &Connection, change: impl FnOnce(&mut Options)) -> Value {
    serde_json::from_str(&report(database, Format::Json, change)).unwrap()
}

/// The first table with this id.
fn rows<'a>(report: &'a Value, id: &str) -> &'a Vec<Value> {
    let table = report["tables"].as_array().unwrap().iter().find(|table| table["id"] == id);
    table.unwrap_or_else(|| panic!("no table `{id}` in {report:#}"))["rows"].as_array().unwrap()
}

/// The last line of the CSV table by size, from its count of instances on.
fn overall(database: &Connection, change: impl FnOnce(&mut Options)) -> String {
    let csv = report(database, Format::Csv, |options| {
        options.by = words(&["size"]);
        change(options);
    });
    csv.lines().last().unwrap().split_once(",all,").unwrap().1.to_owned()
}

fn refusal(database: &Connection, change: impl FnOnce(&mut Options)) -> String {
    let error = render(database, "test", &options(Format::Json, change)).unwrap_err();
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

#[track_caller]
fn assert_says(text: &str, phrase: &str) {
    assert!(text.contains(phrase), "`{phrase}` is missing from:\n{text}");
}
