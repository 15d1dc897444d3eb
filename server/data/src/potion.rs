//! What each potion does, and what a brewing stand makes of it.

use crate::{ItemKind, short_id};

/// The effects, in the order of their ids, which start at 1.
pub const EFFECT_NAMES: [&str; 33] = [
    "speed",
    "slowness",
    "haste",
    "mining_fatigue",
    "strength",
    "instant_health",
    "instant_damage",
    "jump_boost",
    "nausea",
    "regeneration",
    "resistance",
    "fire_resistance",
    "water_breathing",
    "invisibility",
    "blindness",
    "night_vision",
    "hunger",
    "weakness",
    "poison",
    "wither",
    "health_boost",
    "absorption",
    "saturation",
    "glowing",
    "levitation",
    "luck",
    "unluck",
    "slow_falling",
    "conduit_power",
    "dolphins_grace",
    "bad_omen",
    "hero_of_the_village",
    "darkness",
];

/// An effect's name, its amplifier, and its length in ticks.
pub type Dose = (&'static str, u8, i32);

/// Each potion with its effect and its length: plain, with redstone, and with glowstone. 0 means no such form.
const POTIONS: [(&str, &str, [i32; 3]); 16] = [
    ("night_vision", "night_vision", [3600, 9600, 0]),
    ("invisibility", "invisibility", [3600, 9600, 0]),
    ("leaping", "jump_boost", [3600, 9600, 1800]),
    ("fire_resistance", "fire_resistance", [3600, 9600, 0]),
    ("swiftness", "speed", [3600, 9600, 1800]),
    ("slowness", "slowness", [1800, 4800, 400]),
    ("turtle_master", "resistance", [400, 800, 400]),
    ("water_breathing", "water_breathing", [3600, 9600, 0]),
    ("healing", "instant_health", [1, 0, 1]),
    ("harming", "instant_damage", [1, 0, 1]),
    ("poison", "poison", [900, 1800, 432]),
    ("regeneration", "regeneration", [900, 1800, 450]),
    ("strength", "strength", [3600, 9600, 1800]),
    ("weakness", "weakness", [1800, 4800, 0]),
    ("luck", "luck", [6000, 0, 0]),
    ("slow_falling", "slow_falling", [1800, 4800, 0]),
];
const PREFIXES: [&str; 3] = ["", "long_", "strong_"];

/// What each ingredient makes of an awkward potion, and whether it makes water mundane.
const INGREDIENTS: [(ItemKind, &str, bool); 11] = [
    (ItemKind::GoldenCarrot, "night_vision", false),
    (ItemKind::MagmaCream, "fire_resistance", true),
    (ItemKind::RabbitFoot, "leaping", true),
    (ItemKind::Sugar, "swiftness", true),
    (ItemKind::TurtleHelmet, "turtle_master", false),
    (ItemKind::Pufferfish, "water_breathing", false),
    (ItemKind::GlisteringMelonSlice, "healing", true),
    (ItemKind::SpiderEye, "poison", true),
    (ItemKind::GhastTear, "regeneration", true),
    (ItemKind::BlazePowder, "strength", true),
    (ItemKind::PhantomMembrane, "slow_falling", false),
];

/// The effects of the potion with this id. Water and unknown ids have none.
pub fn doses(id: &str) -> Vec<Dose> {
    let Some((name, effect, form, ticks)) = find(short_id(id)) else { return Vec::new() };
    let strength = u8::from(form == 2);
    match name {
        "turtle_master" => vec![("slowness", 3 + 2 * strength, ticks), (effect, 2 + strength, ticks)],
        "slowness" => vec![(effect, 3 * strength, ticks)],
        _ => vec![(effect, strength, ticks)],
    }
}

/// The potion that an ingredient makes of another, by id without `minecraft:`.
pub fn brewed(id: &str, ingredient: ItemKind) -> Option<String> {
    use ItemKind::{FermentedSpiderEye, GlowstoneDust, NetherWart, Redstone};
    let (id, listed) = (short_id(id), INGREDIENTS.iter().find(|own| own.0 == ingredient));
    let made = match (id, ingredient) {
        ("water", NetherWart) => "awkward".into(),
        ("water", GlowstoneDust) => "thick".into(),
        ("water", FermentedSpiderEye) => "weakness".into(),
        ("water", _) if ingredient == Redstone || listed?.2 => "mundane".into(),
        ("awkward", _) => listed?.1.into(),
        (_, Redstone) => Some(format!("long_{id}")).filter(|made| find(made).is_some())?,
        (_, GlowstoneDust) => Some(format!("strong_{id}")).filter(|made| find(made).is_some())?,
        (_, FermentedSpiderEye) => match find(id)? {
            ("night_vision", _, form, _) => format!("{}invisibility", PREFIXES[form]),
            ("leaping" | "swiftness", _, form @ 0..2, _) => format!("{}slowness", PREFIXES[form]),
            ("healing" | "poison", _, 2, _) => "strong_harming".into(),
            ("healing" | "poison", ..) => "harming".into(),
            _ => return None,
        },
        _ => return None,
    };
    Some(made)
}

/// The kind of bottle that an ingredient makes of another.
pub fn rebottled(bottle: ItemKind, ingredient: ItemKind) -> Option<ItemKind> {
    match (bottle, ingredient) {
        (ItemKind::Potion, ItemKind::Gunpowder) => Some(ItemKind::SplashPotion),
        (ItemKind::SplashPotion, ItemKind::DragonBreath) => Some(ItemKind::LingeringPotion),
        _ => None,
    }
}

/// Whether a brewing stand takes an item as its ingredient.
pub fn is_ingredient(item: ItemKind) -> bool {
    matches!(item, ItemKind::Gunpowder | ItemKind::DragonBreath)
        || ["water", "awkward"].iter().any(|id| brewed(id, item).is_some())
}

/// A potion's plain name, its effect, the index of its form, and its length.
fn find(id: &str) -> Option<(&'static str, &'static str, usize, i32)> {
    (0..3).find_map(|form| {
        let (name, effect, lengths) =
            POTIONS.into_iter().find(|own| Some(own.0) == id.strip_prefix(PREFIXES[form]))?;
        (lengths[form] > 0).then_some((name, effect, form, lengths[form]))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_potion_but_luck_can_be_brewed_from_water() {
        let mut known = BTreeSet::from(["water".to_owned()]);
        for _ in 0..5 {
            let made = known.iter().flat_map(|id| ItemKind::ALL.iter().filter_map(|&item| brewed(id, item)));
            known.extend(made.collect::<Vec<_>>());
        }
        // The registry has 43, with `empty` and `luck`.
        assert_eq!(known.len(), 41);
        assert_eq!(doses("minecraft:strong_turtle_master"), [("slowness", 5, 400), ("resistance", 3, 400)]);
    }
}
