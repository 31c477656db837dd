use flowfleet_flowshop::{Instance, Job, Value};

use super::{
    Factory, Placement,
    engine::{AnyEngine, Build},
    kernel_for, makespan_bound,
};
use crate::{Kernel, kernels::lanes::dispatch};

/// Prices moves by makespan. Among equals, the earliest position wins.
///
/// It remembers the sequence last seen in each factory's slot, with its heads, tails and answers, so questions
/// about an unchanged factory are cheap. A factory must not hold a job twice.
///
/// ```
/// use flowfleet_flowshop::Instance;
/// use flowfleet_solver::{Kernel, kernels::{Evaluator, Factory}};
///
/// let instance = Instance::from_rows(&[[3, 2], [1, 4]])?;
/// let mut evaluator = Evaluator::new(&instance, Kernel::best());
/// let mut factory = Factory::new(0);
/// for job in 0..2 {
///     factory.insert(job, evaluator.best_insertion(&factory, job));
/// }
/// assert_eq!((factory.jobs(), factory.makespan()), (&[1, 0][..], 7));
/// # Ok::<(), flowfleet_flowshop::InstanceError>(())
/// ```
pub struct Evaluator {
    engine: Box<dyn AnyEngine>,
    values: Vec<Value>,
}

/// The best trade of a job for one of another factory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swap {
    /// The position of the other factory's job.
    pub partner: usize,
    /// The larger of the two makespans afterwards.
    pub makespan: Value,
}

impl Evaluator {
    /// For `instance`, on the narrowest lanes of `kernel` that no makespan can overflow.
    pub fn new(instance: &Instance, kernel: Kernel) -> Self {
        let largest = makespan_bound(instance);
        let engine = dispatch(kernel_for(instance, kernel, largest), largest, Build(instance));
        Self { engine, values: Vec::new() }
    }

    /// Changes the sequence in any way, and recomputes the makespan.
    #[inline]
    pub fn edit<R>(&mut self, factory: &mut Factory, change: impl FnOnce(&mut Vec<Job>) -> R) -> R {
        let result = change(factory.jobs_mut());
        factory.makespan = self.engine.makespan(factory);
        result
    }

    /// Takes out the job at `position`.
    #[inline]
    pub fn remove(&mut self, factory: &mut Factory, position: usize) -> Job {
        self.engine.remove(factory, position)
    }

    /// Says that the search will come back to this sequence, as an iterated greedy does after each trial that
    /// it refuses. What is known of it then outlasts other sequences in its slot, until the next call.
    #[inline]
    pub fn keep(&mut self, factory: &Factory) {
        self.engine.keep(factory);
    }

    /// The makespan that [`Evaluator::remove`] would leave.
    #[inline]
    pub fn makespan_without(&mut self, factory: &Factory, position: usize) -> Value {
        assert!(position < factory.len());
        self.engine.makespan_without(factory, position)
    }

    /// For each machine, when the jobs before `position` are done on it.
    pub fn heads(&mut self, factory: &Factory, position: usize) -> &[Value] {
        assert!(position <= factory.len());
        self.values.clear();
        self.engine.heads(factory, position, &mut self.values);
        &self.values
    }

    /// For each machine, how long the jobs from `position` on take once the first of them starts on it.
    pub fn tails(&mut self, factory: &Factory, position: usize) -> &[Value] {
        assert!(position <= factory.len());
        self.values.clear();
        self.engine.tails(factory, position, &mut self.values);
        &self.values
    }

    /// The best place for a job that the factory does not hold.
    #[inline]
    pub fn best_insertion(&mut self, factory: &Factory, job: Job) -> Placement {
        self.engine.best_insertion(factory, job)
    }

    /// The makespan with `job` at each position, from the front to the end.
    pub fn insertions(&mut self, factory: &Factory, job: Job) -> &[Value] {
        self.values.clear();
        self.engine.insertions(factory, job, &mut self.values);
        &self.values
    }

    /// The best place for the job at `position` within its own factory, its present one included.
    ///
    /// `upcoming` lists the positions that will be asked for next if the factory stays as it is. They
    /// fill the other lanes, so a search that goes move by move gets a vector of answers for the price of one.
    #[inline]
    pub fn best_shift(
        &mut self,
        factory: &Factory,
        position: usize,
        upcoming: impl IntoIterator<Item = usize>,
    ) -> Placement {
        self.engine.best_shift(factory, position, &mut upcoming.into_iter())
    }

    /// The best job of `taker` to change places with the job at `position`; `None` if it has no job.
    #[inline]
    pub fn best_swap(&mut self, giver: &Factory, position: usize, taker: &Factory) -> Option<Swap> {
        self.engine.best_swap(giver, position, taker)
    }

    /// Like [`Evaluator::best_swap`], but each job goes to its best position in the other's factory,
    /// and only results below `bound` count.
    #[inline]
    pub fn best_exchange(
        &mut self,
        giver: &Factory,
        position: usize,
        taker: &Factory,
        bound: Value,
    ) -> Option<Swap> {
        self.engine.best_exchange(giver, position, taker, bound)
    }
}
