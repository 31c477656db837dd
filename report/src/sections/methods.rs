//! The paragraph that an article needs on how the experiment was run.

use super::remarks::fidelity;
use crate::{
    data::{Comparison, Instance, LimitKind, Method, Origins, distinct},
    document::{counted, listed},
    plot::extent,
};

pub(super) fn paragraph(comparison: &Comparison, origins: &Origins) -> String {
    let objective = comparison.campaign.objective;
    let sentences = [
        Some(format!("We minimised the {objective} on {}.", instances(&comparison.instances()))),
        Some(algorithms(comparison, origins)),
        seeds(comparison),
        limits(comparison),
        Some(platform(origins)),
        Some("Every schedule was checked and re-evaluated independently of its solver.".to_owned()),
        Some(format!(
            "The relative percentage deviation is RPD = 100·(value - reference)/reference, where the reference \
             is {}.",
            comparison.reference
        )),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn instances(instances: &[&Instance]) -> String {
    let span = |count: fn(&Instance) -> usize, one: &str, many: &str| {
        let (least, most) = extent(instances.iter().map(|instance| count(instance) as f64));
        let from = if least < most { format!("{least} to ") } else { String::new() };
        format!("{from}{most} {}", if most == 1.0 { one } else { many })
    };
    let sizes = listed([
        span(|instance| instance.jobs, "job", "jobs"),
        span(|instance| instance.machines, "machine", "machines"),
        span(|instance| instance.factories, "factory", "factories"),
    ]);
    format!("{}{} with {sizes}", counted(instances.len(), "instance"), benchmark(instances))
}

/// Credits the published set that all the instances belong to, if any.
fn benchmark(instances: &[&Instance]) -> &'static str {
    let is_taillards = |instance: &&Instance| {
        let number =
            instance.name.strip_prefix("ta").and_then(|rest| rest.split('_').next()?.parse::<u8>().ok());
        number.is_some() && instance.best_known.is_some()
    };
    match (instances.iter().all(is_taillards), instances.iter().any(|instance| instance.factories > 1)) {
        (true, true) => " of Naderi and Ruiz (2010), built on those of Taillard (1993),",
        (true, false) => " of Taillard (1993)",
        (false, _) => "",
    }
}

fn algorithms(comparison: &Comparison, origins: &Origins) -> String {
    let describe = |algorithm: &String| {
        let variants: Vec<&Method> =
            comparison.methods().filter(|method| method.algorithm == *algorithm).collect();
        let setting = |name: &String| {
            let values = distinct(variants.iter().filter_map(|method| method.settings.get(name)));
            format!("{name} = {}", values.iter().map(ToString::to_string).collect::<Vec<_>>().join("/"))
        };
        let names = distinct(variants.iter().flat_map(|method| method.settings.keys()));
        let facts = [
            variants[0].citation.trim_end_matches('.').to_owned(),
            fidelity(&variants[0].fidelity).to_owned(),
            names.into_iter().map(setting).collect::<Vec<_>>().join(", "),
            format!("revision {}", listed(origins.revisions(algorithm).keys())),
        ];
        let facts: Vec<String> = facts.into_iter().filter(|fact| !fact.is_empty()).collect();
        format!("{algorithm} ({})", facts.join("; "))
    };
    let all: Vec<String> =
        distinct(comparison.methods().map(|method| &method.algorithm)).into_iter().map(describe).collect();
    format!("We ran {}.", all.join(", "))
}

fn seeds(comparison: &Comparison) -> Option<String> {
    let seeds = &comparison.seeds;
    let (first, last) = (seeds.first()?, seeds.last()?);
    let counts =
        if comparison.options.best_of_seeds { "the best result counts" } else { "the results are averaged" };
    let which = match seeds.len() {
        1 => return Some(format!("Randomised algorithms ran once on each instance, with seed {first}.")),
        count if count > 2 && last - first + 1 == count as i64 => format!("{first} to {last}"),
        _ => listed(seeds.iter().map(i64::to_string)),
    };
    Some(format!("Randomised algorithms ran on each instance with seeds {which}, and {counts}."))
}

fn limits(comparison: &Comparison) -> Option<String> {
    let limits: Vec<_> = comparison.panels.iter().filter_map(|panel| panel.limit).collect();
    let (kind, values) = (limits.first()?.kind, listed(limits.iter().map(|limit| limit.value.to_string())));
    let limit = match kind {
        LimitKind::T => format!("n·m·F·t ms of CPU time on one thread, with t = {values}"),
        LimitKind::TNm => format!("n·m·t ms of CPU time on one thread, with t = {values}"),
        LimitKind::CpuMs => format!("{values} ms of CPU time on one thread"),
        LimitKind::Iterations => format!("{values} iterations"),
    };
    let read =
        if comparison.options.at_limits.is_empty() { "" } else { ", as read from the traces of longer runs" };
    Some(format!("Algorithms that need a limit were given {limit}{read}."))
}

fn platform(origins: &Origins) -> String {
    let kernels = origins.tally(|origin| origin.kernel.as_ref());
    let kernels = match kernels.len() {
        0 => String::new(),
        count => format!(", with the {} kernel{}", listed(kernels.keys()), if count == 1 { "" } else { "s" }),
    };
    format!(
        "The runs were made by flowfleet {} on {}{kernels}.",
        listed(origins.tally(|origin| Some(&origin.version)).keys()),
        listed(origins.tally(|origin| Some(&origin.cpu_model)).keys()),
    )
}
