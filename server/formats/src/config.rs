//! The operator's two settings files.

mod ignored;
mod proxy;
mod secret;
mod server_properties;
mod skyholm_toml;

pub use proxy::{AddressRange, ProxyConfig, ProxyMode, ServerPortal};
pub use secret::Secret;
pub use server_properties::{ServerProperties, SettingError};
pub use skyholm_toml::{Backup, MetricsConfig, NetworkConfig, SkyholmConfig};
