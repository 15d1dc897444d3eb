//! The types of actions.

use crate::prelude::*;

pub(crate) fn register(_: &mut Types) {}
