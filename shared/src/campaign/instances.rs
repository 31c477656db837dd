//! The keys `instances`, `generate`, `factories` and `layout`.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use flowfleet_flowshop::{ContentHash, Layout, NamedInstance, best_known, limits::FACTORIES, load};

use super::{
    Campaign, Entry,
    document::{Node, Table},
    error::Fault,
    generated::GeneratedSet,
    limits,
};

/// Fills `campaign.instances`. The rest of the campaign must be known, so that its size can be checked early.
pub(super) fn read(top: Table, folder: &Path, campaign: &mut Campaign) -> Result<(), Fault> {
    let layout = top.optional("layout", Node::word)?;
    let factories = top.optional("factories", |node| node.counts(FACTORIES))?;
    let sets = top.optional("generate", |node| node.each(GeneratedSet::read))?.unwrap_or_default();
    let sources = if sets.is_empty() {
        top.require("instances", r#"["ta001..ta030", "my-data/*.txt"]"#)?.items()?
    } else {
        top.optional("instances", Node::items)?.unwrap_or_default()
    };

    let mut collection = Collection {
        tasks_per_instance: campaign.tasks_per_instance(),
        campaign,
        factories,
        problems: HashMap::new(),
        names: HashSet::new(),
        contents: HashSet::new(),
        operations: 0,
        twins: Vec::new(),
    };
    let (mut count, mut operations) = (0u64, 0u64);
    for set in &sets {
        count = count.saturating_add(set.count(collection.factories.as_deref()));
        operations = operations.saturating_add(set.operations());
        collection.check_size(count, operations).map_err(|cause| set.node.fault(cause))?;
    }

    let mut seen = HashSet::new();
    for node in sources {
        let (source, layout) = source_and_layout(node, layout)?;
        if seen.insert((source, layout.map(Layout::name))) {
            let loaded = load(source, folder, layout).map_err(|error| node.fault(error))?;
            collection.campaign.notes.extend(loaded.notes);
            collection.add_source(source, loaded.instances.into_iter().map(Ok)).map_err(|e| node.fault(e))?;
        }
    }
    for set in &sets {
        collection.add_source(&set.name, set.instances()).map_err(|cause| set.node.fault(cause))?;
    }
    collection.note_twins();
    match top.get("factories") {
        Some(node) if campaign.instances.is_empty() => {
            Err(node.fault("every instance states another number of factories, so none is left"))
        }
        _ => Ok(()),
    }
}

fn source_and_layout(node: Node<'_>, usual: Option<Layout>) -> Result<(&str, Option<Layout>), Fault> {
    let Some(table) = node.as_table() else { return Ok((node.text()?, usual)) };
    table.allow_only(&["file", "layout"])?;
    let file = table.require("file", r#""plant.txt""#)?.text()?;
    Ok((file, table.optional("layout", Node::word)?.or(usual)))
}

/// The instances so far, kept distinct in name and in content.
struct Collection<'a> {
    campaign: &'a mut Campaign,
    factories: Option<Vec<usize>>,
    tasks_per_instance: u64,
    /// Each problem's place in the campaign.
    problems: HashMap<(ContentHash, usize), usize>,
    /// In lower case.
    names: HashSet<String>,
    contents: HashSet<ContentHash>,
    operations: u64,
    /// Instances left out, each with the earlier one that it equals.
    twins: Vec<(String, usize)>,
}

impl Collection<'_> {
    fn add_source(
        &mut self,
        source: &str,
        instances: impl Iterator<Item = Result<NamedInstance, String>>,
    ) -> Result<(), String> {
        let mut any_kept = false;
        for named in instances {
            let named = named?;
            let variants = match &self.factories {
                None => vec![named],
                Some(wanted) if named.states_factories => Some(named)
                    .filter(|named| wanted.contains(&named.instance.factories()))
                    .into_iter()
                    .collect(),
                Some(wanted) => {
                    let variants = wanted.iter().map(|&factories| named.with_factories(factories));
                    variants.collect::<Result<_, _>>().map_err(|error| error.to_string())?
                }
            };
            any_kept |= !variants.is_empty();
            variants.into_iter().try_for_each(|named| self.add(named))?;
        }
        if !any_kept {
            self.campaign.notes.push(format!("`factories` leaves no instance of `{source}`"));
        }
        Ok(())
    }

    fn add(&mut self, mut named: NamedInstance) -> Result<(), String> {
        let (hash, factories) = (named.instance.hash(), named.instance.factories());
        if let Some(&earlier) = self.problems.get(&(hash, factories)) {
            if !self.campaign.instances[earlier].named.name.eq_ignore_ascii_case(&named.name) {
                self.twins.push((named.name, earlier));
            }
            return Ok(());
        }
        if !self.names.insert(named.name.to_lowercase()) {
            let renamed = format!("{}~{hash:.8}_{factories}", named.name);
            self.campaign
                .notes
                .push(format!("two instances are named {}; the later is {renamed}", named.name));
            named.name = renamed;
        }
        if self.contents.insert(hash) {
            self.operations += named.instance.times().len() as u64;
        }
        let best_known = best_known(&named.instance, self.campaign.objective);
        self.problems.insert((hash, factories), self.campaign.instances.len());
        self.campaign.instances.push(Entry { named, best_known });
        self.check_size(self.campaign.instances.len() as u64, self.operations)
    }

    fn check_size(&self, instances: u64, operations: u64) -> Result<(), String> {
        if instances.saturating_mul(self.tasks_per_instance) > limits::TASKS {
            Err(format!(
                "the campaign has more than the limit of {} tasks: algorithms, seeds and limits make {} for each instance",
                limits::TASKS,
                self.tasks_per_instance,
            ))
        } else if instances > limits::INSTANCES as u64 {
            Err(format!("the campaign has more than the limit of {} instances", limits::INSTANCES))
        } else if operations > limits::OPERATIONS {
            Err(format!("the instances hold more than the limit of {} processing times", limits::OPERATIONS))
        } else {
            Ok(())
        }
    }

    fn note_twins(&mut self) {
        let Some((twin, earlier)) = self.twins.first() else { return };
        let earlier = &self.campaign.instances[*earlier].named.name;
        let others = match self.twins.len() - 1 {
            0 => String::new(),
            more => format!(", and so are {more} more such instances"),
        };
        self.campaign.notes.push(format!("{twin} is the same problem as {earlier} and is left out{others}"));
    }
}
