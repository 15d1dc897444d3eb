//! Tools, weapons and armour. Vanilla names them `material_kind`, and their figures follow from the two.

use crate::{BlockKind, BlockState, BlockStateExt, BlockTag, ItemKind, tags};

/// The places of armour, from the feet up, as its names end.
const ARMOUR_PIECES: [&str; 4] = ["boots", "leggings", "chestplate", "helmet"];

/// The material and kind in an item's name, such as `iron` and `axe`.
pub fn parts(item: ItemKind) -> (&'static str, &'static str) {
    item.to_str().rsplit_once('_').filter(|_| item.max_durability() > 0).unwrap_or(("", item.to_str()))
}

/// Whether it is a pickaxe, axe, shovel or hoe.
pub fn is_digger(item: ItemKind) -> bool {
    matches!(parts(item).1, "pickaxe" | "axe" | "shovel" | "hoe")
}

/// How much faster than a hand it digs a block.
pub fn dig_speed(item: ItemKind, state: BlockState) -> f32 {
    match parts(item).1 {
        "sword" | "shears" if state.to_kind() == BlockKind::Cobweb => 15.0,
        "sword" if matches!(state.to_kind(), BlockKind::Bamboo | BlockKind::BambooSapling) => f32::MAX,
        "sword" if state.is_in(BlockTag::SwordEfficient) => 1.5,
        "shears" if state.is_in(BlockTag::Leaves) => 15.0,
        "shears" if state.is_in(BlockTag::Wool) => 5.0,
        "shears" if matches!(state.to_kind(), BlockKind::Vine | BlockKind::GlowLichen) => 2.0,
        _ if is_made_for(item, state) => tier(item).0,
        _ => 1.0,
    }
}

/// The tier of a digging tool or sword: 0 for wood and gold, up to 4 for netherite. Any other item has 0.
pub fn mining_level(item: ItemKind) -> usize {
    if is_digger(item) || parts(item).1 == "sword" { tier(item).1 } else { 0 }
}

/// Whether a block that is dug with it drops anything.
pub fn can_harvest(item: ItemKind, state: BlockState) -> bool {
    let tiers = [BlockTag::NeedsStoneTool, BlockTag::NeedsIronTool, BlockTag::NeedsDiamondTool];
    let needed = tiers.iter().position(|&tag| state.is_in(tag)).map_or(0, |index| index + 1);
    !state.needs_tool()
        || (is_made_for(item, state) && tier(item).1 >= needed)
        || (state.to_kind() == BlockKind::Cobweb && matches!(parts(item).1, "sword" | "shears"))
}

/// What it adds, in the main hand, to a player's attack damage of 1 and attack speed of 4.
pub fn attack(item: ItemKind) -> (f64, f64) {
    let level = tier(item).1 as f64;
    match parts(item) {
        (_, "sword") => (3.0 + level, -2.4),
        (_, "pickaxe") => (1.0 + level, -2.8),
        (_, "shovel") => (1.5 + level, -3.0),
        (_, "hoe") => (0.0, level.min(3.0) - 3.0),
        ("wooden", "axe") => (6.0, -3.2),
        ("stone", "axe") => (8.0, -3.2),
        ("iron", "axe") => (8.0, -3.1),
        ("golden", "axe") => (6.0, -3.0),
        (_, "axe") => (5.0 + level, -3.0),
        (_, "trident") => (8.0, -2.9),
        _ => (0.0, 0.0),
    }
}

/// Its place if it is true armour: 0 for the feet to 3 for the head.
pub fn armour_place(item: ItemKind) -> Option<usize> {
    ARMOUR_PIECES.iter().position(|&piece| piece == parts(item).1)
}

/// Its place if it can be worn at all.
pub fn worn_place(item: ItemKind) -> Option<usize> {
    let is_head =
        item == ItemKind::CarvedPumpkin || ["_head", "_skull"].iter().any(|end| item.to_str().ends_with(end));
    armour_place(item).or((item == ItemKind::Elytra).then_some(2)).or(is_head.then_some(3))
}

/// Its armour points, toughness and knockback resistance.
pub fn armour(item: ItemKind) -> [f64; 3] {
    let (points, toughness, resistance) = match parts(item).0 {
        "leather" => ([1, 2, 3, 1], 0.0, 0.0),
        "golden" => ([1, 3, 5, 2], 0.0, 0.0),
        "chainmail" => ([1, 4, 5, 2], 0.0, 0.0),
        "iron" | "turtle" => ([2, 5, 6, 2], 0.0, 0.0),
        "diamond" => ([3, 6, 8, 3], 2.0, 0.0),
        _ => ([3, 6, 8, 3], 3.0, 0.1),
    };
    armour_place(item).map_or([0.0; 3], |place| [points[place].into(), toughness, resistance])
}

/// Whether an anvil mends it with this material.
pub fn is_repaired_by(item: ItemKind, material: ItemKind) -> bool {
    match parts(item) {
        ("wooden", _) | (_, "shield") => tags::has_item("planks", material),
        ("stone", _) => tags::has_item("stone_tool_materials", material),
        ("iron" | "chainmail", _) => material == ItemKind::IronIngot,
        ("golden", _) => material == ItemKind::GoldIngot,
        ("diamond", _) => material == ItemKind::Diamond,
        ("netherite", _) => material == ItemKind::NetheriteIngot,
        ("leather", _) => material == ItemKind::Leather,
        ("turtle", _) => material == ItemKind::Scute,
        (_, kind) => kind == "elytra" && material == ItemKind::PhantomMembrane,
    }
}

/// Its speed, and its level from 0 for wood and gold to 4 for netherite.
fn tier(item: ItemKind) -> (f32, usize) {
    match parts(item).0 {
        "stone" => (4.0, 1),
        "iron" => (6.0, 2),
        "diamond" => (8.0, 3),
        "netherite" => (9.0, 4),
        "golden" => (12.0, 0),
        _ => (2.0, 0),
    }
}

fn is_made_for(item: ItemKind, state: BlockState) -> bool {
    match parts(item).1 {
        "pickaxe" => state.is_in(BlockTag::MineablePickaxe),
        "axe" => state.is_in(BlockTag::MineableAxe),
        "shovel" => state.is_in(BlockTag::MineableShovel),
        "hoe" => state.is_in(BlockTag::MineableHoe),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use ItemKind::*;

    use super::*;

    #[test]
    fn tiers_decide_what_drops() {
        let picks =
            [Air, WoodenPickaxe, GoldenPickaxe, StonePickaxe, IronPickaxe, DiamondPickaxe, DiamondAxe];
        assert_eq!(
            picks.map(|pick| can_harvest(pick, BlockState::IRON_ORE)),
            [false, false, false, true, true, true, false]
        );
        assert_eq!(
            picks.map(|pick| can_harvest(pick, BlockState::OBSIDIAN)),
            [false, false, false, false, false, true, false]
        );
        assert_eq!(
            picks.map(|pick| dig_speed(pick, BlockState::STONE)),
            [1.0, 2.0, 12.0, 4.0, 6.0, 8.0, 1.0]
        );
        assert_eq!(
            [Shears, IronSword, IronAxe].map(|tool| can_harvest(tool, BlockState::COBWEB)),
            [true, true, false]
        );
    }

    #[test]
    fn weapons_and_armour_have_vanillas_figures() {
        assert_eq!([DiamondSword, IronAxe, Stick].map(attack), [(6.0, -2.4), (8.0, -3.1), (0.0, 0.0)]);
        assert_eq!([IronChestplate, DiamondBoots, IronAxe].map(|item| armour(item)[0]), [6.0, 3.0, 0.0]);
    }
}
