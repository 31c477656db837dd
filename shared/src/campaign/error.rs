use std::{
    fmt,
    path::{Path, PathBuf},
};

use flowfleet_flowshop::ReadError;

/// The most characters of a line that an error quotes.
const QUOTE_LENGTH: usize = 120;

/// Why a campaign or solvers file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    /// The line's number, from 1, and its text.
    line: Option<(usize, String)>,
    cause: String,
}

impl FileError {
    pub(super) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), line: None, cause: cause.to_string() }
    }

    pub(super) fn unreadable(path: &Path, error: ReadError) -> Self {
        Self::new(
            path,
            error.line.map_or(error.cause.clone(), |line| format!("line {line}: {}", error.cause)),
        )
    }

    /// The line at fault, from 1, unless the fault is the whole file's.
    pub fn line(&self) -> Option<usize> {
        self.line.as_ref().map(|(number, _)| *number)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, line, cause } = self;
        match line {
            Some((number, text)) => {
                write!(f, "{}, line {number}: {cause}\n{number:>5} | {text}", path.display())
            }
            None => write!(f, "{}: {cause}", path.display()),
        }
    }
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(super) struct Fault {
    /// Where in the text it is.
    pub offset: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn at(offset: usize, cause: impl fmt::Display) -> Self {
        Self { offset: Some(offset), cause: cause.to_string() }
    }

    pub fn in_file(self, path: &Path, text: &str) -> FileError {
        let line = self.offset.map(|offset| {
            let (number, line) = line_at(text, offset);
            let printable = line.chars().map(|c| if c.is_control() { ' ' } else { c });
            let mut quote: String = printable.take(QUOTE_LENGTH).collect();
            if line.chars().count() > QUOTE_LENGTH {
                quote.push_str(" ...");
            }
            (number, quote)
        });
        FileError { line, ..FileError::new(path, self.cause) }
    }
}

/// The number and text of the line that holds byte `offset`; past the end, the last line with any text.
pub(super) fn line_at(text: &str, offset: usize) -> (usize, &str) {
    let offset = offset.min(text.trim_end().len());
    let index = text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count();
    (index + 1, text.lines().nth(index).unwrap_or_default())
}
