//! Methods for one factory.

use crate::Algorithm;

pub(super) const FAMILIES: &[&[Algorithm]] = &[];
