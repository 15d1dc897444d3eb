//! Advancements: what packs define, and what players have earned.

use skyholm_formats::pack::Pack;
use skyholm_host::packs::Loaded;
use skyholm_host::plugin::Setup;

pub(crate) fn load(_: &Pack, _: &mut Loaded) {}

pub(crate) fn build(_: &mut Setup) {}
