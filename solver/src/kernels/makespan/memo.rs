use flowfleet_flowshop::Job;

/// Jobs beyond this many share their places, which bounds the memory.
const MOST_PLACES: usize = 256;

/// An answer for each job, all of which can be forgotten in one step.
pub(super) struct Memo<T> {
    /// Each with its job plus the `era` in which it was found.
    answers: Vec<(u64, T)>,
    era: u64,
    jobs: u64,
}

impl<T: Copy> Memo<T> {
    /// `blank` is never given out.
    pub(super) fn new(jobs: usize, blank: T) -> Self {
        let places = jobs.next_power_of_two().min(MOST_PLACES);
        Self { answers: vec![(0, blank); places], era: 1, jobs: jobs as u64 }
    }

    #[inline(always)]
    pub(super) fn forget(&mut self) {
        self.era += self.jobs;
    }

    #[inline(always)]
    pub(super) fn get(&self, job: Job) -> Option<T> {
        let (key, answer) = &self.answers[self.place(job)];
        (*key == self.era + job as u64).then_some(*answer)
    }

    /// Gives `answer` back.
    #[inline(always)]
    pub(super) fn put(&mut self, job: Job, answer: T) -> T {
        let place = self.place(job);
        self.answers[place] = (self.era + job as u64, answer);
        answer
    }

    #[inline(always)]
    fn place(&self, job: Job) -> usize {
        job & (self.answers.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_goes_to_its_own_job_and_era_alone() {
        let jobs = 2 * MOST_PLACES + 3;
        let mut memo = Memo::new(jobs, 0);
        let known =
            |memo: &Memo<usize>| (0..jobs).filter_map(|job| Some((job, memo.get(job)?))).collect::<Vec<_>>();
        for job in [jobs - 1, 0, 2, MOST_PLACES, 0] {
            assert_eq!(known(&memo), []);
            memo.put(job, 7);
            assert_eq!(known(&memo), [(job, 7)]);
            memo.forget();
        }
    }
}
