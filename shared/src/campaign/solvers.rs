//! The solvers file: the external programs that a worker's operator allows.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::{
    External, FileError,
    contender::is_name_part,
    document::{self, Document, Node, nearest},
    error::Fault,
};

const MOST_MEGABYTES: u64 = 1 << 30;

/// A valid solvers file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solvers {
    /// Where the file lies. Programs run there, and their relative paths start there.
    pub folder: PathBuf,
    /// The programs by name, without `external:`.
    pub programs: BTreeMap<String, Program>,
    /// What its author should be told about how it was read.
    pub notes: Vec<String>,
}

/// How to run one external solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// The first word of the command: a path, or a name to look up in `PATH`.
    pub executable: String,
    /// The other words.
    pub arguments: Vec<Vec<Piece>>,
    /// Further files whose content is part of the revision.
    pub files: Vec<PathBuf>,
    /// The most memory that the process tree may hold, in MiB.
    pub memory_mb: Option<u64>,
    /// The most output that it may print besides solutions, in MiB.
    pub output_mb: Option<u64>,
}

/// Part of an argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Passed as it is.
    Text(String),
    /// `{instance}`: the path of the instance's file.
    Instance,
    /// `{seed}`.
    Seed,
    /// `{limit_ms}`.
    LimitMs,
    /// `{factories}`.
    Factories,
    /// `{objective}`.
    Objective,
    /// `{param.NAME}`.
    Parameter(String),
}

const PLACEHOLDERS: [(&str, Piece); 5] = [
    ("instance", Piece::Instance),
    ("seed", Piece::Seed),
    ("limit_ms", Piece::LimitMs),
    ("factories", Piece::Factories),
    ("objective", Piece::Objective),
];

impl Solvers {
    /// Reads a solvers file.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::parse(&document::read(path)?, path)
    }

    /// Like [`Solvers::load`], for a file at `path` that would hold `bytes`. It opens no file.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self, FileError> {
        let absolute = std::path::absolute(path).map_err(|error| FileError::new(path, error))?;
        let folder = absolute.parent().unwrap_or(&absolute).to_owned();
        document::parse(bytes, path, |Document { top, notes, .. }| {
            let programs: BTreeMap<_, _> = top.nodes().into_iter().map(program).collect::<Result<_, _>>()?;
            if programs.is_empty() {
                return Err(top.fault("it lists no solver; start with a line such as `[mine]`"));
            }
            Ok(Self { folder, programs, notes })
        })
    }
}

fn program(node: Node) -> Result<(String, Program), Fault> {
    let table = node.as_table().ok_or_else(|| {
        node.fault(format!(
            "`{}` must stand under a solver's name, such as `[mine]`",
            node.key.escape_debug()
        ))
    })?;
    External::check_name(node.key).map_err(|error| node.fault(error))?;
    table.allow_only(&["command", "files", "memory_mb", "output_mb"])?;
    let command = table.require("command", r#"["./mine", "{instance}"]"#)?;
    if !command.is_list() && command.text()?.contains('{') {
        return Err(
            command.fault(r#"no shell splits `command`: write a list, as in ["./mine", "{instance}"]"#)
        );
    }
    let mut words = command.each(pieces)?;
    let [Piece::Text(executable)] = &words.remove(0)[..] else {
        return Err(command.fault("the first word of `command` must name a program, without placeholders"));
    };
    let megabytes = |key| table.optional(key, |node| node.whole(1..=MOST_MEGABYTES));
    let program = Program {
        executable: executable.clone(),
        arguments: words,
        files: table.optional("files", |node| node.each(|file| Ok(file.text()?.into())))?.unwrap_or_default(),
        memory_mb: megabytes("memory_mb")?,
        output_mb: megabytes("output_mb")?,
    };
    Ok((node.key.to_owned(), program))
}

/// Splits a word at its placeholders. Other braces, as in JSON, `${HOME}` or `{1..9}`, are text, and
/// `{{name}}` is `{name}`.
fn pieces(node: Node) -> Result<Vec<Piece>, Fault> {
    let word = if node.as_number().is_some() { node.setting()?.to_string() } else { node.text()?.to_owned() };
    if word.contains('\0') {
        return Err(node.fault("an argument cannot hold a zero byte"));
    }
    let (mut pieces, mut text, mut rest) = (Vec::new(), String::new(), word.as_str());
    while let Some((before, after)) = rest.split_once('{') {
        text.push_str(before);
        rest = after;
        let (name, tail) = after.split_at(after.find(|c| !is_name_part(c)).unwrap_or(after.len()));
        let Some(tail) = tail.strip_prefix('}').filter(|_| !name.is_empty()) else {
            text.push('{');
            continue;
        };
        if let Some(tail) = tail.strip_prefix('}').filter(|_| text.ends_with('{')) {
            text.extend([name, "}"]);
            rest = tail;
        } else if let Some(placeholder) = placeholder(name) {
            pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
            pieces.push(placeholder);
            rest = tail;
        } else if text.ends_with('$') || !name.starts_with(char::is_alphabetic) || name.contains("..") {
            text.push('{');
        } else {
            let nearest = nearest(name, PLACEHOLDERS.map(|(name, _)| name).into_iter().chain(["param.NAME"]));
            return Err(node.fault(format!(
                "unknown placeholder `{{{name}}}`; did you mean `{{{nearest}}}`? (for the text itself, write `{{{{{name}}}}}`)"
            )));
        }
    }
    text.push_str(rest);
    pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
    Ok(pieces)
}

fn placeholder(name: &str) -> Option<Piece> {
    match name.strip_prefix("param.") {
        Some("") => None,
        Some(parameter) => Some(Piece::Parameter(parameter.to_owned())),
        None => PLACEHOLDERS.into_iter().find(|(known, _)| *known == name).map(|(_, piece)| piece),
    }
}
