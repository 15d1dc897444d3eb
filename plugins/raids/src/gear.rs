//! What raiders and their minions carry and wear in each tier.

use skyholm_data::nbt::{list_of, uuid_value};
use skyholm_data::tags::Tags;
use skyholm_data::{ItemStackExt, List, enchantment};
use skyholm_game::{FANG_DAMAGE_KEY, put_on};

use crate::prelude::*;
use crate::tuning::Tuning;

/// In a raider's NBT.
pub const TIER_KEY: &str = "skyholm:raid_tier";
/// By tier.
const WEAPON_MATERIALS: [&str; 5] = ["iron", "iron", "iron diamond", "diamond netherite", "netherite"];
const ARMOUR_POINTS: [[f64; 2]; 5] = [[0.0, 0.0], [2.0, 6.0], [3.75, 10.0], [7.5, 12.0], [10.0, 20.0]];
const TOP_TOUGHNESS: f64 = 10.0;
/// Each with the name of the mod's tag for it.
const PIECES: [(&str, &str); 4] =
    [("boots", "boots"), ("leggings", "leggings"), ("chestplate", "chestplates"), ("helmet", "helmets")];

/// A new raider's NBT. `extra_health` is for the players beyond the first.
pub fn of_raider(id: &str, tier: Tier, tuning: &Tuning, extra_health: f64, rng: &mut impl Rng) -> Compound {
    let name = id.rsplit(':').next().unwrap_or(id).trim_end_matches("_illager").trim_end_matches("_elite");
    let mut nbt = compound! { TIER_KEY => tier.0 as i32, "ArmorDropChances" => List::Float(vec![0.0; 4]) };
    let mut changes = vec![("max_health", extra_health, 0)];
    let [least, most] = ARMOUR_POINTS[tier.0];
    let share =
        if matches!(name, "pillager" | "vindicator" | "warrior" | "dart" | "assassin") { 1.0 } else { 0.5 };
    match name {
        "tank" => {
            changes.extend([
                ("armor", tuning.get("tank_extraArmor"), 0),
                ("armor_toughness", tuning.get("tank_extraArmorToughness"), 0),
            ]);
            let thorns =
                if rng.gen_bool(tuning.get("tank_thornsChance")) { rng.gen_range(1.0..4.0) } else { 0.0 };
            // It is for show: the setting gives all of the armour.
            let mut plate = enchanted(ItemKind::DiamondChestplate, &[("thorns", thorns)]);
            plate.tag_mut().insert("AttributeModifiers", List::Compound(Vec::new()));
            put_on(&mut nbt, 4, Some(&plate));
        }
        "ravager" => changes.extend([
            ("attack_damage", tuning.get("ravager_damageMultiplier") - 1.0, 1),
            ("movement_speed", tuning.get("ravager_speedMultiplier") - 1.0, 1),
        ]),
        _ if id.ends_with("_elite") => {}
        _ => changes.extend([
            ("armor", share * rng.gen_range(least..=most), 0),
            ("armor_toughness", if tier.0 == 4 { share * TOP_TOUGHNESS } else { 0.0 }, 0),
        ]),
    }
    nbt.extend(
        (name == "evoker")
            .then(|| (FANG_DAMAGE_KEY.to_owned(), (tuning.get("evoker_fangDamage") as f32).into())),
    );
    let weapon = weapon_of(name, tier, tuning, rng);
    weapon.iter().for_each(|weapon| put_on(&mut nbt, 0, Some(weapon)));
    let odds =
        ["sword", "axe", "crossbow"].iter().find_map(|own| tuning.find(&format!("{name}_{own}DropChance")));
    nbt.insert("HandDropChances", List::Float(vec![odds.unwrap_or(0.0) as f32, 0.0]));
    changes.retain(|own| own.1 != 0.0);
    nbt.insert("Attributes", list_of(changes.into_iter().map(modified).collect()));
    nbt
}

/// A suit, and for an ashenmancer's a sword, each enchanted up to its setting.
pub fn of_minion(master: &str, tier: Tier, tuning: &Tuning, rng: &mut impl Rng) -> Compound {
    let materials = match (master, tier.0) {
        ("ashenmancer", ..=1) | ("necromancer", 3) => "diamond",
        ("ashenmancer", 4) => "netherite",
        ("ashenmancer", _) | (_, 4) => "diamond netherite",
        (_, 2) => "chainmail iron diamond",
        _ => "chainmail iron",
    };
    let mut nbt = Compound::new();
    let parts = (2..).zip(PIECES).map(|own| (own, "protection", "Protection")).chain([(
        (0, ("sword", "swords")),
        "sharpness",
        "Sharpness",
    )]);
    for ((place, (piece, plural)), name, setting) in parts {
        if let Some(most) = tuning.find(&format!("{master}_minionMax{setting}Level")) {
            let (kind, level) = (
                pick(&format!("{master}/{plural}"), tier, materials, piece, rng),
                rng.gen_range(0..=most as i32),
            );
            put_on(&mut nbt, place, Some(&enchanted(kind, &[(name, level.into())])));
        }
    }
    nbt
}

fn weapon_of(name: &str, tier: Tier, tuning: &Tuning, rng: &mut impl Rng) -> Option<ItemStack> {
    let kind = match name {
        "pillager" => ItemKind::Crossbow,
        "vindicator" => pick("vindicator/axes", tier, WEAPON_MATERIALS[tier.0], "axe", rng),
        "warrior" => pick("warrior/swords", tier, WEAPON_MATERIALS[tier.0], "sword", rng),
        "dart" => ItemKind::GoldenSword,
        "nuaos" => ItemKind::NetheriteSword,
        _ => return None,
    };
    let all = [
        ("sharpness", "sharpness"),
        ("knockback", "knockback"),
        ("fire_aspect", "fireAspect"),
        ("power", "power"),
        ("quick_charge", "quickCharge"),
        ("multishot", "multishot"),
    ];
    let levels = all.map(|(id, setting)| {
        let [level, odds] = ["Level", "Chance"].map(|end| tuning.find(&format!("{name}_{setting}{end}")));
        (
            id,
            if level.or(odds).is_some() && rng.gen_bool(odds.unwrap_or(1.0)) {
                level.unwrap_or(1.0)
            } else {
                0.0
            },
        )
    });
    Some(enchanted(kind, &levels))
}

/// From the mod's item tag for the tier if a pack has it, and else of one of these materials.
fn pick(tag: &str, tier: Tier, materials: &str, piece: &str, rng: &mut impl Rng) -> ItemKind {
    let tagged: Vec<_> = Tags::current().items(&format!("difficultraids:{tag}_{}", tier.name())).collect();
    let usual: Vec<_> =
        materials.split(' ').filter_map(|own| ItemKind::from_str(&format!("{own}_{piece}"))).collect();
    tagged.choose(rng).or_else(|| usual.choose(rng)).copied().unwrap_or(ItemKind::Stick)
}

fn enchanted(kind: ItemKind, levels: &[(&str, f64)]) -> ItemStack {
    let (mut stack, listed) = (ItemStack::new(kind, 1, None), levels.iter().filter(|own| own.1 >= 1.0));
    enchantment::set_listed(
        &mut stack,
        &listed.map(|own| (own.0.to_owned(), own.1 as i32)).collect::<Vec<_>>(),
    );
    stack
}

/// An attribute with one modifier, by vanilla's number for its operation.
fn modified((name, amount, operation): (&str, f64, i32)) -> Compound {
    let id = uuid_value(Uuid::from_bytes(*b"skyholm:raidtier"));
    let modifier = compound! { "Name" => "raid", "Amount" => amount, "Operation" => operation, "UUID" => id };
    compound! { "Name" => format!("minecraft:generic.{name}"), "Modifiers" => list_of(vec![modifier]) }
}
