//! Entities, with what they carry and who rides them.

use skyholm_data::nbt::{compound, ints, list_of};
use skyholm_data::{
    Compound, CompoundExt, DATA_VERSION, Direction, DirectionExt, Value, block, full_id, short_id,
};

use super::items::each_compound;
use super::{FLATTENED_VERSION, Substitutions, Upgrade, living, uuids};
use crate::template::structure::state_text;

/// The entities that vanilla has added since 1.20.1.
const NEWER_ENTITIES: &str = "armadillo bogged breeze breeze_wind_charge camel_husk copper_golem creaking happy_ghast \
    mannequin nautilus ominous_item_spawner parched sulfur_cube wind_charge zombie_nautilus";

impl Upgrade<'_> {
    /// An entity of a world. Unlike a template's, it keeps its UUID and the block that it hangs in.
    pub fn stored_entity(&mut self, mut old: Compound) -> Option<Compound> {
        uuids::join_halves(&mut old, "UUID", "UUID");
        let (uuid, tile) = (old.remove("UUID"), ints(old.get("block_pos")));
        let riders =
            old.take_children("Passengers").into_iter().filter_map(|rider| self.stored_entity(rider));
        let riders: Vec<_> = riders.collect();
        let mut new = self.entity(old)?;
        new.extend(uuid.map(|uuid| ("UUID".to_owned(), uuid)));
        new.extend((!riders.is_empty()).then(|| ("Passengers".to_owned(), list_of(riders).into())));
        if let Some([x, y, z]) = tile {
            new.extend(compound! { "TileX" => x, "TileY" => y, "TileZ" => z });
        }
        Some(new)
    }

    /// An entity without its UUID, so that each copy can have its own. `None` if it has no id, or is a player.
    pub fn entity(&mut self, mut nbt: Compound) -> Option<Compound> {
        let mut id = Some(newer_id(self.version, nbt.string("id")?)).filter(|id| id != "player")?;
        nbt.retain(|key, _| !["UUID", "UUIDMost", "UUIDLeast", "block_pos"].contains(&key.as_str()));
        // Since 1.21.2 each wood's boat is a type of its own.
        if let Some(boat) = id
            .strip_suffix("_boat")
            .or(id.strip_suffix("_raft"))
            .filter(|boat| *boat != "chest" && !boat.contains(':'))
        {
            nbt.insert("Type", boat.trim_end_matches("_chest"));
            id = if boat.ends_with("_chest") { "chest_boat" } else { "boat" }.into();
        }
        uuids::upgrade_references(&mut nbt);
        self.upgrade_gear(&id, &mut nbt);
        self.upgrade_living(&mut nbt);
        self.upgrade_stacks(&mut nbt);
        if let Some(Value::Compound(offers)) = nbt.get_mut("Offers") {
            offers
                .get_mut("Recipes")
                .into_iter()
                .for_each(|all| each_compound(all, |offer| self.upgrade_stacks(offer)));
        }
        self.upgrade_text(&mut nbt, "CustomName");
        for key in ["BlockState", "block_state", "carriedBlockState", "DisplayState"] {
            if self.version != DATA_VERSION
                && let Some(state) = nbt.take_child(key)
            {
                nbt.insert(key, block::to_nbt(self.block(&state_text(&state.into())).state));
            }
        }
        match id.as_str() {
            "text_display" => self.upgrade_text(&mut nbt, "text"),
            "item_frame" if self.version < FLATTENED_VERSION => {
                nbt.insert(
                    "Facing",
                    Direction::HORIZONTAL[nbt.int("Facing").unwrap_or(0) as usize % 4] as i8,
                );
            }
            "trident" => nbt.rename("item", "Trident"),
            "splash_potion" | "lingering_potion" => id = "potion".into(),
            "villager" | "zombie_villager" => living::upgrade_career(&mut nbt),
            // Until 1.14 a cat was a tamed ocelot.
            "cat" | "ocelot" if id == "cat" || nbt.is_set("CatType") => {
                living::upgrade_coat(&mut nbt);
                id = "cat".into();
            }
            name if name.contains(':') || NEWER_ENTITIES.split(' ').any(|newer| newer == name) => {
                self.substitutions.add("entity", name, Substitutions::INERT, 1);
            }
            "painting" => {
                nbt.rename("Facing", "facing");
                if let Some(Value::String(motive)) = nbt.remove("Motive") {
                    nbt.insert("variant", full_id(&snake_case(&motive)));
                }
            }
            _ => {}
        }
        let riders = nbt.take_children("Passengers").into_iter().filter_map(|rider| self.entity(rider));
        let riders: Vec<_> = riders.collect();
        nbt.extend((!riders.is_empty()).then(|| ("Passengers".to_owned(), list_of(riders).into())));
        nbt.insert("id", full_id(&id));
        Some(nbt)
    }
}

/// An entity's 1.20.1 id, without the `minecraft:` prefix.
pub(super) fn newer_id(version: i32, id: &str) -> String {
    let id = if version < FLATTENED_VERSION { snake_case(id) } else { id.to_owned() };
    let newer = match short_id(&id) {
        "zombie_pigman" | "pig_zombie" => "zombified_piglin",
        "xp_orb" | "xporb" => "experience_orb",
        "ender_crystal" => "end_crystal",
        "villager_golem" => "iron_golem",
        "snowman" | "snow_man" => "snow_golem",
        "evocation_illager" => "evoker",
        "vindication_illager" => "vindicator",
        "illusion_illager" => "illusioner",
        "commandblock_minecart" => "command_block_minecart",
        "minecart_rideable" => "minecart",
        "minecart_chest" => "chest_minecart",
        "minecart_hopper" => "hopper_minecart",
        "mushroom_cow" => "mooshroom",
        "lava_slime" => "magma_cube",
        "entity_horse" => "horse",
        "ozelot" => "ocelot",
        other => other,
    };
    newer.to_owned()
}

pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for (character, before) in name.chars().zip(" ".chars().chain(name.chars())) {
        snake.extend((character.is_ascii_uppercase() && before.is_ascii_lowercase()).then_some('_'));
        snake.push(character.to_ascii_lowercase());
    }
    snake
}
