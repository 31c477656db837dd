//! The one place where the lane type of a [`Sequence`](super::Sequence) is erased.

use std::{ops::Range, rc::Rc};

use flowfleet_flowshop::{Instance, Job, Value};

use super::{Moves, Order, Priced, profile::Profile, trials::Trials};
use crate::{
    Budget, Kernel,
    kernels::{
        lanes::{Simd, WithSimd, dispatch},
        makespan::{Times, makespan_bound},
    },
};

pub(super) trait AnyEngine {
    fn sibling(&self) -> Box<dyn AnyEngine>;
    /// Takes `jobs` as the sequence, and gives its flowtime.
    fn load(&mut self, jobs: &[Job]) -> Value;
    /// See [`Sequence::scan`](super::Sequence::scan).
    fn scan(
        &mut self,
        moves: Moves,
        indices: (Range<usize>, Order),
        bound: Value,
        budget: &Budget,
        visit: &mut dyn FnMut(Priced) -> Value,
    );
}

pub(super) fn build(instance: &Instance, kernel: Kernel) -> Box<dyn AnyEngine> {
    // A move changes two jobs at most, and with them no path by more than their total times.
    let reach = 2 * (0..instance.jobs()).map(|job| instance.total_time(job)).max().unwrap_or(0);
    dispatch(kernel, makespan_bound(instance).max(2 * reach), Build { instance, reach })
}

struct Build<'a> {
    instance: &'a Instance,
    reach: Value,
}

impl WithSimd for Build<'_> {
    type Output = Box<dyn AnyEngine>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let profile = Profile::new(Rc::new(Times::new(self.instance)));
        Box::new(Engine { simd, profile, trials: Trials::new(simd, self.instance.machines(), self.reach) })
    }
}

struct Engine<S: Simd> {
    simd: S,
    profile: Profile<S>,
    trials: Trials<S>,
}

impl<S: Simd> AnyEngine for Engine<S> {
    fn sibling(&self) -> Box<dyn AnyEngine> {
        let profile = Profile::new(Rc::clone(&self.profile.times));
        Box::new(Self { simd: self.simd, profile, trials: self.trials.clone() })
    }

    fn load(&mut self, jobs: &[Job]) -> Value {
        self.profile.load(jobs)
    }

    fn scan(
        &mut self,
        moves: Moves,
        (mut rest, order): (Range<usize>, Order),
        mut bound: Value,
        budget: &Budget,
        visit: &mut dyn FnMut(Priced) -> Value,
    ) {
        let Self { simd, profile, trials } = self;
        simd.vectorize(
            #[inline(always)]
            || {
                while !rest.is_empty() && bound > 0 && !budget.cancelled() {
                    let count = rest.len().min(S::WIDTH);
                    let first = if order == Order::Ascending { rest.start } else { rest.end - count };
                    rest =
                        if order == Order::Ascending { first + count..rest.end } else { rest.start..first };
                    let flowtimes = trials.price(profile, moves, first, count, bound);
                    for turn in 0..count {
                        let lane = if order == Order::Ascending { turn } else { count - 1 - turn };
                        if flowtimes[lane] < bound {
                            bound =
                                visit(Priced { index: first + lane, flowtime: flowtimes[lane] }).min(bound);
                        }
                    }
                }
            },
        );
    }
}
