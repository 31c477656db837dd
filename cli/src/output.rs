//! Results go to standard output and everything else to standard error. Unlike `println!`, nothing here panics.

use std::{
    env,
    fmt::Display,
    io::{self, BufWriter, IsTerminal, Write},
};

use anyhow::Context;
use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;

use crate::failure::{Failure, Result};

pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const CYAN: Style = AnsiColor::Cyan.on_default().bold();

/// Lets `write` fill standard output. If the reader has gone, the command ends quietly.
pub fn write(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Failure::pipe_closed()),
        written => Ok(written.context("cannot write to standard output")?),
    }
}

/// Prints `text` and a line end to standard output.
pub fn print(text: impl Display) -> Result {
    write(|out| writeln!(out, "{text}"))
}

/// Prints `value` as one line of JSON to standard output.
pub fn json(value: &impl Serialize) -> Result {
    write(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// Prints `text` and a line end to standard error.
pub fn note(text: impl Display) {
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{}", printable_lines(&text.to_string()));
}

/// Prints `warning: text` to standard error.
pub fn warn(text: impl Display) {
    labelled("warning", YELLOW, text);
}

/// Prints `note: text` to standard error, for what was assumed and is probably right.
pub fn remark(text: impl Display) {
    labelled("note", CYAN, text);
}

/// Prints `label: text` to standard error.
pub fn labelled(label: &str, style: Style, text: impl Display) {
    let style = if stderr_has_colour() { style } else { Style::new() };
    let _ = writeln!(io::stderr(), "{style}{label}:{style:#} {}", printable_lines(&text.to_string()));
}

/// Whether standard error is a terminal that can redraw a line.
pub fn stderr_is_live() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether standard error is a terminal whose user has not set `NO_COLOR`.
pub fn stderr_has_colour() -> bool {
    stderr_is_live() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// `text` on one line, with what could steer a terminal or reorder the line spelt out, as in `\n` and `\u{1b}`.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

fn printable_lines(text: &str) -> String {
    text.replace('\t', " ").lines().map(printable).collect::<Vec<_>>().join("\n")
}
