//! The keys of `server.properties`.
