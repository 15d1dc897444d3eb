//! The types of conditions.

use crate::prelude::*;

pub(crate) fn register(_: &mut Types) {}
