use super::lines::{Line, Lines, Stated};
use crate::cells::words;

/// How the captions of sections that hold no processing times begin.
const SECTIONS: &str = "due deadline release ready weight priorit setup ssd solution sequence permutation schedule optim \
    best bound makespan";

/// What the text since the last matrix says about the next numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Captions<'a> {
    pub(super) last: Option<Line<'a>>,
    pub(super) name: Option<&'a str>,
    pub(super) stated: Stated,
}

impl<'a> Captions<'a> {
    pub(super) fn read(lines: &mut Lines<'a>) -> Self {
        let mut captions = Self::default();
        while let Some(line) =
            lines.next_if(|line| !(line.is_numbers() || captions.state_sizes() && line.is_row()))
        {
            captions.last = Some(line);
            captions.name = line.instance_name().or(captions.name);
            captions.stated.take_from(line);
        }
        captions
    }

    pub(super) fn state_sizes(&self) -> bool {
        self.stated.jobs.is_some() && self.stated.machines.is_some()
    }

    pub(super) fn mention(&self, start: &str) -> bool {
        self.last.is_some_and(|line| words(line.text).iter().any(|word| word.starts_with(start)))
    }

    pub(super) fn announce_an_instance(&self) -> bool {
        self.name.is_some() || self.state_sizes() || self.mention("jobs") && self.mention("machines")
    }

    pub(super) fn announce_a_section(&self) -> bool {
        !self.announce_an_instance() && SECTIONS.split(' ').any(|start| self.mention(start))
    }
}
