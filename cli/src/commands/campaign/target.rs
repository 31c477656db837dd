//! `--db` or `--coordinator`: which database a command is about.

use std::path::{Path, PathBuf};

use flowfleet_coordinator::{Control, Error};

use super::wording::quoted;
use crate::failure::{Failure, Result};

pub const USUAL_DATABASE: &str = "flowfleet.db";

#[derive(Clone, Debug, clap::Args)]
pub struct Target {
    /// The database; reached through its coordinator, if it has one
    #[arg(long, value_name = "FILE", default_value = USUAL_DATABASE)]
    db: PathBuf,
    /// A coordinator's access file, instead of --db
    #[arg(long, value_name = "ACCESS", conflicts_with = "db")]
    coordinator: Option<PathBuf>,
}

impl Target {
    pub(super) fn database(db: &Path) -> Self {
        Self { db: db.to_owned(), coordinator: None }
    }

    pub async fn open(&self) -> Result<Control> {
        self.try_open().await.judged()
    }

    pub(super) async fn try_open(&self) -> Result<Control, Error> {
        match &self.coordinator {
            Some(access_file) => Control::connect(access_file).await,
            None => Ok(Control::open(&self.db).await),
        }
    }

    /// A command about the same database, ready to be pasted.
    pub(super) fn command(&self, verb: &str, subject: &str) -> String {
        let option = match &self.coordinator {
            Some(access_file) => format!(" --coordinator {}", quoted(&access_file.to_string_lossy())),
            None if self.db == Path::new(USUAL_DATABASE) => String::new(),
            None => format!(" --db {}", quoted(&self.db.to_string_lossy())),
        };
        format!("`flowfleet {verb} {}{option}`", quoted(subject))
    }
}

/// Gives a coordinator's error the exit code that it deserves.
pub trait Judge<T> {
    fn judged(self) -> Result<T>;
}

impl<T> Judge<T> for Result<T, Error> {
    fn judged(self) -> Result<T> {
        self.map_err(
            |error| if error.is_bad_input() { Failure::bad_input(error) } else { Failure::failed(error) },
        )
    }
}
