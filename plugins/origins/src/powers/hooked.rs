//! The types of powers that step in on the game's rules.

use crate::prelude::*;

pub(crate) fn register(_: &mut Types) {}

pub(crate) fn build(_: &mut Setup) {}
