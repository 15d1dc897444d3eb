//! What a new mob is given where its NBT is silent: gear, a colour, a size.

use rand::seq::SliceRandom;
use skyholm_data::{Difficulty, Value, full_id};

use super::appearance::CATS;
use super::registry::Breed;
use super::{SpawnReason, Trait, state};
use crate::places::own_chance;
use crate::prelude::*;

/// White, black, grey, light grey, brown and pink, each with its weight.
const FLEECES: [(i8, u32); 6] = [(0, 8184), (15, 500), (7, 500), (8, 500), (12, 300), (6, 16)];
const ARMOURS: [(&str, u32); 4] = [("leather", 37), ("golden", 48), ("chainmail", 13), ("iron", 2)];
const PIECES: [&str; 4] = ["boots", "leggings", "chestplate", "helmet"];

pub fn endow(world: &mut World, breed: &Breed, nbt: &mut Compound, reason: SpawnReason) {
    let (mut rng, mut gear) = (own_chance(world), breed.nature.equipment);
    let variant: Option<(&str, Value)> = match breed.lasting_id {
        "axolotl" => Some(("Variant", rng.gen_range(0..4).into())),
        "cat" => CATS.choose(&mut rng).map(|coat| ("variant", full_id(coat).into())),
        "horse" => Some(("Variant", (rng.gen_range(0..7) | rng.gen_range(0..5) << 8).into())),
        "llama" | "trader_llama" => Some(("Variant", rng.gen_range(0..4).into())),
        "magma_cube" | "slime" => Some(("Size", ((1 << rng.gen_range(0..3)) - 1).into())),
        "parrot" => Some(("Variant", rng.gen_range(0..5).into())),
        "rabbit" => Some(("RabbitType", [0, 2, 5][rng.gen_range(0..3)].into())),
        "sheep" => FLEECES.choose_weighted(&mut rng, |own| own.1).ok().map(|own| ("Color", own.0.into())),
        "tropical_fish" => {
            let [shape, pattern, base, marks] = [2, 6, 15, 15].map(|count| rng.gen_range(0..count));
            Some(("Variant", Value::Int(shape | pattern << 8 | base << 16 | marks << 24)))
        }
        _ if matches!(breed.look.name, "magma_cube" | "slime") => Some(("Size", 1.into())),
        _ => None,
    };
    let mut defaults = Compound::from_iter(variant.map(|(key, value)| (key.to_owned(), value)));
    // What someone asks for by name comes plain.
    if matches!(reason, SpawnReason::Natural | SpawnReason::Forced | SpawnReason::Spawner) {
        if breed.has(Trait::Undead) && breed.look.baby_field.is_some() && rng.gen_ratio(1, 20) {
            defaults.insert("IsBaby", true);
        }
        let hardness = if rules::difficulty(world) == Difficulty::Hard { 0.1 } else { 0.03 };
        if breed.has(Trait::Armed) && rng.gen_bool(hardness) {
            let material = ARMOURS.choose_weighted(&mut rng, |own| own.1).map_or("", |own| own.0);
            for (place, piece) in (2..).zip(PIECES).take(rng.gen_range(1..=4)) {
                gear[place] = ItemKind::from_str(&format!("{material}_{piece}")).unwrap_or(ItemKind::Air);
            }
        }
        match breed.lasting_id {
            "drowned" if rng.gen_ratio(1, 16) => gear[0] = ItemKind::Trident,
            "zombie" if rng.gen_bool(hardness / 2.0) => gear[0] = ItemKind::IronShovel,
            _ => {}
        }
    }
    for (place, item) in gear.into_iter().enumerate().filter(|own| own.1 != ItemKind::Air) {
        state::put_on(&mut defaults, place, Some(&ItemStack::new(item, 1, None)));
    }
    defaults.retain(|key, _| !nbt.contains_key(key.as_str()));
    nbt.extend(defaults);
}
