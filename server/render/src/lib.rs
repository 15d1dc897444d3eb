//! Internal to Skyholm: pictures of templates and worlds.
