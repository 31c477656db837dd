//! Iterative beam search: passes of width 1, 2, 4, ..., each pruned by the best value so far.
//!
//! An iteration is a pass. The width stops growing where a pass would outgrow its memory, and the run
//! ends once a pass of that width gains nothing, since every later one would repeat it.

use flowfleet_flowshop::{Job, Objective, Value};

use super::{
    beam::{Guide, Pass},
    cost,
};
use crate::{Algorithm, Fidelity, Parameter, Search};

pub(super) const FAMILY: &[Algorithm] =
    &[Algorithm::new("ibs", "Beam search of doubling width, which may prove its result optimal", run)
        .source(
            "Libralesso, Focke, Secardin and Jost (2022), European Journal of Operational Research 301",
            Fidelity::Secondary,
        )
        .objectives(Objective::ALL)
        .parameters(&[Parameter::choice("guide", &["walpha", "gap"], "how nodes are ranked, for makespan")])
        .cost(|instance| cost(instance, 2, 2e-4))
        .for_one_factory()
        .with_clock()];

fn run(search: &mut Search) {
    let guide = if search.choice("guide") == "gap" { Guide::Gap } else { Guide::Walpha };
    let (instance, kernel) = (search.instance, search.kernel);
    let jobs: Vec<Job> = (0..instance.jobs()).collect();
    let mut pass = Pass { instance, kernel, jobs: &jobs, width: 1, bound: Value::MAX, must_finish: true };
    while search.budget.next_iteration() || pass.must_finish {
        let found = match search.objective {
            Objective::Makespan => pass.makespan(guide, &mut search.budget),
            Objective::Flowtime => pass.flowtime(&mut search.budget),
        };
        let Some(found) = found else { return };
        let gained = found.best.is_some_and(|(value, sequence)| search.offer(value, [sequence]));
        search.report("width", pass.width as u64);
        if found.exhaustive {
            return search.report_optimal();
        }
        let width = (2 * pass.width).min(pass.widest());
        if width == pass.width && !gained {
            return;
        }
        pass = Pass { width, bound: search.best_value(), must_finish: false, ..pass };
    }
}
