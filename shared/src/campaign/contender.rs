use std::{collections::BTreeMap, fmt, str::FromStr};

use flowfleet_solver::{Method, MethodError, Setting};

use super::limits;

/// Something that solves instances. It parses from and prints as its label: `bsig:d=4`,
/// `external:mine` or `external:mine:alpha=0.5`.
#[derive(Clone, Debug, PartialEq)]
pub enum Contender {
    /// An algorithm of the catalogue.
    BuiltIn(Method),
    /// A program that the workers' operators list.
    External(External),
}

/// An external solver with the values for its `{param.NAME}` placeholders.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct External {
    /// Its name in the solvers file, without `external:`.
    pub name: String,
    /// Whatever the campaign sets; flowfleet knows no defaults.
    pub parameters: BTreeMap<String, Setting>,
}

/// Why a name or a setting makes no [`Contender`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ContenderError {
    /// The catalogue refuses it.
    #[error(transparent)]
    Method(#[from] MethodError),
    /// An external solver or one of its parameters has an unusable name.
    #[error(
        "`{0}` cannot name an external solver or its parameter: use letters, digits, `-`, `_`, `+` and `.`"
    )]
    BadName(String),
    /// A value cannot be stored or passed to a program.
    #[error("parameter `{0}` must be a finite number, true, false, or text without control characters")]
    BadValue(String),
    /// Stored parameters are damaged.
    #[error("the parameters `{0}` are not a JSON object of plain values")]
    BadJson(String),
}

impl External {
    /// What sets an external solver's name apart from the catalogue's.
    pub const PREFIX: &str = "external:";

    /// Refuses a name that could not stand in a label or a placeholder.
    pub fn check_name(name: &str) -> Result<(), ContenderError> {
        let fits =
            (1..=limits::NAME_LENGTH).contains(&name.chars().count()) && name.chars().all(is_name_part);
        if fits { Ok(()) } else { Err(ContenderError::BadName(name.to_owned())) }
    }
}

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || "-_+.".contains(c)
}

fn external_part(label: &str) -> Option<&str> {
    let (prefix, rest) = label.trim().split_at_checked(External::PREFIX.len())?;
    prefix.eq_ignore_ascii_case(External::PREFIX).then_some(rest)
}

impl Contender {
    /// The inverse of [`Contender::name`] and [`Contender::params_json`].
    pub fn from_parts(name: &str, params_json: &str) -> Result<Self, ContenderError> {
        let settings: BTreeMap<String, Setting> =
            serde_json::from_str(params_json).map_err(|_| ContenderError::BadJson(params_json.to_owned()))?;
        settings.iter().try_fold(name.parse::<Self>()?, |method, (name, setting)| method.with(name, setting))
    }

    /// Sets one parameter.
    pub fn with(self, name: &str, setting: &Setting) -> Result<Self, ContenderError> {
        match self {
            Self::BuiltIn(method) => Ok(Self::BuiltIn(method.with(name, setting)?)),
            Self::External(mut external) => {
                External::check_name(name)?;
                let setting = match setting {
                    Setting::Real(number) if !number.is_finite() => None,
                    Setting::Word(word) if word.contains(char::is_control) => None,
                    // The program sees only the text, so settings that print alike are one setting.
                    _ => Some(plainest(&setting.to_string())),
                };
                let setting = setting.ok_or_else(|| ContenderError::BadValue(name.to_owned()))?;
                external.parameters.insert(name.to_owned(), setting);
                Ok(Self::External(external))
            }
        }
    }

    /// Whether the parameter has been given a value other than its default.
    pub(super) fn sets(&self, name: &str) -> bool {
        match self {
            Self::BuiltIn(method) => method.changed().keys().any(|set| set.eq_ignore_ascii_case(name)),
            Self::External(external) => external.parameters.contains_key(name),
        }
    }

    /// The `algorithm` column: `bsig` or `external:mine`.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn(method) => method.algorithm().name.to_owned(),
            Self::External(external) => format!("{}{}", External::PREFIX, external.name),
        }
    }

    /// The `params` column: a JSON object, in order of name, of what differs from the defaults.
    pub fn params_json(&self) -> String {
        match self {
            Self::BuiltIn(method) => serde_json::to_string(method.changed()),
            Self::External(external) => serde_json::to_string(&external.parameters),
        }
        .expect("a map from text to plain values is JSON")
    }

    /// Whether the seed matters. An external solver is assumed to use it.
    pub fn uses_chance(&self) -> bool {
        !matches!(self, Self::BuiltIn(method) if !method.algorithm().uses_chance)
    }

    /// Whether it needs a limit. An external solver always does.
    pub fn uses_clock(&self) -> bool {
        !matches!(self, Self::BuiltIn(method) if !method.algorithm().uses_clock)
    }
}

/// The number or switch that prints as `text`, or else the text.
fn plainest(text: &str) -> Setting {
    let readings = [
        text.parse().ok().map(Setting::Switch),
        text.parse().ok().map(Setting::Integer),
        text.parse().ok().filter(|number: &f64| number.is_finite()).map(Setting::Real),
    ];
    let exact = readings.into_iter().flatten().find(|setting| setting.to_string() == text);
    exact.unwrap_or_else(|| Setting::Word(text.to_owned()))
}

impl FromStr for Contender {
    type Err = ContenderError;

    fn from_str(label: &str) -> Result<Self, ContenderError> {
        let Some(rest) = external_part(label) else { return Ok(Self::BuiltIn(label.parse()?)) };
        let (name, settings) = rest.split_once(':').unwrap_or((rest, ""));
        let name = name.trim().to_owned();
        External::check_name(&name)?;
        let mut contender = Self::External(External { name, parameters: BTreeMap::new() });
        for pair in settings.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let (name, value) =
                pair.split_once('=').ok_or_else(|| MethodError::Malformed(pair.to_owned()))?;
            if contender.sets(name.trim()) {
                return Err(MethodError::Repeated(name.trim().to_owned()).into());
            }
            contender = contender.with(name.trim(), &Setting::Word(value.trim().to_owned()))?;
        }
        Ok(contender)
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(method) => method.fmt(f),
            Self::External(External { name, parameters }) => {
                write!(f, "{}{name}", External::PREFIX)?;
                for (index, (name, setting)) in parameters.iter().enumerate() {
                    write!(f, "{}{name}={setting}", if index == 0 { ':' } else { ',' })?;
                }
                Ok(())
            }
        }
    }
}
