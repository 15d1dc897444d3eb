//! Backups, and bringing a world or a team back from one.
