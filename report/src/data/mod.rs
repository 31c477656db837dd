//! A campaign's results, and how they become numbers that can be compared.

mod comparison;
mod load;
mod matching;
mod origins;
mod panel;
mod reference;
pub(crate) mod traces;

use std::fmt;

pub(crate) use comparison::Comparison;
use flowfleet_flowshop::{Labels, Objective};
pub(crate) use load::schedule;
pub(crate) use origins::Origins;
pub(crate) use panel::{Case, Panel};
use serde_json::{Map, Value};

use crate::{
    document::{Name, listed},
    error::{Error, Result},
};

pub(crate) struct Campaign {
    pub name: String,
    pub objective: Objective,
    pub progress: Progress,
    /// In the order of the campaign file.
    pub methods: Vec<Method>,
    pub instances: Vec<Instance>,
    pub runs: Vec<Run>,
}

#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub tasks: usize,
    pub done: usize,
    pub failed: usize,
}

/// An algorithm with its settings.
pub(crate) struct Method {
    pub label: String,
    pub algorithm: String,
    pub settings: Map<String, Value>,
    pub citation: String,
    pub fidelity: String,
    pub course_ignores_limit: bool,
}

pub(crate) struct Instance {
    pub name: String,
    pub jobs: usize,
    pub machines: usize,
    pub factories: usize,
    pub best_known: Option<f64>,
    pub labels: Labels,
}

#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub id: i64,
    /// An index into [`Campaign::methods`].
    pub method: usize,
    /// An index into [`Campaign::instances`].
    pub instance: usize,
    /// `None` for an algorithm without a clock, whose run holds at every limit.
    pub limit: Option<Limit>,
    pub limit_ms: Option<f64>,
    /// `None` for an algorithm without chance, whose run holds for every seed.
    pub seed: Option<i64>,
    /// A whole number, like [`Instance::best_known`]: see [`Instance::in_units`].
    pub value: f64,
    pub cpu_ms: f64,
    /// The metric, if it is none of the above.
    pub measure: Option<f64>,
}

/// A limit as the campaign file states it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Limit {
    pub kind: LimitKind,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum LimitKind {
    T,
    TNm,
    CpuMs,
    Iterations,
}

impl LimitKind {
    const ALL: [Self; 4] = [Self::T, Self::TNm, Self::CpuMs, Self::Iterations];

    /// Its key in a campaign file.
    pub fn name(self) -> &'static str {
        match self {
            Self::T => "t",
            Self::TNm => "t_nm",
            Self::CpuMs => "cpu_ms",
            Self::Iterations => "iterations",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.kind.name(), self.value)
    }
}

impl Method {
    /// A reconstruction says so wherever it is named, since tables and plots travel without their notes.
    pub fn name(&self) -> Name {
        self.marked(&self.label)
    }

    /// The name of all the algorithm's variants together.
    pub fn family(&self) -> Name {
        self.marked(&self.algorithm)
    }

    fn marked(&self, name: &str) -> Name {
        let mark = if self.fidelity == "reconstruction" { " (reconstruction)" } else { "" };
        Name::new(name, format!("{name}{mark}"))
    }

    /// Whether `label` spells out this method's settings, in any order, with or without the defaults.
    fn is_spelt_by(&self, label: &str) -> bool {
        let Some(given) = strip_prefix_in_any_case(label, &format!("{}:", self.algorithm)) else {
            return false;
        };
        let given: Vec<(&str, &str)> = given.split(',').map(split_setting).collect();
        let holds = |&(name, value): &(&str, &str)| match self.settings.get(name) {
            Some(Value::Number(number)) => number.as_f64() == value.parse().ok(),
            Some(Value::Bool(true)) => matches!(value, "true" | "on"),
            Some(Value::Bool(false)) => matches!(value, "false" | "off"),
            setting => setting.and_then(Value::as_str) == Some(value),
        };
        let changed = self.label.strip_prefix(&self.algorithm).unwrap_or_default().trim_start_matches(':');
        let is_given = |setting| given.iter().any(|pair| pair.0 == split_setting(setting).0);
        given.iter().all(holds) && changed.split_terminator(',').all(is_given)
    }
}

fn split_setting(setting: &str) -> (&str, &str) {
    let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
    (name.trim(), value.trim())
}

fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|(head, _)| head.eq_ignore_ascii_case(prefix))
        .map(|parts| parts.1)
}

impl Instance {
    /// A value in the user's units.
    pub fn in_units(&self, value: f64) -> f64 {
        value * self.labels.to_units(1)
    }
}

impl Campaign {
    /// The method that `label` spells, or else all variants of the algorithm that it names.
    pub fn find_methods(&self, label: &str) -> Result<Vec<usize>> {
        let such = |fits: &dyn Fn(&Method) -> bool| {
            let found: Vec<usize> =
                (0..self.methods.len()).filter(|&index| fits(&self.methods[index])).collect();
            Some(found).filter(|found| !found.is_empty())
        };
        such(&|method| method.label == label)
            .or_else(|| such(&|method| method.label.eq_ignore_ascii_case(label) || method.is_spelt_by(label)))
            .or_else(|| such(&|method| method.algorithm.eq_ignore_ascii_case(label.trim_end_matches(":*"))))
            .ok_or_else(|| Error::UnknownAlgorithm {
                name: label.to_owned(),
                known: listed(self.methods.iter().map(|method| &method.label)),
            })
    }

    pub fn find_method(&self, label: &str) -> Result<usize> {
        match self.find_methods(label)?.as_slice() {
            &[method] => Ok(method),
            several => {
                Err(Error::AmbiguousAlgorithm { name: label.to_owned(), matches: self.labels(several) })
            }
        }
    }

    /// For each method, whether it is among `methods`.
    pub fn flags(&self, methods: &[usize]) -> Vec<bool> {
        let mut flags = vec![false; self.methods.len()];
        methods.iter().for_each(|&method| flags[method] = true);
        flags
    }

    pub fn labels(&self, methods: &[usize]) -> String {
        listed(methods.iter().map(|&method| &self.methods[method].label))
    }
}

/// The relative percentage deviation. From zero, only zero has one.
pub(crate) fn rpd(value: f64, reference: f64) -> Option<f64> {
    if value == reference {
        Some(0.0)
    } else {
        (reference != 0.0).then(|| 100.0 * (value - reference) / reference)
    }
}

/// Each item once, in the order of first appearance. For a few different items among many.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
