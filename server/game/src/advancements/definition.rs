//! What one advancement is, apart from its place in the tree.

use serde_json::Value;
use skyholm_data::ItemStack;

use super::triggers;
use crate::loot::{list, name};

/// The names of the frames, in the order of their ids.
pub const FRAMES: [&str; 3] = ["task", "challenge", "goal"];

#[derive(Default)]
pub struct Definition {
    /// With its namespace, as is its parent's.
    pub id: String,
    pub parent: Option<String>,
    pub display: Option<Display>,
    pub criteria: Vec<Criterion>,
    /// It is finished by one criterion of each group.
    pub requirements: Vec<Vec<String>>,
    pub rewards: Rewards,
    pub is_built_in: bool,
    /// Whether it is built in, and about something that the game does not supply.
    pub is_out_of_reach: bool,
}

pub struct Display {
    pub title: Value,
    pub description: Value,
    pub icon: Option<ItemStack>,
    /// A place in [`FRAMES`].
    pub frame: usize,
    pub background: Option<String>,
    pub shows_toast: bool,
    pub is_announced: bool,
    pub is_hidden: bool,
}

pub struct Criterion {
    pub name: String,
    /// Without `minecraft:`.
    pub trigger: String,
    pub conditions: Value,
    /// If it has any, its conditions are only looked at on an occasion that names one: an item, biome or structure.
    pub keywords: Vec<String>,
}

/// Recipes are not among them, since all are known from the start.
#[derive(Default)]
pub struct Rewards {
    pub experience: i32,
    pub loot_tables: Vec<String>,
    pub function: Option<String>,
}

impl Definition {
    pub fn criterion(&self, name: &str) -> Option<usize> {
        self.criteria.iter().position(|own| own.name == name)
    }

    pub fn is_earnable(&self) -> bool {
        let can_fire = |name: &String| {
            let trigger = self.criterion(name).map_or("", |place| &self.criteria[place].trigger);
            trigger.contains(':') || (trigger != "impossible" && triggers::keys_of(trigger).is_some())
        };
        !self.is_out_of_reach && self.requirements.iter().all(|group| group.iter().any(can_fire))
    }
}

impl Criterion {
    pub fn new(own_name: String, trigger: String, conditions: Value) -> Self {
        let wanted = match (trigger.as_str(), list(&conditions["items"])) {
            ("inventory_changed", [only]) => list(&only["items"]),
            ("location", _) => std::slice::from_ref(&conditions["player"]["location"]["biome"]),
            _ => &[],
        };
        let are_plain = wanted.iter().map(name).all(|own| !own.is_empty() && !own.starts_with('#'));
        let keywords = wanted.iter().filter(|_| are_plain).map(|own| name(own).to_owned()).collect();
        Self { name: own_name, trigger, conditions, keywords }
    }
}
