//! What blocks hold.

use skyholm_data::nbt::compound;
use skyholm_data::{BlockEntityKind, BlockState, Compound, CompoundExt, Value, full_id};

use super::components::{banner_patterns, bees, skull_owner};
use super::items::each_compound;
use super::{FLATTENED_VERSION, Substitutions, Upgrade, Upgraded, entities, uuids};
use crate::sign;

/// All that a stand-in takes over from a mod's block.
const PORTABLE_KEYS: [&str; 7] =
    ["Items", "LootTable", "CustomName", "front_text", "back_text", "is_waxed", "Text1"];
const RENAMED_KEYS: [(&str, &str); 5] = [
    ("lit_time_remaining", "BurnTime"),
    ("cooking_time_spent", "CookTime"),
    ("cooking_total_time", "CookTimeTotal"),
    ("custom_name", "CustomName"),
    ("Owner", "SkullOwner"),
];

impl Upgrade<'_> {
    /// The block entity of a block, without its position, or `None` if 1.20.1's block has none.
    pub fn block_entity(&mut self, block: &Upgraded, mut nbt: Compound) -> Option<Compound> {
        let Some(kind) = BlockState::block_entity_kind(block.state) else {
            for stack in nbt.children("Items") {
                let count = stack.int("Count").or(stack.int("count")).unwrap_or(1).max(0) as u64;
                let id = stack.string("id").unwrap_or("unknown");
                self.substitutions.add("item whose container is gone", id, Substitutions::LEFT_OUT, count);
            }
            return None;
        };
        nbt.retain(|key, _| match block.original {
            Some(_) => PORTABLE_KEYS.contains(&key.as_str()) || key.starts_with("Text"),
            None => !["x", "y", "z", "components", "SkullType", "Rot", "keepPacked"].contains(&key.as_str()),
        });
        nbt.insert("id", kind.ident().as_str());
        for (from, to) in RENAMED_KEYS {
            nbt.rename(from, to);
        }
        uuids::upgrade_skull(&mut nbt);
        self.upgrade_stacks(&mut nbt);
        self.upgrade_text(&mut nbt, "CustomName");
        match kind {
            BlockEntityKind::Sign | BlockEntityKind::HangingSign => {
                sign::upgrade(&mut nbt);
                for side in [true, false].map(sign::side_key) {
                    let side = nbt.child_mut(side);
                    side.insert("messages", self.texts(side.get("messages")));
                    side.remove("filtered_messages");
                }
            }
            BlockEntityKind::Skull if let Some(profile) = nbt.remove("profile") => {
                drop(nbt.insert("SkullOwner", skull_owner(&profile)))
            }
            BlockEntityKind::Banner
                if let Some(patterns) =
                    nbt.get_mut("Patterns").filter(|_| self.version < FLATTENED_VERSION) =>
            {
                each_compound(patterns, |layer| {
                    drop(layer.insert("Color", layer.int("Color").unwrap_or(0) ^ 15))
                });
            }
            BlockEntityKind::Banner if nbt.contains_key("patterns") => {
                let layers = banner_patterns(&nbt.take_children("patterns"));
                nbt.insert("Patterns", layers);
            }
            BlockEntityKind::Beehive if nbt.contains_key("bees") => {
                let occupants = bees(&nbt.take_children("bees"));
                nbt.insert("Bees", occupants);
            }
            BlockEntityKind::Beacon => {
                for (from, to) in [("primary_effect", "Primary"), ("secondary_effect", "Secondary")] {
                    if let Some(Value::String(id)) = nbt.remove(from) {
                        nbt.insert(to, self.effect_number(&id).unwrap_or(0));
                    }
                }
            }
            BlockEntityKind::DecoratedPot if let Some(stack) = nbt.child("item") => {
                let (id, count) = (stack.string("id").unwrap_or("air"), stack.int("Count").unwrap_or(1));
                self.substitutions.add("item in a decorated pot", id, Substitutions::INERT, count as u64);
            }
            BlockEntityKind::MobSpawner => self.upgrade_spawner(&mut nbt),
            _ => {}
        }
        Some(nbt)
    }

    /// Before 1.18 the mob was not wrapped in `entity`, and before 1.9 it was only an id.
    fn upgrade_spawner(&self, nbt: &mut Compound) {
        let oldest = nbt.remove("EntityId").map(|id| compound! { "id" => id });
        let old = nbt.child("SpawnData").filter(|data| !data.contains_key("entity")).cloned();
        if let Some(mut mob) = old.filter(|mob| mob.contains_key("id")).or(oldest) {
            if let Some(Value::String(id)) = mob.get_mut("id") {
                *id = full_id(&entities::newer_id(self.version, id));
            }
            nbt.remove("SpawnPotentials");
            nbt.insert("SpawnData", compound! { "entity" => mob });
        }
    }
}
