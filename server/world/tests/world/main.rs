//! Light and storage, tested through the crate's public items.

mod disk_model;
mod faults;
mod light;
mod storage;
mod terrain;
