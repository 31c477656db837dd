//! The `generate` key: sets of instances with uniform random times.

use std::ops::RangeInclusive;

use flowfleet_flowshop::{Instance, NamedInstance, Time, limits as instance_limits, uniform};
use sha2::{Digest, Sha256};

use super::{
    document::{Node, Table, distinct},
    error::Fault,
    file, limits,
};

const KEYS: &[&str] = &["name", "jobs", "machines", "sizes", "factories", "replicates", "times", "seed"];

pub(super) struct GeneratedSet<'a> {
    pub node: Node<'a>,
    pub name: String,
    /// Jobs and machines.
    sizes: Vec<(usize, usize)>,
    /// `[None]` if the set leaves them to the campaign.
    factories: Vec<Option<usize>>,
    replicates: u64,
    times: RangeInclusive<Time>,
    seed: u64,
}

impl<'a> GeneratedSet<'a> {
    pub fn read(node: Node<'a>) -> Result<Self, Fault> {
        let table = node.table()?;
        let is_misplaced = |node: &Node| !KEYS.contains(&node.key) && file::KEYS.contains(&node.key);
        if let Some(stray) = table.nodes().into_iter().find(is_misplaced) {
            return Err(
                stray.fault(format!("`{}` belongs to the campaign; move it above `generate`", stray.key))
            );
        }
        table.allow_only(KEYS)?;
        let factories = table.optional("factories", |node| node.counts(instance_limits::FACTORIES))?;
        Ok(Self {
            node,
            name: table.optional("name", Node::name)?.unwrap_or("gen".to_owned()),
            sizes: sizes(table)?,
            factories: factories.map_or(vec![None], |counts| counts.into_iter().map(Some).collect()),
            replicates: table
                .optional("replicates", |node| node.whole(1..=limits::INSTANCES as u64))?
                .unwrap_or(1),
            times: table.optional("times", times)?.unwrap_or(1..=99),
            seed: table.optional("seed", |node| node.whole(0..=i64::MAX as u64))?.unwrap_or(1),
        })
    }

    /// How many instances it adds to a campaign whose own `factories` are these.
    pub fn count(&self, wanted: Option<&[usize]>) -> u64 {
        let variants = |own: &Option<usize>| match (own, wanted) {
            (_, None) => 1,
            (None, Some(wanted)) => wanted.len(),
            (Some(own), Some(wanted)) => usize::from(wanted.contains(own)),
        };
        self.sizes.len() as u64 * self.replicates * self.factories.iter().map(variants).sum::<usize>() as u64
    }

    /// How many processing times it draws.
    pub fn operations(&self) -> u64 {
        let one_of_each: u64 = self.sizes.iter().map(|&(jobs, machines)| (jobs * machines) as u64).sum();
        one_of_each.saturating_mul(self.replicates * self.factories.len() as u64)
    }

    pub fn instances(&self) -> impl Iterator<Item = Result<NamedInstance, String>> {
        self.sizes.iter().flat_map(move |&size| {
            self.factories.iter().flat_map(move |&factories| {
                (1..=self.replicates).map(move |replicate| self.instance(size, factories, replicate))
            })
        })
    }

    /// Each instance has a stream of its own, so widening a set leaves its other instances as they were.
    /// Campaigns are shared as files, so this derivation never changes.
    fn instance(
        &self,
        (jobs, machines): (usize, usize),
        factories: Option<usize>,
        replicate: u64,
    ) -> Result<NamedInstance, String> {
        let place = [self.seed, jobs as u64, machines as u64, factories.unwrap_or(0) as u64, replicate];
        let digest = Sha256::digest(place.map(u64::to_le_bytes).as_flattened());
        let seed = digest[..8].iter().rev().fold(0, |seed, &byte| seed << 8 | u64::from(byte));
        let name = format!("{}-{jobs}x{machines}-{replicate}", self.name);
        let named =
            uniform(jobs, machines, self.times.clone(), seed).map(|times| NamedInstance::new(name, times));
        named
            .and_then(|named| {
                factories.map_or(Ok(named.clone()), |factories| named.with_factories(factories))
            })
            .map_err(|error| error.to_string())
    }
}

fn sizes(table: Table) -> Result<Vec<(usize, usize)>, Fault> {
    let check = |node: Node, (jobs, machines)| {
        Instance::check_dimensions(jobs, machines)
            .map(|()| (jobs, machines))
            .map_err(|error| node.fault(error))
    };
    if let Some(sizes) = table.get("sizes") {
        if let Some(surplus) = table.get("jobs").or(table.get("machines")) {
            return Err(surplus.fault("give either `sizes`, or `jobs` and `machines`"));
        }
        return Ok(distinct(sizes.each(|item| check(item, size(item)?))?, |&size| size));
    }
    let jobs_node = table.require("jobs", "[20, 50]")?;
    let jobs = jobs_node.counts(instance_limits::JOBS)?;
    let machines = table.require("machines", "[5, 10]")?.counts(instance_limits::MACHINES)?;
    if jobs.len() * machines.len() > limits::INSTANCES {
        return Err(
            jobs_node.fault(format!("the set has more than the limit of {} instances", limits::INSTANCES))
        );
    }
    let pairs = jobs.iter().flat_map(|&jobs| machines.iter().map(move |&machines| (jobs, machines)));
    pairs.map(|size| check(jobs_node, size)).collect()
}

fn size(node: Node) -> Result<(usize, usize), Fault> {
    let parts = node.text().ok().and_then(|text| text.split_once(['x', 'X', '×']));
    parts
        .and_then(|(jobs, machines)| Some((jobs.trim().parse().ok()?, machines.trim().parse().ok()?)))
        .ok_or_else(|| node.must_be(r#"jobs by machines, as in "20x5""#))
}

fn times(node: Node) -> Result<RangeInclusive<Time>, Fault> {
    match node.each(|item| Ok(item.whole(0..=instance_limits::TIME.into())? as Time))?[..] {
        [least, most] if least <= most => Ok(least..=most),
        _ => Err(node.fault("`times` must be the least and the greatest time, as in [1, 99]")),
    }
}
