//! What the plugin remembers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use skyholm::plugin::*;

#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Records {
    /// By the course's name.
    pub best: BTreeMap<String, Record>,
    pub has_mascot: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub holder: String,
    pub ticks: i64,
}

impl SavedState for Records {
    const KEY: &'static str = "parkour_records";
    const VERSION: i32 = 1;
}

pub fn seconds(ticks: i64) -> String {
    format!("{:.2} s", ticks as f64 / 20.0)
}
