use std::fmt;

use serde::{Deserialize, Serialize};

/// Something about an algorithm that a user can set.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// As in `bsig:d=4`.
    pub name: &'static str,
    /// What it means, in a few words.
    pub help: &'static str,
    /// Its type, default and range.
    #[serde(flatten)]
    pub domain: Domain,
}

/// The values of a [`Parameter`]. Ranges include both ends.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Domain {
    Integer { default: i64, min: i64, max: i64 },
    Real { default: f64, min: f64, max: f64 },
    Switch { default: bool },
    Choice { default: &'static str, options: &'static [&'static str] },
}

/// The value given to a [`Parameter`]; in JSON and TOML, the bare value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Setting {
    Switch(bool),
    Integer(i64),
    Real(f64),
    Word(String),
}

impl Parameter {
    /// A whole number.
    pub const fn integer(name: &'static str, default: i64, min: i64, max: i64, help: &'static str) -> Self {
        Self { name, help, domain: Domain::Integer { default, min, max } }
    }

    /// A real number.
    pub const fn real(name: &'static str, default: f64, min: f64, max: f64, help: &'static str) -> Self {
        Self { name, help, domain: Domain::Real { default, min, max } }
    }

    /// On or off.
    pub const fn switch(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { name, help, domain: Domain::Switch { default } }
    }

    /// One of some words, the first being the default.
    pub const fn choice(name: &'static str, options: &'static [&'static str], help: &'static str) -> Self {
        Self { name, help, domain: Domain::Choice { default: options[0], options } }
    }

    /// The value it has unless set.
    pub fn default_setting(&self) -> Setting {
        match self.domain {
            Domain::Integer { default, .. } => Setting::Integer(default),
            Domain::Real { default, .. } => Setting::Real(default),
            Domain::Switch { default } => Setting::Switch(default),
            Domain::Choice { default, .. } => Setting::Word(default.to_owned()),
        }
    }
}

impl Domain {
    /// The one spelling of `setting` in this domain, so that `4`, `4.0` and `"4"` make the same task.
    pub(crate) fn admit(&self, setting: &Setting) -> Option<Setting> {
        let text = setting.to_string().trim().to_ascii_lowercase();
        match *self {
            Self::Integer { min, max, .. } => {
                text.parse().ok().filter(|number| (min..=max).contains(number)).map(Setting::Integer)
            }
            Self::Real { min, max, .. } => {
                let number = text.parse::<f64>().ok().filter(|number| (min..=max).contains(number))?;
                // Adding zero turns -0 into 0.
                Some(Setting::Real(number + 0.0))
            }
            Self::Switch { .. } => match text.as_str() {
                "true" | "on" | "yes" | "1" => Some(Setting::Switch(true)),
                "false" | "off" | "no" | "0" => Some(Setting::Switch(false)),
                _ => None,
            },
            Self::Choice { options, .. } => options.contains(&text.as_str()).then_some(Setting::Word(text)),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer { min, max, .. } => write!(f, "a whole number from {min} to {max}"),
            Self::Real { min, max, .. } => write!(f, "a number from {min} to {max}"),
            Self::Switch { .. } => f.write_str("true or false"),
            Self::Choice { options, .. } => write!(f, "one of {}", options.join(", ")),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}
