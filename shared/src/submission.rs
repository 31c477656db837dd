//! A campaign on its way to the coordinator, which needs none of the files that it came from.

use std::{
    collections::{HashMap, HashSet},
    iter,
};

use flowfleet_flowshop::{ContentHash, Instance, NamedInstance};
use flowfleet_proto::{self as proto, SubmitPart, allowance::Kind, submit_part::Part};

use crate::{
    WireError,
    campaign::{Allowance, Campaign, Contender, Entry, Grace, Requirements, limits},
    wire,
};

/// The messages for a campaign. Each matrix goes once, and is copied only when its turn comes.
pub fn encode(campaign: &Campaign) -> impl Iterator<Item = SubmitPart> + Send + use<> {
    let head = proto::Campaign {
        name: campaign.name.clone(),
        source: campaign.source.clone(),
        objective: campaign.objective.to_string(),
        methods: campaign.methods.iter().map(Into::into).collect(),
        seeds: campaign.seeds.clone(),
        limits: campaign.limits.iter().map(|&limit| encode_allowance(limit)).collect(),
        kernel: campaign.kernel.map(|kernel| kernel.to_string()),
        required_cpu_model: campaign.requires.cpu_model.clone(),
        required_label: campaign.requires.label.clone(),
        grace: Some(campaign.grace.into()),
        instances: campaign.instances.len() as u32,
    };
    let mut sent = HashSet::new();
    let instances = campaign.instances.clone().into_iter().flat_map(move |Entry { named, best_known }| {
        let hash = named.instance.hash();
        let matrix = sent.insert(hash).then(|| Part::Matrix(wire::encode_matrix(&named.instance)));
        matrix.into_iter().chain([Part::Instance(proto::Instance {
            matrix_hash: hash.0.to_vec(),
            factories: named.instance.factories() as u32,
            best_known,
            labels: serde_json::to_string(&named.labels).expect("names are JSON"),
            name: named.name,
        })])
    });
    iter::once(Part::Campaign(head)).chain(instances).map(|part| SubmitPart { part: Some(part) })
}

fn encode_allowance(allowance: Allowance) -> proto::Allowance {
    let kind = match allowance {
        Allowance::T(t) => Kind::T(t),
        Allowance::TNm(t) => Kind::TNm(t),
        Allowance::CpuMs(ms) => Kind::CpuMs(ms),
        Allowance::Iterations(count) => Kind::Iterations(count),
    };
    proto::Allowance { kind: Some(kind) }
}

fn decode_allowance(allowance: &proto::Allowance) -> Result<Allowance, WireError> {
    Ok(match allowance.kind.ok_or_else(|| WireError::of("a limit is of an unknown kind"))? {
        Kind::T(t) => Allowance::T(t),
        Kind::TNm(t) => Allowance::TNm(t),
        Kind::CpuMs(ms) => Allowance::CpuMs(ms),
        Kind::Iterations(count) => Allowance::Iterations(count),
    })
}

fn require(holds: bool, complaint: &str) -> Result<(), WireError> {
    if holds { Ok(()) } else { Err(WireError::of(format_args!("the submitted campaign {complaint}"))) }
}

/// Puts a campaign together again. The sender may be another version, so everything is checked anew.
#[derive(Debug, Default)]
pub struct Decoder {
    head: Option<proto::Campaign>,
    matrices: HashMap<ContentHash, Instance>,
    operations: u64,
    instances: Vec<Entry>,
}

impl Decoder {
    /// Takes the next message.
    pub fn push(&mut self, SubmitPart { part }: SubmitPart) -> Result<(), WireError> {
        match part {
            Some(Part::Campaign(head)) => self.head = Some(head),
            Some(Part::Matrix(matrix)) => {
                self.operations += matrix.times.len() as u64;
                let instance = wire::decode_matrix(matrix)?;
                self.matrices.insert(instance.hash(), instance);
            }
            Some(Part::Instance(instance)) => {
                let matrix = self.matrices.get(&wire::decode_hash(&instance.matrix_hash)?);
                let matrix = matrix.ok_or_else(|| WireError::of("an instance came before its times"))?;
                let times = matrix.with_factories(instance.factories as usize).map_err(WireError::of)?;
                let mut named = NamedInstance::new(instance.name, times);
                named.labels = serde_json::from_str(&instance.labels).map_err(WireError::of)?;
                self.instances.push(Entry { named, best_known: instance.best_known });
            }
            None => require(false, "has a part that this coordinator does not know")?,
        }
        let count = self.instances.len().max(self.matrices.len());
        require(count <= limits::INSTANCES && self.operations <= limits::OPERATIONS, "has too many instances")
    }

    /// The campaign, if all of it has come and it is valid.
    pub fn finish(self) -> Result<Campaign, WireError> {
        let head = self.head.unwrap_or_default();
        require(self.instances.len() == head.instances as usize, "arrived incomplete")?;
        let campaign = Campaign {
            name: head.name,
            source: head.source,
            instances: self.instances,
            objective: head.objective.parse().map_err(WireError::of)?,
            methods: head.methods.iter().map(Contender::try_from).collect::<Result<_, _>>()?,
            seeds: head.seeds,
            limits: head.limits.iter().map(decode_allowance).collect::<Result<_, _>>()?,
            kernel: head.kernel.as_deref().map(str::parse).transpose().map_err(WireError::of)?,
            requires: Requirements::new(head.required_cpu_model, head.required_label),
            grace: head.grace.map(Grace::from).unwrap_or_default(),
            notes: Vec::new(),
        };
        check(&campaign)?;
        Ok(campaign)
    }
}

fn check(campaign: &Campaign) -> Result<(), WireError> {
    let Campaign { name, instances, methods, seeds, limits: allowances, grace, .. } = campaign;
    require((1..=limits::NAME_LENGTH).contains(&name.chars().count()), "has no usable name")?;
    require(methods.len() <= limits::METHODS, "has too many algorithms")?;
    let tasks = campaign.task_count();
    let complaint = format!("has {tasks} tasks; a campaign must have from 1 to {}", limits::TASKS);
    require((1..=limits::TASKS).contains(&tasks) && !seeds.is_empty(), &complaint)?;
    require(seeds.iter().all(|&seed| i64::try_from(seed).is_ok()), "has a seed beyond 2^63 - 1")?;
    require(!allowances.is_empty() || !methods.iter().any(Contender::uses_clock), "needs a limit")?;
    let mut amounts = allowances.iter().map(|limit| limit.amount()).chain([grace.percent, grace.ms]);
    require(amounts.all(|amount| amount.is_finite() && amount >= 0.0), "has an impossible limit")?;

    let factories = instances.iter().map(|entry| entry.named.instance.factories()).max().unwrap_or(1);
    methods.iter().try_for_each(|contender| match contender {
        Contender::BuiltIn(method) => method.check_fit(campaign.objective, factories).map_err(WireError::of),
        Contender::External(_) => Ok(()),
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    const FILE: &str = r#"name = "a"
        instances = ["ta001", "ta002"]
        factories = [2, 3]
        algorithms = ["neh2", { name = "bsig", d = [3, 4] }, "external:mine"]
        seeds = [7, 3]
        t = [0.5, 1]
        kernel = "scalar"
        worker_label = "fast""#;

    fn parts() -> Vec<SubmitPart> {
        encode(&Campaign::parse(FILE.as_bytes(), Path::new("a.toml")).unwrap()).collect()
    }

    fn decode(parts: Vec<SubmitPart>) -> Result<Campaign, WireError> {
        let mut decoder = Decoder::default();
        parts.into_iter().try_for_each(|part| decoder.push(part))?;
        decoder.finish()
    }

    fn refusal(spoil: impl FnOnce(&mut proto::Campaign)) -> String {
        let mut parts = parts();
        let Some(Part::Campaign(head)) = &mut parts[0].part else { panic!("the campaign comes first") };
        spoil(head);
        decode(parts).unwrap_err().to_string()
    }

    #[test]
    fn a_campaign_arrives_as_it_left_with_each_matrix_once() {
        assert_eq!(parts().len(), 1 + 2 + 4);
        let campaign = decode(parts()).unwrap();
        assert_eq!(campaign.task_count(), 4 * (1 + 3 * 2 * 2));
        assert_eq!(encode(&campaign).collect::<Vec<_>>(), parts());
    }

    #[test]
    fn what_a_file_could_not_say_is_refused() {
        assert!(refusal(|head| head.instances += 1).contains("incomplete"));
        assert!(refusal(|head| head.limits.clear()).contains("needs a limit"));
        assert!(refusal(|head| head.seeds = (0..1_000_000).collect()).contains("must have from 1 to"));
        assert!(refusal(|head| head.objective = "flowtime".into()).contains("does not minimise flowtime"));
        assert!(
            refusal(|head| head.methods[1].params = r#"{"d":0}"#.into()).contains("must be a whole number")
        );
    }
}
