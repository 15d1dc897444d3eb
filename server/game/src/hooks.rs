//! Where plugins change how the game's rules treat one body.

use skyholm_host::plugin::Setup;

pub(crate) fn build(_: &mut Setup) {}
