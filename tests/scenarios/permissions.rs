//! Named permissions and their groups.
