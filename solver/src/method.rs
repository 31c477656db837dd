use std::{collections::BTreeMap, fmt, str::FromStr};

use flowfleet_flowshop::Objective;

use crate::{Algorithm, Parameter, Setting, catalogue};

/// An algorithm with valid parameters. It parses from and prints as its label, such as `bsig:d=4`.
#[derive(Clone, Debug)]
pub struct Method {
    algorithm: &'static Algorithm,
    changed: BTreeMap<&'static str, Setting>,
}

/// Why a name or a setting makes no [`Method`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it all")]
pub enum MethodError {
    #[error("unknown algorithm `{name}`; did you mean `{nearest}`? (`flowfleet algorithms` lists them)")]
    UnknownAlgorithm { name: String, nearest: &'static str },
    #[error("`{algorithm}` has no parameter `{name}`; did you mean `{nearest}`? (it has {all})")]
    UnknownParameter { algorithm: &'static str, name: String, nearest: &'static str, all: String },
    #[error("`{algorithm}` has no parameters, so `{name}` cannot be set")]
    NoParameters { algorithm: &'static str, name: String },
    #[error("parameter `{name}` of `{algorithm}` must be {domain}, not `{found}`")]
    OutOfRange { algorithm: &'static str, name: &'static str, domain: String, found: String },
    #[error("`{0}` is not of the form name=value, as in `bsig:d=4,temperature=0.3`")]
    Malformed(String),
    #[error("parameter `{0}` is set twice")]
    Repeated(String),
}

/// An algorithm was asked to solve a problem that it is not made for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; for {objective} with F = {factories}, use one of: {}", fitting.join(", "))]
pub struct Misfit {
    cause: String,
    objective: Objective,
    factories: usize,
    fitting: Vec<&'static str>,
}

fn nearest(word: &str, known: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let word = word.to_lowercase();
    known.min_by_key(|known| (!known.starts_with(&word), strsim::damerau_levenshtein(&word, known)))
}

impl Method {
    /// `algorithm` with its defaults.
    pub fn new(algorithm: &'static Algorithm) -> Self {
        Self { algorithm, changed: BTreeMap::new() }
    }

    /// The catalogue's algorithm of that name, in any letter case, with its defaults.
    pub fn named(name: &str) -> Result<Self, MethodError> {
        catalogue().find(|algorithm| algorithm.name.eq_ignore_ascii_case(name)).map(Self::new).ok_or_else(
            || MethodError::UnknownAlgorithm {
                name: name.to_owned(),
                nearest: nearest(name, catalogue().map(|algorithm| algorithm.name)).unwrap_or_default(),
            },
        )
    }

    /// Sets one parameter.
    pub fn with(mut self, name: &str, setting: &Setting) -> Result<Self, MethodError> {
        let parameter = self.parameter(name)?;
        let admitted = parameter.domain.admit(setting).ok_or_else(|| MethodError::OutOfRange {
            algorithm: self.algorithm.name,
            name: parameter.name,
            domain: parameter.domain.to_string(),
            found: setting.to_string(),
        })?;
        if admitted == parameter.default_setting() {
            self.changed.remove(parameter.name);
        } else {
            self.changed.insert(parameter.name, admitted);
        }
        Ok(self)
    }

    fn parameter(&self, name: &str) -> Result<&'static Parameter, MethodError> {
        let Algorithm { name: algorithm, parameters, .. } = *self.algorithm;
        parameters.iter().find(|parameter| parameter.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = || parameters.iter().map(|parameter| parameter.name);
            let (all, name) = (names().collect::<Vec<_>>().join(", "), name.to_owned());
            match nearest(&name, names()) {
                Some(nearest) => MethodError::UnknownParameter { algorithm, name, nearest, all },
                None => MethodError::NoParameters { algorithm, name },
            }
        })
    }

    /// The catalogue's entry.
    pub fn algorithm(&self) -> &'static Algorithm {
        self.algorithm
    }

    /// The parameters that differ from their defaults, by name. They are part of a task's identity.
    pub fn changed(&self) -> &BTreeMap<&'static str, Setting> {
        &self.changed
    }

    /// The value of a parameter, set or default; `None` if the algorithm has no such parameter.
    pub fn setting(&self, name: &str) -> Option<Setting> {
        let parameter = self.parameter(name).ok()?;
        Some(self.changed.get(parameter.name).cloned().unwrap_or_else(|| parameter.default_setting()))
    }

    /// Refuses a problem that the algorithm is not made for, naming those that are.
    pub fn check_fit(&self, objective: Objective, factories: usize) -> Result<(), Misfit> {
        let algorithm = self.algorithm;
        if algorithm.fits(objective, factories) {
            return Ok(());
        }
        let cause = if algorithm.objectives.contains(&objective) {
            format!("`{}` needs one factory", algorithm.name)
        } else {
            format!("`{}` does not minimise {objective}", algorithm.name)
        };
        let fitting = catalogue().filter(|other| other.fits(objective, factories)).map(|other| other.name);
        Err(Misfit { cause, objective, factories, fitting: fitting.collect() })
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.algorithm.name == other.algorithm.name && self.changed == other.changed
    }
}

impl FromStr for Method {
    type Err = MethodError;

    fn from_str(label: &str) -> Result<Self, MethodError> {
        let (name, settings) = label.split_once(':').unwrap_or((label, ""));
        let mut method = Self::named(name.trim())?;
        let mut seen: Vec<&str> = Vec::new();
        for pair in settings.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let (name, value) =
                pair.split_once('=').ok_or_else(|| MethodError::Malformed(pair.to_owned()))?;
            let name = name.trim();
            if seen.iter().any(|earlier| earlier.eq_ignore_ascii_case(name)) {
                return Err(MethodError::Repeated(name.to_owned()));
            }
            seen.push(name);
            method = method.with(name, &Setting::Word(value.to_owned()))?;
        }
        Ok(method)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.algorithm.name)?;
        for (index, (name, setting)) in self.changed.iter().enumerate() {
            write!(f, "{}{name}={setting}", if index == 0 { ':' } else { ',' })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn label(text: &str) -> String {
        text.parse::<Method>().map_or_else(|error| error.to_string(), |method| method.to_string())
    }

    #[test]
    fn equal_settings_have_one_label() {
        assert_eq!(label("BSIG: temperature=0.30, d=4"), "bsig:d=4,temperature=0.3");
        assert_eq!(label("bsig:d=5,bound=on"), "bsig");
        assert_eq!(label("bsig:bound=off,temperature=-0"), "bsig:bound=false,temperature=0");
        let from_toml = Method::named("bsig").unwrap().with("d", &Setting::Real(4.0)).unwrap();
        assert_eq!(from_toml.to_string(), "bsig:d=4");
    }

    #[test]
    fn mistakes_name_their_cause() {
        assert!(label("bsgi").contains("did you mean `bsig`"));
        assert!(label("bsig:temp=1").contains("did you mean `temperature`"));
        assert!(label("bsig:d=0").contains("must be a whole number from 1 to"));
        assert!(label("bsig:d=2.5").contains("not `2.5`"));
        assert!(label("bsig:temperature=nan").contains("must be a number"));
        assert!(label("bsig:d").contains("name=value"));
        assert!(label("bsig:d=3,D=4").contains("set twice"));
        assert!(label("neh2:d=3").contains("has no parameters"));
    }
}
