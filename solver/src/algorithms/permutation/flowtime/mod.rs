//! The total-flowtime heuristics that Li and Wang compare, each a composition of [`Steps`].
//!
//! Their text leaves much open. Each reading here is the one that reproduces their tables: FL starts
//! from ascending total times, and FPE makes a single swap.

mod liu_reeves;
mod steps;

use flowfleet_flowshop::{Instance, Objective};
use steps::{Steps, Take};

use super::{cost, sorted_jobs};
use crate::{
    Algorithm, Fidelity, Parameter, Search,
    kernels::flowtime::Order::{self, Ascending, Descending},
};

const LI_WANG: &str = "Li and Wang (2006)";
const LIU_REEVES: &str = "Liu and Reeves (2001), European Journal of Operational Research 132";
const FLR: &str = "Framinan, Leisten and Ruiz-Usano (2005), Computers & Operations Research 32";

const STARTS: Parameter =
    Parameter::integer("x", 0, 0, 50_000, "first jobs that LR tries; 0 for one in every m jobs");
const ROUNDS: Parameter = Parameter::integer("rounds", 20, 0, 1_000_000, "most rounds of improvement");

pub(super) const FAMILY: &[Algorithm] = &[
    method("rz", "Reinserts each job of the best of m weighted orders", |search| {
        Steps::new(search).rz();
    })
    .source("Rajendran and Ziegler (1997), European Journal of Operational Research 103", Fidelity::Secondary)
    .cost(|instance| scans(instance, 1.0)),
    method("wy", "Inserts the best job at its best position, step by step", |search| {
        Steps::new(search).wy();
    })
    .source("Woo and Yim (1998), Computers & Operations Research 25", Fidelity::Secondary)
    .cost(|instance| builds(instance, 0.5)),
    method("fl", "Inserts the jobs, shortest first, with the best swap after each", |search| {
        Steps::new(search).fl();
    })
    .source("Framinan and Leisten (2003), Omega 31", Fidelity::Secondary)
    .cost(|instance| builds(instance, 1.0)),
    method("lr", "Appends jobs by an index of idle and completion time, from x first jobs", |search| {
        Steps::new(search).lr();
    })
    .source(LIU_REEVES, Fidelity::Secondary)
    .parameters(&[STARTS])
    .cost(lr_ms),
    searched_lr("lr-fpe", "LR, then the best swap", |search| {
        Steps::new(search).lr_then(Ascending, Take::Best);
    }),
    searched_lr("lr-bpe", "LR, then the best swap, scanning backward", |search| {
        Steps::new(search).lr_then(Descending, Take::Best);
    }),
    searched_lr("lr-fpe-s", "LR, then one forward scan of swaps", |search| {
        Steps::new(search).lr_then(Ascending, Take::Each);
    }),
    searched_lr("lr-bpe-s", "LR, then one backward scan of swaps", |search| {
        Steps::new(search).lr_then(Descending, Take::Each);
    }),
    searched_lr("lr-fpe-r", "LR, then forward swaps, restarting at each gain", |search| {
        Steps::new(search).lr_then(Ascending, Take::Restarting);
    })
    .cost(|instance| lr_ms(instance) + scans(instance, 60.0)),
    searched_lr("lr-bpe-r", "LR, then backward swaps, restarting at each gain", |search| {
        Steps::new(search).lr_then(Descending, Take::Restarting);
    })
    .cost(|instance| lr_ms(instance) + scans(instance, 15.0)),
    method("irz-rz", "RZ, repeated while it gains: the IRZ of the paper's Table 1", |search| {
        Steps::new(search).rz().and_then(|s| s.iterate(usize::MAX, Steps::reinsert));
    })
    .source(LI_WANG, Fidelity::Paper)
    .cost(|instance| scans(instance, 10.0)),
    method("iwy", "WY, rebuilt from its own first job while it gains", |search| {
        Steps::new(search).wy().and_then(|s| s.iterate(usize::MAX, |s| s.woo_yim(s.jobs(), 1)));
    })
    .source(LI_WANG, Fidelity::Paper)
    .cost(|instance| builds(instance, 1.0)),
    method("ifl", "FL, rebuilt from its own order while it gains", |search| {
        Steps::new(search).fl().and_then(|s| s.iterate(usize::MAX, |s| s.framinan_leisten(s.jobs())));
    })
    .source(LI_WANG, Fidelity::Paper)
    .cost(|instance| builds(instance, 3.5)),
    iterated_lr("irz", "LR, then rounds of reinsertion: the IRZ of the paper's Table 4", |search| {
        Steps::new(search).lr_rounds(Steps::reinsert);
    })
    .cost(|instance| lr_ms(instance) + scans(instance, 6.0)),
    iterated_lr("ech1", "LR, then rounds of reinsertion and restarting swaps", |search| {
        Steps::new(search).lr_rounds(|s| s.reinsert()?.exchange(Ascending, Take::Restarting));
    })
    .cost(|instance| lr_ms(instance) + scans(instance, 80.0)),
    iterated_lr("ech2", "LR, then rounds of reinsertion and the best swap", |search| {
        Steps::new(search).lr_rounds(Steps::reinsert_and_swap);
    })
    .cost(|instance| lr_ms(instance) + scans(instance, 15.0)),
    method("ih7", "WY, then reinsertion and the best swap", |search| {
        Steps::new(search).wy().and_then(Steps::reinsert_and_swap);
    })
    .source(
        "Allahverdi and Aldowaisan (2002), International Journal of Production Economics 77",
        Fidelity::Reconstruction,
    )
    .cost(|instance| builds(instance, 0.5)),
    method("ih7-fl", "FL, then reinsertion and the best swap", |search| {
        Steps::new(search).fl().and_then(Steps::reinsert_and_swap);
    })
    .source(FLR, Fidelity::Secondary)
    .cost(|instance| builds(instance, 1.0)),
    method("flr1", "FL on the order of LR with one start", |search| {
        Steps::new(search).flr1();
    })
    .source(FLR, Fidelity::Secondary)
    .cost(|instance| builds(instance, 1.0)),
    method("flr2", "FLR1, then reinsertion and restarting moves to later positions", |search| {
        Steps::new(search).flr1().and_then(Steps::reinsert).and_then(Steps::postpone);
    })
    .source(FLR, Fidelity::Secondary)
    .cost(|instance| builds(instance, 1.3)),
];

const fn method(name: &'static str, summary: &'static str, run: fn(&mut Search)) -> Algorithm {
    Algorithm::new(name, summary, run).objectives(&[Objective::Flowtime]).for_one_factory()
}

/// Liu and Reeves pair LR with such searches, but their exact combinations were not available.
const fn searched_lr(name: &'static str, summary: &'static str, run: fn(&mut Search)) -> Algorithm {
    method(name, summary, run)
        .source(LIU_REEVES, Fidelity::Reconstruction)
        .parameters(&[STARTS])
        .cost(|instance| lr_ms(instance) + scans(instance, 1.5))
}

const fn iterated_lr(name: &'static str, summary: &'static str, run: fn(&mut Search)) -> Algorithm {
    method(name, summary, run).source(LI_WANG, Fidelity::Paper).parameters(&[STARTS, ROUNDS])
}

/// The cost of that many scans of a whole neighbourhood.
fn scans(instance: &Instance, count: f64) -> f64 {
    cost(instance, 3, count * 6e-6) + cost(instance, 2, count * 1e-3)
}

/// The cost of that many constructions with a scan after each job.
fn builds(instance: &Instance, count: f64) -> f64 {
    scans(instance, count * instance.jobs() as f64 / 4.0)
}

fn lr_ms(instance: &Instance) -> f64 {
    default_starts(instance) as f64 * cost(instance, 2, 1e-3)
}

fn default_starts(instance: &Instance) -> usize {
    (instance.jobs() / instance.machines()).max(1)
}

impl Steps<'_, '_> {
    fn rz(&mut self) -> Option<&mut Self> {
        self.weighted_orders()?.reinsert()
    }

    fn wy(&mut self) -> Option<&mut Self> {
        self.woo_yim((0..self.search.instance.jobs()).collect(), 0)
    }

    fn fl(&mut self) -> Option<&mut Self> {
        let instance = self.search.instance;
        self.framinan_leisten(sorted_jobs(instance, |job| instance.total_time(job)))
    }

    fn lr(&mut self) -> Option<&mut Self> {
        self.liu_reeves(match self.search.integer(STARTS.name) {
            0 => default_starts(self.search.instance),
            starts => starts.min(self.search.instance.jobs()),
        })
    }

    fn lr_then(&mut self, order: Order, take: Take) -> Option<&mut Self> {
        self.lr()?.exchange(order, take)
    }

    fn lr_rounds(&mut self, round: impl Fn(&mut Self) -> Option<&mut Self>) -> Option<&mut Self> {
        let rounds = self.search.integer(ROUNDS.name);
        self.lr()?.iterate(rounds, round)
    }

    fn reinsert_and_swap(&mut self) -> Option<&mut Self> {
        self.reinsert()?.exchange(Ascending, Take::Best)
    }

    /// LR only gives the order here, and is no candidate for the result, though it may be better.
    fn flr1(&mut self) -> Option<&mut Self> {
        let order = liu_reeves::liu_reeves(self.search.instance, self.search.kernel)(self.search, 0)?;
        self.framinan_leisten(order)
    }
}
