//! From what a user writes to instances.

use std::path::Path;

use crate::{Layout, NamedInstance, ReadError, builtin};

/// Instances, and what their user should be told about how they were read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// In the source's order; never empty.
    pub instances: Vec<NamedInstance>,
    /// One sentence for each assumption made, such as the orientation of a square matrix.
    pub notes: Vec<String>,
}

/// Loads a set, a name, a range, a file, a glob, `FILE#3` or `FILE#car1`.
pub fn load(source: &str, _folder: &Path, _layout: Option<Layout>) -> Result<Loaded, ReadError> {
    let instances = builtin::resolve(source).ok_or_else(|| ReadError::at(1, "files are not read yet"))??;
    Ok(Loaded { instances, notes: Vec::new() })
}
