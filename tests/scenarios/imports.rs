//! Other versions' worlds: upgrading in place, and importing.
