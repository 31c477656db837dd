//! The top of a campaign file.

use std::path::Path;

use flowfleet_solver::Limit;

use super::{
    Allowance, Campaign, Contender, FileError, Grace, Requirements,
    document::{self, Document, Node, Table, distinct},
    error::Fault,
    instances, limits, methods, own_values,
};

pub(super) const KEYS: &[&str] = &[
    "name",
    "instances",
    "generate",
    "factories",
    "layout",
    "best_known",
    "objective",
    "algorithms",
    "seeds",
    "t",
    "t_nm",
    "cpu_ms",
    "iterations",
    "kernel",
    "cpu_model",
    "worker_label",
    "grace_percent",
    "grace_ms",
];
const LIMIT_KEYS: &[&str] = &["t", "t_nm", "cpu_ms", "iterations"];
const LARGEST_INTEGER: u64 = i64::MAX as u64;

impl Campaign {
    /// Reads a campaign file and the instances that it names.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::parse(&document::read(path)?, path)
    }

    /// Like [`Campaign::load`], for a file at `path` that would hold `bytes`.
    ///
    /// ```
    /// use flowfleet_shared::campaign::Campaign;
    ///
    /// let text = "name = 'demo'\ninstances = 'ta001..ta003'\nalgorithms = 'external:mine'\nseeds = 2\ncpu_ms = 50";
    /// let campaign = Campaign::parse(text.as_bytes(), "demo.toml".as_ref())?;
    /// assert_eq!((campaign.task_count(), campaign.cost_ms()), (6, 300.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self, FileError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        document::parse(bytes, path, |document| interpret(document, folder))
    }
}

fn interpret(Document { text, top, notes }: Document, folder: &Path) -> Result<Campaign, Fault> {
    top.allow_only(KEYS)?;
    let methods = methods::read(top.require("algorithms", r#"["neh2", "bsig"]"#)?)?;
    let limit_node = limit_node(top)?;
    let usual = Grace::default();
    let mut campaign = Campaign {
        name: top.require("name", r#""my-experiment""#)?.name()?,
        source: text.to_owned(),
        instances: Vec::new(),
        objective: top.optional("objective", Node::word)?.unwrap_or_default(),
        methods: methods.iter().map(|(method, _)| method.clone()).collect(),
        seeds: top.optional("seeds", seeds)?.unwrap_or(vec![1]),
        limits: limit_node.map(allowances).transpose()?.unwrap_or_default(),
        kernel: top.optional("kernel", Node::word)?,
        requires: Requirements {
            cpu_model: top.optional("cpu_model", Node::name)?,
            label: top.optional("worker_label", Node::name)?,
        },
        grace: Grace {
            percent: top.optional("grace_percent", |node| node.number(0.0..=1e4))?.unwrap_or(usual.percent),
            ms: top.optional("grace_ms", |node| node.number(0.0..=limits::LIMIT_MS))?.unwrap_or(usual.ms),
        },
        notes,
    };
    for (method, node) in &methods {
        check_has_limit(method, &campaign.limits).map_err(|cause| node.fault(cause))?;
    }

    instances::read(top, folder, &mut campaign)?;
    if let Some(node) = top.get("best_known") {
        own_values::apply(node, folder, &mut campaign)?;
    }
    for (method, node) in &methods {
        check_fit(method, &campaign).map_err(|cause| node.fault(cause))?;
    }
    if let Some(node) = limit_node {
        check_longest_limit(&campaign).map_err(|cause| node.fault(cause))?;
    }
    Ok(campaign)
}

fn seeds(node: Node) -> Result<Vec<u64>, Fault> {
    if !node.is_list() {
        return Ok((1..=node.whole(1..=limits::SEEDS)?).collect());
    }
    let seeds = distinct(node.each(|seed| seed.whole(0..=LARGEST_INTEGER))?, |&seed| seed);
    if seeds.len() as u64 > limits::SEEDS {
        return Err(node.fault(format!("there are more than the limit of {} seeds", limits::SEEDS)));
    }
    Ok(seeds)
}

fn limit_node(top: Table<'_>) -> Result<Option<Node<'_>>, Fault> {
    let mut stated = top.nodes().into_iter().filter(|node| LIMIT_KEYS.contains(&node.key));
    match (stated.next(), stated.next()) {
        (Some(first), Some(second)) => {
            Err(second.fault(format!("`{}` and `{}` both set the limit; keep one", first.key, second.key)))
        }
        (only, _) => Ok(only),
    }
}

fn allowances(node: Node) -> Result<Vec<Allowance>, Fault> {
    let positive = |item: Node| {
        item.as_number().filter(|&number| number > 0.0).ok_or_else(|| item.must_be("a number above 0"))
    };
    let allowances = node.each(|item| match node.key {
        "t" => positive(item).map(Allowance::T),
        "t_nm" => positive(item).map(Allowance::TNm),
        "cpu_ms" => positive(item).map(Allowance::CpuMs),
        _ => item.whole(0..=LARGEST_INTEGER).map(Allowance::Iterations),
    })?;
    Ok(distinct(allowances, |allowance| allowance.amount().to_bits()))
}

fn check_has_limit(method: &Contender, limits: &[Allowance]) -> Result<(), String> {
    match (method, limits.first()) {
        (Contender::External(_), None | Some(Allowance::Iterations(_))) => {
            Err(format!("`{method}` needs a limit on CPU time: set `t`, `t_nm` or `cpu_ms`"))
        }
        (_, None) if method.uses_clock() => Err(format!(
            "`{method}` needs a limit: set `t` (as in `t = 0.5`), `t_nm`, `cpu_ms` or `iterations`"
        )),
        _ => Ok(()),
    }
}

fn check_fit(method: &Contender, campaign: &Campaign) -> Result<(), String> {
    let Contender::BuiltIn(method) = method else { return Ok(()) };
    // What fits the instance with most factories fits them all, so the advice holds for the whole campaign.
    let instances = campaign.instances.iter().map(|entry| &entry.named).rev();
    let Some(widest) = instances.max_by_key(|named| named.instance.factories()) else { return Ok(()) };
    (method.check_fit(campaign.objective, widest.instance.factories()))
        .map_err(|misfit| format!("cannot solve {}: {misfit}", widest.name))
}

fn check_longest_limit(campaign: &Campaign) -> Result<(), String> {
    let Some(longest) = campaign.limits.iter().max_by(|a, b| a.amount().total_cmp(&b.amount())) else {
        return Ok(());
    };
    let mut instances = campaign.instances.iter().map(|entry| &entry.named);
    instances
        .find(|named| matches!(longest.limit(&named.instance), Limit::CpuMs(ms) if ms > limits::LIMIT_MS))
        .map_or(Ok(()), |named| {
            Err(format!("a run on {} would take more than the limit of a year", named.name))
        })
}
