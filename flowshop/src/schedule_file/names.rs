use std::collections::HashMap;

use crate::{
    Labels, cells,
    notes::quoted,
    number::{is_number, whole_number},
};

/// Job numbers by name; `None` for a name that several jobs bear.
pub(super) struct Names {
    /// How many jobs have a name: all or none.
    pub(super) jobs: usize,
    exact: HashMap<String, Option<usize>>,
    lower_case: HashMap<String, Option<usize>>,
}

impl Names {
    pub(super) fn new(labels: &Labels) -> Self {
        let by = |spelling: fn(&str) -> String| {
            let mut numbers = HashMap::new();
            for (number, name) in (1..).zip(&labels.jobs) {
                numbers.entry(spelling(name)).and_modify(|known| *known = None).or_insert(Some(number));
            }
            numbers
        };
        Self { jobs: labels.jobs.len(), exact: by(str::to_owned), lower_case: by(str::to_lowercase) }
    }

    pub(super) fn get(&self, token: &str) -> Option<Option<usize>> {
        let name = cells::name(token);
        self.exact.get(&name).or_else(|| self.lower_case.get(&name.to_lowercase())).copied()
    }

    /// The number of the job with that name, or else of `7` or `J7`.
    pub(super) fn job(&self, token: &str, by_name: bool) -> Result<usize, String> {
        let digits = token.trim_start_matches(['J', 'j']);
        match self.get(token).filter(|_| by_name || !is_number(token)) {
            Some(Some(job)) => Ok(job),
            Some(None) => Err(format!("several jobs are named {}: use their numbers", quoted(token))),
            None if is_number(digits) && (self.jobs == 0 || digits == token) => {
                whole_number(digits, 0).map_err(|error| error.cause)
            }
            None => Err(format!("{} is not the number or the name of a job", quoted(token))),
        }
    }
}
