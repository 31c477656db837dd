//! Several annealings that take turns, of which only the best goes on to the end.
//!
//! Much of a result is fixed early, by which jobs open and close the factories. Where there is time, it
//! gains more to choose among such beginnings than to cool one of them more slowly.

/// Iterations in a turn.
const TURN: usize = 16;
/// The age between two judgements.
const TERM: f64 = 0.05;
/// The age by which one rival is left.
const DECIDED: f64 = 0.7;
/// At a judgement, one in this many gives way to a copy of a leader.
const REPLACED: usize = 4;

pub(super) struct Rivals<R> {
    /// Each with the sum of its values since the last judgement. The running one's entry is out of date.
    field: Vec<(R, f64)>,
    entered: usize,
    running: usize,
    iterations: usize,
    judged_at: f64,
}

impl<R: Clone> Rivals<R> {
    /// `count` copies of the running annealing, itself included.
    pub(super) fn new(count: usize, running: R) -> Self {
        let field = vec![(running, 0.0); count];
        Self { field, entered: count, running: 0, iterations: 0, judged_at: 0.0 }
    }

    /// Counts an iteration of the running one, which is at `value`, and says whether another is due.
    pub(super) fn ends_turn(&mut self, value: f64) -> bool {
        self.field[self.running].1 += value;
        self.iterations += 1;
        self.field.len() > 1 && self.iterations.is_multiple_of(TURN)
    }

    /// Takes back the running one, and gives the next.
    pub(super) fn pass(&mut self, running: R, age: f64) -> R {
        self.field[self.running].0 = running;
        self.running = (self.running + 1) % self.field.len();
        if self.running == 0 && age >= self.judged_at + TERM {
            self.judge(age);
        }
        self.field[self.running].0.clone()
    }

    fn judge(&mut self, age: f64) {
        self.judged_at = age;
        self.field.sort_by(|a, b| a.1.total_cmp(&b.1));
        let kept = (libm::pow(self.entered as f64, 1.0 - age / DECIDED).round() as usize).max(1);
        self.field.truncate(kept - kept / REPLACED);
        self.field.extend_from_within(..kept / REPLACED);
        self.field.iter_mut().for_each(|(_, total)| *total = 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_get_turns_and_the_best_is_left() {
        // A rival is its value, which it learns in its first turn.
        let mut values = [7, 4, 9, 2, 8, 6, 5, 3].into_iter();
        let (mut rivals, mut running) = (Rivals::new(values.len(), None), None);
        for iteration in 0..10_000 {
            running = running.or_else(|| values.next());
            if rivals.ends_turn(f64::from(running.unwrap())) {
                assert!(iteration < 8000, "it is still undecided");
                running = rivals.pass(running, f64::from(iteration) / 10_000.0);
            }
        }
        assert_eq!((running, values.len()), (Some(2), 0));
    }
}
