//! Real `flowfleet` processes in a scratch folder. Include it with `#[path = "../support/mod.rs"]`.

#![allow(dead_code, reason = "each test suite uses its own part")]

mod process;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::{Duration, Instant},
};

pub use process::{Ended, Process};
use rusqlite::{Connection, OpenFlags, types::FromSql};
use tempfile::TempDir;

pub const FLOWFLEET: &str = env!("CARGO_BIN_EXE_flowfleet");
pub const DATABASE: &str = "flowfleet.db";
pub const ACCESS: &str = "flowfleet.db.access";

/// Generous, because tests must pass on a loaded machine.
const DEADLINE: Duration = Duration::from_secs(120);

/// Polls until `holds`; fails after a long while.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < DEADLINE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(5).max(start.elapsed() / 20).min(Duration::from_millis(200)));
    }
}

/// A folder in which commands run, with the default database.
pub struct Lab {
    folder: TempDir,
    started: AtomicUsize,
}

impl Lab {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("logs")).unwrap();
        Self { folder, started: AtomicUsize::new(0) }
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// Writes `NAME.toml`, a campaign of that name.
    pub fn campaign(&self, name: &str, keys: &str) {
        self.write(&format!("{name}.toml"), format!("name = \"{name}\"\n{keys}\n"));
    }

    /// `flowfleet` with a line of arguments, split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(FLOWFLEET);
        command.args(shlex::split(line).unwrap()).env_remove("FLOWFLEET_KERNEL").env_remove("FLOWFLEET_LOG");
        command
    }

    /// Starts any command in the folder.
    pub fn start(&self, command: &mut Command) -> Process {
        let log = self.path(&format!("logs/{}", self.started.fetch_add(1, Ordering::Relaxed)));
        Process::start(command.current_dir(self.root()), &log)
    }

    pub fn spawn(&self, line: &str) -> Process {
        self.start(&mut self.command(line))
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Ended {
        self.spawn(line).wait()
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).expect(0).stdout
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    /// `serve` with these options, once it listens.
    #[track_caller]
    pub fn serve(&self, options: &str) -> Process {
        let mut coordinator = self.spawn(&format!("serve {options}"));
        coordinator.await_log("Listening on");
        coordinator
    }

    pub fn worker(&self, options: &str) -> Process {
        self.spawn(&format!("worker --coordinator {ACCESS} {options}"))
    }

    /// The database as any other program would open it.
    pub fn database(&self) -> rusqlite::Result<Connection> {
        Connection::open_with_flags(self.path(DATABASE), OpenFlags::SQLITE_OPEN_READ_ONLY)
    }

    /// The first column of a query's rows.
    #[track_caller]
    pub fn column<T: FromSql>(&self, sql: &str) -> Vec<T> {
        self.try_column(sql).unwrap()
    }

    fn try_column<T: FromSql>(&self, sql: &str) -> rusqlite::Result<Vec<T>> {
        self.database()?.prepare(sql)?.query_map([], |row| row.get(0))?.collect()
    }

    /// `SELECT count(*) FROM {rows}`.
    #[track_caller]
    pub fn count(&self, rows: &str) -> i64 {
        self.column(&format!("SELECT count(*) FROM {rows}"))[0]
    }

    /// Waits until `SELECT count(*) FROM {rows}` is `least` or more; the database need not exist yet.
    #[track_caller]
    pub fn await_count(&self, rows: &str, least: i64) {
        let sql = format!("SELECT count(*) FROM {rows}");
        eventually(&format!("{least} of {rows}"), || {
            self.try_column::<i64>(&sql).is_ok_and(|it| it[0] >= least)
        });
    }
}
