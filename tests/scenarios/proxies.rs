//! Sending players to other servers behind a proxy.
