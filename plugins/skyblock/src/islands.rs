//! Who owns which island. It is saved in the same checkpoint as the island's blocks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use skyholm_plugin::*;

use crate::spiral::Spiral;

#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Islands {
    pub has_spawn_island: bool,
    pub spiral: Spiral,
    /// By the owner's UUID, as text because NBT has no other keys.
    owners: BTreeMap<String, Island>,
}

impl SavedState for Islands {
    const KEY: &'static str = "skyblock_islands";
    const VERSION: i32 = 1;
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Island {
    /// The lowest corner of its template.
    pub origin: [i32; 3],
    /// The block in which the owner's feet arrive.
    pub home: [i32; 3],
}

impl Islands {
    pub fn owned_by(&self, owner: Uuid) -> Option<Island> {
        self.owners.get(&owner.to_string()).copied()
    }

    pub fn grant(&mut self, owner: Uuid, island: Island) {
        self.owners.insert(owner.to_string(), island);
    }
}

impl Island {
    /// Facing south, and a little above the ground, as in the mod.
    pub fn arrival(&self) -> Location {
        let mut arrival = Location::at_block(DimensionId::OVERWORLD, self.home.into(), 0.0);
        arrival.position.y += 0.2;
        arrival
    }
}
