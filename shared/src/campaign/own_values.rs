//! The `best_known` key: values that replace or add to the published ones.

use std::{collections::HashMap, path::Path};

use flowfleet_flowshop::{References, Value};

use super::{
    Campaign,
    document::{Node, Table, nearest},
    error::Fault,
};

pub(super) fn apply(node: Node, folder: &Path, campaign: &mut Campaign) -> Result<(), Fault> {
    node.items()?.into_iter().try_for_each(|source| match source.as_table() {
        Some(table) => from_table(table, campaign),
        None => from_file(source, folder, campaign),
    })
}

fn from_file(node: Node, folder: &Path, campaign: &mut Campaign) -> Result<(), Fault> {
    let file = node.text()?;
    let references = References::read(&folder.join(file)).map_err(|error| node.fault(error))?;
    let mut any_used = false;
    for entry in &mut campaign.instances {
        let own =
            references.value_for(&entry.named, campaign.objective).map_err(|error| node.fault(error))?;
        any_used |= own.is_some();
        entry.best_known = own.or(entry.best_known);
    }
    if any_used {
        return Ok(());
    }
    let example = &campaign.instances[0].named.name;
    Err(node.fault(format!(
        "for {}, {file} names none of the campaign's instances, such as {example}",
        campaign.objective
    )))
}

fn from_table(table: Table, campaign: &mut Campaign) -> Result<(), Fault> {
    let names = campaign.instances.iter().map(|entry| entry.named.name.to_lowercase());
    let places: HashMap<String, usize> = names.zip(0..).collect();
    for node in table.nodes() {
        let Some(&place) = places.get(&node.key.trim().to_lowercase()) else {
            let nearest = nearest(node.key, campaign.instances.iter().map(|entry| &*entry.named.name));
            let name = node.key.escape_debug();
            return Err(
                node.fault(format!("the campaign has no instance `{name}`; did you mean `{nearest}`?"))
            );
        };
        let entry = &mut campaign.instances[place];
        let decimals = entry.named.labels.decimals;
        let scaled = node.as_number().map(|value| value * 10f64.powi(decimals as i32));
        let reachable =
            scaled.filter(|&x| (1.0..9e15).contains(&x.round()) && (x - x.round()).abs() <= x * 1e-14);
        let value = reachable.ok_or_else(|| {
            node.must_be(format!("a value above 0 with at most {decimals} decimals, like its times"))
        })?;
        entry.best_known = Some(value.round() as Value);
    }
    Ok(())
}
