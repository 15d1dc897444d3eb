//! Light and storage, tested through the crate's public items.

mod light;
mod storage;
