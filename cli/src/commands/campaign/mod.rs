//! Commands that run, steer and query campaigns.

mod backup;
mod hosting;
mod progress;
mod replay;
mod rotate_token;
mod run;
mod serve;
mod sql;
mod status;
mod steer;
mod submit;
mod target;
mod wording;

use flowfleet_proto::{Empty, steer_request::Action};
pub use target::{Judge, Target};

use crate::{failure::Result, runtime};

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Serve(serve::Arguments),
    Submit(submit::Arguments),
    Status(status::Arguments),
    /// Starts no more tasks of a campaign; running ones finish
    #[command(after_help = "Examples:\n  flowfleet pause quick")]
    Pause(steer::Arguments),
    /// Goes on with a paused or cancelled campaign
    #[command(after_help = "Examples:\n  flowfleet resume quick")]
    Resume(steer::Arguments),
    /// Cancels a campaign's unfinished tasks, running ones too; results stay
    #[command(after_help = "Examples:\n  flowfleet cancel quick")]
    Cancel(steer::Arguments),
    /// Queues a campaign's failed tasks again
    #[command(after_help = "Examples:\n  flowfleet retry quick")]
    Retry(steer::Arguments),
    Rerun(steer::RerunArguments),
    Sql(sql::Arguments),
    Replay(replay::Arguments),
    Backup(backup::Arguments),
    RotateToken(rotate_token::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        runtime::block_on(async {
            match self {
                Self::Run(arguments) => arguments.run().await,
                Self::Serve(arguments) => arguments.run().await,
                Self::Submit(arguments) => arguments.run().await,
                Self::Status(arguments) => arguments.run().await,
                Self::Pause(arguments) => arguments.run(Action::Pause(Empty {})).await,
                Self::Resume(arguments) => arguments.run(Action::Resume(Empty {})).await,
                Self::Cancel(arguments) => arguments.run(Action::Cancel(Empty {})).await,
                Self::Retry(arguments) => arguments.run(Action::Retry(Empty {})).await,
                Self::Rerun(arguments) => arguments.run().await,
                Self::Sql(arguments) => arguments.run().await,
                Self::Replay(arguments) => arguments.run().await,
                Self::Backup(arguments) => arguments.run().await,
                Self::RotateToken(arguments) => arguments.run().await,
            }
        })
    }
}
