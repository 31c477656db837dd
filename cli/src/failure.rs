//! How a command fails: what is printed, and the exit code.

use std::{fmt::Display, process::ExitCode};

use crate::output;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit codes, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    /// Nobody reads the output any more, as after `| head`.
    PipeClosed = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// Why a command ends early. `?` makes any error a failure with exit code 1; see also [`Classify`].
#[derive(Debug)]
pub struct Failure {
    class: Class,
    error: anyhow::Error,
    hint: Option<String>,
}

impl Failure {
    fn new(class: Class, message: impl Display) -> Self {
        Self { class, error: anyhow::Error::msg(message.to_string()), hint: None }
    }

    /// Exit code 1: the work was tried and did not succeed.
    pub fn failed(message: impl Display) -> Self {
        Self::new(Class::Failed, message)
    }

    /// Exit code 2: the command or a file is wrong.
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Class::BadInput, message)
    }

    /// Exit code 130. The message is printed as it is, since nothing went wrong.
    pub fn interrupted(message: impl Display) -> Self {
        Self::new(Class::Interrupted, message)
    }

    pub(crate) fn pipe_closed() -> Self {
        Self::new(Class::PipeClosed, "")
    }

    /// Adds what the user can do about it.
    #[must_use]
    pub fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Prints the error, its causes and the hint to standard error.
    pub fn report(self) -> ExitCode {
        let mut said = self.error.to_string();
        match self.class {
            Class::PipeClosed => {}
            Class::Interrupted => output::note(&said),
            Class::Failed | Class::BadInput => output::labelled("error", output::RED, &said),
        }
        for cause in self.error.chain().skip(1).map(ToString::to_string) {
            // Many errors repeat their source in their own message.
            if !said.contains(&cause) {
                output::labelled("  cause", output::RED, &cause);
                said.push_str(&cause);
            }
        }
        if let Some(hint) = self.hint {
            output::labelled("hint", output::CYAN, hint);
        }
        ExitCode::from(self.class as u8)
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { class: Class::Failed, error: error.into(), hint: None }
    }
}

/// Marks an error as the user's to mend, keeping its chain of causes.
pub trait Classify<T> {
    /// Gives the error exit code 2.
    fn bad_input(self) -> Result<T>;
}

impl<T, E: Into<anyhow::Error>> Classify<T> for std::result::Result<T, E> {
    fn bad_input(self) -> Result<T> {
        self.map_err(|error| Failure { class: Class::BadInput, ..error.into().into() })
    }
}
