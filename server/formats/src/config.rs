//! The operator's two settings files.

mod server_properties;
mod skyholm_toml;

pub use server_properties::{ServerProperties, SettingError};
pub use skyholm_toml::{NetworkConfig, SkyholmConfig};
