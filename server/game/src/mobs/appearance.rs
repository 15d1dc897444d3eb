//! What clients are told of a mob. The numbers are the protocol's fields, which follow its look and not its kind.

use skyholm_data::protocol::VarInt;
use skyholm_data::text::{is_component, literal_json};
use skyholm_data::{COLOURS, block, nbt, short_id};
use skyholm_host::entity::{FieldType, Metadata};

use super::state::size_of;
use super::{Mob, MobKind};
use crate::prelude::*;
use crate::vitals::{Effects, Vitals};

pub const CATS: [&str; 11] = [
    "tabby",
    "black",
    "red",
    "siamese",
    "british_shorthair",
    "calico",
    "persian",
    "ragdoll",
    "white",
    "jellie",
    "all_black",
];
const GENES: [&str; 7] = ["normal", "lazy", "worried", "playful", "brown", "weak", "aggressive"];
const HOMELANDS: [&str; 7] = ["desert", "jungle", "plains", "savanna", "snow", "swamp", "taiga"];
const PROFESSIONS: [&str; 15] = [
    "none",
    "armorer",
    "butcher",
    "cartographer",
    "cleric",
    "farmer",
    "fisherman",
    "fletcher",
    "leatherworker",
    "librarian",
    "mason",
    "nitwit",
    "shepherd",
    "toolsmith",
    "weaponsmith",
];
const RED: i32 = 14;

/// Some looks, a field of theirs, the key that it comes from, and its value where that is missing.
type Copied<T> = (&'static [&'static str], u8, &'static str, T);

const NUMBERS: [Copied<i32>; 11] = [
    (&["axolotl", "tropical_fish"], 17, "Variant", 0),
    (&["cat"], 22, "CollarColor", RED),
    (&["horse"], 18, "Variant", 0),
    (&["llama", "trader_llama"], 19, "Strength", 1),
    (&["llama", "trader_llama"], 21, "Variant", 0),
    (&["parrot"], 19, "Variant", 0),
    (&["phantom"], 16, "Size", 0),
    (&["pufferfish"], 17, "PuffState", 0),
    (&["rabbit"], 17, "RabbitType", 0),
    (&["wolf"], 20, "CollarColor", RED),
    (&["wolf"], 21, "AngerTime", 0),
];
const SWITCHES: [Copied<bool>; 8] = [
    (&["creeper"], 17, "powered", false),
    (&["creeper"], 18, "ignited", false),
    (&["donkey", "mule", "llama", "trader_llama"], 18, "ChestedHorse", false),
    (&["goat"], 17, "IsScreamingGoat", false),
    (&["goat"], 18, "HasLeftHorn", true),
    (&["goat"], 19, "HasRightHorn", true),
    (&["pig"], 17, "Saddle", false),
    (&["strider"], 19, "Saddle", false),
];

/// What its viewers were last told of its flags, its mood, its health and the colour of its effects.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shown(Option<(u8, bool, f32, i32)>);

/// The fields that follow from its NBT.
pub fn fields(kind: &MobKind, nbt: &Compound, is_baby: bool) -> Metadata {
    let (mut fields, look) = (Metadata::default(), kind.look.name);
    let named = nbt.string("CustomName").filter(|json| is_component(json)).map(String::from);
    fields.set(2, FieldType::OptionalText, named.or_else(|| kind.name.as_deref().map(literal_json)));
    for (field, key) in [(3, "CustomNameVisible"), (4, "Silent"), (5, "NoGravity")] {
        fields.set(field, FieldType::Bool, nbt.is_set(key));
    }
    kind.look.baby_field.into_iter().for_each(|field| fields.set(field, FieldType::Bool, is_baby));
    for (_, field, key, default) in NUMBERS.into_iter().filter(|own| own.0.contains(&look)) {
        fields.set(field, FieldType::Int, VarInt(nbt.int(key).unwrap_or(default).max(0)));
    }
    for (_, field, key, default) in SWITCHES.into_iter().filter(|own| own.0.contains(&look)) {
        fields.set(field, FieldType::Bool, nbt.int(key).map_or(default, |value| value != 0));
    }
    show_own(&mut fields, look, nbt);
    fields
}

fn show_own(fields: &mut Metadata, look: &str, nbt: &Compound) {
    let index = |name: Option<&str>, names: &[&str]| {
        names.iter().position(|&own| name.map(short_id) == Some(own)).map(|index| index as i32)
    };
    let choice = |key, names: &[&str]| index(nbt.string(key), names).unwrap_or(0);
    let bit = |key, bit: u8| if nbt.is_set(key) { bit } else { 0 };
    if matches!(look, "cat" | "parrot" | "wolf") {
        let owner = nbt::uuid(nbt.get("Owner"));
        fields.set_byte(17, owner.map_or(0, |_| 0x04 | bit("Sitting", 0x01)));
        fields.set(18, FieldType::OptionalUuid, owner);
    }
    match look {
        "camel" | "donkey" | "horse" | "mule" | "skeleton_horse" | "zombie_horse" => {
            fields.set_byte(17, bit("Tame", 0x02) | if nbt.child("SaddleItem").is_some() { 0x04 } else { 0 })
        }
        "cat" => fields.set(19, FieldType::CatVariant, VarInt(choice("variant", &CATS))),
        "enderman" => {
            let carried = nbt.child("carriedBlockState").and_then(block::from_nbt);
            fields.set(16, FieldType::OptionalBlockState, carried.unwrap_or(BlockState::AIR));
        }
        "fox" => fields.set(17, FieldType::Int, VarInt(choice("Type", &["red", "snow"]))),
        "frog" => {
            fields.set(17, FieldType::FrogVariant, VarInt(choice("variant", &["temperate", "warm", "cold"])))
        }
        "llama" | "trader_llama" => {
            let carpet = nbt.child("DecorItem").and_then(|own| own.string("id")?.strip_suffix("_carpet"));
            fields.set(20, FieldType::Int, VarInt(index(carpet, &COLOURS).unwrap_or(-1)));
        }
        "magma_cube" | "slime" => fields.set(16, FieldType::Int, VarInt(size_of(nbt))),
        "mooshroom" => fields.set(
            17,
            FieldType::String,
            if nbt.string("Type") == Some("brown") { "brown" } else { "red" },
        ),
        "panda" => {
            fields.set_byte(20, choice("MainGene", &GENES) as u8);
            fields.set_byte(21, choice("HiddenGene", &GENES) as u8);
        }
        "sheep" => fields.set_byte(17, nbt.int("Color").unwrap_or(0) as u8 & 15 | bit("Sheared", 0x10)),
        "shulker" => fields.set_byte(18, nbt.int("Color").unwrap_or(16).clamp(0, 16) as u8),
        "snow_golem" => fields.set_byte(16, if nbt.int("Pumpkin") == Some(0) { 0 } else { 0x10 }),
        "villager" | "zombie_villager" => {
            let (data, field) = (nbt.child("VillagerData"), if look == "villager" { 18 } else { 20 });
            let text = |key| data.and_then(|data| data.string(key));
            let figures = [
                index(text("type"), &HOMELANDS).unwrap_or(2),
                index(text("profession"), &PROFESSIONS).unwrap_or(0),
                data.and_then(|data| data.int("level")).unwrap_or(1).clamp(1, 5),
            ];
            fields.set(field, FieldType::VillagerData, figures.map(VarInt));
            (look != "villager").then(|| fields.set(19, FieldType::Bool, super::curing::is_being_cured(nbt)));
        }
        _ => {}
    }
}

/// The fields that can change in any tick.
pub fn show_condition(entity: Entity, world: &mut World) -> Option<()> {
    let own = world.get_entity(entity)?;
    let (mob, vitals, effects) = (own.get::<Mob>()?, own.get::<Vitals>()?, own.get::<Effects>()?);
    let flags = u8::from(vitals.fire > 0)
        | u8::from(effects.level("invisibility") > 0) << 5
        | u8::from(effects.level("glowing") > 0) << 6;
    let (is_angry, health, colour) = (mob.target.is_some(), vitals.health, effects.colour());
    let shown = Shown(Some((flags, is_angry, health, colour)));
    (shown != mob.shown).then_some(())?;

    let (nbt, look) = (crate::entities::saved(world, entity), mob.breed.look.name);
    let flags = flags | u8::from(nbt.is_set("HasVisualFire")) | u8::from(nbt.is_set("Glowing")) << 6;
    let mood =
        u8::from(nbt.is_set("NoAI")) | u8::from(nbt.is_set("LeftHanded")) << 1 | u8::from(is_angry) << 2;
    world.get_mut::<Mob>(entity)?.shown = shown;
    let mut metadata = world.get_mut::<Metadata>(entity)?;
    metadata.set_byte(0, flags);
    metadata.set(9, FieldType::Float, health);
    metadata.set(10, FieldType::Int, VarInt(colour));
    metadata.set_byte(15, mood);
    (look == "enderman").then(|| metadata.set(17, FieldType::Bool, is_angry))
}
