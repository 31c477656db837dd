//! TOML values that remember where they stand, so that every refusal can name its line.

use std::{fmt::Display, ops::RangeInclusive, path::Path};

use flowfleet_flowshop::text;
use flowfleet_solver::Setting;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    FileError,
    error::{Fault, line_at},
    limits,
};

pub(super) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    text::read_bytes(path, limits::FILE_BYTES).map_err(|error| FileError::unreadable(path, error))
}

pub(super) struct Document<'a> {
    pub text: &'a str,
    pub top: Table<'a>,
    /// What had to be guessed in reading it.
    pub notes: Vec<String>,
}

/// Decodes and parses `bytes`, and gives the errors of `interpret` their file and line.
pub(super) fn parse<T>(
    bytes: &[u8],
    path: &Path,
    interpret: impl FnOnce(Document) -> Result<T, Fault>,
) -> Result<T, FileError> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        let cause = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        return Err(FileError::new(path, cause));
    }
    let mut text = text::decode(bytes).map_err(|error| FileError::unreadable(path, error))?;
    // Text copied from a web page has no-break spaces, which TOML allows only in strings and comments.
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    if text.contains(is_odd_space) && DeTable::parse(&text).is_err() {
        text = text.replace(is_odd_space, " ");
    }
    let notes = encoding_note(bytes, &text, path).into_iter().collect();
    DeTable::parse(&text)
        .map_err(|error| syntax_fault(&text, &error))
        .and_then(|top| {
            interpret(Document { text: &text, top: Table { entries: top.get_ref(), offset: None }, notes })
        })
        .map_err(|fault| fault.in_file(path, &text))
}

/// A code page can only be guessed, which matters if a value depends on it.
fn encoding_note(bytes: &[u8], text: &str, path: &Path) -> Option<String> {
    // UTF-16 and UTF-32 have zero bytes, and no code page has.
    if bytes.contains(&0) || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let (index, line) =
        text.lines().enumerate().find(|(_, line)| !line.is_ascii() && !line.trim_start().starts_with('#'))?;
    let (file, number, line) = (path.display(), index + 1, line.trim());
    Some(format!(
        "{file} is not UTF-8, and line {number} was read as `{line}`; if that is wrong, save it as UTF-8"
    ))
}

fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let offset = error.span().map(|span| span.start);
    let line = offset.map_or("", |offset| line_at(text, offset).1);
    let code = line.split('#').next().unwrap_or_default();
    let hint = if code.contains(['“', '”', '„', '‘', '’']) {
        "; use straight quotes (\")"
    } else if code.contains('\\') {
        "; write paths with / or between single quotes"
    } else if code
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
    {
        "; decimals take a point (0.5), and lists take brackets ([1, 2])"
    } else {
        ""
    };
    Fault { offset, cause: format!("not valid TOML: {}{hint}", error.message()) }
}

/// The one of `known` that `word` is most likely a slip for.
pub(super) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word: String = word.to_lowercase().chars().take(limits::NAME_LENGTH).collect();
    let likeness = |known: &str| {
        strsim::normalized_damerau_levenshtein(&word, known) + strsim::jaro_winkler(&word, known)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    entries: &'a DeTable<'a>,
    /// `None` for the top of the file.
    offset: Option<usize>,
}

impl<'a> Table<'a> {
    /// In the order of the file.
    pub fn nodes(self) -> Vec<Node<'a>> {
        let mut nodes: Vec<_> =
            self.entries.iter().map(|(key, value)| Node { key: key.get_ref(), value }).collect();
        nodes.sort_by_key(|node| node.value.span().start);
        nodes
    }

    pub fn allow_only(self, keys: &[&str]) -> Result<(), Fault> {
        let Some(stray) = self.nodes().into_iter().find(|node| !keys.contains(&node.key)) else {
            return Ok(());
        };
        let nearest = nearest(stray.key, keys.iter().copied());
        let (key, all) = (stray.key.escape_debug(), keys.join(", "));
        Err(stray.fault(format!("unknown key `{key}`; did you mean `{nearest}`? (the keys here are {all})")))
    }

    pub fn get(self, key: &str) -> Option<Node<'a>> {
        self.entries.get_key_value(key).map(|(key, value)| Node { key: key.get_ref(), value })
    }

    pub fn require(self, key: &str, example: &str) -> Result<Node<'a>, Fault> {
        self.get(key).ok_or_else(|| self.fault(format!("`{key}` is missing, as in `{key} = {example}`")))
    }

    /// Reads the value of `key`, if it has one.
    pub fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Node<'a>) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.get(key).map(read).transpose()
    }

    pub fn fault(self, cause: impl Display) -> Fault {
        Fault { offset: self.offset, cause: cause.to_string() }
    }
}

/// A value, or an item of a list, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn fault(self, cause: impl Display) -> Fault {
        Fault::at(self.value.span().start, cause)
    }

    pub fn must_be(self, expected: impl Display) -> Fault {
        let found = match self.value.get_ref() {
            DeValue::String(text) => format!("the text {:?}", text.chars().take(60).collect::<String>()),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(on) => on.to_string(),
            DeValue::Datetime(_) => "a date".to_owned(),
            DeValue::Array(items) => format!("a list of {}", items.len()),
            DeValue::Table(_) => "a table".to_owned(),
        };
        self.fault(format!("`{}` must be {expected}, not {found}", self.key.escape_debug()))
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    /// The items of a list, or else the one value that stands for a list.
    pub fn items(self) -> Result<Vec<Self>, Fault> {
        match self.value.get_ref().as_array() {
            None => Ok(vec![self]),
            Some(items) if items.is_empty() => Err(self.fault(format!("`{}` is an empty list", self.key))),
            Some(items) => Ok(items.iter().map(|value| Self { value, ..self }).collect()),
        }
    }

    /// Reads every one of [`Node::items`].
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        self.items()?.into_iter().map(read).collect()
    }

    pub fn as_table(self) -> Option<Table<'a>> {
        let offset = Some(self.value.span().start);
        self.value.get_ref().as_table().map(|entries| Table { entries, offset })
    }

    pub fn table(self) -> Result<Table<'a>, Fault> {
        self.as_table().ok_or_else(|| self.must_be("a table"))
    }

    pub fn text(self) -> Result<&'a str, Fault> {
        self.value.get_ref().as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    /// Text that can stand in a listing: trimmed, not empty, not too long, on one line.
    pub fn name(self) -> Result<String, Fault> {
        let name = self.text()?.trim();
        if (1..=limits::NAME_LENGTH).contains(&name.chars().count()) && !name.contains(char::is_control) {
            return Ok(name.to_owned());
        }
        Err(self.must_be(format!("1 to {} characters on one line", limits::NAME_LENGTH)))
    }

    /// Text that is one of the words of `T`.
    pub fn word<T: std::str::FromStr<Err: Display>>(self) -> Result<T, Fault> {
        self.text()?.trim().parse().map_err(|error| self.fault(error))
    }

    pub fn setting(self) -> Result<Setting, Fault> {
        let setting = match self.value.get_ref() {
            DeValue::String(text) => Some(Setting::Word(text.to_string())),
            DeValue::Boolean(on) => Some(Setting::Switch(*on)),
            DeValue::Integer(number) => {
                i64::from_str_radix(number.as_str(), number.radix()).ok().map(Setting::Integer)
            }
            DeValue::Float(number) => number.as_str().parse().ok().map(Setting::Real),
            _ => None,
        };
        setting.ok_or_else(|| self.must_be("a 64-bit number, true, false or text"))
    }

    pub fn as_number(self) -> Option<f64> {
        match self.setting() {
            Ok(Setting::Integer(number)) => Some(number as f64),
            Ok(Setting::Real(number)) => Some(number).filter(|number| number.is_finite()),
            _ => None,
        }
    }

    pub fn number(self, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        (self.as_number().filter(|number| range.contains(number)))
            .ok_or_else(|| self.must_be(format!("a number from {} to {}", range.start(), range.end())))
    }

    /// A whole number, which may be written like `1e6`.
    pub fn whole(self, range: RangeInclusive<u64>) -> Result<u64, Fault> {
        let number = match self.setting() {
            Ok(Setting::Integer(number)) => u64::try_from(number).ok(),
            Ok(Setting::Real(number)) => number.to_string().parse().ok(),
            _ => None,
        };
        (number.filter(|number| range.contains(number)))
            .ok_or_else(|| self.must_be(format!("a whole number from {} to {}", range.start(), range.end())))
    }

    /// One or more whole numbers from 1 to `most`, without repeats.
    pub fn counts(self, most: usize) -> Result<Vec<usize>, Fault> {
        let counts = self.each(|item| Ok(item.whole(1..=most as u64)? as usize))?;
        Ok(distinct(counts, |&count| count))
    }
}

/// Keeps the first of the items that share a key.
pub(super) fn distinct<T, K: std::hash::Hash + Eq>(mut items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| seen.insert(key(item)));
    items
}
