//! Files that must be refused untouched, and readers that must not get in the way.

use std::fs;

use rusqlite::Connection;

use crate::{
    TINY, assert_one_result_each, lab_with,
    support::{DATABASE, Lab},
    timed,
};

fn files(lab: &Lab) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let paths = fs::read_dir(lab.root()).unwrap().map(|file| file.unwrap().path());
    let mut files: Vec<_> = paths.filter_map(|path| Some((path.clone(), fs::read(path).ok()?))).collect();
    files.sort();
    files
}

#[track_caller]
fn assert_refused_untouched(lab: &Lab, commands: &[&str], reason: &str) {
    let before = files(lab);
    for command in commands {
        lab.run(command).expect(2).says(reason);
        assert!(files(lab) == before, "`{command}` changed the folder");
    }
}

const WRITERS: &[&str] = &["serve", "run c.toml", "submit c.toml", "pause c"];
const SALVAGE: &str = "sqlite3 COPY.db 'PRAGMA writable_schema = ON' '.clone salvaged.db'";
const READERS: &[&str] = &["status", "sql 'select 1'"];

#[test]
fn a_second_coordinator_is_refused_and_the_first_goes_on() {
    let lab = lab_with(TINY);
    let _first = lab.serve("");
    std::os::unix::fs::symlink(DATABASE, lab.path("link.db")).unwrap();
    assert_refused_untouched(&lab, &["serve --db link.db"], "another coordinator holds link.db");
    let _worker = lab.worker("--slots 1");
    lab.ok("submit c.toml --wait --db link.db");
}

#[test]
fn serve_and_submit_may_start_in_the_same_moment() {
    for _ in 0..4 {
        let lab = lab_with(TINY);
        let (mut submit, mut coordinator) = (lab.spawn("submit c.toml --wait"), lab.spawn("serve"));
        coordinator.await_log("Listening on");
        let _worker = lab.worker("--slots 1");
        submit.wait().expect(0);
    }
}

#[test]
fn other_files_are_refused_untouched() {
    let lab = lab_with(TINY);
    for contents in ["\n", "name,time\n", &"not a database\n".repeat(1000)] {
        lab.write(DATABASE, contents);
        assert_refused_untouched(&lab, &[WRITERS, READERS].concat(), "not a flowfleet database");
    }
    fs::remove_file(lab.path(DATABASE)).unwrap();
    let other = Connection::open(lab.path(DATABASE)).unwrap();
    other.execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE runs (a)").unwrap();
    drop(other);
    assert_refused_untouched(&lab, &[WRITERS, READERS].concat(), "not a flowfleet database");
}

#[test]
fn a_newer_database_is_refused_untouched() {
    let lab = lab_with(TINY);
    lab.ok("submit c.toml");
    Connection::open(lab.path(DATABASE)).unwrap().pragma_update(None, "user_version", 99).unwrap();
    assert_refused_untouched(&lab, &[WRITERS, READERS].concat(), "a newer flowfleet wrote it (schema 99");
}

/// A lab with 300 results, and the bytes of its database.
fn finished() -> (Lab, Vec<u8>) {
    let lab = lab_with("instances = 'ta001_2'\nalgorithms = 'bsig'\nseeds = 300\niterations = 1");
    lab.ok("run c.toml");
    let bytes = fs::read(lab.path(DATABASE)).unwrap();
    (lab, bytes)
}

fn zeroed(bytes: &[u8], page: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[page * 4096..][..4096].fill(0);
    bytes
}

#[test]
fn a_damaged_database_is_refused_untouched_with_advice() {
    let (lab, sound) = finished();
    let last = sound.len() / 4096 - 1;
    for damaged in [zeroed(&sound, 0), zeroed(&sound, last), sound[..sound.len() / 2].to_vec()] {
        lab.write(DATABASE, damaged);
        assert_refused_untouched(&lab, WRITERS, SALVAGE);
    }
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn the_advice_salvages_results() {
    let (lab, sound) = finished();
    let pages = sound.len() / 4096;
    for damaged in [zeroed(&sound, pages - 1), sound[..(pages - 2) * 4096].to_vec()] {
        lab.write("COPY.db", damaged);
        lab.start(std::process::Command::new("sh").args(["-c", SALVAGE])).wait();
        let salvaged = Connection::open(lab.path("salvaged.db")).unwrap();
        assert!(
            salvaged.query_row("SELECT count(*) FROM runs", [], |row| row.get::<_, i64>(0)).unwrap() > 100
        );
        fs::remove_file(lab.path("salvaged.db")).unwrap();
    }
}

#[test]
fn a_long_transaction_of_a_reader_stops_nothing() {
    let lab = lab_with(&timed(500, 1));
    let _coordinator = lab.serve("");
    let mut reader = lab.database().unwrap();
    let snapshot = reader.transaction().unwrap();
    let count = || snapshot.query_row("SELECT count(*) FROM runs", [], |row| row.get::<_, i64>(0)).unwrap();
    assert_eq!(count(), 0);
    let _worker = lab.worker("");
    lab.ok("submit c.toml --wait");
    assert_eq!(count(), 0);
    assert_one_result_each(&lab, 500);
}
