//! Internal to Skyholm: files in, values out. Nothing here knows of the ECS or the live world.

pub mod access;
pub mod config;
pub mod disk;
pub mod file;
pub mod level;
pub mod nbt_file;
pub mod pack;
pub mod player;
pub mod properties;
pub mod region;
pub mod relocate;
pub mod sign;
pub mod stand_in;
pub mod state;
pub mod table_file;
pub mod template;
pub mod text_file;
pub mod upgrade;

pub use crate::file::ReadError;
