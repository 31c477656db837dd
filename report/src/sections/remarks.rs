//! What a reader must know before trusting the numbers.

use std::collections::BTreeMap;

use crate::{
    Metric,
    data::{Comparison, Origins, Progress, Run, distinct},
    document::{counted, listed},
};

pub(super) fn notes(comparison: &Comparison) -> Vec<String> {
    let Comparison { campaign, options, seeds, .. } = comparison;
    if comparison.panels.is_empty() {
        return vec![
            "There is nothing to compare: no instance has a result from every algorithm.".to_owned(),
        ];
    }
    let seeds = match seeds.len() {
        0 | 1 => String::new(),
        count => format!(", the {} of {count} seeds", if options.best_of_seeds { "best" } else { "mean" }),
    };
    let mut notes = vec![format!(
        "{} on {}, minimising {}{seeds}.",
        counted(comparison.columns.len(), "algorithm"),
        counted(comparison.instances().len(), "instance"),
        campaign.objective,
    )];
    if options.metric == Metric::Rpd {
        notes.push(format!("RPD is taken from {}.", comparison.reference));
    }
    if !options.at_limits.is_empty() {
        notes.push("Results at limits that were not run are read from the traces of longer runs.".to_owned());
    }
    let fidelities = distinct(comparison.methods().map(|method| &method.fidelity)).into_iter().map(|kind| {
        let methods = comparison.methods().filter(|method| method.fidelity == *kind);
        format!("{} ({})", listed(distinct(methods.map(|method| &method.algorithm))), fidelity(kind))
    });
    notes.push(format!("Fidelity: {}.", fidelities.collect::<Vec<_>>().join("; ")));
    notes
}

/// The words for a value of the `fidelity` column.
pub(super) fn fidelity(kind: &str) -> &str {
    match kind {
        "paper" => "from the paper",
        "secondary" => "from secondary sources",
        "reconstruction" => "a reconstruction",
        "original" => "flowfleet's own",
        "external" => "an external program",
        other => other,
    }
}

pub(super) fn warnings(comparison: &Comparison, origins: &Origins) -> Vec<String> {
    let unfinished = unfinished(comparison.campaign.progress);
    let own = comparison.warnings.iter().cloned();
    unfinished.into_iter().chain(own).chain(origins.warnings()).chain(overruns(comparison)).collect()
}

fn unfinished(Progress { tasks, done, failed }: Progress) -> Option<String> {
    let failed = if failed > 0 { format!(" and {failed} failed") } else { String::new() };
    (done < tasks).then(|| {
        format!(
            "The campaign is unfinished, with {done} of {tasks} tasks done{failed}. It is compared only on the \
             instances, seeds and limits that all its algorithms have finished."
        )
    })
}

fn overruns(comparison: &Comparison) -> Option<String> {
    let campaign = comparison.campaign;
    let is_compared = campaign.flags(&comparison.columns);
    let overran = |run: &&Run| run.limit_ms.is_some_and(|limit| run.cpu_ms > 1.02 * limit + 10.0);
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for run in campaign.runs.iter().filter(overran).filter(|run| is_compared[run.method]) {
        *counts.entry(run.method).or_default() += 1;
    }
    let parts = counts
        .iter()
        .map(|(&method, &runs)| format!("{} of {}", counted(runs, "run"), campaign.methods[method].label));
    (!counts.is_empty())
        .then(|| format!("Overrun: {} passed the CPU limit by more than 2% + 10 ms.", listed(parts)))
}
