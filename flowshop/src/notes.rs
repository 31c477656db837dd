//! What a reader assumed, for its user to see.

/// More than this many notes on one file would bury the first.
const MOST: usize = 20;

/// Sentences without repeats.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<String>);

impl Notes {
    pub(crate) fn add(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.0.len() < MOST && !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        other.0.into_iter().for_each(|note| self.add(note));
    }

    pub(crate) fn into_vec(self) -> Vec<String> {
        self.0
    }
}

/// The user's text in backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// As in `1 row` and `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As in `20 jobs on 1 machine`.
pub(crate) fn sizes(jobs: usize, machines: usize) -> String {
    format!("{} on {}", counted(jobs, "job"), counted(machines, "machine"))
}
