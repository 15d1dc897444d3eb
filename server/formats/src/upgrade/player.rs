//! A player's file.

use skyholm_data::nbt::{compound, ints, list_of};
use skyholm_data::{Compound, CompoundExt, DATA_VERSION};

use super::living::ARMOUR_SLOTS;
use super::{Substitutions, Upgrade, uuids};

const FEET_SLOT: i8 = 100;
const OFF_HAND_SLOT: i8 = -106;

impl Upgrade<'_> {
    /// Converts the root of a player's file. Keys that are not known stay.
    pub fn player(&mut self, mut root: Compound) -> Compound {
        uuids::join_halves(&mut root, "UUID", "UUID");
        if let Some(number) = root.int("Dimension") {
            let name = match number {
                -1 => "minecraft:the_nether",
                1 => "minecraft:the_end",
                _ => "minecraft:overworld",
            };
            root.insert("Dimension", name);
        }
        if let Some(mut worn) = root.take_child("equipment") {
            let mut stacks = root.take_children("Inventory");
            for (name, slot) in ARMOUR_SLOTS.into_iter().zip(FEET_SLOT..).chain([("offhand", OFF_HAND_SLOT)])
            {
                stacks.extend(worn.take_child(name).map(|mut stack| {
                    stack.insert("Slot", slot);
                    stack
                }));
            }
            root.insert("Inventory", list_of(stacks));
            for id in worn.keys().filter_map(|slot| worn.child(slot)?.string("id")) {
                self.substitutions.add("worn item", id, Substitutions::LEFT_OUT, 1);
            }
        }
        if let Some(respawn) = root.take_child("respawn")
            && let Some([x, y, z]) = ints(respawn.get("pos"))
        {
            root.extend(compound! { "SpawnX" => x, "SpawnY" => y, "SpawnZ" => z });
            root.extend(respawn.with_keys_renamed(&[
                ("angle", "SpawnAngle"),
                ("yaw", "SpawnAngle"),
                ("dimension", "SpawnDimension"),
                ("forced", "SpawnForced"),
            ]));
        }
        self.upgrade_stacks(&mut root);
        self.upgrade_living(&mut root);
        self.upgrade_companion(&mut root, "ShoulderEntityLeft");
        self.upgrade_companion(&mut root, "ShoulderEntityRight");
        if let Some(mut vehicle) = root.take_child("RootVehicle") {
            uuids::join_halves(&mut vehicle, "Attach", "Attach");
            self.upgrade_companion(&mut vehicle, "Entity");
            root.insert("RootVehicle", vehicle);
        }
        root.insert("DataVersion", DATA_VERSION);
        root
    }

    fn upgrade_companion(&mut self, holder: &mut Compound, key: &str) {
        let entity = holder.take_child(key).and_then(|entity| self.stored_entity(entity));
        holder.extend(entity.map(|entity| (key.to_owned(), entity.into())));
    }
}
