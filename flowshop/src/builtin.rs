//! The names of the built-in instances: sets, single instances and ranges.

use std::ops::RangeInclusive;

use crate::{NamedInstance, ReadError, limits, taillard};

const TAILLARD_COUNT: usize = 120;

/// A built-in set of instances.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Set {
    /// As written in a campaign file.
    pub name: &'static str,
    /// The range that it stands for.
    pub range: &'static str,
    /// Who published it.
    pub source: &'static str,
}

/// The built-in sets.
pub const SETS: &[Set] = &[
    Set { name: "taillard", range: "ta001..ta120", source: "Taillard (1993)" },
    Set { name: "dpfsp-large", range: "ta001_2..ta120_7", source: "Naderi and Ruiz (2010)" },
];

/// A name taken apart: `ta031_2` is number 31 with 2 factories.
pub(crate) fn parse_name(name: &str) -> Option<(usize, Option<usize>)> {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?;
    let name = name.trim().to_ascii_lowercase();
    let rest = name.strip_prefix("ta")?;
    match rest.split_once('_') {
        Some((number, factories)) => Some((digits(number)?, Some(digits(factories)?))),
        None => Some((digits(rest)?, None)),
    }
}

/// The instances that `source` names, or `None` if it has the form of no built-in name.
pub(crate) fn resolve(source: &str) -> Option<Result<Vec<NamedInstance>, ReadError>> {
    let set = SETS.iter().find(|set| set.name.eq_ignore_ascii_case(source.trim()));
    let range = set.map_or(source, |set| set.range);
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let ((first, least), (last, most)) = (parse_name(first)?, parse_name(last)?);
    let factories = match (least, most) {
        (None, None) => Ok(None),
        (Some(least), Some(most)) => Ok(Some(least..=most)),
        _ => Err("both ends of a range must name the factories, or neither".to_owned()),
    };
    let instances = factories.and_then(|factories| build(first..=last, factories));
    Some(instances.map_err(|cause| ReadError::new(format!("`{source}`: {cause}"))))
}

fn build(
    numbers: RangeInclusive<usize>,
    factories: Option<RangeInclusive<usize>>,
) -> Result<Vec<NamedInstance>, String> {
    if numbers.is_empty() || factories.as_ref().is_some_and(RangeInclusive::is_empty) {
        return Err("the range runs backwards".to_owned());
    }
    let mut instances = Vec::new();
    for number in numbers {
        let instance = taillard(number)
            .ok_or_else(|| format!("Taillard's instances are ta001 to ta{TAILLARD_COUNT}"))?;
        let named = NamedInstance::new(format!("ta{number:03}"), instance);
        match factories.clone() {
            None => instances.push(named),
            Some(factories) => {
                for count in factories {
                    instances.push(named.with_factories(count).map_err(|error| error.to_string())?);
                }
            }
        }
        if instances.len() > limits::INSTANCES {
            return Err(format!("the range passes the limit of {} instances", limits::INSTANCES));
        }
    }
    Ok(instances)
}
