//! The tasks that a campaign stands for.

use flowfleet_flowshop::Instance;
use flowfleet_solver::Limit;

use super::{Allowance, Campaign, Contender, Entry};

/// One task of a campaign.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Planned<'a> {
    /// The instance.
    pub entry: &'a Entry,
    /// Its place in [`Campaign::instances`].
    pub entry_index: usize,
    /// The method.
    pub contender: &'a Contender,
    /// Its place in [`Campaign::methods`].
    pub method_index: usize,
    /// `None` for a method that uses neither chance nor clock.
    pub seed: Option<u64>,
    /// `None` for a method that uses no clock.
    pub allowance: Option<Allowance>,
}

impl Planned<'_> {
    /// The limit on this instance.
    pub fn limit(&self) -> Limit {
        self.allowance.map_or(Limit::None, |allowance| allowance.limit(&self.entry.named.instance))
    }

    /// The `t` column.
    pub fn t(&self) -> Option<f64> {
        self.allowance.and_then(Allowance::t)
    }

    /// The expected CPU time.
    pub fn cost_ms(&self) -> f64 {
        cost_ms(self.contender, &self.entry.named.instance, self.limit())
    }
}

fn cost_ms(contender: &Contender, instance: &Instance, limit: Limit) -> f64 {
    match (limit, contender) {
        (Limit::CpuMs(ms), _) => ms,
        (Limit::Iterations(count), Contender::BuiltIn(method)) => {
            method.algorithm().rough_cost_ms(instance) * count as f64
        }
        (_, Contender::BuiltIn(method)) => method.algorithm().rough_cost_ms(instance),
        (_, Contender::External(_)) => 0.0,
    }
}

/// Runs under a clock differ even without chance, so they too are repeated for each seed.
fn is_seeded(contender: &Contender) -> bool {
    contender.uses_chance() || contender.uses_clock()
}

impl Campaign {
    /// Every task, seed by seed and then instance by instance. Unseeded ones come with the first seed.
    pub fn tasks(&self) -> impl Iterator<Item = Planned<'_>> {
        self.seeds.iter().enumerate().flat_map(move |(round, &seed)| {
            let methods: Vec<_> = self
                .methods
                .iter()
                .enumerate()
                .filter(|(_, method)| round == 0 || is_seeded(method))
                .collect();
            let instances = if methods.is_empty() { &[] } else { &self.instances[..] };
            instances.iter().enumerate().flat_map(move |(entry_index, entry)| {
                methods.clone().into_iter().flat_map(move |(method_index, contender)| {
                    let seed = is_seeded(contender).then_some(seed);
                    self.allowances_of(contender).map(move |allowance| Planned {
                        entry,
                        entry_index,
                        contender,
                        method_index,
                        seed,
                        allowance,
                    })
                })
            })
        })
    }

    /// How many tasks there are, without listing them.
    pub fn task_count(&self) -> u64 {
        self.tasks_per_instance().saturating_mul(self.instances.len() as u64)
    }

    /// The expected CPU time of all tasks, without listing them.
    pub fn cost_ms(&self) -> f64 {
        let one_seed = |contender, instance| -> f64 {
            let limits = self.allowances_of(contender).map(|a| a.map_or(Limit::None, |a| a.limit(instance)));
            limits.map(|limit| cost_ms(contender, instance, limit)).sum()
        };
        let all_instances = |contender| -> f64 {
            self.instances.iter().map(|entry| one_seed(contender, &entry.named.instance)).sum()
        };
        self.methods.iter().map(|method| self.repeats_of(method) as f64 * all_instances(method)).sum()
    }

    pub(super) fn tasks_per_instance(&self) -> u64 {
        let of = |method: &Contender| {
            self.repeats_of(method) * if method.uses_clock() { self.limits.len() as u64 } else { 1 }
        };
        self.methods.iter().map(of).fold(0, u64::saturating_add)
    }

    fn repeats_of(&self, contender: &Contender) -> u64 {
        if is_seeded(contender) { self.seeds.len() as u64 } else { 1 }
    }

    fn allowances_of(&self, contender: &Contender) -> impl Iterator<Item = Option<Allowance>> + use<'_> {
        let clocked = contender.uses_clock();
        let limits = if clocked { &self.limits[..] } else { &[] };
        limits.iter().copied().map(Some).chain((!clocked).then_some(None))
    }
}
